//! Adding many new members at once, and choosing a layout for a set that has outgrown its own.

use std::ops::Range;

use once_cell::race::OnceBox;

use super::bitset::{Bitset, WORDS_IN_ALL, mark, words_for};
use super::members::Members;
use super::places::{FREE, LANES, add_to_table, new_table, table_has_room};
use super::{INLINE_MEMBERS, SHORT_LIST, Set, SetContents, SetLayout};
use crate::Value;
use crate::relation::range::ValueRange;

/// The words of a bitset in which the caller must set the bits of the new members.
struct WidenedBitset<'a> {
    first: u32,
    words: &'a mut [u64],
}

impl Set {
    /// The set of these values, which are distinct.
    #[inline]
    pub(crate) fn from_distinct(values: &[Value]) -> Self {
        let mut set = Self::new();
        set.extend_disjoint(values);
        set
    }

    /// The set of the members of a bitset, in whichever layout is smallest.
    pub(crate) fn from_bitset(bitset: Bitset<'_>) -> Self {
        let Some(bitset) = bitset.trimmed() else { return Self::new() };
        let len: u32 = bitset.words.iter().map(|word| word.count_ones()).sum();
        let mut members = Members::of_bitset(bitset);
        let mut next_place = |_| members.next().unwrap_or(FREE);
        let layout = if len as usize <= INLINE_MEMBERS {
            SetLayout::Inline { len: len as u8, places: std::array::from_fn(&mut next_place) }
        } else if bitset.words.len() <= len as usize {
            SetLayout::Bits { len, first: bitset.first, words: bitset.words.into() }
        } else {
            let capacity = (len as usize).next_multiple_of(LANES);
            SetLayout::List { len, places: (0..capacity).map(next_place).collect(), table: OnceBox::new() }
        };
        Self { layout }
    }

    /// Adds distinct values, none of which is a member.
    #[inline]
    pub(crate) fn extend_disjoint(&mut self, values: &[Value]) {
        match &mut self.layout {
            SetLayout::Inline { len, places } if *len as usize + values.len() <= INLINE_MEMBERS => {
                // A loop of fixed length beats a call to `memcpy`. For an old member the difference wraps round.
                for (number, place) in places.iter_mut().enumerate() {
                    let new_member = values.get(number.wrapping_sub(*len as usize));
                    *place = new_member.copied().unwrap_or(*place);
                }
                *len += values.len() as u8;
            }
            _ if values.is_empty() => {}
            _ => self.extend_many(values),
        }
    }

    #[inline(never)]
    fn extend_many(&mut self, values: &[Value]) {
        let total = self.len() + values.len();
        match &mut self.layout {
            SetLayout::List { len, places, table } if total <= places.len() && table.get().is_none() => {
                places[*len as usize..total].copy_from_slice(values);
                *len = total as u32;
            }
            SetLayout::Hash { len, places } if table_has_room(places, total) => {
                for &value in values {
                    add_to_table(places, value);
                }
                *len = total as u32;
            }
            _ => {
                let range = ValueRange::of_slice(values);
                match self.widen_bitset(values.len(), words_for(range)) {
                    Some(WidenedBitset { first, words }) => mark(first, words, values.iter().copied()),
                    None => self.lay_out(values, range),
                }
            }
        }
    }

    /// Adds the members of a set that has none in common with this one.
    pub(crate) fn add_disjoint(&mut self, other: &Self) {
        if self.is_empty() {
            return self.clone_from(other);
        }
        match other.contents() {
            SetContents::Packed(values) => self.extend_disjoint(values),
            SetContents::Scattered(_) => self.add_disjoint_as_list(other),
            SetContents::Bits(bitset) => {
                let is_smaller = self.len() < other.len();
                match self.widen_bitset(other.len(), bitset.numbers()) {
                    Some(WidenedBitset { first, words }) => bitset.mark_in(first, words),
                    None if is_smaller => {
                        let smaller = std::mem::replace(self, other.clone());
                        self.add_disjoint(&smaller);
                        smaller.retire();
                    }
                    None => self.add_disjoint_as_list(other),
                }
            }
        }
    }

    fn add_disjoint_as_list(&mut self, other: &Self) {
        let values: Vec<Value> = other.iter().collect();
        self.extend_disjoint(&values);
    }

    /// Makes a bitset cover the `needed` words, and counts `more` members in advance.
    ///
    /// It does nothing, and returns nothing, if the set is no bitset or would become a sparse one.
    fn widen_bitset(&mut self, more: usize, needed: Range<u32>) -> Option<WidenedBitset<'_>> {
        let SetLayout::Bits { len, first, words } = &mut self.layout else { return None };
        let old = Bitset { first: *first, words }.numbers();
        if needed.start < old.start || needed.end > old.end {
            let new = with_slack(&old, &needed);
            if new.len() > 2 * (*len as usize + more) {
                return None;
            }
            let mut wider = Vec::with_capacity(new.len());
            wider.resize((old.start - new.start) as usize, 0);
            wider.extend_from_slice(words);
            wider.resize(new.len(), 0);
            let outgrown = std::mem::replace(words, wider.into());
            *first = new.start;
            Self { layout: SetLayout::Bits { len: *len, first: old.start, words: outgrown } }.retire();
        }
        *len += more as u32;
        Some(WidenedBitset { first: *first, words })
    }

    /// Lays the set out anew, with further values that lie in `range`.
    fn lay_out(&mut self, values: &[Value], range: ValueRange) {
        let total = self.len() + values.len();
        let len = total as u32;
        let old_range = match self.contents() {
            SetContents::Packed(old) => ValueRange::of_slice(old),
            SetContents::Scattered(_) | SetContents::Bits(_) => ValueRange::of(self.iter()),
        };
        let numbers = words_for(range.union(old_range));
        let is_dense = numbers.len() <= total.max(2 * self.len());
        let layout = if is_dense {
            // Not `vec![0; n]`: for small blocks, `calloc` is slower than `malloc` and a fill.
            let mut words: Box<[u64]> = std::iter::repeat_n(0, numbers.len()).collect();
            mark(numbers.start, &mut words, self.iter());
            mark(numbers.start, &mut words, values.iter().copied());
            SetLayout::Bits { len, first: numbers.start, words }
        } else if self.has_hash_table() {
            SetLayout::Hash { len, places: new_table(self.iter().chain(values.iter().copied()), total) }
        } else {
            SetLayout::List { len, places: self.list_with(values), table: OnceBox::new() }
        };
        self.change_layout(layout);
    }

    /// Whether it has been searched while it was long, and so is likely to be again.
    fn has_hash_table(&self) -> bool {
        match &self.layout {
            SetLayout::Hash { .. } => true,
            SetLayout::List { table, .. } => table.get().is_some(),
            SetLayout::Inline { .. } | SetLayout::Bits { .. } => false,
        }
    }

    /// The places of a list of the members and further values.
    fn list_with(&self, values: &[Value]) -> Box<[Value]> {
        let total = self.len() + values.len();
        // A set that has grown before is likely to again, but spare room must not make a short list long.
        let generous = total.max(3 * self.len()).next_multiple_of(LANES);
        let capacity = if total <= SHORT_LIST { generous.min(SHORT_LIST) } else { generous };
        let mut places = Vec::with_capacity(capacity);
        match self.contents() {
            SetContents::Packed(old) => places.extend_from_slice(old),
            SetContents::Scattered(_) | SetContents::Bits(_) => places.extend(self.iter()),
        }
        places.extend_from_slice(values);
        places.resize(capacity, FREE);
        places.into()
    }

    #[inline]
    pub(super) fn change_layout(&mut self, layout: SetLayout) {
        std::mem::replace(self, Self { layout }).retire();
    }
}

/// The words that cover both ranges, and a quarter more on each side on which the old ones fell short.
fn with_slack(old: &Range<u32>, needed: &Range<u32>) -> Range<u32> {
    let slack = (old.end - old.start) / 4;
    let start = if needed.start < old.start { needed.start.saturating_sub(slack) } else { old.start };
    let end = if needed.end > old.end { (needed.end + slack).min(WORDS_IN_ALL) } else { old.end };
    start..end
}
