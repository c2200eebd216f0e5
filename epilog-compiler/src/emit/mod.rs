//! Spells a plan in Rust.

pub mod game;
