//! The hash table that leads from a term to its value.
//!
//! A slot holds a hash beside its value, so a search reads one cache line, which can be fetched ahead of time.

use crate::term::value::Value;

/// A hash in the upper half, and a value in the lower. It is a bare integer so that a new table is zeroed lazily.
type SlotBits = u64;

/// No term in a table has the value 0, so fresh memory is all free slots.
const FREE: SlotBits = 0;

#[inline]
fn slot_with(hash: u32, value: Value) -> SlotBits {
    u64::from(hash) << 32 | u64::from(value.0)
}

#[inline]
fn hash_in(slot: SlotBits) -> u32 {
    (slot >> 32) as u32
}

#[inline]
fn value_in(slot: SlotBits) -> Value {
    Value(slot as u32)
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

/// Values under 32-bit hashes, by linear probing.
#[derive(Clone, Default)]
pub(super) struct TermSlots {
    /// None, or a power of two of them.
    slots: Vec<SlotBits>,
    len: usize,
    /// How many values it takes before it grows.
    room: usize,
}

/// The free slot at which the search for a new term has ended. It holds until the slots change.
#[derive(Clone, Copy)]
pub(super) struct Vacancy {
    place: usize,
}

impl TermSlots {
    /// Where the search for a hash starts. Homes are in the order of the hashes, so growing is one sweep.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    /// Starts to fetch the slots that a search for this hash is likely to read, which may lie in two cache lines.
    #[inline]
    pub(super) fn prefetch(&self, hash: u32) {
        prefetch(&self.slots, self.home(hash));
        prefetch(&self.slots, self.home(hash) + 4);
    }

    /// The values under a hash.
    #[inline(always)]
    pub(super) fn probe(&self, hash: u32) -> SlotProbe<'_> {
        SlotProbe { table: self, hash, place: self.home(hash) }
    }

    /// Where a term with this hash belongs, if it is known to be new.
    #[inline]
    pub(super) fn vacancy(&self, hash: u32) -> Vacancy {
        let mut probe = self.probe(hash);
        while probe.next().is_some() {}
        probe.vacancy()
    }

    /// Adds a value where the search for it ended.
    #[inline]
    pub(super) fn insert(&mut self, mut vacancy: Vacancy, hash: u32, value: Value) {
        self.len += 1;
        if self.len > self.room {
            self.grow();
            vacancy = self.vacancy(hash);
        }
        debug_assert_eq!(self.slots[vacancy.place], FREE, "nothing has been added since the search");
        self.slots[vacancy.place] = slot_with(hash, value);
    }

    #[cold]
    fn grow(&mut self) {
        let size = (2 * self.slots.len()).max(16);
        self.room = room_in(size);
        let old_slots = std::mem::replace(&mut self.slots, vec![FREE; size]);
        for slot in old_slots {
            if slot != FREE {
                let vacancy = self.vacancy(hash_in(slot));
                self.slots[vacancy.place] = slot;
            }
        }
    }

    /// Removes a value that is there, and closes the gap that would cut other searches short.
    #[inline]
    pub(super) fn remove(&mut self, hash: u32, value: Value) {
        let mask = self.slots.len() - 1;
        let mut gap = self.home(hash);
        while value_in(self.slots[gap]) != value {
            debug_assert_ne!(self.slots[gap], FREE, "the value is there");
            gap = self.after(gap);
        }
        let mut place = self.after(gap);
        while self.slots[place] != FREE {
            let home = self.home(hash_in(self.slots[place]));
            let search_crosses_gap = place.wrapping_sub(home) & mask >= place.wrapping_sub(gap) & mask;
            if search_crosses_gap {
                self.slots[gap] = self.slots[place];
                gap = place;
            }
            place = self.after(place);
        }
        self.slots[gap] = FREE;
        self.len -= 1;
    }
}

/// How many values a table of this size takes. A sparse one is quicker, as long as it is small enough for the cache.
fn room_in(size: usize) -> usize {
    const IN_FIRST_CACHE: usize = 1 << 11;
    const IN_SECOND_CACHE: usize = 1 << 14;
    if size <= IN_FIRST_CACHE {
        size / 4
    } else if size <= IN_SECOND_CACHE {
        size / 2
    } else {
        size / 4 * 3
    }
}

/// A search under way. It gives each value that has its hash.
pub(super) struct SlotProbe<'a> {
    table: &'a TermSlots,
    hash: u32,
    place: usize,
}

impl SlotProbe<'_> {
    /// Where it has ended, once it has given every value.
    #[inline]
    pub(super) fn vacancy(&self) -> Vacancy {
        Vacancy { place: self.place }
    }
}

impl Iterator for SlotProbe<'_> {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        loop {
            // Only a table without slots lacks the place.
            let slot = *self.table.slots.get(self.place)?;
            if slot == FREE {
                return None;
            }
            self.place = self.table.after(self.place);
            if hash_in(slot) == self.hash {
                return Some(value_in(slot));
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
        let hash = |number: u32| (number % 7).wrapping_sub(4).wrapping_mul(1 << 24);
        let mut slots = TermSlots::default();
        for number in 0..200 {
            slots.insert(slots.vacancy(hash(number)), hash(number), Value::entry(number));
        }
        for kept in (0..200).rev() {
            slots.remove(hash(kept), Value::entry(kept));
            for number in 0..200 {
                let is_found = slots.probe(hash(number)).any(|value| value == Value::entry(number));
                assert_eq!(is_found, number < kept);
            }
        }
    }
}
