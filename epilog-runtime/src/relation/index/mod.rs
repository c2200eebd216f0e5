//! Other ways into a relation than the one it is stored by.

mod lazy;
mod packing;

pub(super) use lazy::LazyIndexes;
use packing::KeyPacking;

use super::groups::Groups;
use super::hash::hash;
use super::layout::IndexSpec;
use super::rows::{Row, RowId, Rows};
use super::set::Set;
use crate::Value;
use crate::threads::Threads;

/// Stands for the id of a tuple that is stored in a group. An index of such tuples gives members, and never reads it.
pub(super) const NO_ROW: RowId = RowId::new(0);

/// Groups of members or of row ids, as its [`IndexSpec`] says, under the *code* of each key.
#[derive(Clone, Debug)]
pub(crate) struct RelationIndex {
    spec: IndexSpec,
    coding: KeyCoding,
    groups: Groups,
}

/// How a key becomes one value, its code.
#[derive(Clone, Debug)]
enum KeyCoding {
    /// It has one column.
    Itself,
    /// For an index of rows. Keys may share a code, since the rows are checked afterwards.
    Hashed,
    /// For an index of members, while its keys fit.
    Packed(KeyPacking),
    /// For any other index of members. The code is the id of the key among these rows.
    Numbered(Rows),
}

impl KeyCoding {
    fn new(spec: IndexSpec, rows: &Rows) -> Self {
        if spec.key.len() == 1 {
            Self::Itself
        } else if spec.member.is_none() {
            Self::Hashed
        } else if let Some(packing) = KeyPacking::fitting(rows, spec.key) {
            Self::Packed(packing)
        } else {
            Self::Numbered(Rows::new(spec.key.len()))
        }
    }
}

/// The code of a hashed key. It has 31 bits, so that it is a ground value.
#[inline(always)]
fn hashed_code(key: impl Iterator<Item = Value>) -> Value {
    Value(hash(key) as u32 >> 1)
}

/// Builds an index from all the tuples of a relation, which come in the order of their ids.
pub(super) struct IndexBuilder {
    index: RelationIndex,
    /// The code and the member of each tuple so far, end to end.
    pairs: Vec<Value>,
}

impl IndexBuilder {
    /// A builder for so many tuples. If the key has several columns, they are `rows`.
    pub(super) fn new(spec: IndexSpec, tuples: usize, rows: &Rows) -> Self {
        let index = RelationIndex { spec, coding: KeyCoding::new(spec, rows), groups: Groups::default() };
        Self { index, pairs: Vec::with_capacity(2 * tuples) }
    }

    #[inline]
    pub(super) fn add(&mut self, row: &[Value]) {
        let id = RowId::new(self.pairs.len() / 2);
        let code = self.index.code_for(row);
        self.pairs.extend([code, self.index.member_for(row, id)]);
    }

    pub(super) fn finish(self, threads: Threads) -> RelationIndex {
        RelationIndex { groups: Groups::from_pairs(self.pairs, 0, threads), ..self.index }
    }
}

impl RelationIndex {
    /// What it holds under a key.
    #[inline(always)]
    pub(super) fn get(&self, key: &[Value]) -> &Set {
        debug_assert_eq!(key.len(), self.spec.key.len(), "a key has a value for each of its columns");
        // A join loop knows the length of its key, so with one column the coding is never looked at.
        let code = match (key, &self.coding) {
            (&[only], _) => Some(only),
            (_, KeyCoding::Packed(packing)) => packing.pack(key.iter().copied()),
            (_, KeyCoding::Numbered(keys)) => keys.id_of(key).map(RowId::to_value),
            (_, KeyCoding::Hashed | KeyCoding::Itself) => Some(hashed_code(key.iter().copied())),
        };
        code.map_or(Set::empty(), |code| self.groups.get(code))
    }

    /// Its groups, under codes.
    pub(super) fn groups(&self) -> &Groups {
        &self.groups
    }

    /// Roughly how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        self.groups.bytes() + self.numbered_keys().map_or(0, Rows::bytes)
    }

    /// Whether most of the keys that it has numbered are of rows that have gone, when so many rows are left.
    pub(super) fn is_cluttered(&self, rows: usize) -> bool {
        self.numbered_keys().is_some_and(|keys| keys.len() > 2 * rows + 64)
    }

    fn numbered_keys(&self) -> Option<&Rows> {
        match &self.coding {
            KeyCoding::Numbered(keys) => Some(keys),
            KeyCoding::Itself | KeyCoding::Hashed | KeyCoding::Packed(_) => None,
        }
    }

    /// The code of a row's key, which gets one if it is new.
    #[inline]
    fn code_for(&mut self, row: &[Value]) -> Value {
        let key = self.spec.key.iter().map(|&column| row[column]);
        match &mut self.coding {
            KeyCoding::Itself => row[self.spec.key[0]],
            KeyCoding::Hashed => hashed_code(key),
            KeyCoding::Numbered(keys) => keys.intern(&key.collect::<Row>()).to_value(),
            KeyCoding::Packed(packing) => packing.pack(key).unwrap_or_else(|| self.code_for_misfit(row)),
        }
    }

    /// Changes from packed keys to numbered ones, for a row whose key does not fit, and returns the code of that key.
    #[cold]
    fn code_for_misfit(&mut self, row: &[Value]) -> Value {
        let KeyCoding::Packed(packing) = self.coding else { unreachable!("only a packing has misfits") };
        let mut keys = Rows::new(self.spec.key.len());
        let mut pairs = Vec::new();
        for (packed, set) in self.groups.iter() {
            let code = keys.intern(&packing.unpack(packed, keys.width())).to_value();
            for member in set.iter() {
                pairs.extend([code, member]);
            }
        }
        self.coding = KeyCoding::Numbered(keys);
        self.groups = Groups::from_pairs(pairs, 0, Threads::ONE);
        self.code_for(row)
    }

    /// What it holds for a row.
    #[inline]
    fn member_for(&self, row: &[Value], id: RowId) -> Value {
        match self.spec.member {
            Some(column) => row[column],
            None => id.to_value(),
        }
    }

    pub(super) fn insert(&mut self, row: &[Value], id: RowId) {
        let code = self.code_for(row);
        self.groups.insert(code, self.member_for(row, id));
    }

    /// Takes out what it holds for a row. No other row may need the same member under the same key.
    pub(super) fn remove(&mut self, row: &[Value], id: RowId) {
        let code = self.code_for(row);
        let was_there = self.groups.remove(code, self.member_for(row, id));
        debug_assert!(was_there, "an index has every tuple of its relation");
    }

    /// Follows a row that gets another id.
    pub(super) fn renumber(&mut self, row: &[Value], old: RowId, new: RowId) {
        if self.spec.member.is_none() {
            self.remove(row, old);
            self.insert(row, new);
        }
    }

    pub(super) fn clear(&mut self) {
        if let KeyCoding::Numbered(keys) = &mut self.coding {
            keys.clear();
        }
        self.groups.clear();
    }
}
