//! The parts of a plan that the planner decides and the engine reads, in one spelling for both.

use crate::Value;

crate::ids! {
    /// A set of tuples that the engine keeps: those of a predicate, or of a helper that the planner adds.
    pub struct RelationId;
    /// Views and functions that depend on each other, or a relation that no rule defines. Each has a greater id than
    /// those that it depends on.
    pub struct StratumId;
    /// A way to compute from the top down: a view under a binding pattern, or a function.
    pub struct CallId;
    /// An index, among those of its relation.
    pub struct IndexId;
    /// A costly step of a rule, whose work is reused when it comes again with the same inputs.
    pub struct ReuseId;
}

/// The key of the single group of a relation with one argument.
pub const ONLY: Value = Value(0);

/// The only recursive rule of a view, which gives each key the groups of the keys that it is linked to.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    /// Its place among the rules of the stratum.
    pub rule: usize,
    /// The relation that holds the links.
    pub link: RelationId,
    /// Whether they lead from the members of that relation to its keys.
    pub inverse: bool,
}

/// What a call calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// A view, whose whole relation has this number.
    View(RelationId),
    /// A view that runs from left to right. Key and answers have every argument, and any may be unbound.
    Ordered,
    /// A function. Its value is the first answer.
    Function,
}
