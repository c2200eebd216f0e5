//! Choosing between direct and listed slots, as keys come.

use super::Groups;
use super::keys::{FEW_KEYS, SlotKeys};
use crate::Value;
use crate::relation::range::ValueRange;
use crate::threads::Threads;

/// Listed keys are not considered for direct slots until there are more than this.
const ALWAYS_LISTED: usize = 4 * FEW_KEYS;

/// Up to this many direct slots are little memory, and may be twice as sparse as more.
const CHEAP_SLOTS: usize = 1 << 21;

/// Keys that are about to claim slots. They may repeat, and may have slots already.
#[derive(Clone, Copy)]
pub(crate) struct ComingKeys {
    range: ValueRange,
    count: usize,
}

impl ComingKeys {
    pub(crate) const NONE: Self = Self { range: ValueRange::EMPTY, count: 0 };

    /// These keys and one more.
    #[inline]
    pub(crate) fn with(self, key: Value) -> Self {
        Self { range: self.range.with(key), count: self.count + 1 }
    }
}

impl Groups {
    /// Sees that [`Groups::claim`] can take each of these keys. It may move every set to another slot.
    #[inline]
    pub(crate) fn make_room(&mut self, coming: ComingKeys, threads: Threads) {
        if let Some(first) = self.keys.first_direct() {
            let covered = ValueRange { least: first, greatest: first + (self.sets.len() as u32 - 1) };
            if !covered.covers(coming.range) {
                self.widen_direct_slots(covered, coming, threads);
            }
        } else {
            // Looking at every key is paid for by the number of keys having about doubled since the last look.
            let keys = self.sets.len() + coming.count;
            if keys > ALWAYS_LISTED && keys >= 2 * self.scattered {
                self.consider_direct_slots(coming, threads);
            }
        }
    }

    /// How many direct slots are worth their memory, once these keys have come.
    fn affordable_slots(&self, coming: ComingKeys) -> usize {
        let keys = self.used + coming.count;
        let while_cheap = keys.saturating_mul(8).min(CHEAP_SLOTS);
        keys.saturating_mul(4).max(while_cheap)
    }

    #[inline(never)]
    fn consider_direct_slots(&mut self, coming: ComingKeys, threads: Threads) {
        let range = ValueRange::of_slice(self.keys.listed()).union(coming.range);
        if range.span() < self.affordable_slots(coming) {
            self.move_to_direct_slots(range, threads);
        } else {
            self.scattered = self.sets.len();
        }
    }

    #[inline(never)]
    fn widen_direct_slots(&mut self, covered: ValueRange, coming: ComingKeys, threads: Threads) {
        let mut range = covered.union(coming.range);
        let grows_downwards = range.least < covered.least;
        if grows_downwards {
            // That moves every set, so it leaves slack for the next time.
            range.least = range.least.saturating_sub(self.sets.len() as u32 / 8);
        }
        // Direct slots are kept until they are twice too sparse, or they would come and go by turns.
        let is_too_sparse = range.span() / 2 >= self.affordable_slots(coming);
        if is_too_sparse {
            self.move_sets(SlotKeys::default(), 0, threads);
        } else if grows_downwards {
            self.move_to_direct_slots(range, threads);
        } else {
            threads.grow(&mut self.sets.raw, range.span() + 1);
        }
    }

    fn move_to_direct_slots(&mut self, range: ValueRange, threads: Threads) {
        self.move_sets(SlotKeys::direct(range.least), range.span() + 1, threads);
    }

    /// Starts again with so many empty slots under other keys, and moves each set to the slot that it claims.
    fn move_sets(&mut self, keys: SlotKeys, slots: usize, threads: Threads) {
        let old_keys = std::mem::replace(&mut self.keys, keys);
        let old_sets = std::mem::take(&mut self.sets);
        // With room to spare, the next new key does not move them all.
        self.sets.reserve_exact(slots + slots / 8);
        threads.grow(&mut self.sets.raw, slots);
        for (old_slot, set) in old_sets.into_iter_enumerated() {
            if !set.is_empty() {
                let slot = self.claim(old_keys.key_of(old_slot));
                self.sets[slot] = set;
            }
        }
    }
}
