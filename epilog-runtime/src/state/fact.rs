//! A fact whose predicate is known only at run time.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use super::atom::{Atom, IntoFact};
use super::common::{add_terms, parse_term, traits_by_fields, write_atom};
use super::rules::{Rules, predicate_name};
use super::typing::sealed::Sealed;
use super::typing::{Base, Ground};
use crate::{Error, ErrorKind, PredicateId, Schema, Term, Terms, Value};

/// A fact of any base relation of the rules `R`, to insert or remove.
///
/// It converts from an [`Atom`], so that facts of several relations can share a collection. It also parses from
/// Epilog, and converts by `TryFrom` from a [`Term`], such as one that [`State::facts`](super::State::facts) gave.
pub struct Fact<R> {
    predicate: PredicateId,
    arguments: Vec<Term>,
    marker: PhantomData<fn(R)>,
}

traits_by_fields!([R: Rules] Fact<R>, predicate);

impl<R> Fact<R> {
    /// The predicate, and the arguments as values of a table.
    fn row(&self, terms: &mut Terms) -> (PredicateId, Vec<Value>) {
        (self.predicate, add_terms(terms, &self.arguments))
    }
}

/// The predicate that holds facts like this, or why there is none.
pub(super) fn stored_predicate(schema: &Schema, name: &str, arity: usize) -> Result<PredicateId, String> {
    match schema.predicate(name, arity) {
        Some(predicate) if schema.predicates[predicate].stored => Ok(predicate),
        Some(_) => Err(format!("`{name}` is a view, so only its rules can make it true")),
        None => Err(why_no_predicate(schema, name, arity)),
    }
}

#[cold]
fn why_no_predicate(schema: &Schema, name: &str, arity: usize) -> String {
    if let Some(namesake) = schema.predicates.iter().find(|predicate| predicate.name == name) {
        let noun = if namesake.arity == 1 { "argument" } else { "arguments" };
        format!("`{name}` has {} {noun} in the rules, and {arity} here", namesake.arity)
    } else if schema.operations.iter().any(|operation| operation.name == name) {
        format!("`{name}` is an operation, so it can be applied and not stored")
    } else {
        format!("the rules never mention `{name}`")
    }
}

impl<R: Rules, const N: usize> From<Atom<R, Base, Ground, N>> for Fact<R> {
    fn from(atom: Atom<R, Base, Ground, N>) -> Self {
        Self { predicate: atom.predicate, arguments: atom.into_arguments(), marker: PhantomData }
    }
}

impl<R: Rules> TryFrom<&Term> for Fact<R> {
    type Error = Error;

    /// The fact that a term spells. It fails unless that is of a base relation of the rules.
    fn try_from(term: &Term) -> Result<Self, Error> {
        let mismatch = |problem: String| Error::new(ErrorKind::Mismatch, problem);
        let Some(name) = term.name() else {
            return Err(mismatch(format!("`{term}` is not a fact: it has no predicate")));
        };
        let predicate =
            stored_predicate(R::program().schema(), name, term.arguments().len()).map_err(mismatch)?;
        Ok(Self { predicate, arguments: term.arguments().to_vec(), marker: PhantomData })
    }
}

impl<R: Rules> TryFrom<Term> for Fact<R> {
    type Error = Error;

    fn try_from(term: Term) -> Result<Self, Error> {
        Self::try_from(&term)
    }
}

impl<R: Rules> From<Fact<R>> for Term {
    fn from(fact: Fact<R>) -> Self {
        Self::applied(predicate_name::<R>(fact.predicate).into(), fact.arguments)
    }
}

impl<R: Rules> FromStr for Fact<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_term(text, R::DIALECT)?.try_into()
    }
}

impl<R: Rules> fmt::Display for Fact<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(formatter, predicate_name::<R>(self.predicate), self.arguments.iter().map(Some))
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoFact<R> for Fact<R> {
    fn into_fact(self, terms: &mut Terms) -> (PredicateId, impl AsRef<[Value]> + use<R>) {
        self.row(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: Rules> IntoFact<R> for &'a Fact<R> {
    fn into_fact(self, terms: &mut Terms) -> (PredicateId, impl AsRef<[Value]> + use<'a, R>) {
        self.row(terms)
    }
}
