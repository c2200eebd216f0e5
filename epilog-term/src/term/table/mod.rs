//! The table that gives each distinct term one [`Value`].

mod young;

use std::hash::{BuildHasher, Hasher};
use std::sync::Mutex;

use foldhash::fast::RandomState;

use self::young::{Young, YoungIndex};
use super::Value;
use super::slots::{Slots, prefetch};
use super::window::{WIDTH, Window};

/// What follows the last text, so that a whole window can be read at any.
const PADDING: &str = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
/// How many terms are looked up side by side, so that their waits for memory overlap.
const ABREAST: usize = 64;

/// The kinds of constant, in the standard order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Text {
    /// A number as it was spelled, unless that is how a small integer is spelled.
    Number,
    /// A name.
    Symbol,
    /// A string, without its quotes or escapes.
    String,
}

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node<'a> {
    /// An integer that needs no table.
    Small(i64),
    /// Any other constant.
    Text(Text, &'a str),
    /// A constructor, which is a symbol, and its arguments.
    Compound(Value, &'a [Value]),
    /// A blank, or an argument that a rule left unbound.
    Unbound,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text(Text),
    /// `open` says that something inside is unbound.
    Compound {
        open: bool,
    },
}

#[derive(Clone, Copy)]
struct Entry {
    /// The lower bits of its place in the text or the cells, and the upper.
    low: u32,
    high: u16,
    len: u32,
    hash: u32,
    kind: Kind,
}

impl Entry {
    #[inline]
    fn start(&self) -> usize {
        (u64::from(self.low) | u64::from(self.high) << 32) as usize
    }
}

/// The terms of one state.
///
/// Readers add terms through `&mut self`, straight into flat storage. Evaluation, which may run on many threads,
/// adds them through `&self` to a side list, which the next `&mut self` call folds in. Values never change.
pub struct Terms {
    entries: Vec<Entry>,
    text: String,
    /// For each compound term, its constructor and then its arguments.
    cells: Vec<Value>,
    slots: Slots,
    young: Box<boxcar::Vec<Young>>,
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
            entries: Vec::new(),
            text: PADDING.into(),
            cells: Vec::new(),
            slots: Slots::default(),
            young: Box::default(),
            young_index: Mutex::default(),
            seeds: [0, 1].map(|number| hasher.hash_one(number)),
            hasher,
        };
        terms.add(Node::Text(Text::Symbol, "[]"));
        terms.add(Node::Text(Text::Symbol, "!"));
        terms
    }

    /// What a value stands for.
    #[inline]
    pub fn node(&self, value: Value) -> Node<'_> {
        match (self.entries.get(value.index()), value.as_small()) {
            (Some(entry), _) => self.settled(entry),
            (None, Some(integer)) => Node::Small(integer),
            (None, None) => self.young_node(value),
        }
    }

    #[inline]
    fn settled(&self, entry: &Entry) -> Node<'_> {
        let range = entry.start()..entry.start() + entry.len as usize;
        match entry.kind {
            Kind::Text(kind) => Node::Text(kind, &self.text[range]),
            Kind::Compound { .. } => Node::Compound(self.cells[range.start - 1], &self.cells[range]),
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

    /// Whether nothing in the term is unbound.
    #[inline]
    pub fn is_ground(&self, value: Value) -> bool {
        match self.entries.get(value.index()) {
            Some(entry) => entry.kind != Kind::Compound { open: true },
            None if value.as_small().is_some() => true,
            None => !matches!(self.young(value), None | Some(Young::Compound { open: true, .. })),
        }
    }

    #[inline(always)]
    fn hash(&self, node: Node<'_>) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        match node {
            Node::Text(_, text) if text.len() < WIDTH => {
                return Window::of_short(text.as_bytes()).hash(self.seeds);
            }
            Node::Text(_, text) => hasher.write(text.as_bytes()),
            Node::Compound(constructor, arguments) => {
                hasher.write_u32(constructor.0);
                arguments.iter().for_each(|argument| hasher.write_u32(argument.0));
            }
            Node::Small(_) | Node::Unbound => {}
        }
        hasher.finish() as u32
    }

    /// The value of a term in flat storage, or else the place for it among the slots.
    #[inline(always)]
    fn search(&self, hash: u32, node: Node<'_>) -> Result<Value, usize> {
        let mut probe = self.slots.probe(hash);
        for value in probe.by_ref() {
            if self.is(value, node) {
                return Ok(value);
            }
        }
        Err(probe.place())
    }

    #[inline(always)]
    fn is(&self, value: Value, node: Node<'_>) -> bool {
        let Some(entry) = self.entries.get(value.index()) else { return false };
        match node {
            Node::Text(kind, text) => {
                entry.kind == Kind::Text(kind)
                    && same_bytes(
                        &self.text.as_bytes()[entry.start()..][..entry.len as usize],
                        text.as_bytes(),
                    )
            }
            _ => self.settled(entry) == node,
        }
    }

    #[inline]
    fn kind(&self, node: Node<'_>) -> Kind {
        match node {
            Node::Text(kind, _) => Kind::Text(kind),
            Node::Compound(_, inner) => Kind::Compound { open: !inner.iter().all(|&v| self.is_ground(v)) },
            Node::Small(_) | Node::Unbound => Kind::Compound { open: false },
        }
    }

    /// The value of a term, added if it is new. This is the quick way, for readers of data.
    ///
    /// A [`Text::Number`] must not be spelled as a small integer is: [`Node::Small`] takes any `i64`.
    #[inline(always)]
    pub fn add(&mut self, node: Node<'_>) -> Value {
        match node {
            Node::Small(integer) => return self.integer(integer),
            Node::Unbound => return Value::ANY,
            Node::Text(..) | Node::Compound(..) => {}
        }
        self.settle();
        let hash = self.hash(node);
        self.search(hash, node).unwrap_or_else(|place| self.push(place, hash, node))
    }

    /// As [`Terms::add`] for a symbol that fits in a window. `name` is its text again, for when it is new.
    #[inline(always)]
    pub(crate) fn add_short<'t>(&mut self, key: Window, len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.settle();
        let hash = key.hash(self.seeds);
        let mut probe = self.slots.probe(hash);
        for value in probe.by_ref() {
            if let Some(entry) = self.entries.get(value.index())
                && (entry.kind == Kind::Text(Text::Symbol)) & (entry.len as usize == len)
                && Window::at(self.text.as_bytes(), entry.start()).prefix(len) == key
            {
                return value;
            }
        }
        self.push_text(probe.place(), hash, Text::Symbol, name())
    }

    /// As [`Terms::add`] for each of many constants, and much quicker in a large table.
    pub fn add_all(&mut self, nodes: &[Node<'_>], values: &mut [Value]) {
        self.find_all(nodes, values);
        for (&node, value) in nodes.iter().zip(values).filter(|(_, value)| **value == Value::ANY) {
            *value = self.add(node);
        }
    }

    /// The values of many constants. It may give [`Value::ANY`] for any, and does for those that are not here.
    pub fn find_all(&self, nodes: &[Node<'_>], values: &mut [Value]) {
        // Each loop asks for the memory that the next will read.
        for (nodes, values) in nodes.chunks(ABREAST).zip(values.chunks_mut(ABREAST)) {
            let mut hashes = [0; ABREAST];
            for (hash, &node) in hashes.iter_mut().zip(nodes) {
                *hash = self.hash(node);
                self.slots.prefetch(*hash);
            }
            for (value, &hash) in values.iter_mut().zip(&hashes) {
                *value = self.slots.probe(hash).next().unwrap_or(Value::NIL);
                prefetch(&self.entries, value.index());
            }
            for entry in values.iter().filter_map(|value| self.entries.get(value.index())) {
                prefetch(self.text.as_bytes(), entry.start());
                prefetch(self.text.as_bytes(), entry.start() + entry.len as usize);
            }
            for (value, &node) in values.iter_mut().zip(nodes) {
                *value = if self.is(*value, node) { *value } else { Value::ANY };
            }
        }
    }

    #[inline]
    fn push(&mut self, place: usize, hash: u32, node: Node<'_>) -> Value {
        match node {
            Node::Text(kind, text) => self.push_text(place, hash, kind, text),
            Node::Compound(constructor, arguments) => {
                self.cells.push(constructor);
                self.cells.extend_from_slice(arguments);
                self.enter(place, hash, self.kind(node), self.cells.len() - arguments.len()..self.cells.len())
            }
            Node::Small(_) | Node::Unbound => Value::ANY,
        }
    }

    fn push_text(&mut self, place: usize, hash: u32, kind: Text, text: &str) -> Value {
        let start = self.text.len() - PADDING.len();
        self.text.truncate(start);
        self.text.push_str(text);
        self.text.push_str(PADDING);
        self.enter(place, hash, Kind::Text(kind), start..start + text.len())
    }

    #[inline(always)]
    fn enter(&mut self, place: usize, hash: u32, kind: Kind, range: std::ops::Range<usize>) -> Value {
        let (value, start) = (Value::entry(self.entries.len() as u32), range.start as u64);
        self.entries.push(Entry {
            low: start as u32,
            high: (start >> 32) as u16,
            len: range.len() as u32,
            hash,
            kind,
        });
        self.slots.insert(place, hash, value);
        value
    }

    /// The value of an integer of any size.
    #[inline]
    pub fn integer(&self, integer: i64) -> Value {
        Value::small(integer).unwrap_or_else(|| self.intern(Node::Text(Text::Number, &integer.to_string())))
    }

    /// The value of a compound term.
    #[inline]
    pub fn compound(&self, constructor: Value, arguments: &[Value]) -> Value {
        self.intern(Node::Compound(constructor, arguments))
    }

    /// The list of these items, ending in `rest`.
    pub fn list(&self, items: &[Value], rest: Value) -> Value {
        items.iter().rev().fold(rest, |rest, &item| self.compound(Value::CONS, &[item, rest]))
    }

    /// The items of a list, as far as it is one.
    pub fn items(&self, mut list: Value) -> impl Iterator<Item = Value> + '_ {
        std::iter::from_fn(move || {
            let [item, rest] = self.arguments(list, Value::CONS)?;
            list = rest;
            Some(item)
        })
    }

    /// Drops all but the first `len` terms, which must be settled. Their values will be given to other terms.
    pub fn truncate(&mut self, len: usize) {
        if !self.young.is_empty() {
            self.discard_young();
        }
        let (mut text, mut cells) = (self.text.len() - PADDING.len(), self.cells.len());
        for (index, entry) in self.entries.iter().enumerate().skip(len).rev() {
            self.slots.remove(entry.hash, Value::entry(index as u32));
            match entry.kind {
                Kind::Text(_) => text = entry.start(),
                Kind::Compound { .. } => cells = entry.start() - 1,
            }
        }
        self.entries.truncate(len);
        self.cells.truncate(cells);
        self.text.truncate(text);
        self.text.push_str(PADDING);
    }

    /// Every term in the table, each after the terms inside it.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value> + use<> {
        (0..(self.entries.len() + self.young.count()) as u32).map(Value::entry)
    }

    /// Roughly how many bytes the settled terms take.
    pub fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 16) + self.text.len() + size_of_val(&self.cells[..])
    }
}

/// Most names are short enough for a few loads, which beat a call to `memcmp`.
#[inline(always)]
fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    fn ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        (left.first_chunk::<N>() == right.first_chunk()) & (left.last_chunk::<N>() == right.last_chunk())
    }
    left.len() == right.len()
        && match left.len() {
            2..4 => ends::<2>(left, right),
            4..8 => ends::<4>(left, right),
            8..16 => ends::<8>(left, right),
            16..32 => ends::<16>(left, right),
            _ => left == right,
        }
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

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
