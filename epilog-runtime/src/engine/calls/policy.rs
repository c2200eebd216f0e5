//! The choices about a call: where its answers come from, how many can be wanted, and whether they are kept.

use std::sync::Arc;

use epilog_term::shapes::{CallId, CallKind, RelationId};

use crate::Value;
use crate::engine::code::CallSpec;
use crate::engine::kept::{Completeness, Freshness, KeptAnswers, MemoTableId};
use crate::engine::rule::Cx;
use crate::engine::scratch::Out;
use crate::engine::strategy::ForcedStrategy;
use crate::relation::{Row, Rows};

/// A call that took less work than this is cheaper to repeat than to remember. Since every dearer one is
/// remembered, no program repeats work exponentially.
const WORTH_REMEMBERING: usize = 512;
/// A call that took more than this is kept among the recent ones.
const WORTH_NOTING: usize = 5;

/// Whether a call is of the commonest sort: it has a key of ground values, its answers depend on the facts alone,
/// and the memo has none of them.
#[inline(always)]
pub(super) fn is_plain(cx: &Cx<'_>, id: CallId, call: &CallSpec) -> bool {
    call.kind != CallKind::Ordered
        && !call.bound.is_empty()
        && !cx.stratum(call.stratum).volatile
        && !cx.workspace.memo.knows(id)
}

/// Whether a call is plain, and nothing but its rules could answer it.
#[inline(always)]
pub(super) fn must_run_rules(cx: &Cx<'_>, id: CallId, call: &CallSpec) -> bool {
    is_plain(cx, id, call)
        && cx.facts.strategy() == ForcedStrategy::Nothing
        && !cx.views.is_fresh(call.stratum)
}

/// The relation that already holds a call's answers.
#[inline]
pub(super) fn whole_relation(cx: &Cx<'_>, call: &CallSpec) -> Option<RelationId> {
    match call.kind {
        CallKind::View(relation) => cx.views.is_fresh(call.stratum).then_some(relation),
        CallKind::Ordered | CallKind::Function => None,
    }
}

/// Whether to compute the whole stratum of a call for `limit` answers, rather than run its rules.
#[inline]
pub(super) fn wants_whole(cx: &Cx<'_>, call: &CallSpec, limit: usize) -> bool {
    let stratum = cx.stratum(call.stratum);
    let wants_every_tuple = call.bound.is_empty() && limit > 1;
    let pays = wants_every_tuple
        && (stratum.recursive || cx.facts.is_large())
        && stratum.spares.iter().all(|&spared| cx.views.freshness(spared) != Freshness::Absent);
    let is_forced = cx.facts.strategy().insists_on_whole() && !stratum.unbounded;
    (pays || is_forced) && cx.program.whole_forms[call.stratum].exists() && !cx.workspace.only_calls
}

/// Whether a call can have no more than one answer for a key.
#[inline]
pub(super) fn has_one_answer_at_most(cx: &Cx<'_>, call: &CallSpec, key: &[Value]) -> bool {
    let is_ground = |&value: &Value| cx.terms().is_ground(value);
    call.free.is_empty() || (call.kind == CallKind::Ordered && key.iter().all(is_ground))
}

/// A place for at most `limit` answers of a call, which knows when there can be only one.
#[inline]
pub(super) fn out_for(cx: &Cx<'_>, call: &CallSpec, key: &[Value], limit: usize) -> Out {
    let limit = if has_one_answer_at_most(cx, call, key) { 1 } else { limit };
    cx.out(call.free.len(), limit)
}

/// A key in which it no longer matters which rule left an argument unbound, so that equal calls have equal keys.
pub(super) fn without_causes(key: &[Value]) -> Row {
    key.iter().map(|&value| if value.is_unbound() { Value::ANY } else { value }).collect()
}

/// Whether a call that began at this count of work is too cheap for the memo.
#[inline(always)]
pub(super) fn was_cheap(cx: &Cx<'_>, work_before: usize) -> bool {
    cx.work() - work_before <= WORTH_REMEMBERING
}

/// Whether it is dear enough for the recent answers.
#[inline(always)]
pub(super) fn is_worth_noting(cx: &Cx<'_>, work_before: usize) -> bool {
    cx.work() - work_before > WORTH_NOTING
}

/// Whether its answers go to the memo.
#[inline]
pub(super) fn should_remember(cx: &Cx<'_>, call: &CallSpec, work_before: usize) -> bool {
    if cx.stratum(call.stratum).volatile {
        // A view has one meaning throughout a query, while a function draws anew each time.
        return call.kind != CallKind::Function;
    }
    !was_cheap(cx, work_before) || cx.facts.strategy() == ForcedStrategy::Calls
}

/// Puts the answers of a call in the memo, at the query's expense.
pub(super) fn remember(
    cx: &mut Cx<'_>,
    id: CallId,
    key: &[Value],
    rows: Arc<Rows>,
    completeness: Completeness,
) {
    let strata = [cx.call_spec(id).stratum];
    let answers = KeptAnswers { rows, completeness };
    let bytes = cx.workspace.memo.put(cx.facts.spec, MemoTableId::Call(id), &strata, key, answers);
    cx.workspace.meter.bytes += bytes;
}
