//! Answering a pattern whose blanks are known only at run time, by the call that suits it best.

use epilog_term::PredicateId;
use epilog_term::shapes::{CallId, CallKind};

use super::call::Found;
use super::{policy, rules};
use crate::engine::halt::{Flow, Halt};
use crate::engine::rule::Cx;
use crate::relation::{Row, Rows};
use crate::{Error, ErrorKind, Value};

impl Cx<'_> {
    /// At most `limit` of the tuples that fit a pattern, of a predicate that does not run from left to right.
    pub fn matching(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
        limit: usize,
    ) -> Result<Found, Halt> {
        let mut rows = Rows::new(pattern.len());
        ask(self, predicate, pattern, limit, &mut |row| rows.append(row, 1))?;
        Ok(Found::Own(rows))
    }
}

/// Visits the answers for a pattern, at most `limit` of them, and returns their number.
///
/// It visits nothing unless it will succeed, so that a query that halts can be started again.
pub(crate) fn ask(
    cx: &mut Cx<'_>,
    predicate: PredicateId,
    pattern: &[Value],
    limit: usize,
    visit: &mut dyn FnMut(&[Value]),
) -> Result<usize, Halt> {
    debug_assert!(limit > 0, "some answer is wanted");
    let mut count = 0;
    let mut visit_and_go_on = |row: &[Value]| {
        visit(row);
        count += 1;
        count < limit
    };
    match best_call(cx, predicate, pattern)? {
        None => {
            let relation = cx.program.spec.predicates[predicate].relation;
            rules::select(cx, relation, pattern, &mut visit_and_go_on);
        }
        Some(id) if cx.call_spec(id).kind == CallKind::Ordered => {
            ask_ordered(cx, id, pattern, limit, visit_and_go_on)?;
        }
        Some(id) => ask_view(cx, id, pattern, limit, visit_and_go_on)?,
    }
    Ok(count)
}

/// Asks a view that runs from left to right. Its key is the whole pattern, and its answers may have blanks.
fn ask_ordered(
    cx: &mut Cx<'_>,
    id: CallId,
    pattern: &[Value],
    limit: usize,
    mut visit_and_go_on: impl FnMut(&[Value]) -> bool,
) -> Flow {
    let found = cx.call(id, pattern, limit)?;
    for &value in found.iter().take(limit).flatten() {
        cx.require_ground(value)?;
    }
    for answer in found.iter() {
        if !visit_and_go_on(answer) {
            break;
        }
    }
    Ok(())
}

/// Asks any other view, by a call that may bind less than the pattern does.
fn ask_view(
    cx: &mut Cx<'_>,
    id: CallId,
    pattern: &[Value],
    limit: usize,
    mut visit_and_go_on: impl FnMut(&[Value]) -> bool,
) -> Flow {
    let call = cx.call_spec(id);
    let terms = cx.terms();
    let key: Row = call.bound.iter().map(|&column| pattern[column]).collect();
    let every_answer_fits = call.free.iter().all(|&column| pattern[column].is_unbound());
    let found = cx.call(id, &key, if every_answer_fits { limit } else { usize::MAX })?;
    let mut row = Row::from_slice(pattern);
    for answer in found.iter() {
        for (&column, &value) in call.free.iter().zip(answer) {
            row[column] = value;
        }
        let fits =
            every_answer_fits || call.free.iter().all(|&column| terms.matches(pattern[column], row[column]));
        if fits && !visit_and_go_on(&row) {
            break;
        }
    }
    Ok(())
}

/// The number of tuples of a predicate, if its relation holds them all or is worth computing to that end.
pub(crate) fn count_whole(
    cx: &mut Cx<'_>,
    predicate: PredicateId,
    blanks: &[Value],
) -> Result<Option<usize>, Halt> {
    let spec = &cx.program.spec;
    let relation = spec.predicates[predicate].relation;
    let stratum = spec.relations[relation].stratum;
    if cx.stratum(stratum).volatile {
        // Its tuples would not outlast the query.
        return Ok(None);
    }
    match best_call(cx, predicate, blanks)? {
        None => Ok(Some(cx.relation(relation).len())),
        Some(id) if policy::wants_whole(cx, cx.call_spec(id), usize::MAX) => Err(Halt::Need(stratum)),
        Some(_) => Ok(None),
    }
}

/// The call that binds most of a pattern, unless the predicate's relation already has the answers.
fn best_call(cx: &mut Cx<'_>, predicate: PredicateId, pattern: &[Value]) -> Result<Option<CallId>, Halt> {
    let entries = cx.program.entries[predicate];
    if entries.is_empty() {
        return Ok(None);
    }
    let mut best = None;
    let mut most_bound = 0;
    for &id in entries {
        let call = cx.call_spec(id);
        let is_known = |&column: &usize| cx.terms().is_ground(pattern[column]);
        if call.bound.len() >= most_bound
            && (call.kind == CallKind::Ordered || call.bound.iter().all(is_known))
        {
            best = Some(id);
            most_bound = call.bound.len();
        }
    }
    let best = best.ok_or_else(|| lacks_given(cx, predicate))?;
    let is_whole = policy::whole_relation(cx, cx.call_spec(best)).is_some();
    Ok(if is_whole { None } else { Some(best) })
}

/// A view has a call that binds just its given arguments, so a pattern that suits no call lacks one of those.
#[cold]
fn lacks_given(cx: &mut Cx<'_>, predicate: PredicateId) -> Halt {
    let name = cx.program.spec.predicates[predicate].name;
    let message = format!("`{name}` must be asked with a value for each argument that is `#[given]`");
    cx.workspace.hold_error(Error::new(ErrorKind::Mismatch, message))
}
