//! Picks what to lower next, and so settles the join order.

use super::block::{OpenBlock, PendingKind};
use super::context::RuleContext;
use super::independence::{self, IndependentPart, PartPurpose};
use super::rank::{self, GoalPriority, Rank, ReadyGoal};
use crate::ir::Goal;
use crate::ir::walk::Part;

pub(super) enum NextToLower<'a> {
    /// The pending subgoal at this place.
    Goal(usize),
    Part(IndependentPart<'a>),
}

/// What to lower next in a block that has pending subgoals.
pub(super) fn choose<'a>(context: &RuleContext<'a>, block: &OpenBlock<'a>) -> NextToLower<'a> {
    if context.is_ordered {
        return NextToLower::Goal(0);
    }
    let ready = ready_goals(context, block);
    let Some(first_ready) = ready.first() else {
        let label = &context.catalog.program.labels[context.rule.id];
        panic!("no subgoal of {label} can run, though the checks found the rule safe");
    };
    let has_no_guard_left = |ready: &&ReadyGoal| ready.place == 0 || !block.pending[ready.place].is_guarded;
    let best =
        ready.iter().filter(has_no_guard_left).map(|ready| rank::priority(context, block, ready)).min();
    if let Some(part) = part_to_go_first(context, block, best) {
        return NextToLower::Part(part);
    }
    // If all that can run is guarded, the subgoals written before it need what it binds, and cannot be its guards.
    NextToLower::Goal(best.map_or(first_ready.place, |best| best.place))
}

fn ready_goals<'a>(context: &RuleContext<'a>, block: &OpenBlock<'a>) -> Vec<ReadyGoal> {
    let holds_set = block.holds_set();
    let mut ready = Vec::new();
    for (place, pending) in block.pending.iter().enumerate() {
        let outputs = match pending.kind {
            // A set cannot be saved while the rule waits for a recursive call.
            PendingKind::Goal(_) if pending.recurs && holds_set => None,
            PendingKind::Goal(goal) => {
                context.modes.outputs(goal, &|variable| block.scope.is_bound(variable))
            }
            PendingKind::InSet(_) => Some(pending.variables.clone()),
        };
        if let Some(outputs) = outputs {
            ready.push(ReadyGoal { place, outputs });
        }
    }
    ready
}

/// An independent part that should go before the best single subgoal. Any goes before a loop, and none before a test.
fn part_to_go_first<'a>(
    context: &RuleContext<'a>,
    block: &OpenBlock<'a>,
    best: Option<GoalPriority>,
) -> Option<IndependentPart<'a>> {
    match best {
        Some(GoalPriority { rank: Rank::Test, .. }) => None,
        Some(GoalPriority { rank: Rank::Check, place, .. }) => {
            independence::find_part(block).filter(|part| goes_before_check(context, block, part, place))
        }
        _ => independence::find_part(block),
    }
}

/// Whether the part is a search under a known value, written before a check that makes a call. Either may cost
/// anything, so they keep the order in which they were written.
fn goes_before_check<'a>(
    context: &RuleContext<'a>,
    block: &OpenBlock<'a>,
    part: &IndependentPart<'a>,
    check_place: usize,
) -> bool {
    let PendingKind::Goal(check) = block.pending[check_place].kind else { return false };
    let start = part.places[0];
    let is_search = matches!(part.purpose, PartPurpose::Check);
    let is_keyed = block.pending[start].variables.iter().any(|&variable| block.scope.is_bound(variable));
    let is_call = |part| matches!(part, Part::Goal(&Goal::Atom(predicate, _)) if !context.reads(predicate));
    is_search && is_keyed && start < check_place && Part::Goal(check).any(is_call)
}
