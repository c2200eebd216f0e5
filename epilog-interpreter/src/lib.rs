//! Runs a checked program as it stands, without the planner: the second opinion on compiled code, and what serves
//! `epilog run`, ad hoc queries and `why`.
//!
//! Depend on `epilog-rs` instead: it re-exports the part of this crate that is promised to stay.

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

mod interpreter;
mod prepare;
mod query;
mod solve;
mod store;
mod why;

pub use interpreter::Interpreter;
pub use query::{Answers, query};
pub use why::{Explanation, Place, Reason, Step, why};

/// The arguments of a fact, a call or an action.
type Row = smallvec::SmallVec<[epilog_term::Value; 4]>;

/// The result of work that a rule may fail.
type Result<T> = std::result::Result<T, epilog_term::Error>;
