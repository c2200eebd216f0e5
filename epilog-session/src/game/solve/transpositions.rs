//! The transposition table, which keeps within a number of bytes.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::FixedState;

/// A closed range of scores.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ScoreRange {
    pub(super) least: f64,
    pub(super) most: f64,
}

impl ScoreRange {
    #[inline]
    pub(super) fn only(score: f64) -> Self {
        Self { least: score, most: score }
    }

    #[inline]
    pub(super) fn intersection(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }
}

/// What has been proved of one position.
struct ProvedRange {
    range: ScoreRange,
    /// The logarithm of the positions searched to prove it.
    work: u32,
    /// The bytes that its key has on the heap.
    heap_bytes: u32,
}

/// Bounds on the values of positions, under their whole keys, so that no collision can give a wrong value.
pub(super) struct Transpositions<K> {
    entries: HashMap<K, ProvedRange, FixedState>,
    /// The bytes that all the keys have on the heap.
    heap_bytes: usize,
    max_bytes: usize,
}

impl<K: Eq + Hash> Transpositions<K> {
    pub(super) fn new(max_bytes: usize) -> Self {
        Self { entries: HashMap::default(), heap_bytes: 0, max_bytes }
    }

    pub(super) fn get(&self, key: &K) -> Option<ScoreRange> {
        self.entries.get(key).map(|entry| entry.range)
    }

    /// Notes a range that took a search of this many positions to prove.
    pub(super) fn put(&mut self, key: K, heap_bytes: usize, range: ScoreRange, positions: u64) {
        if self.slot_bytes_for_one_more() + self.heap_bytes + heap_bytes > self.max_bytes {
            self.evict();
        }
        let entry = ProvedRange { range, work: positions.max(1).ilog2(), heap_bytes: heap_bytes as u32 };
        self.heap_bytes += heap_bytes;
        if let Some(old) = self.entries.insert(key, entry) {
            self.heap_bytes -= old.heap_bytes as usize;
        }
    }

    fn slot_bytes_for_one_more(&self) -> usize {
        // The map fills seven of eight slots, and has a byte of control beside each.
        let bytes = self.entries.capacity() * 8 / 7 * (size_of::<(K, ProvedRange)>() + 1);
        let must_grow = self.entries.len() == self.entries.capacity();
        // While it grows, the old slots stand beside twice as many new ones.
        if must_grow { 3 * bytes } else { bytes }
    }

    /// Keeps at most a quarter of the entries: those that took the most work.
    #[cold]
    fn evict(&mut self) {
        let mut counts_by_work = [0; u64::BITS as usize];
        for entry in self.entries.values() {
            counts_by_work[entry.work as usize] += 1;
        }
        let mut least_work = 0;
        let mut count = self.entries.len();
        while count > self.entries.len() / 4 {
            count -= counts_by_work[least_work as usize];
            least_work += 1;
        }
        // Removing in place would leave marks that use up the slots.
        let kept: Vec<_> = self.entries.drain().filter(|(_, entry)| entry.work >= least_work).collect();
        self.heap_bytes = kept.iter().map(|(_, entry)| entry.heap_bytes as usize).sum();
        self.entries.extend(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_keeps_what_was_dearest() {
        let mut table = Transpositions::new(64 << 10);
        let range = ScoreRange { least: 1.0, most: 2.0 };
        table.put(0_u64, 0, range, 1 << 20);
        for key in 1..100_000 {
            table.put(key, 0, range, 1);
        }
        assert_eq!(table.get(&0), Some(range));
        assert_eq!(table.get(&1), None);
        assert!(table.entries.capacity() * size_of::<(u64, ProvedRange)>() <= 64 << 10);
    }
}
