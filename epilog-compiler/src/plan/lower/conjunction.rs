//! The loop that lowers a conjunction: it picks a subgoal and hands it to the file for its kind, until none is left.

use epilog_term::{PredicateId, with_stack};

use super::block::{BlockDestination, OpenBlock, PendingGoal, PendingKind, RestOfRule};
use super::builder::RoutineBuilder;
use super::disjunction::OpenDisjunction;
use super::independence::{IndependentPart, PartPurpose};
use super::order::{self, NextToLower};
use super::scope::{BlockScope, KnownValue, SameSides};
use super::{calling, conclusion, expression, reading, repeats, terms};
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, Subgoal};
use crate::plan::data::{Conclusion, Condition, Expected, LoopStep, PlanStep, RoutinePiece};

/// Lowers a block as one piece of the routine.
fn lower_piece<'a>(routine: &mut RoutineBuilder<'a>, rest: RestOfRule<'a>) {
    let steps = lower(routine, rest.block);
    routine.fill_piece(rest.piece, RoutinePiece { inputs: rest.inputs, steps });
}

/// The steps of a conjunction inside another, which leaves the variables of that as they are.
pub(super) fn lower_nested<'a>(
    routine: &mut RoutineBuilder<'a>,
    scope: &BlockScope<'a>,
    body: &'a [Subgoal],
    destination: BlockDestination<'a>,
) -> Vec<PlanStep> {
    let block = OpenBlock::new(scope.clone(), routine.context.pending_goals(body), destination);
    lower(routine, block)
}

/// The steps of a block.
pub(super) fn lower<'a>(routine: &mut RoutineBuilder<'a>, mut block: OpenBlock<'a>) -> Vec<PlanStep> {
    with_stack(|| {
        while !block.pending.is_empty() {
            lower_next(routine, &mut block);
        }
        if !block.is_closed() {
            conclusion::conclude(routine, &mut block);
        }
    });
    block.steps
}

fn lower_next<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>) {
    repeats::pass_over_blanks(routine, block);
    let values_before = block.scope.values().clone();
    let loops_before = block.loop_count();
    match order::choose(&routine.context, block) {
        NextToLower::Goal(place) => lower_pending(routine, block, place),
        NextToLower::Part(part) => lower_part(routine, block, &part),
    }
    if !block.is_closed() {
        terms::retry_postponed(routine, block, &values_before);
        repeats::drop_repeats(routine, block, loops_before);
    }
}

fn lower_part<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, part: &IndependentPart<'a>) {
    match part.purpose {
        PartPurpose::Check => {
            let steps = lower(routine, block.split_off(&part.places, BlockDestination::Found));
            let always_holds = matches!(steps[..], [PlanStep::Conclude(Conclusion::Found)]);
            if !always_holds {
                block.push_search(steps, Expected::Holds);
            }
        }
        PartPurpose::Gather(member) => {
            let steps = lower(routine, block.split_off(&part.places, BlockDestination::Gather(member)));
            let set = routine.register();
            block.push(PlanStep::Gather { set, steps });
            block.pending.push(PendingGoal::in_set(member, set, Vec::new()));
        }
    }
}

/// Lowers the pending subgoal at a place.
fn lower_pending<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, place: usize) {
    let pending = block.pending.remove(place);
    let goal = match &pending.kind {
        PendingKind::Goal(goal) => *goal,
        PendingKind::InSet(rest) => return reading::read_set(routine, block, rest),
    };
    match goal {
        Goal::Atom(predicate, arguments) => lower_atom(routine, block, place, pending, *predicate, arguments),
        Goal::Or(branches) => lower_disjunction(routine, block, &pending, branches),
        Goal::Not(body) => {
            let steps = lower_nested(routine, &block.scope, body, BlockDestination::Found);
            block.push_search(steps, Expected::Fails);
        }
        Goal::Distinct(left, right) => terms::distinct(routine, block, SameSides { left, right }),
        Goal::Test(test, arguments) => {
            let arguments = arguments.iter().map(|argument| terms::build_ground(routine, block, argument));
            let condition = Condition::Test { test, arguments: arguments.collect() };
            block.require(condition);
        }
        Goal::Same(left, right) => {
            terms::same(routine, block, SameSides { left, right });
            trace_computed(routine, block, goal, &pending);
        }
        Goal::Evaluate(expression, pattern) => {
            let value = expression::evaluate_once(routine, block, expression);
            terms::bind(routine, block, pattern, value);
            trace_computed(routine, block, goal, &pending);
        }
        Goal::Member(pattern, list) => {
            let list = expression::evaluate_once(routine, block, list);
            let item = routine.register();
            block.push_loop(LoopStep::Items { item, list: list.operand });
            terms::bind(routine, block, pattern, KnownValue::in_register(item, list.groundness));
            trace_computed(routine, block, goal, &pending);
        }
    }
}

fn lower_atom<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    place: usize,
    pending: PendingGoal<'a>,
    predicate: PredicateId,
    arguments: &'a [Pattern],
) {
    let context = &routine.context;
    let is_unsure = context.is_ordered && block.scope.any_is_unsure(&pending.variables);
    if is_unsure && !context.catalog.is_ordered(predicate) {
        calling::match_at_run_time(routine, block, predicate, arguments);
    } else if context.reads(predicate) {
        reading::read_atom(routine, block, place, pending);
    } else if let Some(rest) = calling::call_view(routine, block, predicate, arguments) {
        lower_piece(routine, rest);
    }
}

fn lower_disjunction<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    pending: &PendingGoal<'a>,
    branches: &'a [Vec<Subgoal>],
) {
    let disjunction = OpenDisjunction::new(routine, block, pending, branches);
    let mut lowered = Vec::new();
    for branch in branches {
        lowered.push(lower_nested(routine, &block.scope, branch, disjunction.destination.clone()));
    }
    if let Some(rest) = disjunction.finish(routine, block, lowered) {
        lower_piece(routine, rest);
    }
}

/// Notes that what a subgoal has just bound was computed from its other variables.
fn trace_computed<'a>(
    routine: &RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    goal: &Goal,
    pending: &PendingGoal<'a>,
) {
    let inputs = block.scope.origin_of(&pending.variables);
    let invents = Part::Goal(goal).any(|part| part.invents(routine.context.catalog.program));
    block.scope.trace(&pending.variables, if invents { inputs.built_on() } else { inputs });
}
