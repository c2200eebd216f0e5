//! The transposition table, which keeps within a number of bytes.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::FixedState;

/// A closed range of scores.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bounds {
    pub(super) least: f64,
    pub(super) most: f64,
}

impl Bounds {
    pub(super) fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }
}

struct Entry {
    bounds: Bounds,
    /// The logarithm of the positions searched to prove it.
    work: u32,
    /// The bytes that its key has on the heap.
    heap: u32,
}

/// Bounds on the values of positions, under their whole keys, so that no collision can give a wrong value.
pub(super) struct Table<K> {
    entries: HashMap<K, Entry, FixedState>,
    heap: usize,
    limit: usize,
}

impl<K: Eq + Hash> Table<K> {
    pub(super) fn new(limit: usize) -> Self {
        Self { entries: HashMap::default(), heap: 0, limit }
    }

    pub(super) fn get(&self, key: &K) -> Option<Bounds> {
        self.entries.get(key).map(|entry| entry.bounds)
    }

    pub(super) fn put(&mut self, (key, heap): (K, usize), bounds: Bounds, positions: u64) {
        let slots = self.entries.capacity() * 8 / 7 * (size_of::<(K, Entry)>() + 1);
        // While a table grows, the old slots stand beside twice as many new ones.
        let needed = if self.entries.len() == self.entries.capacity() { 3 * slots } else { slots };
        if needed + self.heap + heap > self.limit {
            self.evict();
        }
        let entry = Entry { bounds, work: positions.max(1).ilog2(), heap: heap as u32 };
        self.heap += heap;
        self.heap -= self.entries.insert(key, entry).map_or(0, |old| old.heap as usize);
    }

    /// Keeps at most a quarter of the entries: those that took the most work.
    fn evict(&mut self) {
        let mut counts = [0; u64::BITS as usize];
        self.entries.values().for_each(|entry| counts[entry.work as usize] += 1);
        let few = |&least: &usize| counts[least..].iter().sum::<usize>() <= self.entries.len() / 4;
        let least = (0..counts.len()).find(few).unwrap_or(counts.len()) as u32;
        let kept: Vec<_> = self.entries.drain().filter(|found| found.1.work >= least).collect();
        self.heap = kept.iter().map(|found| found.1.heap as usize).sum();
        self.entries.extend(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_keeps_what_was_dearest() {
        let (mut table, bounds) = (Table::new(64 << 10), Bounds { least: 1.0, most: 2.0 });
        table.put((0_u64, 0), bounds, 1 << 20);
        (1..100_000).for_each(|key| table.put((key, 0), bounds, 1));
        assert_eq!((table.get(&0), table.get(&1)), (Some(bounds), None));
        assert!(table.entries.capacity() * size_of::<(u64, Entry)>() <= 64 << 10);
    }
}
