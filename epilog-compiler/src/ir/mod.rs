//! The intermediate representation: a checked program, as `check` hands it to the planner and the interpreter.

mod any_rule;
mod program;
mod rule;
pub mod walk;
pub mod walk_mut;
mod words;

pub use any_rule::AnyRule;
pub use program::{Function, GameConventions, Predicate, Program, WrittenFact};
pub use rule::{
    Callee, Case, Definition, Effect, EffectKind, Expression, FunctionId, Goal, OperationRule, Pattern, Rule,
    Subgoal, VariableId,
};
