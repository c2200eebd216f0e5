//! What a generated function calls on: the context in which it runs, and that context's methods, by subject.
//!
//! The methods that make calls are in [`calls`](super::calls).

mod context;
mod relations;
mod reuse;
mod values;

pub use self::context::Cx;
pub(crate) use self::context::{RuleEnd, Workspace};
pub use self::reuse::Recalled;
