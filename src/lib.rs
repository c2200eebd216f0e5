//! Epilog rules, compiled to Rust.

#[cfg(feature = "why")]
mod why;

#[cfg(feature = "why")]
pub use why::{Explanation, Place, Reason, Step, Why};

pub use epilog_runtime::game::{Game, Move, Moves, Position};
pub use epilog_runtime::{
    Action, Answers, Atom, Changes, Dialect, Error, ErrorKind, Expanded, Rules, Settings, Shape, State, Term,
};

/// The marker types and traits that turn misuse of an atom into a type error. Name them only in generic code.
pub mod typing {
    pub use epilog_runtime::{Argument, Base, Blanks, Ground, IntoAction, IntoFact, IntoGoal, Known, View};
}

#[doc(hidden)]
pub use {epilog_macros::expand as __expand, epilog_runtime as __runtime};

#[doc = include_str!("macro.md")]
#[macro_export]
macro_rules! epilog {
    ($($block:tt)*) => {
        $crate::__expand! { $crate; $($block)* }
    };
}

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/rust.md"))]
#[doc = include_str!("../docs/games.md")]
struct Manual;
