//! The facts of *unmentioned* relations: those that a dataset has and its rules do not.
//!
//! A database has no room for them. They are kept beside it, so that a save does not lose them and a goal can ask
//! about them.

use epilog_term::{Database, IdVec, Value};
use foldhash::HashSet;

use crate::atoms::{AtomGroup, sort_groups};

epilog_term::ids! {
    /// A relation of [`UnmentionedFacts`].
    pub struct UnmentionedId;
}

/// What becomes of the facts that are offered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Keeping {
    #[default]
    All,
    /// They are dropped for the length of one request, and the earlier ones stay.
    Paused,
    /// They are dropped, and there are no earlier ones.
    Never,
}

#[derive(Clone, Debug)]
struct UnmentionedRelation {
    /// The facts as they were read, perhaps with repeats.
    read: AtomGroup,
    /// The facts that an edit has had to search. Each edit moves those of `read` here.
    searched: HashSet<Box<[Value]>>,
    /// False while it has come up only during a pause, which must leave no trace.
    exists: bool,
}

/// The facts of unmentioned relations. Their values are those of the database that they stand beside.
#[derive(Clone, Debug, Default)]
pub struct UnmentionedFacts {
    relations: IdVec<UnmentionedId, UnmentionedRelation>,
    keeping: Keeping,
    edition: u64,
}

impl UnmentionedFacts {
    /// Starts a relation, unless such facts are never kept.
    pub fn admit(&mut self, name: &str, arity: usize) -> Option<UnmentionedId> {
        if self.keeping == Keeping::Never {
            return None;
        }
        let read = AtomGroup::new(name, arity);
        let relation = UnmentionedRelation { read, searched: HashSet::default(), exists: false };
        let id = self.relations.push_and_get_key(relation);
        self.open(id);
        Some(id)
    }

    /// A relation that is about to change, unless changes are being dropped.
    fn open(&mut self, id: UnmentionedId) -> Option<&mut UnmentionedRelation> {
        if self.keeping != Keeping::All {
            return None;
        }
        self.edition += 1;
        let relation = &mut self.relations[id];
        relation.exists = true;
        Some(relation)
    }

    /// Takes a fact.
    pub fn push(&mut self, id: UnmentionedId, row: &[Value]) {
        if let Some(relation) = self.open(id) {
            relation.read.push(row);
        }
    }

    /// Takes facts that have arguments, laid end to end.
    pub fn extend(&mut self, id: UnmentionedId, rows: Vec<Value>) {
        if let Some(relation) = self.open(id) {
            relation.read.extend(rows);
        }
    }

    /// Adds a fact, and says whether that changed anything.
    pub fn insert(&mut self, id: UnmentionedId, row: &[Value]) -> bool {
        self.open(id).is_some_and(|relation| relation.searchable().insert(row.into()))
    }

    /// Removes a fact, and says whether that changed anything.
    pub fn remove(&mut self, id: UnmentionedId, row: &[Value]) -> bool {
        self.open(id).is_some_and(|relation| relation.searchable().remove(row))
    }

    /// Drops the facts that are offered from here until [`Self::resume`].
    pub fn pause(&mut self) {
        if self.keeping == Keeping::All {
            self.keeping = Keeping::Paused;
        }
    }

    /// Ends a pause.
    pub fn resume(&mut self) {
        if self.keeping == Keeping::Paused {
            self.keeping = Keeping::All;
        }
    }

    /// Drops all the facts, and all that are offered later.
    pub fn abandon(&mut self) {
        self.relations.clear();
        self.keeping = Keeping::Never;
        self.edition += 1;
    }

    /// Whether there is no relation, not even one without facts.
    pub fn is_empty(&self) -> bool {
        self.edition == 0 || self.keeping == Keeping::Never
    }

    /// A number that grows with each change, for telling whether a copy is still true.
    pub fn edition(&self) -> u64 {
        self.edition
    }

    /// The name and arity of each relation.
    pub fn signatures(&self) -> Vec<(&str, usize)> {
        let existing = self.relations.iter().filter(|relation| relation.exists);
        existing.map(|relation| (relation.read.name.as_str(), relation.read.arity)).collect()
    }

    /// Whether a relation is there to be asked about.
    pub fn exists(&self, id: UnmentionedId) -> bool {
        self.keeping != Keeping::Never && self.relations[id].exists
    }

    /// The arguments of each fact of a relation. They are in no order, and may be repeated.
    pub fn rows(&self, id: UnmentionedId) -> impl Iterator<Item = &[Value]> {
        let relation = &self.relations[id];
        relation.read.rows().chain(relation.searched.iter().map(|row| &**row))
    }

    /// A copy of each relation. Its facts are in no order, and may be repeated.
    pub fn groups(&self) -> Vec<AtomGroup> {
        self.relations.iter().filter(|relation| relation.exists).map(UnmentionedRelation::group).collect()
    }

    /// These facts and those that the database stores, in the standard order.
    pub fn whole_dataset(&self, database: &dyn Database) -> Vec<AtomGroup> {
        let mut groups = self.groups();
        for (predicate, info) in database.schema().predicates.iter_enumerated() {
            if info.stored {
                let mut group = AtomGroup::new(&info.name, info.arity);
                database.facts(predicate, &mut |row| group.push(row));
                groups.push(group);
            }
        }
        sort_groups(&mut groups, database.terms());
        groups
    }
}

impl UnmentionedRelation {
    fn searchable(&mut self) -> &mut HashSet<Box<[Value]>> {
        let emptied = AtomGroup::new(&self.read.name, self.read.arity);
        let read = std::mem::replace(&mut self.read, emptied);
        self.searched.extend(read.rows().map(Box::from));
        &mut self.searched
    }

    fn group(&self) -> AtomGroup {
        let mut group = self.read.clone();
        for row in &self.searched {
            group.push(row);
        }
        group
    }
}
