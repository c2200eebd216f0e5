//! Evaluation from the bottom up.
//!
//! From the lowest: `seeds` hands out the seeds of one join order and `waves` runs it on them. `rounds` repeats that
//! until a recursion has ended, and `closure` is a short cut for one kind. `compute` makes a stratum whole with those,
//! and `update` keeps it so after changes.

mod closure;
mod compute;
mod rounds;
mod seeds;
mod update;
mod waves;

pub use self::compute::copy;
pub(crate) use self::compute::{allowance_for_try, oblige};
pub(crate) use self::update::update;
