//! The record of what has happened to a relation since the whole views over it were computed.

use epilog_term::shapes::RelationId;

use crate::Value;
use crate::engine::facts::FactEdit;
use crate::relation::{Layout, Relation};

/// How a relation differs from what the stale views were computed from. No tuple is in both parts.
pub(crate) struct RelationChange {
    added: Relation,
    removed: Relation,
}

impl RelationChange {
    /// No difference.
    pub(crate) fn new(layout: &'static Layout) -> Self {
        Self::removal(Relation::new(layout))
    }

    /// The removal of some tuples.
    pub(crate) fn removal(removed: Relation) -> Self {
        Self { added: Relation::new(removed.layout()), removed }
    }

    /// Notes that a tuple came or went. One that goes as it came leaves no trace.
    pub(crate) fn record(&mut self, row: &[Value], edit: FactEdit) {
        let cancels_out = self.tuples_mut(edit.opposite()).remove(row);
        if !cancels_out {
            self.tuples_mut(edit).insert(row);
        }
    }

    /// The tuples that came, or those that went.
    pub(crate) fn tuples(&self, edit: FactEdit) -> &Relation {
        match edit {
            FactEdit::Add => &self.added,
            FactEdit::Remove => &self.removed,
        }
    }

    fn tuples_mut(&mut self, edit: FactEdit) -> &mut Relation {
        match edit {
            FactEdit::Add => &mut self.added,
            FactEdit::Remove => &mut self.removed,
        }
    }

    /// The number of tuples that came or went.
    pub(crate) fn len(&self) -> usize {
        self.added.len() + self.removed.len()
    }

    /// Moves a relation from its old state to its new one.
    pub(crate) fn make(&self, relation: &mut Relation) {
        exchange(relation, &self.removed, &self.added);
    }

    /// Moves a relation from its new state to its old one.
    pub(crate) fn take_back(&self, relation: &mut Relation) {
        exchange(relation, &self.added, &self.removed);
    }
}

fn exchange(relation: &mut Relation, going: &Relation, coming: &Relation) {
    going.for_each(&mut |row| {
        let was_there = relation.remove(row);
        debug_assert!(was_there, "a change removes only tuples that are there");
    });
    coming.for_each(&mut |row| {
        let is_new = relation.insert(row);
        debug_assert!(is_new, "a change adds only tuples that are missing");
    });
}

/// The changes to some relations.
#[derive(Default)]
pub(crate) struct ChangeRecord {
    /// In ascending order.
    relations: Vec<RelationId>,
    /// The change to each of those.
    changes: Vec<RelationChange>,
}

impl ChangeRecord {
    pub(crate) fn is_empty(&self) -> bool {
        self.relations.is_empty()
    }

    /// The change to a relation, unless it is as it was.
    pub(crate) fn get(&self, relation: RelationId) -> Option<&RelationChange> {
        let place = self.relations.binary_search(&relation).ok()?;
        Some(&self.changes[place]).filter(|change| change.len() > 0)
    }

    /// The change to a relation with this layout, to add to.
    pub(crate) fn entry(&mut self, relation: RelationId, layout: &'static Layout) -> &mut RelationChange {
        let place = self.relations.binary_search(&relation).unwrap_or_else(|place| {
            self.relations.insert(place, relation);
            self.changes.insert(place, RelationChange::new(layout));
            place
        });
        &mut self.changes[place]
    }

    pub(crate) fn remove(&mut self, relation: RelationId) {
        if let Ok(place) = self.relations.binary_search(&relation) {
            self.relations.remove(place);
            self.changes.remove(place);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.relations.clear();
        self.changes.clear();
    }
}
