//! Evaluation from the top down: a view with some arguments known, a function, or an action.
//!
//! From the lowest: `policy` decides how a call is answered and whether its answers are kept, `rules` runs its rules
//! once, `tabling` completes a recursion, and `call` puts those together. `query` and `expand` are the ways in.

mod call;
mod expand;
mod policy;
mod query;
mod rules;
mod tabling;

pub use self::call::Found;
pub(crate) use self::call::still_holds;
pub(crate) use self::expand::expand;
pub(crate) use self::query::{ask, count_whole};
