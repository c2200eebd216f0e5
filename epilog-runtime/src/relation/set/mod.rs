//! A set of values that picks its own layout.

mod bulk;
mod members;
mod retired;
mod single;

pub use bulk::Buffer;
pub use members::Members;
use once_cell::race::OnceBox;
pub(crate) use retired::retiring;

use super::prefetch;
use crate::Value;

/// Marks a free place. It is never a member, since relations hold only ground terms.
const FREE: Value = Value::ANY;
const FEW: usize = 7;
/// Up to this many members, comparing them all at once beats hashing.
const SCANNED: usize = 32;

/// A set of values: inline while tiny, then a list or a hash table, or a bitset whenever that is about as small.
#[derive(Clone, Debug)]
pub struct Set(Layout);

#[derive(Clone, Debug)]
enum Layout {
    Few {
        len: u8,
        items: [Value; FEW],
    },
    /// The members come first, and the capacity is a multiple of eight. A long list is made only in bulk, and
    /// most are only ever walked, so it gets its `table` when it is first probed.
    List {
        len: u32,
        items: Box<[Value]>,
        table: OnceBox<Box<[Value]>>,
    },
    /// Linear probing, at most three quarters full. The capacity is a power of two.
    Hash {
        len: u32,
        items: Box<[Value]>,
    },
    /// Word `i` covers the 64 values from `64 * (first + i)`.
    Bits {
        len: u32,
        first: u32,
        words: Box<[u64]>,
    },
}

/// A set's storage, for copying in bulk.
pub(crate) enum Raw<'a> {
    Values(&'a [Value]),
    /// Members with [`Value::ANY`] between them.
    Scattered(&'a [Value]),
    Words(u32, &'a [u64]),
}

impl Default for Set {
    fn default() -> Self {
        Self::new()
    }
}

#[inline]
fn home(value: Value, capacity: usize) -> usize {
    (u64::from(value.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (capacity - 1)
}

/// The place of `value` in a hash table, or the free place where it belongs.
#[inline]
fn probe(items: &[Value], value: Value) -> usize {
    let mut place = home(value, items.len());
    while items[place] != value && items[place] != FREE {
        place = (place + 1) & (items.len() - 1);
    }
    place
}

/// A hash table of distinct values, with room for `len`.
fn table_of(values: impl Iterator<Item = Value>, len: usize) -> Box<[Value]> {
    let mut items = vec![FREE; (len * 3 / 2).next_power_of_two()];
    for value in values {
        let place = probe(&items, value);
        items[place] = value;
    }
    items.into()
}

/// A search without early exit, which compiles to vector instructions.
#[inline(always)]
fn among<const N: usize>(items: &[Value; N], value: Value) -> bool {
    items.iter().fold(false, |found, &item| found | (item == value))
}

#[inline(always)]
fn listed(items: &[Value], value: Value) -> bool {
    items.as_chunks::<8>().0.iter().fold(false, |found, chunk| found | among(chunk, value))
}

/// Looks at eight places at once, which nearly always settles it without a branch that is hard to predict.
#[inline(always)]
fn hashed(items: &[Value], value: Value) -> bool {
    match items[home(value, items.len())..].first_chunk::<8>() {
        Some(window) if among(window, FREE) => among(window, value),
        _ => items[probe(items, value)] == value,
    }
}

#[inline(always)]
fn marked(first: u32, words: &[u64], value: Value) -> bool {
    words.get((value.0 / 64).wrapping_sub(first) as usize).is_some_and(|word| word >> (value.0 % 64) & 1 != 0)
}

/// The hash table of a long list.
#[inline]
fn table_for<'a>(members: &[Value], table: &'a OnceBox<Box<[Value]>>) -> &'a [Value] {
    table.get_or_init(|| Box::new(table_of(members.iter().copied(), members.len() * 5 / 4)))
}

fn bounds(values: impl Iterator<Item = Value>) -> (Value, Value) {
    let (least, greatest) =
        values.fold((u32::MAX, 0), |(least, greatest), v| (least.min(v.0), greatest.max(v.0)));
    (Value(least), Value(greatest))
}

impl Set {
    /// The empty set.
    pub const fn new() -> Self {
        Self(Layout::Few { len: 0, items: [FREE; FEW] })
    }

    #[inline]
    pub(crate) fn of_one(value: Value) -> Self {
        Self(Layout::Few { len: 1, items: std::array::from_fn(|at| if at == 0 { value } else { FREE }) })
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
        match self.0 {
            Layout::Few { len, .. } => len as usize,
            Layout::List { len, .. } | Layout::Hash { len, .. } | Layout::Bits { len, .. } => len as usize,
        }
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        // No other layout is ever left empty.
        matches!(self.0, Layout::Few { len: 0, .. })
    }

    /// The bytes that it holds outside itself.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        match &self.0 {
            Layout::Few { .. } => 0,
            Layout::List { items, .. } | Layout::Hash { items, .. } => size_of_val(&**items),
            Layout::Bits { words, .. } => size_of_val(&**words),
        }
    }

    /// Whether a ground value is a member.
    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        match &self.0 {
            Layout::Few { items, .. } => among(items, value),
            Layout::Bits { first, words, .. } => marked(*first, words, value),
            Layout::List { .. } | Layout::Hash { .. } => self.contains_sparse(value),
        }
    }

    /// The same, for a set that is probed only this once.
    #[inline]
    pub(crate) fn contains_unindexed(&self, value: Value) -> bool {
        if let Layout::List { items, .. } = &self.0 { listed(items, value) } else { self.contains(value) }
    }

    /// Asks the processor to fetch its members, which will be needed soon.
    #[inline]
    pub(crate) fn prefetch(&self) {
        match &self.0 {
            Layout::List { items, .. } => prefetch(items.as_ptr()),
            Layout::Bits { words, .. } => prefetch(words.as_ptr()),
            Layout::Few { .. } | Layout::Hash { .. } => {}
        }
    }

    fn contains_sparse(&self, value: Value) -> bool {
        match &self.0 {
            Layout::List { len, items, table } if items.len() > SCANNED => {
                hashed(table_for(&items[..*len as usize], table), value)
            }
            Layout::List { items, .. } => listed(items, value),
            Layout::Hash { items, .. } => hashed(items, value),
            Layout::Few { .. } | Layout::Bits { .. } => self.contains(value),
        }
    }

    #[inline]
    pub(crate) fn raw(&self) -> Raw<'_> {
        match &self.0 {
            Layout::Few { len, items } => Raw::Values(&items[..*len as usize]),
            Layout::List { len, items, .. } => Raw::Values(&items[..*len as usize]),
            Layout::Hash { items, .. } => Raw::Scattered(items),
            Layout::Bits { first, words, .. } => Raw::Words(*first, words),
        }
    }

    /// The first places of its storage, which hold all the members if they are few.
    #[inline]
    pub(crate) fn first_places(&self) -> &[Value; FEW] {
        match &self.0 {
            Layout::Few { items, .. } => items,
            Layout::List { items, .. } => items.first_chunk().unwrap_or(&[FREE; FEW]),
            Layout::Hash { .. } | Layout::Bits { .. } => &[FREE; FEW],
        }
    }

    /// The members, in no particular order.
    #[inline]
    pub fn iter(&self) -> Members<'_> {
        match self.raw() {
            Raw::Values(items) | Raw::Scattered(items) => Members::of_items(items),
            Raw::Words(first, words) => Members::of_words(first, words),
        }
    }
}
