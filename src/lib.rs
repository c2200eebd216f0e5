//! Epilog rules, compiled to Rust.

pub use epilog_runtime::{Error, ErrorKind, Settings};
