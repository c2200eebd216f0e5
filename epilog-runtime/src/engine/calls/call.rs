//! Answering one call: from the recent answers, the memo, a whole view, or its rules.

use std::sync::Arc;

use epilog_term::shapes::{CallId, CallKind};
use epilog_term::stack;

use super::{policy, rules, tabling};
use crate::Value;
use crate::engine::code::CallSpec;
use crate::engine::halt::{Flow, Halt};
use crate::engine::kept::{Completeness, MemoTableId};
use crate::engine::rule::Cx;
use crate::engine::scratch::Out;
use crate::relation::Rows;

/// Calls up to this deep do not ask how much stack is left.
const UNCHECKED_DEPTH: usize = 8;

/// The answers of a call.
pub enum Found {
    /// Computed for this caller.
    Own(Rows),
    /// Also in the memo.
    Kept(Arc<Rows>),
}

impl std::ops::Deref for Found {
    type Target = Rows;

    #[inline]
    fn deref(&self) -> &Rows {
        match self {
            Self::Own(rows) => rows,
            Self::Kept(rows) => rows,
        }
    }
}

impl Found {
    /// Taking it apart lets the compiler see which half is dropped.
    #[inline(always)]
    fn has_any(self) -> bool {
        match self {
            Self::Own(rows) => !rows.is_empty(),
            Self::Kept(rows) => !rows.is_empty(),
        }
    }
}

impl Cx<'_> {
    /// The answers of a call: all of them, or at least `limit`.
    pub fn call(&mut self, id: CallId, key: &[Value], limit: usize) -> Result<Found, Halt> {
        let call = self.call_spec(id);
        if policy::must_run_rules(self, id, call) {
            answer_plain(self, id, call, key, limit, |found| found)
        } else {
            answer_any(self, id, key, limit)
        }
    }

    /// Whether a call has an answer.
    pub fn holds(&mut self, id: CallId, key: &[Value]) -> Result<bool, Halt> {
        let call = self.call_spec(id);
        if policy::must_run_rules(self, id, call) {
            return answer_plain(self, id, call, key, 1, Found::has_any);
        }
        if call.free.is_empty()
            && let Some(relation) = policy::whole_relation(self, call)
        {
            self.count_work(1);
            return Ok(self.relation(relation).contains(key));
        }
        Ok(answer_any(self, id, key, 1)?.has_any())
    }

    /// The value of a function defined with `:=`.
    pub fn apply(&mut self, id: CallId, arguments: &[Value]) -> Result<Option<Value>, Halt> {
        Ok(self.call(id, arguments, 1)?.values().first().copied())
    }
}

/// Whether the rules of a call with every argument bound derive a tuple, whatever its own relation says.
pub(crate) fn still_holds(cx: &mut Cx<'_>, check: CallId, row: &[Value]) -> Result<bool, Halt> {
    let mut out = cx.out(0, 1);
    match descend_out_of_line(cx, check, row, &mut out) {
        Ok(()) => Ok(false),
        Err(Halt::Enough) => Ok(true),
        Err(halt) => Err(halt),
    }
}

/// Answers a call that [`policy::must_run_rules`], and hands the answers to `take`. Most calls come this way, so it
/// is inlined together with `take`, which spares a mere test the moving of rows.
#[inline(always)]
fn answer_plain<T>(
    cx: &mut Cx<'_>,
    id: CallId,
    call: &CallSpec,
    key: &[Value],
    limit: usize,
    take: impl FnOnce(Found) -> T,
) -> Result<T, Halt> {
    let work_before = cx.work();
    if let Some(rows) = cx.workspace.recent.get(id, key, call.free.len(), limit) {
        cx.count_work(1);
        return Ok(take(Found::Own(rows)));
    }
    let is_test = call.free.is_empty();
    let mut out = cx.out(call.free.len(), if is_test { 1 } else { limit });
    let flow = descend(cx, id, call, key, &mut out);
    if !has_answers(flow) || !policy::was_cheap(cx, work_before) {
        return fail_or_remember(cx, id, key, out, flow).map(take);
    }
    if policy::is_worth_noting(cx, work_before) {
        let completeness =
            if flow.is_ok() || is_test { Completeness::Complete } else { Completeness::Partial };
        cx.workspace.recent.put(id, key, &out.rows, completeness);
    }
    Ok(take(Found::Own(out.rows)))
}

/// Answers a call of any sort.
#[inline(never)]
fn answer_any(cx: &mut Cx<'_>, id: CallId, key: &[Value], limit: usize) -> Result<Found, Halt> {
    let call = cx.call_spec(id);
    if call.kind == CallKind::Ordered && key.iter().any(|value| value.leaving_rule().is_some()) {
        return answer_any(cx, id, &policy::without_causes(key), limit);
    }
    let mut out = policy::out_for(cx, call, key, limit);
    if let Some(answers) = cx.workspace.memo.get(MemoTableId::Call(id), key, out.limit) {
        let found = Found::Kept(Arc::clone(answers));
        cx.count_work(1);
        return Ok(found);
    }
    let work_before = cx.work();
    let flow = match policy::whole_relation(cx, call) {
        Some(relation) => rules::read(cx, call, relation, key, &mut out),
        None if policy::wants_whole(cx, call, out.limit) => return Err(Halt::Need(call.stratum)),
        None => descend_out_of_line(cx, id, key, &mut out),
    };
    if has_answers(flow) && !policy::should_remember(cx, call, work_before) {
        Ok(Found::Own(out.rows))
    } else {
        fail_or_remember(cx, id, key, out, flow)
    }
}

/// Whether rules that ended so have given all the answers, or all that were wanted.
#[inline(always)]
fn has_answers(flow: Flow) -> bool {
    matches!(flow, Ok(()) | Err(Halt::Enough))
}

/// Ends a call that has halted, or whose answers are to be remembered.
#[cold]
fn fail_or_remember(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: Out, flow: Flow) -> Result<Found, Halt> {
    let completeness = match flow {
        Ok(()) => Completeness::Complete,
        Err(Halt::Enough) if policy::has_one_answer_at_most(cx, cx.call_spec(id), key) => {
            Completeness::Complete
        }
        Err(Halt::Enough) => Completeness::Partial,
        Err(halt) => return Err(halt),
    };
    let answers = Arc::new(out.rows);
    policy::remember(cx, id, key, Arc::clone(&answers), completeness);
    Ok(Found::Kept(answers))
}

/// Solves a call by its rules, on more stack if need be.
#[inline(always)]
fn descend(cx: &mut Cx<'_>, id: CallId, call: &CallSpec, key: &[Value], out: &mut Out) -> Flow {
    cx.workspace.depth += 1;
    let is_deep = cx.workspace.depth > UNCHECKED_DEPTH;
    let flow = if is_deep { solve_deep(cx, id, key, out) } else { solve(cx, id, call, key, out) };
    cx.workspace.depth -= 1;
    flow
}

/// One copy of [`descend`] for the callers that are not hot.
fn descend_out_of_line(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: &mut Out) -> Flow {
    descend(cx, id, cx.call_spec(id), key, out)
}

/// A fresh piece of stack counts against the limit on memory, which so ends a function that calls itself for ever.
#[inline(never)]
fn solve_deep(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: &mut Out) -> Flow {
    let call = cx.call_spec(id);
    if !stack::is_low() {
        return solve(cx, id, call, key, out);
    }
    cx.workspace.meter.bytes += stack::PIECE;
    let flow = cx.check_limits().and_then(|()| stack::with_stack(|| solve(cx, id, call, key, out)));
    cx.workspace.meter.bytes -= stack::PIECE;
    flow
}

#[inline(always)]
fn solve(cx: &mut Cx<'_>, id: CallId, call: &CallSpec, key: &[Value], out: &mut Out) -> Flow {
    // A function that calls itself needs the value before it can go on, so it is never cut.
    if cx.stratum(call.stratum).recursive && call.kind != CallKind::Function {
        tabling::solve_recursive(cx, id, key, out)
    } else {
        rules::run_all(cx, call, key, out)
    }
}
