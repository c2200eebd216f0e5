//! The indexes of each relation.

use epilog_term::IdVec;
use epilog_term::shapes::{IndexId, RelationId};

use super::data::{IndexPlan, RelationPlan};
use super::relations::RelationCatalog;

pub(super) struct IndexCatalog {
    lists: IdVec<RelationId, IdVec<IndexId, IndexPlan>>,
}

impl IndexCatalog {
    pub fn new(relations: &RelationCatalog) -> Self {
        Self { lists: relations.list().iter().map(standing_indexes).collect() }
    }

    pub fn find_or_add(&mut self, relation: RelationId, index: IndexPlan) -> IndexId {
        let indexes = &mut self.lists[relation];
        match indexes.position(|other| *other == index) {
            Some(id) => id,
            None => indexes.push_and_get_key(index),
        }
    }

    pub fn into_lists(self) -> IdVec<RelationId, IdVec<IndexId, IndexPlan>> {
        self.lists
    }
}

/// The indexes that the engine expects of every relation, so that a query from outside can look up any one column.
/// They cost nothing until they are used.
fn standing_indexes(relation: &RelationPlan) -> IdVec<IndexId, IndexPlan> {
    let key_column = relation.key_column;
    match relation.arity {
        0 | 1 => IdVec::new(),
        2 => vec![IndexPlan { key: vec![1 - key_column], member: Some(key_column) }].into(),
        arity => (0..arity).map(|column| IndexPlan { key: vec![column], member: None }).collect(),
    }
}
