//! What an action did, or would do.

use std::fmt;
use std::marker::PhantomData;

use super::Rules;
use crate::{Converter, Node, Term, Terms, Text, Value};

/// An atom as a term.
pub(super) fn atom_term(terms: &Terms, name: &str, arguments: &[Value]) -> Term {
    let mut converter = Converter::new(terms);
    let parts = arguments.iter().map(|&value| converter.term(value));
    // Only a name with the looser spelling of the dialect has to go through the table.
    Term::compound(name, parts).unwrap_or_else(|_| {
        let name = terms.intern(Node::Text(Text::Symbol, name));
        terms.term(if arguments.is_empty() { name } else { terms.compound(name, arguments) })
    })
}

/// The facts that an action really added and removed, for [`State::undo`](super::State::undo).
pub struct Changes<R> {
    /// Each fact with its predicate, and whether it was added.
    pub(super) facts: Vec<(usize, Term, bool)>,
    pub(super) marker: PhantomData<fn(R)>,
}

impl<R: Rules> Changes<R> {
    /// The facts that are there now and were not before.
    pub fn added(&self) -> impl Iterator<Item = &Term> {
        self.facts.iter().filter(|fact| fact.2).map(|fact| &fact.1)
    }

    /// The facts that were there before and are not now.
    pub fn removed(&self) -> impl Iterator<Item = &Term> {
        self.facts.iter().filter(|fact| !fact.2).map(|fact| &fact.1)
    }

    /// Whether the action changed nothing.
    pub fn is_empty(&self) -> bool {
        self.facts.is_empty()
    }
}

impl<R> Clone for Changes<R> {
    fn clone(&self) -> Self {
        Self { facts: self.facts.clone(), marker: PhantomData }
    }
}

impl<R: Rules> fmt::Debug for Changes<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (added, removed): (Vec<_>, Vec<_>) = (self.added().collect(), self.removed().collect());
        f.debug_struct("Changes").field("added", &added).field("removed", &removed).finish()
    }
}

/// The expansion of an action: all that it leads to. Each list is in the standard order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expanded {
    /// The action itself and the further actions.
    pub actions: Vec<Term>,
    /// The facts to add, whether or not they are there already.
    pub additions: Vec<Term>,
    /// The facts to delete, whether or not they are there. One that is also an addition stays.
    pub deletions: Vec<Term>,
}
