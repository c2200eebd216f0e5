//! Independent parts of a body: subgoals that share no open variable with the others, and so need not run once for
//! each solution of those.

use super::block::{BlockDestination, OpenBlock};
use crate::ir::{Pattern, VariableId};
use crate::plan::mentions;

/// Some pending subgoals that are lowered apart from the others.
pub(super) struct IndependentPart<'a> {
    /// Their places, in ascending order.
    pub places: Vec<usize>,
    pub purpose: PartPurpose<'a>,
}

/// What the rest of the block needs of an independent part.
#[derive(Clone, Copy)]
pub(super) enum PartPurpose<'a> {
    /// Only whether it has a solution.
    Check,
    /// Only the values that it gives this variable, the member of the head. They are the same for each key.
    Gather(&'a Pattern),
}

/// The first part that only needs checking, or else one to gather.
pub(super) fn find_part<'a>(block: &OpenBlock<'a>) -> Option<IndependentPart<'a>> {
    let open: Vec<_> = block.pending.iter().map(|goal| block.scope.open(&goal.variables)).collect();
    let needed = block.needed_at_end();
    let mut to_gather = None;
    for places in mentions::connected_groups(&open) {
        if !may_run_apart(block, &places) {
            continue;
        }
        let variables = places.iter().flat_map(|&place| &open[place]);
        let results: Vec<_> = variables.filter(|variable| needed.contains(variable)).copied().collect();
        if results.is_empty() {
            let is_a_check_already =
                places.len() == block.pending.len() && matches!(block.destination, BlockDestination::Found);
            if !is_a_check_already {
                return Some(IndependentPart { places, purpose: PartPurpose::Check });
            }
        } else if let Some(member) = gathered_member(block, &places, &results) {
            to_gather = Some(IndependentPart { places, purpose: PartPurpose::Gather(member) });
        }
    }
    to_gather
}

/// Whether some subgoals can run at once and to their end, and have a loop that this would spare.
fn may_run_apart(block: &OpenBlock<'_>, places: &[usize]) -> bool {
    let goals = || places.iter().map(|&place| &block.pending[place]);
    let are_written_first = places.iter().copied().eq(0..places.len());
    let would_pass_a_guard = !are_written_first && goals().any(|goal| goal.is_guarded);
    goals().any(|goal| goal.generates()) && !goals().any(|goal| goal.recurs) && !would_pass_a_guard
}

/// The member of the head, if that is the only one of their `results`, and the subgoals are worth gathering.
fn gathered_member<'a>(
    block: &OpenBlock<'a>,
    places: &[usize],
    results: &[VariableId],
) -> Option<&'a Pattern> {
    let BlockDestination::Derive { member, .. } = block.destination else { return None };
    // A single atom has its set at hand, and with no subgoal beside them there is only one key.
    let is_worthwhile = places.len() > 1 && places.len() < block.pending.len();
    let gives_only_the_member = results.iter().all(|&variable| Pattern::Variable(variable) == *member);
    (is_worthwhile && gives_only_the_member && block.gives_members(member)).then_some(member)
}
