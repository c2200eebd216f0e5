//! Straight-line code on 64-bit words: what circuits are lowered to, and what `emit` spells in Rust.

mod builder;
mod op;
mod routine;

pub use self::builder::WordBuilder;
pub use self::op::{WordId, WordOp};
pub use self::routine::{WordBlock, WordRoutine};
