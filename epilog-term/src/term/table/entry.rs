//! What a table keeps for each term, settled or young.

use std::ops::Range;

use smallvec::SmallVec;

use crate::term::node::{Node, Text};
use crate::term::value::Value;

/// The kind of a term that has an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EntryKind {
    Text(Text),
    /// A compound term in which nothing is unbound.
    GroundCompound,
    /// A compound term in which something is.
    OpenCompound,
}

/// A settled term: where its text or its arguments are, in the flat storage of its table.
#[derive(Clone, Copy)]
pub(super) struct TermEntry {
    /// The start has 48 bits, in two parts so that the entry needs no padding.
    start_low: u32,
    start_high: u16,
    len: u32,
    /// Kept so that the term can be taken out of the slots.
    pub(super) hash: u32,
    pub(super) kind: EntryKind,
}

const _: () = assert!(size_of::<TermEntry>() == 16, "four entries share a cache line");

impl TermEntry {
    #[inline(always)]
    pub(super) fn new(kind: EntryKind, hash: u32, range: Range<usize>) -> Self {
        let start = range.start as u64;
        let len = u32::try_from(range.len()).expect("the length of a term fits in 32 bits");
        Self { start_low: start as u32, start_high: (start >> 32) as u16, len, hash, kind }
    }

    #[inline]
    pub(super) fn start(&self) -> usize {
        (u64::from(self.start_low) | u64::from(self.start_high) << 32) as usize
    }

    /// The number of bytes of its text, or of its arguments.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len as usize
    }

    #[inline]
    pub(super) fn range(&self) -> Range<usize> {
        self.start()..self.start() + self.len()
    }
}

/// A term that was made through a shared reference, and owns its storage until it is settled.
pub(super) enum YoungTerm {
    Text(Text, Box<str>),
    Compound { is_ground: bool, constructor: Value, arguments: SmallVec<[Value; 4]> },
}

impl YoungTerm {
    pub(super) fn node(&self) -> Node<'_> {
        match self {
            Self::Text(kind, text) => Node::Text(*kind, text),
            Self::Compound { constructor, arguments, .. } => Node::Compound(*constructor, arguments),
        }
    }

    #[inline]
    pub(super) fn is_ground(&self) -> bool {
        !matches!(self, Self::Compound { is_ground: false, .. })
    }

    /// Roughly what it costs until the end of a query: its contents twice, since settling copies them, and its
    /// entry, its slot and the header of its allocation.
    pub(super) fn bytes(&self) -> usize {
        const OVERHEAD: usize = 128;
        let contents = match self {
            Self::Text(_, text) => text.len(),
            Self::Compound { arguments, .. } => size_of_val(arguments.as_slice()),
        };
        contents.saturating_mul(2).saturating_add(OVERHEAD)
    }
}
