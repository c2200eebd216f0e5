//! Epilog rules, compiled to Rust.

pub use epilog_runtime::{Error, ErrorKind, Settings};

#[doc(hidden)]
pub use {epilog_macros::expand as __expand, epilog_runtime as __runtime};

/// Compiles rules to a module.
#[macro_export]
macro_rules! epilog {
    ($($block:tt)*) => {
        $crate::__expand! { $crate; $($block)* }
    };
}
