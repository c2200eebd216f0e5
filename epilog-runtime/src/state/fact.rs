//! A fact whose predicate is known only at run time.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use super::atom::{by_fields, sealed::Sealed, write_atom};
use super::{Atom, Base, Ground, IntoFact, Rules};
use crate::reader::Reader;
use crate::{Error, ErrorKind, Schema, Term, Terms, Value};

/// A fact of any base relation of the rules `R`, to insert or remove.
///
/// It converts from an [`Atom`], so that facts of several relations can share a collection. It also parses from
/// Epilog, and converts by `TryFrom` from a [`Term`], such as one that [`State::facts`](super::State::facts) gave.
pub struct Fact<R> {
    predicate: usize,
    arguments: Vec<Term>,
    marker: PhantomData<fn(R)>,
}

by_fields!([R: Rules] Fact<R>, predicate);

impl<R> Fact<R> {
    fn row(&self, terms: &mut Terms) -> (usize, Vec<Value>) {
        (self.predicate, self.arguments.iter().map(|term| terms.add_term(term)).collect())
    }
}

/// The number of the predicate that holds facts like this, or why there is none.
pub(super) fn stored_predicate(schema: &Schema, name: &str, arity: usize) -> Result<usize, String> {
    match schema.predicate(name, arity) {
        Some(predicate) if schema.predicates[predicate].stored => Ok(predicate.index()),
        Some(_) => Err(format!("`{name}` is a view, so only its rules can make it true")),
        None => Err(match schema.predicates.iter().find(|other| other.name == name) {
            Some(other) if other.arity == 1 => {
                format!("`{name}` has 1 argument in the rules, and {arity} here")
            }
            Some(other) => format!("`{name}` has {} arguments in the rules, and {arity} here", other.arity),
            None if schema.operations.iter().any(|operation| operation.name == name) => {
                format!("`{name}` is an operation, so it can be applied and not stored")
            }
            None => format!("the rules never mention `{name}`"),
        }),
    }
}

impl<R: Rules, const N: usize> From<Atom<R, Base, Ground, N>> for Fact<R> {
    fn from(atom: Atom<R, Base, Ground, N>) -> Self {
        let arguments = atom.arguments.into_iter().flatten().collect();
        Self { predicate: atom.predicate, arguments, marker: PhantomData }
    }
}

impl<R: Rules> TryFrom<&Term> for Fact<R> {
    type Error = Error;

    /// The fact that a term spells. It fails unless that is of a base relation of the rules.
    fn try_from(term: &Term) -> Result<Self, Error> {
        let name = term.name().ok_or_else(|| format!("`{term}` is not a fact: it has no predicate"));
        let predicate = name
            .and_then(|name| stored_predicate(R::program().schema(), name, term.arguments().len()))
            .map_err(|problem| Error::new(ErrorKind::Mismatch, problem))?;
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
        Self::applied(R::program().predicates[fact.predicate].name.into(), fact.arguments)
    }
}

impl<R: Rules> FromStr for Fact<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut terms = Terms::new();
        let value = Reader::new(R::DIALECT).term(text, &mut terms)?;
        terms.term(value).try_into()
    }
}

impl<R: Rules> fmt::Display for Fact<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(f, R::program().predicates[self.predicate].name, self.arguments.iter().map(Some))
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoFact<R> for Fact<R> {
    fn into_fact(self, terms: &mut Terms) -> (usize, impl AsRef<[Value]> + use<R>) {
        self.row(terms)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: Rules> IntoFact<R> for &'a Fact<R> {
    fn into_fact(self, terms: &mut Terms) -> (usize, impl AsRef<[Value]> + use<'a, R>) {
        self.row(terms)
    }
}
