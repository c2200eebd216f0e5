//! The Epilog compiler: syntax, then check, then plan, then emit.
//!
//! Depend on `epilog-rs` instead: nothing here is promised to stay.

mod check;
pub mod diagnostics;
#[cfg(feature = "emit")]
pub mod emit;
#[cfg(feature = "emit")]
pub mod plan;
pub mod program;
mod syntax;
pub mod walk;

pub use check::{Checked, Query, check, check_query};
pub use diagnostics::Diagnostic;
pub use program::{Program, Source};
pub use syntax::MAX_NESTING;
