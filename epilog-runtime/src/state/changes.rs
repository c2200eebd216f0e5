//! What an action did, or would do.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::Rules;
use crate::{Converter, Term, Terms, Value};

/// An atom as a term.
pub(super) fn atom_term(terms: &Terms, name: &str, arguments: &[Value]) -> Term {
    let mut converter = Converter::new(terms);
    Term::applied(name.into(), arguments.iter().map(|&value| converter.term(value)).collect())
}

/// The facts that an action really added and removed, for [`State::undo`](super::State::undo).
///
/// Changes are equal when they add the same facts and remove the same facts. The default changes nothing.
pub struct Changes<R> {
    /// Each fact with its predicate, and whether it was added.
    pub(super) facts: Vec<(usize, Term, bool)>,
    pub(super) marker: PhantomData<fn(R)>,
}

impl<R: Rules> Changes<R> {
    /// The facts that are there now and were not before, in the standard order.
    pub fn added(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.sorted(true).into_iter()
    }

    /// The facts that were there before and are not now, in the standard order.
    pub fn removed(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.sorted(false).into_iter()
    }

    /// Sorting waits until here, since a search applies and undoes without looking.
    fn sorted(&self, added: bool) -> Vec<&Term> {
        let mut facts: Vec<_> =
            self.facts.iter().filter(|fact| fact.2 == added).map(|fact| &fact.1).collect();
        facts.sort_unstable();
        facts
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

impl<R> Default for Changes<R> {
    fn default() -> Self {
        Self { facts: Vec::new(), marker: PhantomData }
    }
}

impl<R: Rules> PartialEq for Changes<R> {
    fn eq(&self, other: &Self) -> bool {
        self.added().eq(other.added()) && self.removed().eq(other.removed())
    }
}

impl<R: Rules> Eq for Changes<R> {}

impl<R: Rules> Hash for Changes<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.sorted(true), self.sorted(false)).hash(state);
    }
}

impl<R: Rules> fmt::Debug for Changes<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (added, removed) = (self.sorted(true), self.sorted(false));
        f.debug_struct("Changes").field("added", &added).field("removed", &removed).finish()
    }
}

/// The expansion of an action: all that it leads to. Each list is in the standard order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Expanded {
    /// The action itself and the further actions.
    pub actions: Vec<Term>,
    /// The facts to add, whether or not they are there already.
    pub additions: Vec<Term>,
    /// The facts to delete, whether or not they are there. One that is also an addition stays.
    pub deletions: Vec<Term>,
}
