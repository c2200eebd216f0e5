//! From a term to its value, among the settled terms.

use std::hash::{BuildHasher, Hasher};

use super::Terms;
use super::entry::EntryKind;
use super::slots::{Vacancy, prefetch};
use crate::term::node::{Node, Text};
use crate::term::value::Value;
use crate::term::window::{WIDTH, Window};

/// How many terms are looked up side by side, so that their waits for memory overlap.
const ABREAST: usize = 64;

impl Terms {
    /// The hash of a term. Constants of different kinds that are spelled alike share one.
    #[inline(always)]
    pub(super) fn hash(&self, node: Node<'_>) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        match node {
            // As for the window that a reader has in hand.
            Node::Text(_, text) if text.len() < WIDTH => {
                return Window::of_short(text.as_bytes()).hash(self.seeds);
            }
            Node::Text(_, text) => hasher.write(text.as_bytes()),
            Node::Compound(constructor, arguments) => {
                hasher.write_u32(constructor.0);
                for argument in arguments {
                    hasher.write_u32(argument.0);
                }
            }
            // They have no entry, so a search finds nothing under any hash.
            Node::Small(_) | Node::Unbound => {}
        }
        hasher.finish() as u32
    }

    /// The value of a settled term, or else the slot for it.
    #[inline(always)]
    pub(super) fn search(&self, hash: u32, node: Node<'_>) -> Result<Value, Vacancy> {
        let mut probe = self.slots.probe(hash);
        for value in probe.by_ref() {
            if self.is_settled_as(value, node) {
                return Ok(value);
            }
        }
        Err(probe.vacancy())
    }

    /// As [`Terms::search`], for a symbol of `len` bytes that fits in a window.
    #[inline(always)]
    pub(super) fn search_short(&self, hash: u32, name: Window, len: usize) -> Result<Value, Vacancy> {
        let mut probe = self.slots.probe(hash);
        for value in probe.by_ref() {
            let entry = &self.entries[value.entry_id()];
            // One branch for both tests, which nearly always pass.
            let is_alike = (entry.kind == EntryKind::Text(Text::Symbol)) & (entry.len() == len);
            if is_alike && Window::at(self.text.as_bytes(), entry.start()).prefix(len) == name {
                return Ok(value);
            }
        }
        Err(probe.vacancy())
    }

    /// Whether a value from the slots stands for a node.
    #[inline(always)]
    fn is_settled_as(&self, value: Value, node: Node<'_>) -> bool {
        let entry = &self.entries[value.entry_id()];
        match node {
            Node::Text(kind, text) => {
                // Bytes can be sliced without a check for the boundaries of characters.
                let spelling = || &self.text.as_bytes()[entry.start()..][..entry.len()];
                entry.kind == EntryKind::Text(kind) && same_bytes(spelling(), text.as_bytes())
            }
            _ => self.settled_node(entry) == node,
        }
    }

    /// The values of many constants. It may give [`Value::ANY`] for any, and does for those that are not here.
    pub fn find_all(&self, nodes: &[Node<'_>], values: &mut [Value]) {
        assert!(nodes.len() <= values.len(), "there is a place for the value of each node");
        for (nodes, values) in nodes.chunks(ABREAST).zip(values.chunks_mut(ABREAST)) {
            self.find_abreast(nodes, values);
        }
    }

    /// Each loop asks for the memory that the next will read. Only the first value under each hash is tried.
    #[inline(always)]
    fn find_abreast(&self, nodes: &[Node<'_>], values: &mut [Value]) {
        let mut hashes = [0; ABREAST];
        for (hash, &node) in hashes.iter_mut().zip(nodes) {
            *hash = self.hash(node);
            self.slots.prefetch(*hash);
        }
        for (value, &hash) in values.iter_mut().zip(&hashes) {
            // With nothing under the hash, any entry will do: the last loop finds that it is the wrong one.
            *value = self.slots.probe(hash).next().unwrap_or(Value::NIL);
            prefetch(&self.entries.raw, value.index());
        }
        for value in &*values {
            let text = self.entries[value.entry_id()].range();
            prefetch(self.text.as_bytes(), text.start);
            prefetch(self.text.as_bytes(), text.end);
        }
        for (value, &node) in values.iter_mut().zip(nodes) {
            *value = if self.is_settled_as(*value, node) { *value } else { Value::ANY };
        }
    }
}

/// Most names are short enough for a few loads, which beat a call to `memcmp`.
#[inline(always)]
fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    match left.len() {
        2..4 => same_ends::<2>(left, right),
        4..8 => same_ends::<4>(left, right),
        8..16 => same_ends::<8>(left, right),
        16..32 => same_ends::<16>(left, right),
        _ => left == right,
    }
}

/// Whether the first `N` bytes agree, and the last.
#[inline]
fn same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
    (left.first_chunk::<N>() == right.first_chunk()) & (left.last_chunk::<N>() == right.last_chunk())
}
