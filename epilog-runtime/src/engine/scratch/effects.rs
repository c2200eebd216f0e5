//! Where operation rules put their effects.

use epilog_term::{GroundAtom, OperationId, PredicateId};

use crate::engine::halt::{Flow, Halt};
use crate::relation::{Row, Rows};
use crate::{Expansion, Value};

/// The atoms of one predicate or operation.
struct AtomList<Id> {
    id: Id,
    rows: Rows,
}

/// Where an atom is in an [`AtomSet`].
#[derive(Clone, Copy)]
struct PlaceInSet {
    list: usize,
    row: usize,
}

/// Atoms of a few predicates or operations, without repeats.
#[derive(Default)]
struct AtomSet<Id> {
    lists: Vec<AtomList<Id>>,
}

impl<Id: Copy + Eq> AtomSet<Id> {
    /// Adds an atom. If it is new, returns its place.
    fn add(&mut self, id: Id, row: &[Value]) -> Option<PlaceInSet> {
        let list = self.lists.iter().position(|list| list.id == id).unwrap_or(self.lists.len());
        if list == self.lists.len() {
            self.lists.push(AtomList { id, rows: Rows::new(row.len()) });
        }
        let rows = &mut self.lists[list].rows;
        let is_new = rows.insert(row);
        is_new.then(|| PlaceInSet { list, row: rows.len() - 1 })
    }

    fn contains(&self, id: Id, row: &[Value]) -> bool {
        self.lists.iter().any(|list| list.id == id && list.rows.contains(row))
    }

    fn iter(&self) -> impl Iterator<Item = (Id, &[Value])> {
        self.lists.iter().flat_map(|list| list.rows.iter().map(|row| (list.id, row)))
    }

    fn to_atoms(&self) -> Vec<GroundAtom<Id>> {
        self.iter().map(|(id, row)| GroundAtom { id, arguments: row.to_vec() }).collect()
    }
}

/// The expansion of an action, as far as it has got.
pub struct Effects {
    actions: AtomSet<OperationId>,
    additions: AtomSet<PredicateId>,
    deletions: AtomSet<PredicateId>,
    /// The actions whose rules have not run yet.
    waiting: Vec<PlaceInSet>,
    /// The number of effects.
    len: usize,
    /// Roughly the memory that they take.
    bytes: usize,
    max_bytes: usize,
}

impl Effects {
    /// An expansion that holds just its action, whose rules are yet to run.
    pub(crate) fn of_action(operation: OperationId, arguments: &[Value], max_bytes: usize) -> Self {
        let mut actions = AtomSet::default();
        let place = actions.add(operation, arguments).expect("the first action is new");
        Self {
            actions,
            additions: AtomSet::default(),
            deletions: AtomSet::default(),
            waiting: vec![place],
            len: 0,
            bytes: 0,
            max_bytes,
        }
    }

    /// Adds a fact to add.
    pub fn add(&mut self, predicate: PredicateId, row: &[Value]) -> Flow {
        let is_new = self.additions.add(predicate, row).is_some();
        if is_new { self.charge(row) } else { Ok(()) }
    }

    /// Adds a fact to delete.
    pub fn delete(&mut self, predicate: PredicateId, row: &[Value]) -> Flow {
        let is_new = self.deletions.add(predicate, row).is_some();
        if is_new { self.charge(row) } else { Ok(()) }
    }

    /// Adds a further action.
    pub fn perform(&mut self, operation: OperationId, row: &[Value]) -> Flow {
        let Some(place) = self.actions.add(operation, row) else { return Ok(()) };
        self.waiting.push(place);
        self.charge(row)
    }

    /// Counts a new effect.
    fn charge(&mut self, row: &[Value]) -> Flow {
        self.len += 1;
        // The row and its hash entry, and the copy that a caller may ask for.
        self.bytes += 80 + 3 * size_of_val(row);
        if self.bytes > self.max_bytes { Err(Halt::Full) } else { Ok(()) }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes an action whose rules have not run yet.
    pub(crate) fn next_action(&mut self) -> Option<(OperationId, Row)> {
        let place = self.waiting.pop()?;
        let list = &self.actions.lists[place.list];
        Some((list.id, Row::from_slice(list.rows.row(place.row))))
    }

    pub(crate) fn additions(&self) -> impl Iterator<Item = (PredicateId, &[Value])> {
        self.additions.iter()
    }

    /// The deletions that no addition overrides.
    pub(crate) fn net_deletions(&self) -> impl Iterator<Item = (PredicateId, &[Value])> {
        self.deletions.iter().filter(|&(predicate, row)| !self.additions.contains(predicate, row))
    }

    pub(crate) fn to_expansion(&self) -> Expansion {
        Expansion {
            actions: self.actions.to_atoms(),
            additions: self.additions.to_atoms(),
            deletions: self.deletions.to_atoms(),
        }
    }
}
