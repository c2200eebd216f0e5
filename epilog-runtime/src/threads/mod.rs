//! Sharing work among threads. It is the runtime's only door to the thread pool.
//!
//! A thread that shares out work here never runs anything else meanwhile, and never depends on another thread being
//! free. So it may hold any lock, even one that the other tasks of the pool are waiting for.

#[cfg(feature = "threads")]
mod pool;

/// Without a pool, the caller does all the work.
#[cfg(not(feature = "threads"))]
mod pool {
    pub(super) fn size() -> usize {
        1
    }

    pub(super) fn run_with_helpers(_helpers: usize, work: &(dyn Fn() + Sync)) {
        work();
    }
}

use std::sync::Mutex;

/// Work smaller than this, in tuples or so, is not worth waking another thread for.
const WORTH_SHARING: usize = 1 << 15;
/// Work is cut into several pieces for each thread, so that one which is late or slow leaves its share to the others.
const PIECES_PER_THREAD: usize = 8;
/// Fewer numbers than this are sorted by one thread.
const WORTH_SORTING_APART: usize = 1 << 12;

/// Leave to use rayon's current pool. The pool is not touched, and so not started, until some work is large.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    /// The size from which work is shared. There is none if the caller must do it all.
    threshold: Option<usize>,
}

impl Threads {
    /// The calling thread alone.
    pub(crate) const ONE: Self = Self { threshold: None };
    /// The whole pool, for large work.
    pub(crate) const POOL: Self = Self::from_size(WORTH_SHARING);

    /// Shares out even the smallest work, so that tests reach the parallel paths.
    pub(crate) const fn eager() -> Self {
        Self::from_size(0)
    }

    const fn from_size(threshold: usize) -> Self {
        if cfg!(feature = "threads") { Self { threshold: Some(threshold) } } else { Self::ONE }
    }

    #[inline]
    pub(crate) fn is_one(self) -> bool {
        self.threshold.is_none()
    }

    /// The threads to use for work of this size.
    pub(crate) fn for_work(self, size: usize) -> Self {
        let is_large = self.threshold.is_some_and(|threshold| size >= threshold);
        if is_large && self.count() > 1 { self } else { Self::ONE }
    }

    /// The most threads that work at once.
    pub(crate) fn count(self) -> usize {
        if self.is_one() { 1 } else { pool::size() }
    }

    /// How many pieces of about equal size to cut work into.
    pub(crate) fn pieces(self) -> usize {
        if self.is_one() { 1 } else { PIECES_PER_THREAD * self.count() }
    }

    /// Works on each item, with its number, in no particular order.
    pub(crate) fn for_each<T: Send>(self, items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
        self.for_each_piece(items, &|first, piece| {
            for (number, item) in (first..).zip(piece) {
                work(number, item);
            }
        });
    }

    /// Cuts items into pieces, and works on each, with the number of its first item.
    fn for_each_piece<T: Send>(self, items: &mut [T], work: &(dyn Fn(usize, &mut [T]) + Sync)) {
        if self.is_one() || items.len() <= 1 {
            return work(0, items);
        }
        let helpers = self.count().min(items.len()) - 1;
        let piece_len = items.len().div_ceil(self.pieces());
        let pieces = Mutex::new(items.chunks_mut(piece_len).enumerate());
        let next_piece = || pieces.lock().expect("taking a piece cannot panic").next();
        pool::run_with_helpers(helpers, &|| {
            while let Some((number, piece)) = next_piece() {
                work(number * piece_len, piece);
            }
        });
    }

    /// Sorts pairs by their keys, and works on each run that shares one.
    pub(crate) fn for_each_key<K: Copy + Ord + Send, T: Send>(
        self,
        pairs: &mut [(K, T)],
        work: impl Fn(&mut [(K, T)]) + Sync,
    ) {
        let sort = |pairs: &mut [(K, T)]| pairs.sort_by_key(|&(key, _)| key);
        let same_key = |(left, _): &(K, T), (right, _): &(K, T)| left == right;
        if self.is_one() {
            sort(pairs);
            for run in pairs.chunk_by_mut(same_key) {
                work(run);
            }
            return;
        }
        // The stable sort finds runs that are in order, so the last one only merges the parts.
        let part_len = pairs.len().div_ceil(self.count()).max(1);
        let mut parts: Vec<_> = pairs.chunks_mut(part_len).collect();
        self.for_each(&mut parts, |_, part| sort(part));
        sort(pairs);
        let mut runs: Vec<_> = pairs.chunk_by_mut(same_key).collect();
        self.for_each(&mut runs, |_, run| work(run));
    }

    /// Adds items to a list. Most of the time goes on touching new memory, which threads can share.
    pub(crate) fn extend<T: Copy + Send + Sync>(self, list: &mut Vec<T>, items: &[T]) {
        if self.is_one() {
            list.extend_from_slice(items);
        } else {
            self.append(list, items.len(), |number| items[number]);
        }
    }

    /// Fills a list up to a length. Most of the time goes on touching new memory, which threads can share.
    pub(crate) fn grow<T: Default + Send>(self, list: &mut Vec<T>, len: usize) {
        let missing = len.checked_sub(list.len()).expect("a list does not grow shorter");
        if self.for_work(missing).is_one() {
            list.resize_with(len, T::default);
        } else {
            self.append(list, missing, |_| T::default());
        }
    }

    /// Adds `count` items to a list, each made from its number among them.
    #[allow(unsafe_code)]
    fn append<T: Send>(self, list: &mut Vec<T>, count: usize, make: impl Fn(usize) -> T + Sync) {
        list.reserve(count);
        self.for_each(&mut list.spare_capacity_mut()[..count], |number, place| {
            place.write(make(number));
        });
        // SAFETY: there is room for `count` more, and `for_each` returns only when it has visited, and so written, each.
        unsafe { list.set_len(list.len() + count) };
    }

    /// Sorts numbers.
    pub(crate) fn sort(self, numbers: &mut [u64]) {
        if self.is_one() || numbers.len() < WORTH_SORTING_APART || numbers.is_sorted() {
            return numbers.sort_unstable();
        }
        // The parts are equal, so one for each thread is enough.
        let part_count = self.count().min(numbers.len() / 2);
        let mut parts = vec![numbers];
        while parts.len() < part_count {
            parts = self.halve(parts);
        }
        self.for_each(&mut parts, |_, part| part.sort_unstable());
    }

    /// Splits each part into its lesser half and its greater half.
    fn halve(self, mut parts: Vec<&mut [u64]>) -> Vec<&mut [u64]> {
        self.for_each(&mut parts, |_, part| {
            part.select_nth_unstable(part.len() / 2);
        });
        let mut halves = Vec::with_capacity(2 * parts.len());
        for part in parts {
            let (lesser, greater) = part.split_at_mut(part.len() / 2);
            halves.extend([lesser, greater]);
        }
        halves
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH: [Threads; 2] = [Threads::ONE, Threads::eager()];

    fn scattered(count: u64) -> impl Iterator<Item = u64> {
        (0..count).map(|number| number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 54)
    }

    #[test]
    fn each_item_is_visited_once_under_its_number() {
        for threads in BOTH {
            for len in [0, 1, 2, 17, 1000] {
                let mut items = vec![1; len];
                threads.for_each(&mut items, |number, item| *item += number);
                assert!(items.into_iter().eq(1..=len));
            }
        }
    }

    #[test]
    fn lists_grow_at_their_ends() {
        for threads in BOTH {
            let mut list = vec![7_u64];
            threads.extend(&mut list, &[8, 9]);
            threads.grow(&mut list, 5);
            assert_eq!(list, [7, 8, 9, 0, 0]);
        }
    }

    #[test]
    fn numbers_are_sorted() {
        let mut expected: Vec<_> = scattered(10_001).collect();
        expected.sort_unstable();
        for threads in BOTH {
            let mut numbers: Vec<_> = scattered(10_001).collect();
            threads.sort(&mut numbers);
            assert_eq!(numbers, expected);
        }
    }

    #[test]
    fn the_pairs_of_a_key_come_together() {
        for threads in BOTH {
            let mut pairs: Vec<_> = scattered(3000).map(|key| (key, 0)).collect();
            threads.for_each_key(&mut pairs, |run| {
                let len = run.len();
                for (_, count) in run {
                    *count = len;
                }
            });
            for (key, count) in pairs {
                assert_eq!(count, scattered(3000).filter(|&other| other == key).count());
            }
        }
    }
}
