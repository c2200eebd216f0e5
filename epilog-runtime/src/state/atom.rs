//! An atom whose predicate is known to the compiler, and the traits for what can be inserted and asked.

use std::fmt;
use std::marker::PhantomData;

use super::common::{traits_by_fields, write_atom};
use super::rules::{Rules, predicate_name};
use super::typing::sealed::Sealed;
use super::typing::{Base, Ground};
use crate::{PredicateId, Term, Terms, Value};

/// A predicate of the rules `R` with `N` arguments, made by the function of the predicate's name.
///
/// `Kind` is [`Base`] or [`View`](super::View), and `Fill` is [`Ground`] or [`Blanks`](super::Blanks). It displays
/// as Epilog.
pub struct Atom<R, Kind, Fill, const N: usize> {
    pub(super) predicate: PredicateId,
    /// A blank is `None`.
    arguments: [Option<Term>; N],
    marker: PhantomData<fn(R, Kind, Fill)>,
}

traits_by_fields!([R: Rules, Kind, Fill, const N: usize] Atom<R, Kind, Fill, N>, predicate);

impl<R, Kind, Fill, const N: usize> Atom<R, Kind, Fill, N> {
    #[doc(hidden)]
    pub fn new(predicate: PredicateId, arguments: [Option<Term>; N]) -> Self {
        Self { predicate, arguments, marker: PhantomData }
    }

    /// The predicate, and the arguments as values of a table.
    fn pattern(&self, terms: &mut Terms) -> (PredicateId, [Value; N]) {
        let value_of = |argument: &Option<Term>| match argument {
            Some(term) => terms.add_term(term),
            None => Value::ANY,
        };
        (self.predicate, self.arguments.each_ref().map(value_of))
    }
}

impl<R, Kind, const N: usize> Atom<R, Kind, Ground, N> {
    pub(super) fn into_arguments(self) -> Vec<Term> {
        self.arguments.into_iter().map(|argument| argument.expect("a ground atom has no blank")).collect()
    }
}

impl<R: Rules, Kind, const N: usize> From<Atom<R, Kind, Ground, N>> for Term {
    fn from(atom: Atom<R, Kind, Ground, N>) -> Self {
        Self::applied(predicate_name::<R>(atom.predicate).into(), atom.into_arguments())
    }
}

impl<R: Rules, Kind, Fill, const N: usize> fmt::Display for Atom<R, Kind, Fill, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(formatter, predicate_name::<R>(self.predicate), self.arguments.iter().map(Option::as_ref))
    }
}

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
    fn into_fact(self, terms: &mut Terms) -> (PredicateId, impl AsRef<[Value]> + use<Self, R>);
}

#[diagnostic::do_not_recommend]
impl<R: Rules, const N: usize> IntoFact<R> for Atom<R, Base, Ground, N> {
    fn into_fact(self, terms: &mut Terms) -> (PredicateId, impl AsRef<[Value]> + use<R, N>) {
        self.pattern(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: Rules, const N: usize> IntoFact<R> for &'a Atom<R, Base, Ground, N> {
    fn into_fact(self, terms: &mut Terms) -> (PredicateId, impl AsRef<[Value]> + use<'a, R, N>) {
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
    fn into_goal(self, terms: &mut Terms) -> (PredicateId, [Value; N]);
}

#[diagnostic::do_not_recommend]
impl<R: Rules, Kind, Fill, const N: usize> IntoGoal<R, N> for Atom<R, Kind, Fill, N> {
    fn into_goal(self, terms: &mut Terms) -> (PredicateId, [Value; N]) {
        self.pattern(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules, Kind, Fill, const N: usize> IntoGoal<R, N> for &Atom<R, Kind, Fill, N> {
    fn into_goal(self, terms: &mut Terms) -> (PredicateId, [Value; N]) {
        self.pattern(terms)
    }
}
