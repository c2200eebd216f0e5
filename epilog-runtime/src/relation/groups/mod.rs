//! Sets of values, each under a key.
//!
//! This file reads groups and changes them by single tuples. `room` chooses the kind of slots, and `pairs` builds
//! groups in bulk.

mod keys;
mod pairs;
mod room;

use epilog_term::IdVec;
pub(super) use keys::GroupSlot;
use keys::{FEW_KEYS, SlotKeys};
pub(super) use room::ComingKeys;

use super::set::Set;
use crate::Value;
use crate::threads::Threads;

/// A map from a value to a [`Set`]. Keys that lie close together index the sets directly; others are hashed.
#[derive(Clone, Debug, Default)]
pub(super) struct Groups {
    sets: IdVec<GroupSlot, Set>,
    keys: SlotKeys,
    /// The number of sets that are not empty.
    used: usize,
    /// The number of members in all.
    len: usize,
    /// Roughly what the sets hold outside themselves. It follows work in bulk, and not single tuples.
    heap_bytes: usize,
    /// How many listed keys there were when they were last found too scattered for direct slots.
    scattered: usize,
}

/// What has been added through [`Groups::sets_mut`].
#[derive(Clone, Copy, Default)]
pub(super) struct GroupGrowth {
    /// The number of sets that have got their first member.
    pub(super) used: usize,
    pub(super) members: usize,
    /// A set may shrink as it changes its layout.
    pub(super) heap_bytes: isize,
}

impl Groups {
    /// The number of members in all.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Roughly how much memory they take.
    pub(super) fn bytes(&self) -> usize {
        self.sets.len() * size_of::<Set>() + self.keys.bytes() + self.heap_bytes
    }

    /// The group under a key, which is empty if the key has none.
    #[inline]
    pub(super) fn get(&self, key: Value) -> &Set {
        self.sets.get(self.keys.slot_of(key)).unwrap_or(Set::empty())
    }

    /// The number of slots. Some may be empty.
    #[inline]
    pub(super) fn slot_count(&self) -> usize {
        self.sets.len()
    }

    /// Every slot, empty ones included.
    #[inline]
    pub(super) fn slots(&self) -> impl Iterator<Item = GroupSlot> + use<> {
        (0..self.sets.len() as u32).map(|place| GroupSlot::new(place as usize))
    }

    /// The slot of a key that has members.
    #[inline]
    pub(super) fn used_slot_of(&self, key: Value) -> Option<GroupSlot> {
        let slot = self.keys.slot_of(key);
        let is_used = !self.sets.get(slot)?.is_empty();
        is_used.then_some(slot)
    }

    #[inline]
    pub(super) fn key_at(&self, slot: GroupSlot) -> Value {
        self.keys.key_of(slot)
    }

    #[inline]
    pub(super) fn set_at(&self, slot: GroupSlot) -> &Set {
        &self.sets[slot]
    }

    /// Each key that has members, with its group.
    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = (Value, &Set)> {
        let all = self.slots().map(|slot| (self.key_at(slot), self.set_at(slot)));
        all.filter(|(_, set)| !set.is_empty())
    }

    #[inline]
    fn has_slot(&self, slot: GroupSlot) -> bool {
        slot.index() < self.sets.len()
    }

    /// The slot of a key that [there is room for](Groups::make_room). It moves no other slot.
    #[inline]
    pub(super) fn claim(&mut self, key: Value) -> GroupSlot {
        let slot = self.keys.slot_of(key);
        if self.has_slot(slot) { slot } else { self.add_listed_slot(key) }
    }

    #[inline(never)]
    fn add_listed_slot(&mut self, key: Value) -> GroupSlot {
        self.keys.push(key);
        self.sets.push_and_get_key(Set::new())
    }

    /// The set of each slot, to add to in bulk. The caller must [record](Groups::record) what it adds.
    pub(super) fn sets_mut(&mut self) -> &mut [Set] {
        &mut self.sets.raw
    }

    pub(super) fn record(&mut self, growth: GroupGrowth) {
        self.used += growth.used;
        self.len += growth.members;
        // What single tuples have taken was never counted, so a set may give back more than is on record.
        self.heap_bytes = self.heap_bytes.saturating_add_signed(growth.heap_bytes);
    }

    /// Adds a member under a key, and says whether it was new.
    #[inline]
    pub(super) fn insert(&mut self, key: Value, member: Value) -> bool {
        if !self.sets.is_empty() {
            return self.insert_another(key, member);
        }
        self.keys.push_first(key);
        self.sets.push(Set::of_one(member));
        self.used = 1;
        self.len = 1;
        true
    }

    #[inline(never)]
    fn insert_another(&mut self, key: Value, member: Value) -> bool {
        if self.sets.len() > FEW_KEYS || self.keys.is_direct() {
            let has_slot = self.has_slot(self.keys.slot_of(key));
            let coming = if has_slot { ComingKeys::NONE } else { ComingKeys::NONE.with(key) };
            self.make_room(coming, Threads::ONE);
        }
        let slot = self.claim(key);
        let set = &mut self.sets[slot];
        let is_new = set.insert(member);
        self.used += usize::from(is_new && set.len() == 1);
        self.len += usize::from(is_new);
        is_new
    }

    /// Removes a member from under a key, and says whether it was there.
    pub(super) fn remove(&mut self, key: Value, member: Value) -> bool {
        let slot = self.keys.slot_of(key);
        let Some(set) = self.sets.get_mut(slot) else { return false };
        if !set.remove(member) {
            return false;
        }
        self.len -= 1;
        if set.is_empty() {
            self.release(slot);
        }
        true
    }

    /// Gives up a slot whose set has lost its last member. Direct slots go only all together.
    #[inline]
    fn release(&mut self, slot: GroupSlot) {
        self.used -= 1;
        if !self.keys.is_direct() {
            self.sets.swap_remove(slot);
            self.keys.swap_remove(slot);
        } else if self.used == 0 {
            *self = Self::default();
        }
    }

    /// Removes every set, and keeps the room for a few.
    #[inline]
    pub(super) fn clear(&mut self) {
        if self.keys.is_direct() || self.keys.has_table() {
            *self = Self::default();
        }
        self.sets.clear();
        self.keys.clear_few();
        self.used = 0;
        self.len = 0;
        self.heap_bytes = 0;
    }
}
