//! Sets of values, each under a key.

use hashbrown::HashTable;

use super::rows::{SCANNED, hash};
use super::set::Set;
use super::union::{Extent, Piece, Union};
use crate::Value;
use crate::threads::Threads;

/// How many sets one thread builds at a time.
const STRETCH: usize = 4096;

/// A map from a value to a [`Set`]. Keys that lie close together index the sets directly; others are hashed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub(super) sets: Vec<Set>,
    pub(super) keys: Keys,
    /// The number of sets that are not empty.
    pub(super) used: usize,
    /// The number of members in all.
    pub(super) len: usize,
    /// Roughly what the sets hold outside themselves.
    pub(super) heap_bytes: usize,
    /// How many hashed keys there were when they were last found too scattered.
    scattered: usize,
}

/// Which key has which slot.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    /// The key of the first slot, when slots are indexed directly.
    first: Option<u32>,
    /// Otherwise the key of each slot, and a table of them once they are many.
    listed: Vec<Value>,
    table: HashTable<(Value, u32)>,
}

impl Keys {
    #[inline]
    pub(super) fn of_slot(&self, slot: usize) -> Value {
        self.first.map_or_else(|| self.listed[slot], |first| Value(first + slot as u32))
    }

    /// The slot of a key. It is out of range if the key has none.
    #[inline]
    fn slot(&self, key: Value) -> usize {
        match self.first {
            Some(first) => key.0.wrapping_sub(first) as usize,
            None if self.table.is_empty() => {
                self.listed.iter().position(|&other| other == key).unwrap_or(usize::MAX)
            }
            None => self.hashed_slot(key),
        }
    }

    fn hashed_slot(&self, key: Value) -> usize {
        self.table.find(hash([key]), |entry| entry.0 == key).map_or(usize::MAX, |entry| entry.1 as usize)
    }

    #[inline]
    fn push(&mut self, key: Value) {
        self.listed.push(key);
        if self.listed.len() > SCANNED || !self.table.is_empty() {
            for (slot, &key) in self.listed.iter().enumerate().skip(self.table.len()) {
                self.table.insert_unique(hash([key]), (key, slot as u32), |entry| hash([entry.0]));
            }
        }
    }

    #[inline]
    fn swap_remove(&mut self, slot: usize) {
        let key = self.listed.swap_remove(slot);
        if self.table.is_empty() {
            return;
        }
        if let Ok(entry) = self.table.find_entry(hash([key]), |entry| entry.0 == key) {
            entry.remove();
        }
        if let Some(&moved) = self.listed.get(slot)
            && let Some(entry) = self.table.find_mut(hash([moved]), |entry| entry.0 == moved)
        {
            entry.1 = slot as u32;
        }
    }
}

impl Groups {
    /// Groups pairs, laid end to end, by their value in column `key`.
    pub(crate) fn from_pairs(pairs: Vec<Value>, key: usize, threads: Threads) -> Self {
        let mut groups = Self::default();
        let rows = pairs.as_chunks::<2>().0;
        groups.make_room(rows.iter().map(|row| row[key]), threads);
        // A counting sort, so that each set is built once and at its final size.
        let mut ends: Vec<u32> = vec![0; groups.sets.len()];
        for row in rows {
            let slot = groups.claim(row[key]);
            if slot == ends.len() {
                ends.push(0);
            }
            ends[slot] += 1;
        }
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut members = vec![Value::ANY; rows.len()];
        for row in rows {
            let end = &mut ends[groups.keys.slot(row[key])];
            members[*end as usize] = row[1 - key];
            *end += 1;
        }
        drop(pairs);
        let extent = Extent::of([&members[..]].into_iter());
        let mut stretches: Vec<_> = groups.sets.chunks_mut(STRETCH).collect();
        threads.for_work(members.len()).for_each(&mut stretches, |stretch, sets| {
            Union::with(|union| {
                for (slot, set) in (stretch * STRETCH..).zip(sets.iter_mut()) {
                    let start = slot.checked_sub(1).map_or(0, |before| ends[before]);
                    let run = Piece::Values(&members[start as usize..ends[slot] as usize]);
                    union.add(set, [run].into_iter(), extent, false);
                }
            });
        });
        for set in &groups.sets {
            groups.used += usize::from(!set.is_empty());
            groups.len += set.len();
            groups.heap_bytes += set.bytes();
        }
        groups
    }

    #[inline]
    pub(crate) fn get(&self, key: Value) -> &Set {
        self.sets.get(self.keys.slot(key)).unwrap_or(Set::empty())
    }

    /// The slot of a key that has members.
    #[inline]
    pub(super) fn slot_of(&self, key: Value) -> Option<usize> {
        Some(self.keys.slot(key)).filter(|&slot| self.sets.get(slot).is_some_and(|set| !set.is_empty()))
    }

    /// The number of slots. Some may be empty.
    pub(crate) fn slots(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    pub(crate) fn at(&self, slot: usize) -> (Value, &Set) {
        (self.keys.of_slot(slot), &self.sets[slot])
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Value, &Set)> {
        (0..self.sets.len()).map(|slot| self.at(slot)).filter(|(_, set)| !set.is_empty())
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + self.keys.listed.len() * 20 + self.heap_bytes
    }

    /// Chooses between direct and hashed slots, so that [`Groups::claim`] can take each of these keys.
    pub(super) fn make_room(&mut self, keys: impl Iterator<Item = Value>, threads: Threads) {
        let widen = |(least, greatest, count): (u32, u32, usize), key: Value| {
            (least.min(key.0), greatest.max(key.0), count + 1)
        };
        let (mut least, mut greatest, count) = keys.fold((u32::MAX, 0, 0), widen);
        // A few more slots for each key are worth it while that is little memory in all.
        let (keys, slots) = (self.used + count, self.sets.len());
        let affordable = (4 * keys).max((8 * keys).min(1 << 21));
        if let Some(first) = self.keys.first {
            let last = first + (slots as u32 - 1);
            if count == 0 || (first <= least && greatest <= last) {
                return;
            }
            // Growing downwards moves every set, so it leaves slack for the next time.
            least = if least < first { least.saturating_sub(slots as u32 / 8) } else { first };
            greatest = greatest.max(last);
            if (greatest - least) as usize >= 2 * affordable {
                return self.lay_out(None, threads);
            } else if least == first {
                return threads.grow(&mut self.sets, (greatest - least) as usize + 1);
            }
        } else {
            // Looking at every key is paid for by the number of keys having about doubled.
            if slots + count <= 4 * SCANNED || slots + count < 2 * self.scattered {
                return;
            }
            (least, greatest, _) = self.keys.listed.iter().copied().fold((least, greatest, 0), widen);
            if (greatest - least) as usize >= affordable {
                self.scattered = slots;
                return;
            }
        }
        self.lay_out(Some((least, greatest)), threads);
    }

    /// Moves the sets to direct slots for a range of keys, or else to hashed ones.
    fn lay_out(&mut self, range: Option<(u32, u32)>, threads: Threads) {
        let keys = Keys { first: range.map(|(least, _)| least), ..Keys::default() };
        let (keys, sets) = (std::mem::replace(&mut self.keys, keys), std::mem::take(&mut self.sets));
        let slots = range.map_or(0, |(least, greatest)| (greatest - least) as usize + 1);
        // With room to spare, the next new key does not move them all.
        self.sets.reserve_exact(slots + slots / 8);
        threads.grow(&mut self.sets, slots);
        for (slot, set) in sets.into_iter().enumerate().filter(|(_, set)| !set.is_empty()) {
            let slot = self.claim(keys.of_slot(slot));
            self.sets[slot] = set;
        }
    }

    /// The slot of a key that there is room for. It moves no other slot.
    #[inline]
    pub(super) fn claim(&mut self, key: Value) -> usize {
        let slot = self.keys.slot(key);
        if slot < self.sets.len() {
            return slot;
        }
        self.keys.push(key);
        self.sets.push(Set::new());
        self.sets.len() - 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: Value, member: Value) -> bool {
        if self.sets.is_empty() && self.keys.table.is_empty() {
            self.keys.listed.push(key);
            self.sets.push(Set::of_one(member));
            (self.used, self.len) = (1, 1);
            return true;
        }
        self.insert_another(key, member)
    }

    fn insert_another(&mut self, key: Value, member: Value) -> bool {
        if self.sets.len() > SCANNED || self.keys.first.is_some() {
            let known = self.keys.slot(key) < self.sets.len();
            self.make_room((!known).then_some(key).into_iter(), Threads::ONE);
        }
        let slot = self.claim(key);
        let set = &mut self.sets[slot];
        let new = set.insert(member);
        self.used += usize::from(new && set.len() == 1);
        self.len += usize::from(new);
        new
    }

    /// Removes every set, and keeps the room for a few.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.keys.first.is_some() || !self.keys.table.is_empty() {
            *self = Self::default();
        }
        self.sets.clear();
        self.keys.listed.clear();
        (self.used, self.len, self.heap_bytes) = (0, 0, 0);
    }

    pub(crate) fn remove(&mut self, key: Value, member: Value) -> bool {
        let slot = self.keys.slot(key);
        if !self.sets.get_mut(slot).is_some_and(|set| set.remove(member)) {
            return false;
        }
        self.len -= 1;
        if self.sets[slot].is_empty() {
            self.used -= 1;
            if self.keys.first.is_none() {
                self.sets.swap_remove(slot);
                self.keys.swap_remove(slot);
            } else if self.used == 0 {
                *self = Self::default();
            }
        }
        true
    }
}
