//! Steps that keep a rule from doing the same work twice.

use super::block::{OpenBlock, PendingGoal};
use super::builder::RoutineBuilder;
use crate::plan::data::{Condition, LoopStep, Operand, PlanStep, Register, SetSource};

/// With this many loops still to come, it pays to look up each partial solution in a table of those seen. With fewer,
/// a repeat costs little more than the look.
const LOOPS_WORTH_A_TABLE: usize = 3;

/// Adds a fetch outside every loop that its key does not depend on. An empty set then skips those loops too.
pub(super) fn hoist_fetch(block: &mut OpenBlock<'_>, set: Register, source: SetSource) {
    let feeds_key = |step: &PlanStep| {
        values_set_by(step).iter().any(|&value| source.key.contains(&Operand::Register(value)))
    };
    let is_costly = |step: &PlanStep| step.is_loop() || matches!(step, PlanStep::Gather { .. });
    let steps = &mut block.steps;
    let earliest = steps.iter().rposition(feeds_key).map_or(0, |place| place + 1);
    let first_costly = (earliest..steps.len()).find(|&place| is_costly(&steps[place]));
    steps.insert(first_costly.unwrap_or(steps.len()), PlanStep::Fetch { set, source });
}

/// The registers in which a step leaves values, as against sets and tables, for the steps after it.
fn values_set_by(step: &PlanStep) -> &[Register] {
    match step {
        PlanStep::Let { result, .. }
        | PlanStep::Cases { result, .. }
        | PlanStep::Map { result, .. }
        | PlanStep::Recall { result, .. }
        | PlanStep::Loop(
            LoopStep::Members { member: result, .. }
            | LoopStep::Groups { key: result, .. }
            | LoopStep::Items { item: result, .. },
        ) => std::slice::from_ref(result),
        PlanStep::Unpack { parts: row, .. }
        | PlanStep::Least { row, .. }
        | PlanStep::Loop(LoopStep::Rows { row, .. }) => row,
        PlanStep::Conclude(_)
        | PlanStep::Require { .. }
        | PlanStep::Fetch { .. }
        | PlanStep::Exists { .. }
        | PlanStep::NewTable { .. }
        | PlanStep::Collect { .. }
        | PlanStep::Gather { .. }
        | PlanStep::Once(_)
        | PlanStep::Fork(_) => &[],
    }
}

/// Runs the rest of a whole rule once for the tuples that differ only in variables which occur nowhere else.
pub(super) fn pass_over_blanks<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>) {
    let will_loop =
        |goal: &PendingGoal<'_>| goal.generates() && !block.scope.open(&goal.variables).is_empty();
    let is_worthwhile = block.destination.derives_tuples() && block.pending.iter().any(will_loop);
    let rest_depends_on_variables_alone = !block.holds_set() && block.scope.postponed.is_empty();
    if !(is_worthwhile && rest_depends_on_variables_alone) {
        return;
    }
    let live = block.live();
    let mut blanks = block.scope.having_values(block.scope.variables());
    blanks.retain(|variable| routine.context.modes.occurrences(*variable) == 1 && !live.contains(variable));
    if blanks.is_empty() {
        return;
    }
    for variable in blanks {
        block.scope.forget(variable);
    }
    let key = routine.reuse_key(&block.scope, live);
    block.push(PlanStep::Once(key));
}

/// In a long rule, lets through only one of the solutions that the rest cannot tell apart. Otherwise a chain of joins
/// would walk every path. `loops_before` is the number of the block's loops before its last subgoal.
pub(super) fn drop_repeats<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    loops_before: usize,
) {
    let has_new_inner_loop = loops_before > 0 && block.loop_count() > loops_before;
    let loops_to_come = block.pending.iter().filter(|goal| goal.generates()).count();
    // The seed's group is the same throughout the table's life, but any other set may differ from row to row.
    let holds_varying_set =
        block.pending.iter().filter_map(PendingGoal::set).any(|set| set != Register::SEED);
    let rest_depends_on_variables_alone = !holds_varying_set && block.scope.postponed.is_empty();
    if !(has_new_inner_loop && loops_to_come >= LOOPS_WORTH_A_TABLE && rest_depends_on_variables_alone) {
        return;
    }
    let live = block.live();
    let with_values = block.scope.having_values(block.scope.variables());
    let (kept, dead): (Vec<_>, Vec<_>) =
        with_values.into_iter().partition(|variable| live.contains(variable));
    if dead.is_empty() {
        return;
    }
    for variable in dead {
        block.scope.forget(variable);
    }
    let row = block.scope.operands(&kept);
    let table = routine.register();
    block.steps.insert(0, PlanStep::NewTable { table, width: row.len() });
    block.require(Condition::New { table, row });
}
