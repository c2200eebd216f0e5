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
}

#[inline]
fn hash_of(slot: u64) -> u32 {
    (slot >> 32) as u32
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

    /// Reads the home of a hash, for the sake of having it in the cache.
    #[inline]
    pub(super) fn touch(&self, hash: u32) -> u64 {
        self.slots.get(self.home(hash)).copied().unwrap_or(FREE)
    }

    /// The first value under this hash that is wanted, or else the free place where the search ends.
    #[inline(always)]
    pub(super) fn find(&self, hash: u32, is_wanted: impl Fn(Value) -> bool) -> Result<Value, usize> {
        let mut place = self.home(hash);
        loop {
            match self.slots.get(place) {
                None | Some(&FREE) => return Err(place),
                Some(&slot) if hash_of(slot) == hash && is_wanted(Value(slot as u32)) => {
                    return Ok(Value(slot as u32));
                }
                Some(_) => place = self.after(place),
            }
        }
    }

    /// Where a search for a new term with this hash ends.
    #[inline]
    pub(super) fn vacancy(&self, hash: u32) -> usize {
        self.find(hash, |_| false).err().unwrap_or_default()
    }

    /// Adds a value at the place where the search for it ended.
    #[inline]
    pub(super) fn insert(&mut self, mut place: usize, hash: u32, value: Value) {
        self.len += 1;
        if 2 * self.len > self.slots.len() && self.grow() {
            place = self.vacancy(hash);
        }
        self.slots[place] = u64::from(hash) << 32 | u64::from(value.0);
    }

    /// Grows a table that is half full if it is small, and otherwise once it is three quarters full.
    fn grow(&mut self) -> bool {
        let size = self.slots.len();
        if size > 1 << 14 && 4 * self.len <= 3 * size {
            return false;
        }
        let old = std::mem::replace(&mut self.slots, vec![FREE; (2 * size).max(16)]);
        for slot in old.into_iter().filter(|&slot| slot != FREE) {
            let place = self.vacancy(hash_of(slot));
            self.slots[place] = slot;
        }
        true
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
                assert_eq!(slots.find(hash(n), |value| value == Value::entry(n)).is_ok(), n < kept);
            }
        }
    }
}
