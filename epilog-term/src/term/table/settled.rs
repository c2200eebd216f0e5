//! Adding terms to flat storage, and taking the newest away again.

use std::ops::Range;

use super::entry::{EntryKind, TermEntry, YoungTerm};
use super::slots::Vacancy;
use super::{PADDING, Terms};
use crate::term::node::{Node, Text};
use crate::term::value::{EntryId, Value};
use crate::term::window::Window;

impl Terms {
    /// The value of a term, added if it is new. This is the quick way, for readers of data.
    ///
    /// A [`Text::Number`] must not be spelled as a small integer is: [`Node::Small`] takes any `i64`.
    #[inline(always)]
    pub fn add(&mut self, node: Node<'_>) -> Value {
        match node {
            Node::Small(integer) => self.integer(integer),
            Node::Unbound => Value::ANY,
            Node::Text(..) | Node::Compound(..) => {
                self.settle();
                let hash = self.hash(node);
                self.search(hash, node).unwrap_or_else(|vacancy| self.push(vacancy, hash, node))
            }
        }
    }

    /// As [`Terms::add`], for callers that are not worth a copy of it.
    #[inline(never)]
    pub(crate) fn add_out_of_line(&mut self, node: Node<'_>) -> Value {
        self.add(node)
    }

    /// As [`Terms::add`] for a symbol that fits in a window. `name` is its text again, for when it is new.
    #[inline(always)]
    pub(crate) fn add_short<'t>(&mut self, key: Window, len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.settle();
        let hash = key.hash(self.seeds);
        match self.search_short(hash, key, len) {
            Ok(value) => value,
            Err(vacancy) => self.push_text(vacancy, hash, Text::Symbol, name()),
        }
    }

    /// As [`Terms::add`] for each of many constants, and much quicker in a large table.
    pub fn add_all(&mut self, nodes: &[Node<'_>], values: &mut [Value]) {
        self.find_all(nodes, values);
        for (&node, value) in nodes.iter().zip(values) {
            if *value == Value::ANY {
                *value = self.add(node);
            }
        }
    }

    /// Stores a new term.
    #[inline]
    fn push(&mut self, vacancy: Vacancy, hash: u32, node: Node<'_>) -> Value {
        match node {
            Node::Text(kind, text) => self.push_text(vacancy, hash, kind, text),
            Node::Compound(constructor, arguments) => {
                self.push_compound(vacancy, hash, constructor, arguments)
            }
            Node::Small(_) | Node::Unbound => unreachable!("only texts and compound terms have entries"),
        }
    }

    fn push_text(&mut self, vacancy: Vacancy, hash: u32, kind: Text, text: &str) -> Value {
        let start = self.text.len() - PADDING.len();
        self.text.truncate(start);
        self.text.push_str(text);
        self.text.push_str(PADDING);
        self.enter(vacancy, hash, EntryKind::Text(kind), start..start + text.len())
    }

    fn push_compound(
        &mut self,
        vacancy: Vacancy,
        hash: u32,
        constructor: Value,
        arguments: &[Value],
    ) -> Value {
        let kind =
            if self.are_ground(arguments) { EntryKind::GroundCompound } else { EntryKind::OpenCompound };
        self.cells.push(constructor);
        let start = self.cells.len();
        self.cells.extend_from_slice(arguments);
        self.enter(vacancy, hash, kind, start..self.cells.len())
    }

    /// Gives an entry and a slot to a term whose text or arguments have been stored.
    #[inline(always)]
    fn enter(&mut self, vacancy: Vacancy, hash: u32, kind: EntryKind, range: Range<usize>) -> Value {
        let value = EntryId::after(self.entries.len()).value();
        self.entries.push(TermEntry::new(kind, hash, range));
        self.slots.insert(vacancy, hash, value);
        value
    }

    /// Settles young terms, which are this table's or those of the table that it is a copy of.
    pub(super) fn adopt(&mut self, young: &boxcar::Vec<YoungTerm>) {
        for (_, term) in young {
            let node = term.node();
            let hash = self.hash(node);
            self.push(self.slots.vacancy(hash), hash, node);
        }
    }

    /// Drops all but the first `len` terms, which must be settled. Their values will be given to other terms.
    pub fn truncate(&mut self, len: usize) {
        assert!(len <= self.entries.len(), "the terms to keep are settled");
        if !self.young.is_empty() {
            self.discard_young();
        }
        let mut text_end = self.text.len() - PADDING.len();
        let mut cells_end = self.cells.len();
        for (id, entry) in self.entries.iter_enumerated().skip(len).rev() {
            self.slots.remove(entry.hash, id.value());
            match entry.kind {
                EntryKind::Text(_) => text_end = entry.start(),
                // The constructor comes before the start.
                EntryKind::GroundCompound | EntryKind::OpenCompound => cells_end = entry.start() - 1,
            }
        }
        self.entries.truncate(len);
        self.cells.truncate(cells_end);
        self.text.truncate(text_end);
        self.text.push_str(PADDING);
    }
}
