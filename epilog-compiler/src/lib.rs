//! The Epilog compiler: syntax, then check, then plan, then emit.
//!
//! Depend on `epilog-rs` instead: nothing here is promised to stay.

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

pub mod analysis;
mod check;
pub mod diagnostics;
#[cfg(feature = "emit")]
pub mod emit;
#[cfg(feature = "emit")]
mod game;
pub mod ir;
#[cfg(feature = "emit")]
pub mod plan;
pub mod sources;
pub mod syntax;

pub use check::{Checked, Query, QueryChecker, check};
pub use diagnostics::Diagnostic;
pub use ir::Program;
pub use sources::Source;
pub use syntax::MAX_NESTING;
