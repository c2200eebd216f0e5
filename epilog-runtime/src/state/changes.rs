//! What an action did, or would do.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::common::atom_term;
use super::rules::{Rules, operation_name, predicate_name};
use crate::engine::FactEdit;
use crate::{Expansion, GroundAtom, PredicateId, Term, Terms};

/// A fact that came or went.
#[derive(Clone)]
pub(super) struct EditedFact {
    pub(super) predicate: PredicateId,
    pub(super) fact: Term,
    pub(super) edit: FactEdit,
}

/// The facts that an action really added and removed, for [`State::undo`](super::State::undo).
///
/// Changes are equal when they add the same facts and remove the same facts. The default changes nothing.
pub struct Changes<R> {
    pub(super) facts: Vec<EditedFact>,
    pub(super) marker: PhantomData<fn(R)>,
}

impl<R: Rules> Changes<R> {
    /// The facts that are there now and were not before, in the standard order.
    pub fn added(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.sorted(FactEdit::Add).into_iter()
    }

    /// The facts that were there before and are not now, in the standard order.
    pub fn removed(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.sorted(FactEdit::Remove).into_iter()
    }

    /// Sorting waits until here, since a search applies and undoes without looking.
    fn sorted(&self, edit: FactEdit) -> Vec<&Term> {
        let changes = self.facts.iter().filter(|change| change.edit == edit);
        let mut facts: Vec<_> = changes.map(|change| &change.fact).collect();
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
        self.sorted(FactEdit::Add).hash(state);
        self.sorted(FactEdit::Remove).hash(state);
    }
}

impl<R: Rules> fmt::Debug for Changes<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let added = self.sorted(FactEdit::Add);
        let removed = self.sorted(FactEdit::Remove);
        formatter.debug_struct("Changes").field("added", &added).field("removed", &removed).finish()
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

impl Expanded {
    /// An expansion under the rules `R`, whose values are of this table.
    pub(super) fn new<R: Rules>(expansion: &Expansion, terms: &Terms) -> Self {
        Self {
            actions: sorted_atoms(&expansion.actions, operation_name::<R>, terms),
            additions: sorted_atoms(&expansion.additions, predicate_name::<R>, terms),
            deletions: sorted_atoms(&expansion.deletions, predicate_name::<R>, terms),
        }
    }
}

fn sorted_atoms<Id: Copy>(
    atoms: &[GroundAtom<Id>],
    name: fn(Id) -> &'static str,
    terms: &Terms,
) -> Vec<Term> {
    let mut sorted: Vec<_> =
        atoms.iter().map(|atom| atom_term(terms, name(atom.id), &atom.arguments)).collect();
    sorted.sort_unstable();
    sorted
}
