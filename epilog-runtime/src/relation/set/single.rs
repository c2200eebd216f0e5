//! Adding and removing one member.

use super::bitset::{bit_of, offset_of, place_of};
use super::places::{FREE, is_among, list_has, new_table, probe, remove_from_list, remove_from_table};
use super::{INLINE_MEMBERS, SHORT_LIST, Set, SetLayout};
use crate::Value;

impl Set {
    /// Adds a value, and says whether it was new.
    #[inline]
    pub(crate) fn insert(&mut self, value: Value) -> bool {
        debug_assert_ne!(value, FREE, "a member is ground");
        match &mut self.layout {
            SetLayout::Inline { places, .. } if is_among(places, value) => false,
            SetLayout::Inline { len, places } if (*len as usize) < INLINE_MEMBERS => {
                places[*len as usize] = value;
                *len += 1;
                true
            }
            _ => self.insert_among_many(value),
        }
    }

    #[inline(never)]
    fn insert_among_many(&mut self, value: Value) -> bool {
        self.prepare_for_searches();
        let is_member = match &mut self.layout {
            // `insert` has searched it, and found it full.
            SetLayout::Inline { .. } => false,
            SetLayout::List { places, .. } => list_has(places, value),
            SetLayout::Hash { places, .. } => places[probe(places, value)] == value,
            SetLayout::Bits { len, first, words } => match words.get_mut(place_of(value, *first)) {
                Some(word) => {
                    let is_new = *word >> offset_of(value) & 1 == 0;
                    *word |= bit_of(value);
                    *len += u32::from(is_new);
                    return is_new;
                }
                None => false,
            },
        };
        if is_member {
            return false;
        }
        self.extend_disjoint(&[value]);
        true
    }

    /// Turns a long list into a hash table.
    #[inline]
    pub(crate) fn prepare_for_searches(&mut self) {
        if matches!(&self.layout, SetLayout::List { places, .. } if places.len() > SHORT_LIST) {
            self.become_hash_table();
        }
    }

    #[inline(never)]
    fn become_hash_table(&mut self) {
        let places = new_table(self.iter(), self.len() + 1);
        self.change_layout(SetLayout::Hash { len: self.len() as u32, places });
    }

    /// Removes a value, and says whether it was there.
    #[inline]
    pub(crate) fn remove(&mut self, value: Value) -> bool {
        self.prepare_for_searches();
        if !self.contains(value) {
            return false;
        }
        match &mut self.layout {
            SetLayout::Inline { len, places } => {
                remove_from_list(&mut places[..*len as usize], value);
                *len -= 1;
            }
            SetLayout::List { len: 1, .. }
            | SetLayout::Hash { len: 1, .. }
            | SetLayout::Bits { len: 1, .. } => {
                *self = Self::new();
            }
            SetLayout::List { len, places, table } => {
                debug_assert!(table.get().is_none(), "a short list has no table to keep in step");
                remove_from_list(&mut places[..*len as usize], value);
                *len -= 1;
            }
            SetLayout::Hash { len, places } => {
                remove_from_table(places, value);
                *len -= 1;
            }
            SetLayout::Bits { len, first, words } => {
                words[place_of(value, *first)] &= !bit_of(value);
                *len -= 1;
            }
        }
        true
    }
}
