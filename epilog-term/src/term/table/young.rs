//! Terms that are made while rules run, and wait in a side list to be folded into the table.

use std::sync::{Mutex, PoisonError};

use smallvec::SmallVec;

use super::{Kind, Node, Slots, Terms, Text, Value};

/// A term made through a shared reference.
pub(super) enum Young {
    Text(Text, Box<str>),
    Compound { open: bool, constructor: Value, arguments: SmallVec<[Value; 4]> },
}

#[derive(Default)]
pub(super) struct YoungIndex {
    slots: Slots,
    bytes: usize,
}

impl Young {
    fn node(&self) -> Node<'_> {
        match self {
            Self::Text(kind, text) => Node::Text(*kind, text),
            Self::Compound { constructor, arguments, .. } => Node::Compound(*constructor, arguments),
        }
    }
}

impl Terms {
    pub(super) fn young(&self, value: Value) -> Option<&Young> {
        if value.is_unbound() { None } else { self.young.get(value.index() - self.entries.len()) }
    }

    pub(super) fn young_node(&self, value: Value) -> Node<'_> {
        self.young(value).map_or(Node::Unbound, Young::node)
    }

    fn search_young(&self, index: &YoungIndex, hash: u32, node: Node<'_>) -> Result<Value, usize> {
        let mut probe = index.slots.probe(hash);
        probe.find(|&value| self.young_node(value) == node).ok_or_else(|| probe.place())
    }

    /// The value of a term, added if it is new. See [`Terms::add`] for numbers.
    pub fn intern(&self, node: Node<'_>) -> Value {
        let hash = self.hash(node);
        if let Ok(value) = self.search(hash, node) {
            return value;
        }
        let open = self.kind(node) == Kind::Compound { open: true };
        let (young, bytes) = match node {
            Node::Small(integer) => return self.integer(integer),
            Node::Unbound => return Value::ANY,
            Node::Text(kind, text) => (Young::Text(kind, text.into()), text.len()),
            Node::Compound(constructor, inner) => (
                Young::Compound { open, constructor, arguments: SmallVec::from_slice(inner) },
                size_of_val(inner),
            ),
        };
        let mut index = self.young_index.lock().unwrap_or_else(PoisonError::into_inner);
        let place = match self.search_young(&index, hash, node) {
            Ok(value) => return value,
            Err(place) => place,
        };
        let value = Value::entry((self.entries.len() + self.young.push(young)) as u32);
        index.slots.insert(place, hash, value);
        // The entry, its slot, its allocation's header, and its copy when it is folded in.
        index.bytes += 2 * bytes + 128;
        value
    }

    /// The value of a constant or compound term, if it is in the table.
    pub fn find(&self, node: Node<'_>) -> Option<Value> {
        let hash = self.hash(node);
        let index = || self.young_index.lock().unwrap_or_else(PoisonError::into_inner);
        self.search(hash, node).or_else(|_| self.search_young(&index(), hash, node)).ok()
    }

    /// Folds the terms made through `&self` into flat storage.
    #[inline]
    pub fn settle(&mut self) {
        if !self.young.is_empty() {
            self.fold_young();
        }
    }

    /// Drops the terms made through `&self` since the last [`Terms::settle`]. Their values mean nothing afterwards.
    pub fn discard_young(&mut self) {
        (self.young, self.young_index) = Default::default();
    }

    #[cold]
    fn fold_young(&mut self) {
        let young = std::mem::take(&mut self.young);
        self.young_index = Mutex::default();
        self.adopt(&young);
    }

    pub(super) fn adopt(&mut self, young: &boxcar::Vec<Young>) {
        for (_, term) in young.iter() {
            let hash = self.hash(term.node());
            self.push(self.slots.vacancy(hash), hash, term.node());
        }
    }

    /// Roughly how many bytes the terms made since the last [`Terms::settle`] take.
    pub fn young_bytes(&self) -> usize {
        // Every thread asks often, and most rules make no terms.
        if self.young.is_empty() {
            return 0;
        }
        self.young_index.lock().unwrap_or_else(PoisonError::into_inner).bytes
    }
}
