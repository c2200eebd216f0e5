//! What every other Epilog crate shares: terms, the predefined functions, and the trait for a dataset.
//!
//! Depend on `epilog-rs` instead: it re-exports the part of this crate that is promised to stay.

mod database;
mod error;
pub mod functions;
mod ids;
pub mod image;
pub mod reader;
mod schema;
mod settings;
pub mod shapes;
mod term;

pub use database::{Database, Expansion, Fact, RuleCost};
pub use error::{Error, ErrorKind, Fault};
pub use ids::{IdSlice, IdVec, OperationId, PredicateId, RuleId};
pub use schema::{Dialect, OperationInfo, PredicateInfo, Schema};
pub use settings::Settings;
pub use term::{Converter, Node, Shape, Term, Terms, Text, Value};

/// Runs `work`, on a fresh piece of stack if little is left. Every recursion over user input goes through it.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, work)
}
