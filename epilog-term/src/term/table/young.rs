//! Terms that are made while rules run, and wait in a side list to be settled.

use std::sync::{Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use super::Terms;
use super::entry::YoungTerm;
use super::slots::{TermSlots, Vacancy};
use crate::term::node::{Node, Text};
use crate::term::value::{EntryId, Value};

/// Leads from a young term to its value. A term is added only under its lock, and can be read without it.
#[derive(Default)]
pub(super) struct YoungIndex {
    slots: TermSlots,
    bytes: usize,
}

impl Terms {
    /// The value of a term, added if it is new. See [`Terms::add`] for numbers.
    pub fn intern(&self, node: Node<'_>) -> Value {
        let hash = self.hash(node);
        if let Ok(value) = self.search(hash, node) {
            return value;
        }
        // The term is built before the lock is taken, so that other threads do not wait for the allocator.
        let young = match node {
            Node::Small(integer) => return self.integer(integer),
            Node::Unbound => return Value::ANY,
            Node::Text(kind, text) => YoungTerm::Text(kind, text.into()),
            Node::Compound(constructor, arguments) => YoungTerm::Compound {
                is_ground: self.are_ground(arguments),
                constructor,
                arguments: SmallVec::from_slice(arguments),
            },
        };
        let mut index = self.lock_young_index();
        let vacancy = match self.search_young(&index, hash, node) {
            Ok(value) => return value,
            Err(vacancy) => vacancy,
        };
        index.bytes = index.bytes.saturating_add(young.bytes());
        let older_terms = self.entries.len() + self.young.push(young);
        let value = EntryId::after(older_terms).value();
        index.slots.insert(vacancy, hash, value);
        value
    }

    /// The value of an integer of any size.
    #[inline]
    pub fn integer(&self, integer: i64) -> Value {
        Value::small(integer).unwrap_or_else(|| self.large_integer(integer))
    }

    fn large_integer(&self, integer: i64) -> Value {
        self.intern(Node::Text(Text::Number, itoa::Buffer::new().format(integer)))
    }

    /// The value of a compound term.
    #[inline]
    pub fn compound(&self, constructor: Value, arguments: &[Value]) -> Value {
        self.intern(Node::Compound(constructor, arguments))
    }

    /// The list of these items, ending in `rest`.
    pub fn list(&self, items: &[Value], rest: Value) -> Value {
        let mut list = rest;
        for &item in items.iter().rev() {
            list = self.compound(Value::CONS, &[item, list]);
        }
        list
    }

    /// The value of a constant or compound term, if it is in the table.
    pub fn find(&self, node: Node<'_>) -> Option<Value> {
        let hash = self.hash(node);
        if let Ok(value) = self.search(hash, node) {
            return Some(value);
        }
        self.search_young(&self.lock_young_index(), hash, node).ok()
    }

    fn lock_young_index(&self) -> MutexGuard<'_, YoungIndex> {
        // A panic under the lock leaves at worst a term whose value nobody has been told.
        self.young_index.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of a young term, or else the slot for it.
    fn search_young(&self, index: &YoungIndex, hash: u32, node: Node<'_>) -> Result<Value, Vacancy> {
        let mut probe = index.slots.probe(hash);
        let found = probe.find(|&value| self.young_node(value) == node);
        found.ok_or_else(|| probe.vacancy())
    }

    /// The term for a value that is neither settled nor a small integer, unless it is unbound.
    pub(super) fn young_term(&self, value: Value) -> Option<&YoungTerm> {
        if value.is_unbound() {
            return None;
        }
        let term = self.young.get(value.index() - self.entries.len());
        Some(term.expect("a value is used only with its own table, and only while its term is there"))
    }

    pub(super) fn young_node(&self, value: Value) -> Node<'_> {
        self.young_term(value).map_or(Node::Unbound, YoungTerm::node)
    }

    /// Roughly how many bytes the young terms take.
    #[inline]
    pub fn young_bytes(&self) -> usize {
        // Every thread asks often, and most rules make no terms.
        if self.young.is_empty() { 0 } else { self.young_bytes_under_lock() }
    }

    fn young_bytes_under_lock(&self) -> usize {
        self.lock_young_index().bytes
    }

    /// Moves the young terms into flat storage.
    #[inline]
    pub fn settle(&mut self) {
        if !self.young.is_empty() {
            self.settle_young();
        }
    }

    #[cold]
    fn settle_young(&mut self) {
        let young = std::mem::take(&mut self.young);
        self.young_index = Mutex::default();
        self.adopt(&young);
    }

    /// Drops the young terms. Their values mean nothing afterwards.
    pub fn discard_young(&mut self) {
        *self.young = boxcar::Vec::new();
        self.young_index = Mutex::default();
    }
}
