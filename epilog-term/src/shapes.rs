//! The parts of a plan that the planner decides and the engine reads, in one spelling for both.

use crate::Value;

/// The key of the single group of a relation with one argument.
pub const ONLY: Value = Value(0);

/// The only recursive rule of a view, which gives each key the groups of the keys that it is linked to.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    /// Its place among the rules of the stratum.
    pub rule: usize,
    /// The relation that holds the links.
    pub link: usize,
    /// Whether they lead from the members of that relation to its keys.
    pub inverse: bool,
}

/// What a call calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// A view, whose whole relation has this number.
    View(usize),
    /// A view that runs from left to right. Key and answers have every argument, and any may be unbound.
    Ordered,
    /// A function. Its value is the first answer.
    Function,
}
