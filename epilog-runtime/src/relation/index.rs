//! Other ways into a relation than the one it is stored by.

use smallvec::SmallVec;

use super::groups::Groups;
use super::rows::{Rows, hash};
use super::set::Set;
use crate::Value;
use crate::threads::Threads;

/// What an index maps from and to.
#[derive(Clone, Copy, Debug)]
pub struct IndexSpec {
    /// The columns that are known.
    pub key: &'static [usize],
    /// The column whose values it gives. Without one it gives row numbers, of the rows with that key and now and
    /// then of another.
    pub member: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    spec: IndexSpec,
    /// Numbers the keys of several columns, where the members must be exact.
    keys: Rows,
    groups: Groups,
}

impl Index {
    /// Builds an index from a function that visits each row.
    pub(super) fn build(spec: IndexSpec, len: usize, rows: impl FnOnce(&mut dyn FnMut(&[Value]))) -> Self {
        let mut index = Self { spec, keys: Rows::new(spec.key.len()), groups: Groups::default() };
        let mut pairs = Vec::with_capacity(2 * len);
        rows(&mut |row| pairs.extend(index.pair(row, pairs.len() / 2)));
        // Other threads may be waiting for this index, so it cannot wait for them.
        index.groups = Groups::from_pairs(pairs, 0, Threads::ONE);
        index
    }

    #[inline]
    fn pair(&mut self, row: &[Value], number: usize) -> [Value; 2] {
        let columns = self.spec.key.iter().map(|&column| row[column]);
        let key = match (self.spec.key, self.spec.member) {
            (&[column], _) => row[column],
            (_, None) => Value(hash(columns) as u32 >> 1),
            (_, Some(_)) => Value(self.keys.number(&columns.collect::<SmallVec<[Value; 8]>>()) as u32),
        };
        [key, self.spec.member.map_or(Value(number as u32), |column| row[column])]
    }

    #[inline]
    pub(super) fn get(&self, key: &[Value]) -> &Set {
        match (key, self.spec.member) {
            (&[key], _) => self.groups.get(key),
            (_, None) => self.groups.get(Value(hash(key.iter().copied()) as u32 >> 1)),
            (_, Some(_)) => {
                self.keys.find(key).map_or(Set::empty(), |key| self.groups.get(Value(key as u32)))
            }
        }
    }

    pub(super) fn insert(&mut self, row: &[Value], number: usize) {
        let [key, member] = self.pair(row, number);
        self.groups.insert(key, member);
    }

    /// Whether rows can be removed from it. A projection cannot tell whether another row still gives the member.
    pub(super) fn allows_removal(&self, arity: usize) -> bool {
        self.spec.member.is_none() || self.spec.key.len() + 1 == arity
    }

    pub(super) fn remove(&mut self, row: &[Value], number: usize) {
        let [key, member] = self.pair(row, number);
        self.groups.remove(key, member);
    }

    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + self.groups.bytes()
    }
}
