//! The marker types and the traits of arguments, which turn the misuse of an atom into a type error.

use std::ops::RangeFull;

use self::sealed::Sealed;
use crate::{Dialect, Term};

/// Marks an [`Atom`](super::Atom) of a predicate that a dataset can hold facts for.
#[derive(Clone, Copy, Debug)]
pub enum Base {}
/// Marks an [`Atom`](super::Atom) of a predicate that the rules alone define.
#[derive(Clone, Copy, Debug)]
pub enum View {}
/// Marks an [`Atom`](super::Atom) without blanks.
#[derive(Clone, Copy, Debug)]
pub enum Ground {}
/// Marks an [`Atom`](super::Atom) with a blank.
#[derive(Clone, Copy, Debug)]
pub enum Blanks {}

/// Keeps other crates from implementing our traits.
pub(super) mod sealed {
    pub trait Sealed {}
}

/// [`Ground`] or [`Blanks`].
#[doc(hidden)]
pub trait Fill {
    /// That of two lists of arguments together.
    type And<Other: Fill>: Fill;
}

impl Fill for Ground {
    type And<Other: Fill> = Other;
}

impl Fill for Blanks {
    type And<Other: Fill> = Self;
}

/// An argument of an atom: a [`Known`] one, or `..` for a blank.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an argument of an Epilog atom",
    label = "expected text, an integer, a `Term`, or `..` for a blank",
    note = "for a number with a fraction, pass its exact spelling as text: \"19.99\""
)]
pub trait Argument: Sealed {
    #[doc(hidden)]
    type Fill: Fill;
    #[doc(hidden)]
    fn into_argument(self, dialect: Dialect) -> Option<Term>;
}

/// An argument that is not a blank: text, an integer or a [`Term`], or a reference to one.
///
/// Text is the symbol or the number so spelled if there is one, and otherwise a string.
#[diagnostic::on_unimplemented(
    message = "this argument needs a value, and `{Self}` is not one",
    label = "expected text, an integer or a `Term`",
    note = "an action, and an argument declared with `#[given]`, cannot have the blank `..`"
)]
pub trait Known: Argument<Fill = Ground> {}

impl Sealed for RangeFull {}

impl Argument for RangeFull {
    type Fill = Blanks;
    fn into_argument(self, _: Dialect) -> Option<Term> {
        None
    }
}

/// Makes some types [`Known`] arguments, given how one becomes a term.
macro_rules! known {
    (|$value:ident, $dialect:pat_param| $term:expr, $($type:ty),+) => {$(
        impl Sealed for $type {}
        impl Known for $type {}
        impl Argument for $type {
            type Fill = Ground;
            fn into_argument(self, $dialect: Dialect) -> Option<Term> {
                let $value = self;
                Some($term)
            }
        }
    )+};
}

known!(|text, dialect| Term::from_text(text, dialect), &str, &&str, &String);
known!(|text, dialect| Term::from_text(&text, dialect), String);
known!(|term, _| term, Term);
known!(|term, _| term.clone(), &Term);
known!(|integer, _| integer.into(), i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
known!(|integer, _| (*integer).into(), &i8, &i16, &i32, &i64, &i128, &isize);
known!(|integer, _| (*integer).into(), &u8, &u16, &u32, &u64, &u128, &usize);

/// A list of argument types, as nested pairs.
#[doc(hidden)]
pub trait Arguments {
    type Fill: Fill;
}

impl Arguments for () {
    type Fill = Ground;
}

impl<First: Argument, Rest: Arguments> Arguments for (First, Rest) {
    type Fill = <First::Fill as Fill>::And<Rest::Fill>;
}

/// Whether a list of argument types has a blank.
#[doc(hidden)]
pub type FillOf<List> = <List as Arguments>::Fill;
