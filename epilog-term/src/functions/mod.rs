//! The predefined functions and tests. Each is defined once, for the checks, generated code and the interpreter.
//!
//! To add one, write it in the file for its kind, list it in `registry.rs`, and give it an example in
//! `docs/language.md`.

mod aggregates;
mod arithmetic;
mod bits;
mod comparisons;
mod context;
mod decimal;
mod irrational;
mod lists;
mod patterns;
mod precise;
mod registry;
mod signature;
mod statistics;
mod text;
mod time;
mod world;

pub use aggregates::*;
pub use arithmetic::*;
pub use bits::*;
pub use comparisons::*;
pub use context::{Context, MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS, Outcome};
pub use irrational::*;
pub use lists::*;
pub use patterns::{check_pattern, matches, submatches};
pub use registry::{ALL, Keyword, Law, Meaning, Predefined, find};
pub use signature::{Arity, Signature, Sort};
pub use statistics::*;
pub use text::*;
pub use time::*;
pub use world::World;
