//! Typed atoms and actions, and the traits that turn their misuse into type errors.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeFull;
use std::str::FromStr;

use super::Rules;
use crate::reader::Reader;
use crate::{Dialect, Error, ErrorKind, Term, Terms, Value};

/// Marks an [`Atom`] of a predicate that a dataset can hold facts for.
#[derive(Clone, Copy, Debug)]
pub enum Base {}
/// Marks an [`Atom`] of a predicate that the rules alone define.
#[derive(Clone, Copy, Debug)]
pub enum View {}
/// Marks an [`Atom`] without blanks.
#[derive(Clone, Copy, Debug)]
pub enum Ground {}
/// Marks an [`Atom`] with a blank.
#[derive(Clone, Copy, Debug)]
pub enum Blanks {}

pub(super) mod sealed {
    pub trait Sealed {}
}
use sealed::Sealed;

/// [`Ground`] or [`Blanks`].
#[doc(hidden)]
pub trait Fill {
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
known!(|n, _| n.into(), i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
known!(|n, _| (*n).into(), &i8, &i16, &i32, &i64, &i128, &isize, &u8, &u16, &u32, &u64, &u128, &usize);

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

/// A predicate of the rules `R` with `N` arguments, made by the function of the predicate's name.
///
/// `Kind` is [`Base`] or [`View`], and `Fill` is [`Ground`] or [`Blanks`]. It displays as Epilog.
pub struct Atom<R, Kind, Fill, const N: usize> {
    pub(super) predicate: usize,
    pub(super) arguments: [Option<Term>; N],
    marker: PhantomData<fn(R, Kind, Fill)>,
}

impl<R, Kind, Fill, const N: usize> Atom<R, Kind, Fill, N> {
    #[doc(hidden)]
    pub fn new(predicate: usize, arguments: [Option<Term>; N]) -> Self {
        Self { predicate, arguments, marker: PhantomData }
    }

    /// The arguments as values of a table.
    #[doc(hidden)]
    pub fn pattern(&self, terms: &mut Terms) -> (usize, [Value; N]) {
        (
            self.predicate,
            self.arguments.each_ref().map(|term| term.as_ref().map_or(Value::ANY, |t| terms.add_term(t))),
        )
    }
}

/// An action of the rules `R`, made by the function of its operation's name or parsed from Epilog.
pub struct Action<R> {
    pub(super) operation: usize,
    pub(super) arguments: Vec<Term>,
    marker: PhantomData<fn(R)>,
}

impl<R> Action<R> {
    #[doc(hidden)]
    pub fn new(operation: usize, arguments: impl IntoIterator<Item = Option<Term>>) -> Self {
        Self { operation, arguments: arguments.into_iter().flatten().collect(), marker: PhantomData }
    }
}

impl<R: Rules> TryFrom<&Term> for Action<R> {
    type Error = Error;

    /// The action that a term spells, such as an answer of a game's `legal`.
    fn try_from(term: &Term) -> Result<Self, Error> {
        let arity = term.arguments().len();
        match term.name().and_then(|name| R::program().schema().operation(name, arity)) {
            Some(operation) => Ok(Self::new(operation.index(), term.arguments().iter().cloned().map(Some))),
            None => Err(Error::new(ErrorKind::Mismatch, format!("no operation of the rules fits `{term}`"))),
        }
    }
}

impl<R: Rules> TryFrom<Term> for Action<R> {
    type Error = Error;

    fn try_from(term: Term) -> Result<Self, Error> {
        Self::try_from(&term)
    }
}

impl<R: Rules> From<Action<R>> for Term {
    fn from(action: Action<R>) -> Self {
        Self::applied(R::program().operations[action.operation].name.into(), action.arguments)
    }
}

impl<R: Rules, Kind, const N: usize> From<Atom<R, Kind, Ground, N>> for Term {
    fn from(atom: Atom<R, Kind, Ground, N>) -> Self {
        let arguments = atom.arguments.into_iter().flatten().collect();
        Self::applied(R::program().predicates[atom.predicate].name.into(), arguments)
    }
}

impl<R: Rules> FromStr for Action<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut terms = Terms::new();
        let value = Reader::new(R::DIALECT).term(text, &mut terms)?;
        terms.term(value).try_into()
    }
}

pub(super) fn write_atom<'a>(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    arguments: impl Iterator<Item = Option<&'a Term>>,
) -> fmt::Result {
    let arguments: Vec<_> = arguments.map(|term| term.map_or("_".to_owned(), Term::to_string)).collect();
    if arguments.is_empty() { f.pad(name) } else { f.pad(&format!("{name}({})", arguments.join(","))) }
}

impl<R: Rules, Kind, Fill, const N: usize> fmt::Display for Atom<R, Kind, Fill, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(f, R::program().predicates[self.predicate].name, self.arguments.iter().map(Option::as_ref))
    }
}

impl<R: Rules> fmt::Display for Action<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(f, R::program().operations[self.operation].name, self.arguments.iter().map(Some))
    }
}

/// The traits that `derive` would ask of the marker types too.
macro_rules! by_fields {
    ([$($generics:tt)*] $type:ty, $number:ident) => {
        impl<$($generics)*> Clone for $type {
            fn clone(&self) -> Self {
                Self { $number: self.$number, arguments: self.arguments.clone(), marker: PhantomData }
            }
        }
        impl<$($generics)*> PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                (self.$number, &self.arguments) == (other.$number, &other.arguments)
            }
        }
        impl<$($generics)*> Eq for $type {}
        impl<$($generics)*> std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                (self.$number, &self.arguments).hash(state);
            }
        }
        impl<$($generics)*> fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
        impl<$($generics)*> Sealed for $type {}
        impl<$($generics)*> Sealed for &$type {}
    };
}
pub(super) use by_fields;

by_fields!([R: Rules, Kind, Fill, const N: usize] Atom<R, Kind, Fill, N>, predicate);
by_fields!([R: Rules] Action<R>, operation);

/// What can be inserted or removed: an [`Atom`] of a base relation without blanks, a [`Fact`](super::Fact), or a
/// reference to either.
#[diagnostic::on_unimplemented(
    message = "only a fact of a base relation can be inserted or removed",
    label = "expected a fact of these rules",
    note = "a view follows from its rules, an action goes to `apply`, and a fact cannot have the blank `..`",
    note = "text goes to `load`, and `Fact::try_from` converts a `Term`"
)]
pub trait IntoFact<R>: Sealed {
    #[doc(hidden)]
    fn into_fact(self, terms: &mut Terms) -> (usize, impl AsRef<[Value]> + use<Self, R>);
}

#[diagnostic::do_not_recommend]
impl<R: Rules, const N: usize> IntoFact<R> for Atom<R, Base, Ground, N> {
    fn into_fact(self, terms: &mut Terms) -> (usize, impl AsRef<[Value]> + use<R, N>) {
        self.pattern(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: Rules, const N: usize> IntoFact<R> for &'a Atom<R, Base, Ground, N> {
    fn into_fact(self, terms: &mut Terms) -> (usize, impl AsRef<[Value]> + use<'a, R, N>) {
        self.pattern(terms)
    }
}

/// What can be asked: an [`Atom`] with `N` arguments, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "only a predicate of these rules can be asked",
    label = "this is not a view or a base relation",
    note = "an action goes to `apply` or `expand`"
)]
pub trait IntoGoal<R, const N: usize>: Sealed {
    #[doc(hidden)]
    fn into_goal(self, terms: &mut Terms) -> (usize, [Value; N]);
}

#[diagnostic::do_not_recommend]
impl<R: Rules, Kind, Fill, const N: usize> IntoGoal<R, N> for Atom<R, Kind, Fill, N> {
    fn into_goal(self, terms: &mut Terms) -> (usize, [Value; N]) {
        self.pattern(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules, Kind, Fill, const N: usize> IntoGoal<R, N> for &Atom<R, Kind, Fill, N> {
    fn into_goal(self, terms: &mut Terms) -> (usize, [Value; N]) {
        self.pattern(terms)
    }
}

/// What can be applied: an [`Action`], or a reference to one.
#[diagnostic::on_unimplemented(
    message = "only an action of these rules can be applied",
    label = "this is not an action",
    note = "an action is the head of a rule with `::`; a fact goes to `insert`, and a view to `query`"
)]
pub trait IntoAction<R>: Sealed {
    #[doc(hidden)]
    fn as_action(&self) -> &Action<R>;
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoAction<R> for Action<R> {
    fn as_action(&self) -> &Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoAction<R> for &Action<R> {
    fn as_action(&self) -> &Action<R> {
        self
    }
}
