//! Which key has which slot.

use hashbrown::HashTable;

use crate::Value;
use crate::relation::hash::hash;

epilog_term::ids! {
    /// The place of a group among its [`Groups`](super::Groups).
    pub(crate) struct GroupSlot;
}

impl GroupSlot {
    /// Past the end of any groups.
    const NONE: Self = Self(u32::MAX);
}

/// Up to this many listed keys are few: they are searched one by one.
pub(super) const FEW_KEYS: usize = 8;

/// About what a listed key takes, with its share of the table.
const BYTES_PER_KEY: usize = 20;

/// The keys of the slots, in one of two ways.
///
/// *Direct* slots are for keys that lie close together: each value in a range has one, and most may be empty.
/// *Listed* slots are only for the keys that have come, in the order they came.
#[derive(Clone, Debug, Default)]
pub(super) struct SlotKeys {
    /// The key of the first slot, if they are direct.
    first: Option<u32>,
    /// Otherwise the key of each slot.
    listed: Vec<Value>,
    /// Every listed key, or none if they have always been few.
    table: HashTable<ListedKey>,
}

#[derive(Clone, Copy, Debug)]
struct ListedKey {
    key: Value,
    slot: GroupSlot,
}

impl SlotKeys {
    /// Direct slots, from this key on.
    pub(super) fn direct(first: u32) -> Self {
        Self { first: Some(first), ..Self::default() }
    }

    /// The key of the first slot, if the slots are direct.
    #[inline]
    pub(super) fn first_direct(&self) -> Option<u32> {
        self.first
    }

    #[inline]
    pub(super) fn is_direct(&self) -> bool {
        self.first.is_some()
    }

    #[inline]
    pub(super) fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    #[inline]
    pub(super) fn listed(&self) -> &[Value] {
        &self.listed
    }

    pub(super) fn bytes(&self) -> usize {
        self.listed.len() * BYTES_PER_KEY
    }

    #[inline]
    pub(super) fn key_of(&self, GroupSlot(slot): GroupSlot) -> Value {
        match self.first {
            Some(first) => Value(first + slot),
            None => self.listed[slot as usize],
        }
    }

    /// The slot of a key. It is past the last slot if the key has none, so one check of bounds serves for both.
    #[inline]
    pub(super) fn slot_of(&self, key: Value) -> GroupSlot {
        match self.first {
            Some(first) => GroupSlot(key.0.wrapping_sub(first)),
            None if self.table.is_empty() => {
                let place = self.listed.iter().position(|&other| other == key);
                place.map_or(GroupSlot::NONE, |place| GroupSlot(place as u32))
            }
            None => self.slot_by_hash(key),
        }
    }

    #[inline(never)]
    fn slot_by_hash(&self, key: Value) -> GroupSlot {
        let found = self.table.find(hash([key]), |listed| listed.key == key);
        found.map_or(GroupSlot::NONE, |listed| listed.slot)
    }

    /// Lists the first key, for which there is no need to think of the table.
    #[inline]
    pub(super) fn push_first(&mut self, key: Value) {
        debug_assert!(!self.is_direct() && !self.has_table() && self.listed.is_empty(), "there is no key");
        self.listed.push(key);
    }

    /// Gives the next slot to a new key.
    #[inline]
    pub(super) fn push(&mut self, key: Value) {
        debug_assert!(!self.is_direct(), "direct slots are made to cover a key before it comes");
        self.listed.push(key);
        if self.listed.len() > FEW_KEYS || self.has_table() {
            for place in self.table.len()..self.listed.len() {
                let key = self.listed[place];
                let listed = ListedKey { key, slot: GroupSlot::new(place) };
                self.table.insert_unique(hash([key]), listed, |listed| hash([listed.key]));
            }
        }
    }

    /// Removes a listed key, and gives its slot to the last.
    #[inline]
    pub(super) fn swap_remove(&mut self, slot: GroupSlot) {
        let key = self.listed.swap_remove(slot.index());
        if !self.has_table() {
            return;
        }
        let entry = self.table.find_entry(hash([key]), |listed| listed.key == key);
        let Ok(entry) = entry else { unreachable!("the table has every listed key") };
        entry.remove();
        if let Some(&moved) = self.listed.get(slot.index()) {
            let listed = self.table.find_mut(hash([moved]), |listed| listed.key == moved);
            listed.expect("the table has every listed key").slot = slot;
        }
    }

    /// Forgets keys that are few, and keeps the room for them.
    #[inline]
    pub(super) fn clear_few(&mut self) {
        debug_assert!(!self.is_direct() && !self.has_table(), "the keys are few");
        self.listed.clear();
    }
}
