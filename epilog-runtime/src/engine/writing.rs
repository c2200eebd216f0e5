//! Changing the stored facts. Every change goes through here, so that the journal and the caches hear of it.

use epilog_term::shapes::RelationId;

use super::caches::Caches;
use super::facts::{FactBase, FactEdit};
use super::journal::{Journal, JournalEntry};
use crate::Value;

/// Exclusive access to the facts, and to all who must hear of a change.
pub(crate) struct WriteAccess<'a> {
    pub(crate) facts: &'a mut FactBase,
    pub(crate) caches: &'a mut Caches,
    pub(crate) journal: &'a mut Journal,
}

impl WriteAccess<'_> {
    /// Adds a stored tuple or removes it, and says whether that changed anything.
    ///
    /// A batch comes here for every fact of every request, so each caller gets a copy for its kind of edit.
    #[inline(always)]
    pub(crate) fn edit(&mut self, relation: RelationId, row: &[Value], edit: FactEdit) -> bool {
        let was_empty = self.facts.relation(relation).is_empty();
        let has_changed = self.facts.edit(relation, row, edit);
        if has_changed {
            self.journal.note_edit(JournalEntry { relation, edit }, row, was_empty);
            self.caches.note_edit(self.facts, relation, row, edit);
        }
        has_changed
    }

    /// Adds tuples that are laid end to end, to a relation that has arguments.
    pub(crate) fn extend(&mut self, relation: RelationId, values: Vec<Value>) {
        let arity = self.facts.relation(relation).layout().arity;
        assert!(arity > 0 && values.len().is_multiple_of(arity), "`extend` takes whole rows");
        let can_go_untold = !self.journal.is_open() && self.facts.is_sweeping(relation, values.len() / arity);
        if can_go_untold {
            // This comes first, so that the memory of the views is free for the facts.
            self.caches.note_overhaul(self.facts, relation);
            let threads = self.facts.threads();
            self.facts.modify(relation, |tuples| tuples.extend(values, threads));
        } else {
            for row in values.chunks_exact(arity) {
                self.edit(relation, row, FactEdit::Add);
            }
        }
    }

    /// Removes every stored fact.
    pub(crate) fn clear(&mut self) {
        let spec = self.facts.spec;
        for (_, relation) in spec.stored_predicates() {
            let old = self.facts.replace(relation, spec.relations[relation].empty());
            if !old.is_empty() {
                self.journal.note_removal(relation, &old);
                self.caches.note_overhaul(self.facts, relation);
            }
        }
    }

    /// Closes the journal, and takes back every change in it.
    #[inline]
    pub(crate) fn roll_back(&mut self) {
        self.journal.close();
        while let Some(relation) = self.journal.pop_emptied() {
            self.empty(relation);
        }
        while let Some((entry, row)) = self.journal.pop_entry(self.facts) {
            let has_changed = self.edit(entry.relation, &row, entry.edit.opposite());
            assert!(has_changed, "the journal holds only edits that changed something");
        }
    }

    /// Removes the tuples of a relation that is likely to have few.
    #[inline]
    fn empty(&mut self, relation: RelationId) {
        if !self.caches.views.has_computed() {
            self.facts.empty(relation);
            self.caches.note_overhaul(self.facts, relation);
        } else {
            self.empty_one_by_one(relation);
        }
    }

    /// Removes the tuples of a relation so that whole views can follow.
    #[inline(never)]
    fn empty_one_by_one(&mut self, relation: RelationId) {
        let tuples = self.facts.relation(relation).clone();
        tuples.for_each(&mut |row| {
            self.edit(relation, row, FactEdit::Remove);
        });
    }
}
