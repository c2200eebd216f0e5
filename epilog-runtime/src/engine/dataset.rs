//! Changing the stored facts, and what that makes stale.

use super::Engine;
use super::store::Status;
use super::update::Change;
use crate::Value;
use crate::relation::Relation;

/// The changes to take back: for each its relation and whether it added, with the arguments laid end to end.
#[derive(Default)]
pub(super) struct Journal {
    pub(super) open: bool,
    entries: Vec<(usize, bool)>,
    values: Vec<Value>,
    /// The relations that were empty at some time since it was opened. Later changes to them have no entries.
    emptied: Vec<usize>,
    /// For each relation, whether it is one of those.
    is_emptied: Vec<bool>,
    /// The number of terms when it was opened.
    terms: usize,
    /// The number of answers that had been remembered by then.
    remembered: u64,
    /// Whether any whole view has been worked on since.
    pub(super) derived: bool,
    /// Whether the facts are known to be what they were then.
    undone: bool,
}

impl Engine {
    /// Adds a stored tuple or removes it, and says whether that changed anything.
    #[inline]
    pub(super) fn change(&mut self, relation: usize, row: &[Value], add: bool) -> bool {
        let tuples = &mut self.store.relations[relation];
        if !(if add { tuples.insert(row) } else { tuples.remove(row) }) {
            return false;
        }
        self.store.size = if add { self.store.size + 1 } else { self.store.size - 1 };
        self.journal.undone = false;
        if self.journal.open && !self.journal.is_emptied[relation] {
            if add && tuples.len() == 1 {
                self.journal.is_emptied[relation] = true;
                self.journal.emptied.push(relation);
            } else {
                self.journal.entries.push((relation, add));
                row.iter().for_each(|&value| self.journal.values.push(value));
            }
        }
        self.touch(self.store.program.relations[relation].stratum);
        if !self.whole.is_empty() {
            self.record(relation, row, add);
        }
        true
    }

    fn record(&mut self, relation: usize, row: &[Value], added: bool) {
        let tuples = &self.store.relations[relation];
        let change = self.changes.entry(relation).or_insert_with(|| Change::new(tuples.layout()));
        change.record(row, added);
        let changed = change.len();
        if !self.store.is_large() || self.is_sweeping(changed, tuples.len()) {
            self.abandon(relation);
        }
    }

    /// Gives up following the changes to a relation, and drops the whole views that depend on it.
    pub(super) fn abandon(&mut self, relation: usize) {
        let stratum = self.store.program.relations[relation].stratum;
        self.touch(stratum);
        self.changes.remove(&relation);
        let mut lost = std::collections::BTreeSet::from([stratum]);
        for number in self.whole.clone() {
            let spec = &self.store.program.strata[number];
            // A stratum that makes calls has no record of which inputs mattered.
            let opaque = spec.checks.is_empty() && self.store.status[number] == Status::Stale;
            if opaque || spec.reads.iter().any(|input| lost.contains(input)) {
                lost.insert(number);
                self.drop_stratum(number);
            }
        }
        if self.whole.is_empty() {
            self.changes.clear();
        }
    }

    /// Marks as out of date whatever is cached on top of a stratum.
    #[inline]
    pub(super) fn touch(&mut self, stratum: usize) {
        if self.session.memo.is_watched(stratum) {
            self.spread(stratum);
        }
    }

    fn spread(&mut self, stratum: usize) {
        let mut waiting = vec![stratum];
        while let Some(number) = waiting.pop() {
            if self.session.memo.is_watched(number) {
                self.session.memo.forget(number);
                if self.whole.contains(&number) {
                    self.store.status[number] = Status::Stale;
                    self.stale.insert(number);
                }
                waiting.extend(&self.store.shared.readers[number]);
            }
        }
    }

    /// Forgets every view and answer.
    pub(super) fn drop_caches(&mut self) {
        while let Some(number) = self.whole.pop_first() {
            self.drop_stratum(number);
        }
        self.changes.clear();
        self.session.memo.reset();
    }

    pub(super) fn extend_relation(&mut self, relation: usize, values: Vec<Value>) {
        let (before, arity) =
            (self.store.relations[relation].len(), self.store.relations[relation].layout().arity);
        if self.journal.open || !self.is_sweeping(values.len() / arity.max(1), before) {
            return values.chunks_exact(arity.max(1)).for_each(|row| _ = self.change(relation, row, true));
        }
        self.abandon(relation);
        self.journal.undone = false;
        let threads = self.store.threads();
        self.store.relations[relation].extend(values, threads);
        self.store.size += self.store.relations[relation].len() - before;
    }

    pub(super) fn clear_dataset(&mut self) {
        for (_, relation) in self.store.stored() {
            let empty = Relation::new(self.store.relations[relation].layout());
            let old = std::mem::replace(&mut self.store.relations[relation], empty);
            if self.journal.open && !self.journal.is_emptied[relation] {
                self.journal.entries.extend(std::iter::repeat_n((relation, false), old.len()));
                old.for_each(&mut |row| self.journal.values.extend_from_slice(row));
            }
            if !old.is_empty() {
                self.abandon(relation);
            }
        }
        self.store.size = 0;
    }

    pub(super) fn open_journal(&mut self) {
        if self.journal.open {
            self.close_journal(false);
        }
        self.store.terms.settle();
        let journal = &mut self.journal;
        journal.is_emptied.resize(self.store.relations.len(), false);
        (journal.terms, journal.remembered) = (self.store.terms.values().len(), self.session.memo.puts);
        (journal.open, journal.derived) = (true, false);
    }

    /// Frees the terms that came with changes which were then taken back, unless a cache may hold one.
    pub(super) fn forget_undone_terms(&mut self) -> bool {
        let unused = std::mem::take(&mut self.journal.undone)
            && (!self.journal.derived || (self.whole.is_empty() && self.changes.is_empty()))
            && !self.session.memo.has_any_after(self.journal.remembered);
        if unused {
            self.store.terms.truncate(self.journal.terms);
        }
        unused
    }

    /// Removes the tuples of a relation that has had few, as a rule.
    fn empty(&mut self, relation: usize) {
        let tuples = &mut self.store.relations[relation];
        if self.whole.is_empty() {
            self.store.size -= tuples.len();
            tuples.clear();
            return self.touch(self.store.program.relations[relation].stratum);
        }
        let (len, arity, mut values) = (tuples.len(), tuples.layout().arity, Vec::new());
        tuples.for_each(&mut |row| values.extend_from_slice(row));
        (0..len).for_each(|row| _ = self.change(relation, &values[row * arity..][..arity], false));
    }

    /// Closes the journal, after taking back its changes if `undo` is set.
    pub(super) fn close_journal(&mut self, undo: bool) {
        let was_open = std::mem::take(&mut self.journal.open);
        while let Some(relation) = self.journal.emptied.pop() {
            self.journal.is_emptied[relation] = false;
            if undo {
                self.empty(relation);
            }
        }
        while undo && let Some((relation, added)) = self.journal.entries.pop() {
            let values = std::mem::take(&mut self.journal.values);
            let start = values.len() - self.store.relations[relation].layout().arity;
            self.change(relation, &values[start..], !added);
            self.journal.values = values;
            self.journal.values.truncate(start);
        }
        self.journal.undone = undo && was_open;
        self.journal.entries.clear();
        self.journal.values.clear();
    }
}
