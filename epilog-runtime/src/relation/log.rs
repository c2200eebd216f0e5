//! Derived tuples in the order they came, repeats included.

use super::memory::map_apart;
use super::set::bitset::Bitset;
use super::set::{INLINE_MEMBERS, Set};
use super::union::Addition;
use crate::Value;

/// A *run*: members that came one after another for one key. They are at `start..start + len` in the values or the
/// words of a log, and there is at least one.
#[derive(Clone, Copy)]
pub(super) struct KeyRun {
    pub(super) key: Value,
    start: u32,
    len: u32,
    /// For a bitset the number of its first word, and for a list [`KeyRun::LIST`].
    first_word: u32,
}

impl KeyRun {
    /// No word has this number. An `Option` would make each run larger.
    const LIST: u32 = u32::MAX;

    #[inline]
    fn is_list(&self) -> bool {
        self.first_word == Self::LIST
    }
}

/// Runs for a relation that is stored as groups, and otherwise rows.
#[derive(Default)]
pub(super) struct TupleLog {
    pub(super) runs: Vec<KeyRun>,
    /// The members of the runs that are lists, or else the rows end to end.
    pub(super) values: Vec<Value>,
    /// The words of the runs that are bitsets.
    pub(super) words: Vec<u64>,
    pub(super) row_count: usize,
}

impl TupleLog {
    /// Its size, in units of four bytes. A row counts one more, so that rows of no width count too.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.values.len() + 2 * self.words.len() + 4 * self.runs.len() + self.row_count
    }

    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.values.clear();
        self.words.clear();
        self.row_count = 0;
    }

    /// The members of one of its runs.
    #[inline]
    pub(super) fn members_of(&self, run: &KeyRun) -> Addition<'_> {
        let range = run.start as usize..(run.start + run.len) as usize;
        if run.is_list() {
            Addition::List(&self.values[range])
        } else {
            Addition::Bits(Bitset { first: run.first_word, words: &self.words[range] })
        }
    }

    #[inline]
    pub(super) fn add_row(&mut self, row: &[Value]) {
        if self.values.capacity() - self.values.len() < row.len() {
            self.grow(row.len());
        }
        self.values.extend_from_slice(row);
        self.row_count += 1;
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        map_apart(&mut self.values, more);
    }

    #[inline]
    pub(super) fn add_member(&mut self, key: Value, member: Value) {
        self.values.push(member);
        self.assign_last_values(key, 1);
    }

    /// Adds the members of a set, which has some and keeps them packed as `members`.
    #[inline(always)]
    pub(super) fn add_packed(&mut self, key: Value, set: &Set, members: &[Value]) {
        if members.len() <= INLINE_MEMBERS {
            // A copy of fixed length beats a call to `memcpy`.
            let end = self.values.len() + members.len();
            self.values.extend_from_slice(set.first_places());
            self.values.truncate(end);
        } else {
            self.values.extend_from_slice(members);
        }
        self.assign_last_values(key, members.len());
    }

    /// Adds the `count` members that lie among the free places of a hash table.
    #[inline]
    pub(super) fn add_scattered(&mut self, key: Value, places: &[Value], count: usize) {
        // Writing every place and stepping past only the members avoids an unpredictable branch.
        let mut end = self.values.len();
        self.values.resize(end + count + 1, Value::ANY);
        for &value in places {
            self.values[end] = value;
            end += usize::from(value != Value::ANY);
        }
        self.values.truncate(end);
        self.assign_last_values(key, count);
    }

    #[inline]
    pub(super) fn add_bitset(&mut self, key: Value, bitset: Bitset<'_>) {
        let start = self.words.len() as u32;
        self.runs.push(KeyRun { key, start, len: bitset.words.len() as u32, first_word: bitset.first });
        self.words.extend_from_slice(bitset.words);
    }

    /// Counts the last `len` values as members for a key.
    #[inline]
    fn assign_last_values(&mut self, key: Value, len: usize) {
        debug_assert!(len > 0, "no run is empty");
        match self.runs.last_mut() {
            Some(run) if run.key == key && run.is_list() => run.len += len as u32,
            _ => {
                let start = (self.values.len() - len) as u32;
                self.runs.push(KeyRun { key, start, len: len as u32, first_word: KeyRun::LIST });
            }
        }
    }
}
