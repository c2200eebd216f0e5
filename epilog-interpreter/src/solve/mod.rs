//! Answers calls from the top down, with a table of answers for each call.
//!
//! A rule runs from left to right. A call to a view that does not depend on the rule's own is finished first, in a
//! *frame* of its own, and so is any call under a negation or an aggregate. A recursive call instead leaves the
//! rest of the rule waiting on the callee's table, to be resumed with each answer that arrives there. A frame works
//! through its queue until nothing is left to resume, which completes every table that it opened.
//!
//! `solver` has the state. `calls`, `body`, `expression` and `operation` add the steps for each kind of thing to it.

mod bindings;
mod body;
mod budget;
mod calls;
mod expression;
mod frame;
mod operation;
mod solver;
mod tables;

pub(crate) use bindings::Bindings;
pub(crate) use body::Appetite;
pub(crate) use budget::{Budget, RuleTally};
pub(crate) use solver::{Solver, Surroundings};
pub(crate) use tables::CallTables;
