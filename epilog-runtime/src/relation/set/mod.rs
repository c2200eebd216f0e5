//! A set of values that picks its own layout.
//!
//! [`SetLayout`] explains the layouts. This file reads a set, `single` and `growth` change it, and `overlap` compares
//! two. Each loop is specialised to a layout and, where it can be, free of branches.

pub(super) mod bitset;
mod growth;
mod members;
mod overlap;
mod places;
mod retired;
mod single;

use bitset::Bitset;
pub use members::Members;
use once_cell::race::OnceBox;
pub use overlap::Buffer;
use places::{FREE, is_among, list_has, new_table, table_has};
pub(super) use retired::retiring;

use super::memory::prefetch;
use crate::Value;

/// The most members that a set holds inside itself.
pub(super) const INLINE_MEMBERS: usize = 7;

/// A list with up to this many places is short: comparing them all at once beats hashing.
const SHORT_LIST: usize = 32;

/// A set of ground values: inline while tiny, then a list or a hash table, or a bitset whenever that is about as
/// small.
#[derive(Clone, Debug)]
pub struct Set {
    layout: SetLayout,
}

const _: () = assert!(size_of::<Set>() == 32, "two sets share a cache line");

/// The ways to hold a set. In each, `len` is the number of members, and a place without one holds [`FREE`].
///
/// A set gets a new layout when it outgrows its storage, and never shrinks, except that an empty set is always
/// `Inline`.
#[derive(Clone, Debug)]
enum SetLayout {
    /// The members come first. There is no allocation.
    Inline { len: u8, places: [Value; INLINE_MEMBERS] },
    /// The members come first, and the number of places is a multiple of [`places::LANES`].
    ///
    /// A list that is not [short](SHORT_LIST) is made only in bulk, and most are only ever walked. So it gets its
    /// hash `table` when it is first searched, and becomes `Hash` when a single member comes or goes.
    List { len: u32, places: Box<[Value]>, table: OnceBox<Box<[Value]>> },
    /// Linear probing, at most three quarters full. The number of places is a power of two.
    Hash { len: u32, places: Box<[Value]> },
    /// A [`Bitset`], for members that lie so close together that there is about one to a word or more.
    Bits { len: u32, first: u32, words: Box<[u64]> },
}

/// A set's storage, for work in bulk.
pub(super) enum SetContents<'a> {
    /// The members and nothing else.
    Packed(&'a [Value]),
    /// The members, with [`Value::ANY`] between them.
    Scattered(&'a [Value]),
    Bits(Bitset<'a>),
}

impl Default for Set {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

/// The hash table of a long list, which is built on first use.
#[inline]
fn table_of_list<'a>(members: &[Value], table: &'a OnceBox<Box<[Value]>>) -> &'a [Value] {
    table.get_or_init(|| {
        let room = members.len() + members.len() / 4;
        Box::new(new_table(members.iter().copied(), room))
    })
}

impl Set {
    /// The empty set.
    #[inline]
    pub const fn new() -> Self {
        Self { layout: SetLayout::Inline { len: 0, places: [FREE; INLINE_MEMBERS] } }
    }

    #[inline]
    pub(super) fn of_one(value: Value) -> Self {
        let mut places = [FREE; INLINE_MEMBERS];
        places[0] = value;
        Self { layout: SetLayout::Inline { len: 1, places } }
    }

    /// The empty set, for as long as anyone needs it.
    #[inline]
    pub(crate) fn empty() -> &'static Self {
        static EMPTY: Set = Set::new();
        &EMPTY
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        match self.layout {
            SetLayout::Inline { len, .. } => len as usize,
            SetLayout::List { len, .. } | SetLayout::Hash { len, .. } | SetLayout::Bits { len, .. } => {
                len as usize
            }
        }
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        let is_empty = matches!(self.layout, SetLayout::Inline { len: 0, .. });
        debug_assert!(is_empty || self.len() != 0, "an empty set is inline");
        is_empty
    }

    /// The bytes that it holds outside itself.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        match &self.layout {
            SetLayout::Inline { .. } => 0,
            SetLayout::List { places, .. } | SetLayout::Hash { places, .. } => size_of_val(&**places),
            SetLayout::Bits { words, .. } => size_of_val(&**words),
        }
    }

    /// Whether it holds its members inside itself.
    #[inline]
    pub(super) fn is_inline(&self) -> bool {
        matches!(self.layout, SetLayout::Inline { .. })
    }

    /// Whether a ground value is a member.
    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        match &self.layout {
            SetLayout::Inline { places, .. } => is_among(places, value),
            SetLayout::Bits { first, words, .. } => Bitset { first: *first, words }.contains(value),
            SetLayout::List { .. } | SetLayout::Hash { .. } => self.contains_sparse(value),
        }
    }

    /// The part of [`Set::contains`] that is too large to copy into every join loop.
    #[inline(never)]
    fn contains_sparse(&self, value: Value) -> bool {
        match &self.layout {
            SetLayout::List { len, places, table } if places.len() > SHORT_LIST => {
                table_has(table_of_list(&places[..*len as usize], table), value)
            }
            SetLayout::List { places, .. } => list_has(places, value),
            SetLayout::Hash { places, .. } => table_has(places, value),
            SetLayout::Inline { .. } | SetLayout::Bits { .. } => self.contains(value),
        }
    }

    /// As [`Set::contains`], for a set that is searched only this once and so is not worth a hash table.
    #[inline]
    pub(super) fn contains_unindexed(&self, value: Value) -> bool {
        match &self.layout {
            SetLayout::List { places, .. } => list_has(places, value),
            _ => self.contains(value),
        }
    }

    /// Asks the processor to fetch its members, which will be needed soon.
    #[inline]
    pub(super) fn prefetch(&self) {
        match &self.layout {
            SetLayout::List { places, .. } => prefetch(places.as_ptr()),
            SetLayout::Bits { words, .. } => prefetch(words.as_ptr()),
            // The one came with the set itself, and the other is not read from its start.
            SetLayout::Inline { .. } | SetLayout::Hash { .. } => {}
        }
    }

    #[inline]
    pub(super) fn contents(&self) -> SetContents<'_> {
        match &self.layout {
            SetLayout::Inline { len, places } => SetContents::Packed(&places[..*len as usize]),
            SetLayout::List { len, places, .. } => SetContents::Packed(&places[..*len as usize]),
            SetLayout::Hash { places, .. } => SetContents::Scattered(places),
            SetLayout::Bits { first, words, .. } => SetContents::Bits(Bitset { first: *first, words }),
        }
    }

    /// The first places of a set whose contents are [packed](SetContents::Packed), free ones included.
    #[inline]
    pub(super) fn first_places(&self) -> &[Value; INLINE_MEMBERS] {
        match &self.layout {
            SetLayout::Inline { places, .. } => places,
            SetLayout::List { places, .. } => {
                places.first_chunk().expect("a list has more places than an inline set")
            }
            SetLayout::Hash { .. } | SetLayout::Bits { .. } => unreachable!("the contents are packed"),
        }
    }

    /// The members, in no particular order.
    #[inline]
    pub fn iter(&self) -> Members<'_> {
        match self.contents() {
            SetContents::Packed(places) | SetContents::Scattered(places) => Members::of_places(places),
            SetContents::Bits(bitset) => Members::of_bitset(bitset),
        }
    }
}
