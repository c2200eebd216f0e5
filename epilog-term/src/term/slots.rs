//! The hash table that leads from a term to its value.
//!
//! A slot holds a hash beside its value, so a search reads one cache line, which can be fetched ahead of time.

use super::Value;

/// No term in a table has the value 0, so fresh memory is all free slots.
const FREE: u64 = 0;

/// Values under 32-bit hashes, by linear probing. The number of slots is zero or a power of two.
#[derive(Clone, Default)]
pub(super) struct Slots {
    slots: Vec<u64>,
    len: usize,
    /// How many values it takes before it grows.
    room: usize,
}

#[inline]
fn hash_of(slot: u64) -> u32 {
    (slot >> 32) as u32
}

/// Starts to fetch an item into the cache, if there is one at this place.
#[allow(unsafe_code)]
#[inline(always)]
pub(super) fn prefetch<T: Copy>(items: &[T], place: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: this needs only SSE, which the target has, and is a hint that reads nothing at any address. Unlike
    // a load it holds nothing up, which takes a third off the time to look up the names of `kinship`.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(place).cast());
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
    std::hint::black_box(items.get(place).copied());
}

impl Slots {
    /// Where the search for a hash starts. Homes are in the order of the hashes, so growing is one sweep.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    /// Starts to fetch the slots that a search for this hash is likely to read.
    #[inline]
    pub(super) fn prefetch(&self, hash: u32) {
        prefetch(&self.slots, self.home(hash));
        prefetch(&self.slots, self.home(hash) + 4);
    }

    /// The values under a hash.
    #[inline(always)]
    pub(super) fn probe(&self, hash: u32) -> Probe<'_> {
        Probe { slots: self, hash, place: self.home(hash) }
    }

    /// Where a search for a new term with this hash ends.
    #[inline]
    pub(super) fn vacancy(&self, hash: u32) -> usize {
        let mut probe = self.probe(hash);
        probe.by_ref().for_each(drop);
        probe.place
    }

    /// Adds a value at the place where the search for it ended.
    #[inline]
    pub(super) fn insert(&mut self, mut place: usize, hash: u32, value: Value) {
        self.len += 1;
        if self.len > self.room {
            self.grow();
            place = self.vacancy(hash);
        }
        self.slots[place] = u64::from(hash) << 32 | u64::from(value.0);
    }

    #[cold]
    fn grow(&mut self) {
        let size = (2 * self.slots.len()).max(16);
        // A sparse table is quicker, as long as it is small enough for the cache.
        self.room = if size <= 1 << 11 {
            size / 4
        } else if size <= 1 << 14 {
            size / 2
        } else {
            size / 4 * 3
        };
        let old = std::mem::replace(&mut self.slots, vec![FREE; size]);
        for slot in old.into_iter().filter(|&slot| slot != FREE) {
            let place = self.vacancy(hash_of(slot));
            self.slots[place] = slot;
        }
    }

    /// Removes a value that is there, and closes the gap that would cut other searches short.
    #[inline]
    pub(super) fn remove(&mut self, hash: u32, value: Value) {
        let (mut gap, mask) = (self.home(hash), self.slots.len() - 1);
        while self.slots[gap] as u32 != value.0 {
            gap = self.after(gap);
        }
        let mut place = self.after(gap);
        while self.slots[place] != FREE {
            let home = self.home(hash_of(self.slots[place]));
            if place.wrapping_sub(home) & mask >= place.wrapping_sub(gap) & mask {
                self.slots[gap] = self.slots[place];
                gap = place;
            }
            place = self.after(place);
        }
        self.slots[gap] = FREE;
        self.len -= 1;
    }
}

/// A search under way.
pub(super) struct Probe<'a> {
    slots: &'a Slots,
    hash: u32,
    place: usize,
}

impl Probe<'_> {
    /// The free place at which it has ended.
    #[inline]
    pub(super) fn place(&self) -> usize {
        self.place
    }
}

impl Iterator for Probe<'_> {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        loop {
            let slot = *self.slots.slots.get(self.place).filter(|&&slot| slot != FREE)?;
            self.place = self.slots.after(self.place);
            if hash_of(slot) == self.hash {
                return Some(Value(slot as u32));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removal_keeps_the_rest_in_reach() {
        // Few different hashes, some at each end of the table, make long runs that wrap around.
        let hash = |n: u32| (n % 7).wrapping_sub(4).wrapping_mul(1 << 24);
        let mut slots = Slots::default();
        (0..200).for_each(|n| slots.insert(slots.vacancy(hash(n)), hash(n), Value::entry(n)));
        for kept in (0..200).rev() {
            slots.remove(hash(kept), Value::entry(kept));
            for n in 0..200 {
                assert_eq!(slots.probe(hash(n)).any(|value| value == Value::entry(n)), n < kept);
            }
        }
    }
}
