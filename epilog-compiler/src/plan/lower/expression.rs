//! Expressions: functions, aggregates, `if` and `map`.
//!
//! This file and `conjunction` call each other, as expressions and conjunctions hold each other.

use epilog_term::functions::{Aggregate, Summary};
use epilog_term::shapes::StratumId;
use epilog_term::with_stack;

use super::block::{BlockDestination, OpenBlock};
use super::builder::RoutineBuilder;
use super::scope::{BlockScope, KnownValue};
use super::{conjunction, terms};
use crate::ir::walk::Part;
use crate::ir::{Case, Expression, Pattern, Subgoal, VariableId};
use crate::plan::data::{
    CasePlan, Conclusion, Condition, Evaluation, Expected, Formula, Groundness, LoopStep, Operand, PlanStep,
    SetSource,
};
use crate::plan::mentions;
use crate::plan::strata::Strata;

/// The value of an expression. The block fails if there is none.
pub(super) fn evaluate<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    expression: &'a Expression,
) -> KnownValue {
    with_stack(|| match expression {
        Expression::Term(pattern) => KnownValue::ground(terms::build_ground(routine, block, pattern)),
        Expression::Compound(constructor, parts) => {
            let parts = evaluate_arguments(routine, block, parts);
            KnownValue::ground(routine.compute(block, Formula::Compound { constructor: *constructor, parts }))
        }
        Expression::Predefined(function, arguments) => {
            let arguments = evaluate_arguments(routine, block, arguments);
            KnownValue::ground(routine.compute(block, Formula::Predefined { function, arguments }))
        }
        Expression::Defined(function, arguments) => {
            let arguments = evaluate_arguments(routine, block, arguments);
            let call = routine.parts.calls.for_function(*function);
            let value = routine.compute(block, Formula::Defined { call, arguments });
            let is_ordered = routine.context.catalog.program.functions[*function].ordered;
            if is_ordered { KnownValue::unsure(value) } else { KnownValue::ground(value) }
        }
        Expression::Aggregate(aggregate, template, body) => {
            evaluate_aggregate(routine, block, aggregate, template, body)
        }
        Expression::If(cases) => evaluate_cases(routine, block, cases),
        Expression::Map { item, each, list } => evaluate_map(routine, block, *item, each, list),
    })
}

/// As [`evaluate`], but an expression that walks an aggregate is worked out once for the same inputs.
pub(super) fn evaluate_once<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    expression: &'a Expression,
) -> KnownValue {
    let part = Part::Expression(expression);
    let strata = &routine.context.catalog.strata;
    let has_aggregate = part.any(|part| matches!(part, Part::Expression(Expression::Aggregate(..))));
    let inputs_are_plain = !routine.context.is_ordered
        && !block.scope.any_is_unsure(&part.variables())
        && block.scope.postponed.is_empty();
    if !has_aggregate || !inputs_are_plain || is_volatile(strata, part) {
        return evaluate(routine, block, expression);
    }
    let mut apart = OpenBlock::apart(&block.scope);
    let value = evaluate(routine, &mut apart, expression);
    let walks_nothing = apart.steps.iter().all(|step| matches!(step, PlanStep::Let { .. }));
    if walks_nothing {
        block.steps.append(&mut apart.steps);
        return value;
    }
    let key = routine.reuse_key(&block.scope, part.variables());
    let result = routine.register();
    let evaluation = Evaluation { steps: apart.steps, value: value.operand };
    block.push(PlanStep::Recall { result, key, strata: mentioned_strata(strata, part), evaluation });
    KnownValue::in_register(result, value.groundness)
}

/// Whether a piece of a rule reads the clock or the random numbers, itself or through a function.
fn is_volatile(strata: &Strata<'_>, part: Part<'_>) -> bool {
    let is_volatile = |function| strata[strata.of_function(function)].volatile;
    part.any(Part::is_volatile) || mentions::functions(part).into_iter().any(is_volatile)
}

/// The strata of the predicates and functions in a piece of a rule, in ascending order.
fn mentioned_strata(strata: &Strata<'_>, part: Part<'_>) -> Vec<StratumId> {
    let of_atoms = mentions::enclosed_atoms(part).into_iter().map(|atom| strata.of_predicate(atom.predicate));
    let of_functions = mentions::functions(part).into_iter().map(|function| strata.of_function(function));
    mentions::ascending(of_atoms.chain(of_functions))
}

/// The value of an argument. The block fails unless it is ground.
fn evaluate_argument<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    argument: &'a Expression,
) -> Operand {
    let value = evaluate(routine, block, argument);
    if !value.is_ground() {
        block.require(Condition::Ground(value.operand));
    }
    value.operand
}

fn evaluate_arguments<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    arguments: &'a [Expression],
) -> Vec<Operand> {
    arguments.iter().map(|argument| evaluate_argument(routine, block, argument)).collect()
}

/// Collects the instances of a template in a table, and sums that up.
fn evaluate_aggregate<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    aggregate: &'static Aggregate,
    template: &'a Pattern,
    body: &'a [Subgoal],
) -> KnownValue {
    let counts = aggregate.summary == Summary::Size;
    let is_ordered = routine.context.is_ordered;
    let spares_building = counts && !is_ordered && matches!(template, Pattern::Compound(..));
    let destination = if spares_building {
        BlockDestination::Counted(template)
    } else {
        BlockDestination::Instance(template)
    };
    let width = if spares_building { Part::term(template).variables().len() } else { 1 };
    let steps = conjunction::lower_nested(routine, &block.scope, body, destination);

    let formula = if counts && let Some(set) = set_kept_whole(&steps) {
        Formula::Size(set.clone())
    } else {
        let table = routine.register();
        block.push(PlanStep::NewTable { table, width });
        block.push(PlanStep::Collect { table, inputs: Vec::new(), steps });
        Formula::Aggregate { aggregate, table }
    };
    let value = routine.compute(block, formula);
    // The instances that an ordered rule finds may have unbound parts.
    if is_ordered && !counts { KnownValue::unsure(value) } else { KnownValue::ground(value) }
}

/// The set for each of whose members some steps keep a different row, if that is all that they do.
fn set_kept_whole(steps: &[PlanStep]) -> Option<&SetSource> {
    match steps {
        [
            PlanStep::Fetch { source, .. },
            PlanStep::Loop(LoopStep::Members { member, sets }),
            PlanStep::Conclude(Conclusion::Keep(row)),
        ] if sets.len() == 1 && row.contains(&Operand::Register(*member)) => Some(source),
        _ => None,
    }
}

fn evaluate_cases<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    cases: &'a [Case],
) -> KnownValue {
    let mut lowered = Vec::new();
    let mut groundness = Groundness::Ground;
    for case in cases {
        let condition = lower_condition(routine, &block.scope, case);
        let mut apart = OpenBlock::apart(&condition.scope);
        let value = evaluate(routine, &mut apart, &case.value);
        if !value.is_ground() {
            groundness = Groundness::Unsure;
        }
        let evaluation = Evaluation { steps: apart.steps, value: value.operand };
        lowered.push(CasePlan { condition: condition.steps, evaluation });
    }
    let result = routine.register();
    block.push(PlanStep::Cases { result, cases: lowered });
    KnownValue::in_register(result, groundness)
}

/// A block that fails unless the condition of a case holds, and then has the variables that it binds for the value.
fn lower_condition<'a>(
    routine: &mut RoutineBuilder<'a>,
    scope: &BlockScope<'a>,
    case: &'a Case,
) -> OpenBlock<'a> {
    let mut bindable = Part::Conjunction(&case.condition).variables();
    bindable.extend(scope.postponed_variables());
    let mut wanted = scope.open(&Part::Expression(&case.value).variables());
    wanted.retain(|variable| bindable.contains(variable));

    let mut block = OpenBlock::apart(scope);
    if wanted.is_empty() {
        let steps = conjunction::lower_nested(routine, scope, &case.condition, BlockDestination::Found);
        block.push_search(steps, Expected::Holds);
        return block;
    }
    // Of several solutions the least counts, so that the value does not depend on the join order.
    let destination = routine.open_meeting(wanted, &[], None);
    let table = routine.register();
    let steps = conjunction::lower_nested(routine, scope, &case.condition, destination);
    let meeting = routine.close_meeting();
    let row = routine.depart(meeting, &mut block.scope);
    block.push(PlanStep::NewTable { table, width: row.len() });
    block.push(PlanStep::Collect { table, inputs: Vec::new(), steps });
    block.push(PlanStep::Least { row, table });
    block
}

fn evaluate_map<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    variable: VariableId,
    each: &'a Expression,
    list: &'a Expression,
) -> KnownValue {
    let list = evaluate_argument(routine, block, list);
    let item = routine.register();
    let result = routine.register();
    let mut apart = OpenBlock::apart(&block.scope);
    routine.assign(&mut apart.scope, variable, KnownValue::in_register(item, Groundness::Ground));
    let value = evaluate(routine, &mut apart, each);
    let each = Evaluation { steps: apart.steps, value: value.operand };
    block.push(PlanStep::Map { result, item, list, each });
    KnownValue::in_register(result, value.groundness)
}
