//! Which names are predicates, operations and functions, and which belong to the language.
//!
//! `define` enters what the heads name, lowering then looks names up and enters those that only bodies mention, and
//! `settle` decides which predicates are views.

mod builtin;
mod conflicts;
mod define;
mod settle;
mod table;

pub use builtin::Builtin;
pub use table::{Names, Subject, Usage};
