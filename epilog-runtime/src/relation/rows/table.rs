//! The hash table that leads from a row to its number.

use super::super::prefetch;

/// A slot holds one more than its row's number, so fresh memory is all free slots.
const FREE: u32 = 0;

/// Row numbers under hashes, by linear probing, so that one fetch ahead of time serves a search.
///
/// There are fewer rows than slots. The bits of a slot that no number needs hold part of the hash, which spares
/// most searches a look at any row but the right one.
#[derive(Clone, Debug)]
pub(super) struct Table {
    /// A power of two of them.
    slots: Box<[u32]>,
}

impl Table {
    /// An empty table with room for at least so many rows.
    pub(super) fn with_room(rows: usize) -> Self {
        let mut size = 64;
        while room(size) < rows {
            size *= 2;
        }
        Self { slots: vec![FREE; size].into() }
    }

    pub(super) fn room(&self) -> usize {
        room(self.slots.len())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash as usize & self.mask()
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !(self.mask() as u32)
    }

    #[inline(always)]
    fn number(&self, slot: u32) -> u32 {
        (slot & self.mask() as u32) - 1
    }

    /// Starts to fetch the slots that a search for this hash is likely to read.
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch(self.slots.as_ptr().wrapping_add(self.home(hash)));
        prefetch(self.slots.as_ptr().wrapping_add(self.home(hash) + 4));
    }

    /// The place where a search ends, and the number there if one passes the test.
    #[inline(always)]
    pub(super) fn search(&self, hash: u64, mut test: impl FnMut(u32) -> bool) -> (usize, Option<u32>) {
        let (mut place, tag) = (self.home(hash), self.tag(hash));
        loop {
            let slot = self.slots[place];
            if slot == FREE {
                return (place, None);
            } else if slot & !(self.mask() as u32) == tag && test(self.number(slot)) {
                return (place, Some(self.number(slot)));
            }
            place = (place + 1) & self.mask();
        }
    }

    /// Puts a number at the place where the search for its row ended.
    #[inline(always)]
    pub(super) fn set(&mut self, place: usize, hash: u64, number: u32) {
        self.slots[place] = self.tag(hash) | (number + 1);
    }

    /// Frees a place, and closes the gap that would cut other searches short.
    pub(super) fn remove(&mut self, mut gap: usize, hash_of: impl Fn(u32) -> u64) {
        let mask = self.mask();
        let mut place = (gap + 1) & mask;
        while self.slots[place] != FREE {
            let home = self.home(hash_of(self.number(self.slots[place])));
            if place.wrapping_sub(home) & mask >= place.wrapping_sub(gap) & mask {
                self.slots[gap] = self.slots[place];
                gap = place;
            }
            place = (place + 1) & mask;
        }
        self.slots[gap] = FREE;
    }
}

/// How many rows a table of this size takes. A sparse one is quicker, as long as it is small enough for the cache.
fn room(size: usize) -> usize {
    if size <= 1 << 15 { size / 4 } else { size / 8 * 5 }
}
