//! The table that gives each distinct term one [`Value`].
//!
//! This file reads the table. `search` leads from a term to its value, `settled` adds terms through `&mut`, and
//! `young` through `&`.

mod entry;
mod search;
mod settled;
mod slots;
mod young;

use std::hash::BuildHasher;
use std::sync::Mutex;

use entry::{EntryKind, TermEntry, YoungTerm};
use foldhash::fast::RandomState;
use slots::TermSlots;
use young::YoungIndex;

use super::node::{CONS, NIL, Node, Text};
use super::value::{EntryId, Value};
use super::window::WIDTH;
use crate::IdVec;

/// What follows the last text, so that a whole window can be read at any.
const PADDING: &str = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

const _: () = assert!(PADDING.len() == WIDTH, "the padding fills a window");

/// The terms of one state.
///
/// Readers add terms through `&mut self`, straight into flat storage, where they are *settled*. Evaluation, which may
/// run on many threads, adds them through `&self` to a side list, where they are *young* until the next
/// [`Terms::settle`] or addition through `&mut self`. A term keeps its value when it is settled, and comes after the
/// terms inside it.
pub struct Terms {
    entries: IdVec<EntryId, TermEntry>,
    /// The texts of the settled constants, end to end, and then [`PADDING`].
    text: String,
    /// For each settled compound term, its constructor and then its arguments.
    cells: Vec<Value>,
    slots: TermSlots,
    /// Their entries will follow the settled ones, in this order.
    young: Box<boxcar::Vec<YoungTerm>>,
    young_index: Mutex<YoungIndex>,
    hasher: RandomState,
    /// The key of the hash of short texts.
    seeds: [u64; 2],
}

impl Terms {
    /// A table that holds only the two symbols that lists are made of.
    pub fn new() -> Self {
        let hasher = RandomState::default();
        let mut terms = Self {
            entries: IdVec::new(),
            text: PADDING.into(),
            cells: Vec::new(),
            slots: TermSlots::default(),
            young: Box::default(),
            young_index: Mutex::default(),
            seeds: [hasher.hash_one(0), hasher.hash_one(1)],
            hasher,
        };
        let nil = terms.add_out_of_line(Node::Text(Text::Symbol, NIL));
        let cons = terms.add_out_of_line(Node::Text(Text::Symbol, CONS));
        assert!(nil == Value::NIL && cons == Value::CONS, "lists have the same values in every table");
        terms
    }

    /// What a value stands for.
    #[inline]
    pub fn node(&self, value: Value) -> Node<'_> {
        if let Some(entry) = self.entries.get(value.entry_id()) {
            self.settled_node(entry)
        } else if let Some(integer) = value.as_small() {
            Node::Small(integer)
        } else {
            self.young_node(value)
        }
    }

    #[inline]
    fn settled_node(&self, entry: &TermEntry) -> Node<'_> {
        match entry.kind {
            EntryKind::Text(kind) => Node::Text(kind, &self.text[entry.range()]),
            EntryKind::GroundCompound | EntryKind::OpenCompound => {
                Node::Compound(self.cells[entry.start() - 1], &self.cells[entry.range()])
            }
        }
    }

    /// Whether nothing in the term is unbound.
    #[inline]
    pub fn is_ground(&self, value: Value) -> bool {
        match self.entries.get(value.entry_id()) {
            Some(entry) => entry.kind != EntryKind::OpenCompound,
            None => value.is_small() || self.young_term(value).is_some_and(YoungTerm::is_ground),
        }
    }

    #[inline]
    fn are_ground(&self, values: &[Value]) -> bool {
        values.iter().all(|&value| self.is_ground(value))
    }

    /// The name of a symbol.
    #[inline]
    pub fn symbol(&self, value: Value) -> Option<&str> {
        match self.node(value) {
            Node::Text(Text::Symbol, name) => Some(name),
            _ => None,
        }
    }

    /// The arguments of `value`, if it is a compound term with this constructor and `N` arguments.
    #[inline]
    pub fn arguments<const N: usize>(&self, value: Value, constructor: Value) -> Option<[Value; N]> {
        match self.node(value) {
            Node::Compound(found, arguments) if found == constructor => arguments.try_into().ok(),
            _ => None,
        }
    }

    /// The items of a list, as far as it is one.
    #[inline]
    pub fn items(&self, mut list: Value) -> impl Iterator<Item = Value> + '_ {
        std::iter::from_fn(move || {
            let [item, rest] = self.arguments(list, Value::CONS)?;
            list = rest;
            Some(item)
        })
    }

    /// Every term in the table, each after the terms inside it.
    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value> + use<> {
        let count = self.entries.len() + self.young.count();
        (0..count as u32).map(Value::entry)
    }

    /// Roughly how many bytes the settled terms take.
    #[inline]
    pub fn bytes(&self) -> usize {
        /// A slot, and about one that is free.
        const SLOT_BYTES: usize = 16;
        let entry_bytes = self.entries.len() * (size_of::<TermEntry>() + SLOT_BYTES);
        entry_bytes + self.text.len() + size_of_val(self.cells.as_slice())
    }
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

/// In the copy, every term is settled.
impl Clone for Terms {
    fn clone(&self) -> Self {
        let mut copy = Self {
            entries: self.entries.clone(),
            text: self.text.clone(),
            cells: self.cells.clone(),
            slots: self.slots.clone(),
            young: Box::default(),
            young_index: Mutex::default(),
            hasher: self.hasher.clone(),
            seeds: self.seeds,
        };
        copy.adopt(&self.young);
        copy
    }
}
