//! Epilog rules, compiled to Rust.
//!
//! Epilog is Datalog with compound terms and aggregates (*views*), and rules that change the data (*operations*).
//! [`epilog!`] checks rules at compile time and makes a module of them. Start with its documentation.
//!
//! ```
//! epilog::epilog! {
//!     mod roads;
//!     route(X,Y) :- road(X,Y) | road(X,Z) & route(Z,Y)
//! }
//!
//! let state: roads::State = "road(a,b) road(b,c)".parse()?;
//! assert!(state.holds(roads::route("a", "c"))?);
//! # Ok::<(), epilog::Error>(())
//! ```
//!
//! A [`State`] holds facts, answers queries with [`Term`]s, and applies [`Action`]s. Rules that are a game also get
//! a [`Position`], which implements [`Game`].
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `regex` | on | The functions `matches` and `submatches` |
//! | `threads` | on | Large evaluations on all cores |
//! | `serde` | off | Serialization of terms, states and explanations |
//! | `why` | off | The trait `Why`, which explains answers |

#[cfg(feature = "why")]
mod why;

#[cfg(feature = "why")]
pub use why::{Explanation, Place, Reason, Step, Why};

pub use epilog_runtime::game::{Game, Move, Moves, Position};
pub use epilog_runtime::state::Fact;
pub use epilog_runtime::{
    Action, Answers, Atom, Changes, Error, ErrorKind, Expanded, Rules, Settings, Shape, State, Term,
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
