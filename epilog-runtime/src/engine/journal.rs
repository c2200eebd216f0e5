//! The record of changes to the stored facts, by which they are taken back.

use epilog_term::IdVec;
use epilog_term::shapes::RelationId;

use super::facts::{FactBase, FactEdit};
use crate::Value;
use crate::relation::{Relation, Row};

/// One change, without its tuple.
#[derive(Clone, Copy)]
pub(crate) struct JournalEntry {
    pub(crate) relation: RelationId,
    pub(crate) edit: FactEdit,
}

/// The changes since the journal was opened. While it is closed it records nothing, and keeps only its memory.
#[derive(Default)]
pub(crate) struct Journal {
    is_open: bool,
    entries: Vec<JournalEntry>,
    /// The tuples of the entries, end to end.
    values: Vec<Value>,
    /// The relations that were empty at some time since it was opened. Later changes to them have no entries, since
    /// emptying them again takes all those back. Most facts that come with one request are of such relations.
    emptied: Vec<RelationId>,
    /// For each relation, whether it is one of those.
    was_empty: IdVec<RelationId, bool>,
}

impl Journal {
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Starts recording, and forgets what was recorded before.
    pub(crate) fn open(&mut self, facts: &FactBase) {
        while self.pop_emptied().is_some() {}
        self.entries.clear();
        self.values.clear();
        self.was_empty.resize(facts.spec.relations.len(), false);
        self.is_open = true;
    }

    /// Stops recording. To take the changes back, empty each relation that [`Journal::pop_emptied`] gives, and then
    /// reverse each edit that [`Journal::pop_entry`] gives.
    pub(crate) fn close(&mut self) {
        self.is_open = false;
    }

    #[inline]
    fn needs_entries_for(&self, relation: RelationId) -> bool {
        self.is_open && !self.was_empty[relation]
    }

    /// Records an edit that has just changed a relation, which may have been empty until then.
    #[inline(always)]
    pub(crate) fn note_edit(&mut self, entry: JournalEntry, row: &[Value], was_empty: bool) {
        let relation = entry.relation;
        if !self.needs_entries_for(relation) {
            return;
        }
        if was_empty {
            self.was_empty[relation] = true;
            self.emptied.push(relation);
        } else {
            self.push(entry, row);
        }
    }

    /// Records that a relation has lost these tuples.
    pub(crate) fn note_removal(&mut self, relation: RelationId, tuples: &Relation) {
        if self.needs_entries_for(relation) {
            tuples.for_each(&mut |row| self.push(JournalEntry { relation, edit: FactEdit::Remove }, row));
        }
    }

    #[inline]
    fn push(&mut self, entry: JournalEntry, row: &[Value]) {
        self.entries.push(entry);
        // Rows are short, so this beats a call to `memcpy`.
        for &value in row {
            self.values.push(value);
        }
    }

    /// Takes one of the relations that were empty at some time.
    #[inline]
    pub(crate) fn pop_emptied(&mut self) -> Option<RelationId> {
        let relation = self.emptied.pop()?;
        self.was_empty[relation] = false;
        Some(relation)
    }

    /// Takes the last entry, with its tuple.
    #[inline]
    pub(crate) fn pop_entry(&mut self, facts: &FactBase) -> Option<(JournalEntry, Row)> {
        let entry = self.entries.pop()?;
        let start = self.values.len() - facts.spec.relations[entry.relation].layout.arity;
        let row = Row::from_slice(&self.values[start..]);
        self.values.truncate(start);
        Some((entry, row))
    }
}
