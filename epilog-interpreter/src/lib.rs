//! Runs a checked program as it stands, without the planner: the second opinion on compiled code, and what serves
//! `epilog run`, ad hoc queries and `why`.
//!
//! Depend on `epilog-rs` instead: it re-exports the part of this crate that is promised to stay.

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

mod inquirer;
mod interpreter;
mod query;
mod schedule;
mod solve;
mod store;
mod tuples;
mod why;

pub use inquirer::{Inquirer, SideRelation};
pub use interpreter::Interpreter;
pub use query::QueryAnswers;
pub use why::{Explanation, Place, Reason, Step};

/// The result of work that a rule may fail.
type Result<T> = std::result::Result<T, epilog_term::Error>;
