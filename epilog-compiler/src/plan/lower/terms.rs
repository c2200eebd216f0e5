//! The steps that build terms from patterns and match patterns with terms, `same` and `distinct` among them.

use epilog_term::{Value, with_stack};

use super::block::OpenBlock;
use super::builder::RoutineBuilder;
use super::scope::{KnownValue, PostponedSame, SameSides, ScopeValues};
use crate::ir::walk::Part;
use crate::ir::{Pattern, VariableId};
use crate::plan::data::{Conclusion, Condition, Expected, Formula, Groundness, Operand, PlanStep, Register};

/// The flag of a `same` that stands in no disjunction. Any bound value would do.
const ALWAYS_ACTIVE: Operand = Operand::Constant(Value::NIL);

/// The term that a pattern stands for so far, with a blank for each fresh variable.
pub(super) fn build<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    pattern: &Pattern,
) -> Operand {
    match pattern {
        Pattern::Variable(variable) => block.scope.operand(*variable),
        Pattern::Ground(constant) => Operand::Constant(*constant),
        Pattern::Compound(constructor, parts) => {
            let parts = with_stack(|| build_all(routine, block, parts));
            routine.compute(block, Formula::Compound { constructor: *constructor, parts })
        }
    }
}

pub(super) fn build_all<'a, 'p>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    patterns: impl IntoIterator<Item = &'p Pattern>,
) -> Vec<Operand> {
    patterns.into_iter().map(|pattern| build(routine, block, pattern)).collect()
}

/// As [`build`], but the block fails unless the term is ground.
pub(super) fn build_ground<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    pattern: &Pattern,
) -> Operand {
    for variable in block.scope.open(&Part::term(pattern).variables()) {
        let value = block.scope.operand(variable);
        block.require(Condition::Ground(value));
        block.scope.set(variable, KnownValue::ground(value));
    }
    build(routine, block, pattern)
}

/// Matches a pattern with a value, which gives values to the pattern's variables.
pub(super) fn bind<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    pattern: &Pattern,
    value: KnownValue,
) {
    // A blank matches anything and tells nothing.
    if value.operand == Operand::ANY {
        return;
    }
    match pattern {
        Pattern::Ground(constant) => block.require(comparison(Operand::Constant(*constant), value)),
        Pattern::Variable(variable) => bind_variable(routine, block, *variable, value),
        Pattern::Compound(constructor, patterns) => {
            let parts = routine.registers(patterns.len());
            block.push(PlanStep::Unpack {
                parts: parts.clone(),
                term: value.operand,
                constructor: *constructor,
                groundness: value.groundness,
            });
            for (pattern, part) in patterns.iter().zip(parts) {
                let part = KnownValue::in_register(part, value.groundness);
                with_stack(|| bind(routine, block, pattern, part));
            }
        }
    }
}

/// Matches a pattern with a register that is sure to hold a ground term.
pub(super) fn bind_ground<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    pattern: &Pattern,
    register: Register,
) {
    bind(routine, block, pattern, KnownValue::in_register(register, Groundness::Ground));
}

fn bind_variable<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    variable: VariableId,
    value: KnownValue,
) {
    match block.scope.value(variable) {
        None => routine.assign(&mut block.scope, variable, value),
        Some(old) if old.is_ground() => block.require(comparison(old.operand, value)),
        Some(old) if value.is_ground() => {
            block.require(Condition::Matches(old.operand, value.operand));
            routine.assign(&mut block.scope, variable, value);
        }
        Some(old) => {
            let merged = routine.compute(block, Formula::Unify(old.operand, value.operand));
            routine.assign(&mut block.scope, variable, KnownValue::unsure(merged));
        }
    }
}

/// The condition that a value fits a ground term.
fn comparison(ground: Operand, value: KnownValue) -> Condition {
    match value.groundness {
        Groundness::Ground => Condition::Equal(ground, value.operand),
        Groundness::Unsure => Condition::Matches(ground, value.operand),
    }
}

pub(super) fn same<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, sides: SameSides<'a>) {
    unify(routine, block, PostponedSame { sides, active: ALWAYS_ACTIVE });
}

/// `distinct` holds if `same` would not.
pub(super) fn distinct<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    sides: SameSides<'a>,
) {
    let mut attempt = OpenBlock::apart(&block.scope);
    same(routine, &mut attempt, sides);
    retry_postponed(routine, &mut attempt, block.scope.values());
    attempt.conclude(Conclusion::Found);
    block.push_search(attempt.steps, Expected::Fails);
}

/// Lets each side of a `same` learn from the other, and postpones it unless one of them comes to be ground.
fn unify<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, same: PostponedSame<'a>) {
    let SameSides { left: mut learner, right: mut teacher } = same.sides;
    if block.scope.is_ground(learner) {
        std::mem::swap(&mut learner, &mut teacher);
    }
    // There, back and there again: a variable that occurs twice may hand on what the way back taught it.
    const TURNS: usize = 3;
    for _ in 0..TURNS {
        let is_ground = block.scope.is_ground(teacher);
        let term = build(routine, block, teacher);
        let value = match same.active {
            Operand::Constant(_) if is_ground => KnownValue::ground(term),
            Operand::Constant(_) => KnownValue::unsure(term),
            flag @ Operand::Register(_) => {
                KnownValue::unsure(routine.compute(block, Formula::Provided { flag, value: term }))
            }
        };
        bind(routine, block, learner, value);
        if is_ground {
            return;
        }
        std::mem::swap(&mut learner, &mut teacher);
    }
    block.scope.postponed.push(same);
}

/// Tries again each postponed `same` that has gained something since `before`, and those that it leads to.
pub(super) fn retry_postponed<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    before: &ScopeValues,
) {
    let mut seen = before.clone();
    // Each round hands news along one `same` at least, so a round for each is enough.
    for _ in 0..block.scope.postponed.len() {
        let at_start = block.scope.values().clone();
        for same in std::mem::take(&mut block.scope.postponed) {
            let has_changed = |variable: VariableId| block.scope.value(variable) != seen[variable];
            if same.sides.variables().into_iter().any(has_changed) {
                unify(routine, block, same);
            } else {
                block.scope.postponed.push(same);
            }
        }
        seen = at_start;
    }
}
