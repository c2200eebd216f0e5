//! Adding and removing one member.

use super::{FEW, FREE, Layout, SCANNED, Set, among, listed, probe, table_of};
use crate::Value;

impl Set {
    /// Adds a value, and says whether it was new.
    #[inline]
    pub(crate) fn insert(&mut self, value: Value) -> bool {
        match &mut self.0 {
            Layout::Few { items, .. } if among(items, value) => false,
            Layout::Few { len, items } if (*len as usize) < FEW => {
                items[*len as usize] = value;
                *len += 1;
                true
            }
            _ => self.insert_among_many(value),
        }
    }

    fn insert_among_many(&mut self, value: Value) -> bool {
        self.prepare_for_probes();
        match &mut self.0 {
            Layout::List { items, .. } if listed(items, value) => return false,
            Layout::Hash { items, .. } if items[probe(items, value)] == value => return false,
            Layout::Bits { len, first, words } => {
                if let Some(word) = words.get_mut((value.0 / 64).wrapping_sub(*first) as usize) {
                    let new = *word >> (value.0 % 64) & 1 == 0;
                    *word |= 1 << (value.0 % 64);
                    *len += u32::from(new);
                    return new;
                }
            }
            _ => {}
        }
        self.extend_disjoint(&[value]);
        true
    }

    /// Turns a long list into a hash table.
    #[inline]
    pub(crate) fn prepare_for_probes(&mut self) {
        if let Layout::List { len, items, .. } = &self.0
            && items.len() > SCANNED
        {
            let table = Layout::Hash { len: *len, items: table_of(self.iter(), *len as usize + 1) };
            std::mem::replace(self, Self(table)).retire();
        }
    }

    /// Removes a value, and says whether it was there.
    #[inline]
    pub(crate) fn remove(&mut self, value: Value) -> bool {
        self.prepare_for_probes();
        if !self.contains(value) {
            return false;
        }
        match &mut self.0 {
            Layout::Few { len, items } => {
                unlist(&mut items[..*len as usize], value);
                *len -= 1;
            }
            Layout::List { len: 1, .. } | Layout::Hash { len: 1, .. } | Layout::Bits { len: 1, .. } => {
                *self = Self::new();
            }
            Layout::List { len, items, .. } => {
                unlist(&mut items[..*len as usize], value);
                *len -= 1;
            }
            Layout::Hash { len, items } => {
                unhash(items, value);
                *len -= 1;
            }
            Layout::Bits { len, first, words } => {
                words[(value.0 / 64 - *first) as usize] &= !(1 << (value.0 % 64));
                *len -= 1;
            }
        }
        true
    }
}

#[inline]
fn unlist(items: &mut [Value], value: Value) {
    if let Some(place) = items.iter().position(|&item| item == value) {
        items[place] = items[items.len() - 1];
        items[items.len() - 1] = FREE;
    }
}

/// Takes a member out of a hash table, and puts back the run after it so that no probe meets a gap.
fn unhash(items: &mut [Value], value: Value) {
    let mut place = probe(items, value);
    items[place] = FREE;
    loop {
        place = (place + 1) & (items.len() - 1);
        let moved = std::mem::replace(&mut items[place], FREE);
        if moved == FREE {
            return;
        }
        items[probe(items, moved)] = moved;
    }
}
