//! What every other Epilog crate shares: terms, the predefined functions, and the trait for a dataset.
//!
//! Depend on `epilog-rs` instead: it re-exports the part of this crate that is promised to stay.

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

pub mod clock;
mod database;
mod error;
pub mod functions;
mod ids;
pub mod image;
pub mod reader;
mod schema;
mod settings;
pub mod shapes;
pub mod stack;
mod term;
pub mod text;

pub use database::{Database, Expansion, GroundAtom, RuleCost};
pub use error::{Error, ErrorKind, Fault};
pub use ids::{IdSlice, IdVec, OperationId, PredicateId, RuleId};
pub use schema::{Dialect, OperationInfo, PredicateInfo, Schema};
pub use settings::Settings;
pub use stack::with_stack;
pub use term::{Converter, Node, Shape, Term, Terms, Text, Value};
