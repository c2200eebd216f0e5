//! The Epilog compiler: syntax, then check, then plan, then emit.
//!
//! Depend on `epilog-rs` instead: nothing here is promised to stay.

pub mod program;
