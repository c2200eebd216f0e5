//! What a set has in common with another, or with some values.

use super::bitset::{Bitset, WORD_BITS, bit_of, offset_of, place_of};
use super::members::Members;
use super::places::{FREE, is_among, list_has, table_has};
use super::{INLINE_MEMBERS, SHORT_LIST, Set, SetContents, SetLayout, table_of_list};
use crate::Value;

/// The most members of a set whose intersections take a fixed number of steps.
const TINY: usize = 4;

/// Room for the members of an intersection, which one loop uses over and over.
pub struct Buffer {
    few: [Value; SHORT_LIST],
    many: Vec<Value>,
}

impl Default for Buffer {
    #[inline]
    fn default() -> Self {
        Self { few: [FREE; SHORT_LIST], many: Vec::new() }
    }
}

impl Buffer {
    /// At least `len` places.
    #[inline]
    fn room(&mut self, len: usize) -> &mut [Value] {
        if len <= SHORT_LIST {
            return &mut self.few;
        }
        if len > self.many.len() {
            self.many.resize(len, FREE);
        }
        &mut self.many
    }
}

/// Which values to keep when they are sifted through a set.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sift {
    Members,
    Others,
}

impl Set {
    /// The members that are also in another set, which should be the larger.
    #[inline(always)]
    pub(crate) fn intersection<'b>(&self, other: &Self, buffer: &'b mut Buffer) -> &'b mut [Value] {
        // The innermost loops of a multiway join meet tiny sets. A fixed number of steps has no branch to mispredict.
        let values: [Value; TINY] = match self.layout {
            SetLayout::Inline { len, places: [a, b, c, d, ..] } if len <= TINY as u8 => [a, b, c, d],
            _ => return self.larger_intersection(other, buffer),
        };
        let found = match &other.layout {
            SetLayout::Inline { places, .. } => find_inline(values, places),
            SetLayout::Bits { first, words, .. } => find_in_bitset(values, Bitset { first: *first, words }),
            SetLayout::List { .. } | SetLayout::Hash { .. } => {
                return self.larger_intersection(other, buffer);
            }
        };
        let mut count = 0;
        for lane in 0..TINY {
            buffer.few[count] = values[lane];
            count += (found[lane] & 1) as usize;
        }
        &mut buffer.few[..count]
    }

    #[inline(never)]
    fn larger_intersection<'b>(&self, other: &Self, buffer: &'b mut Buffer) -> &'b mut [Value] {
        let out = buffer.room(self.len());
        let count = match (self.contents(), other.contents()) {
            (SetContents::Packed(values), _) => other.sift(values.iter().copied(), out, Sift::Members),
            (SetContents::Bits(own), SetContents::Bits(theirs)) => copy_common(own, theirs, out),
            _ => other.sift(self.iter(), out, Sift::Members),
        };
        &mut out[..count]
    }

    /// The values that are not members.
    pub(crate) fn non_members<'b>(&self, values: &[Value], buffer: &'b mut Buffer) -> &'b [Value] {
        let out = buffer.room(values.len());
        let count = self.sift(values.iter().copied(), out, Sift::Others);
        &out[..count]
    }

    /// Copies some of the values to the start of `out`, which has room for all, and returns their number.
    #[inline(always)]
    fn sift(&self, values: impl Iterator<Item = Value>, out: &mut [Value], sift: Sift) -> usize {
        let wanted = sift == Sift::Members;
        let hash_table = match &self.layout {
            SetLayout::Inline { places, .. } => {
                return copy_if(values, out, |value| is_among(places, value) == wanted);
            }
            SetLayout::List { places, .. } if places.len() <= SHORT_LIST => {
                return copy_if(values, out, |value| list_has(places, value) == wanted);
            }
            SetLayout::Bits { first, words, .. } => {
                let bitset = Bitset { first: *first, words };
                return copy_if(values, out, |value| bitset.contains(value) == wanted);
            }
            SetLayout::List { len, places, table } => table_of_list(&places[..*len as usize], table),
            SetLayout::Hash { places, .. } => places,
        };
        copy_if(
            values,
            out,
            #[inline(always)]
            |value| table_has(hash_table, value) == wanted,
        )
    }

    /// Moves the values that are members to the front, and returns them.
    pub(crate) fn keep<'v>(&self, values: &'v mut [Value]) -> &'v mut [Value] {
        let mut count = 0;
        for place in 0..values.len() {
            values[count] = values[place];
            count += usize::from(self.contains(values[count]));
        }
        &mut values[..count]
    }

    /// Whether it is quick to see that every member of another set is a member of this.
    #[inline]
    pub(crate) fn plainly_covers(&self, other: &Self) -> bool {
        match (&self.layout, &other.layout) {
            (SetLayout::Bits { first, words, .. }, SetLayout::Inline { places, .. }) => {
                let own = Bitset { first: *first, words };
                let mut theirs = places.iter().take_while(|&&place| place != FREE);
                theirs.all(|&value| own.contains(value))
            }
            (SetLayout::Inline { places: own, .. }, SetLayout::Inline { len, places }) => {
                places[..*len as usize].iter().all(|&value| is_among(own, value))
            }
            (SetLayout::Bits { first, words, .. }, SetLayout::Bits { first: start, words: theirs, .. }) => {
                Bitset { first: *first, words }.covers(Bitset { first: *start, words: theirs })
            }
            _ => false,
        }
    }

    /// Clears the bits of this set's members, in words that begin with number `first`.
    pub(crate) fn strike_from(&self, first: u32, words: &mut [u64]) {
        let has_fewer_members = self.len().div_ceil(WORD_BITS as usize) <= words.len();
        if let SetContents::Bits(own) = self.contents() {
            let start = first.max(own.first);
            let skipped = words.len().min((start - first) as usize);
            for (word, own) in words[skipped..].iter_mut().zip(own.words_from(start)) {
                *word &= !own;
            }
        } else if has_fewer_members {
            for member in self.iter() {
                if let Some(word) = words.get_mut(place_of(member, first)) {
                    *word &= !bit_of(member);
                }
            }
        } else {
            for (number, word) in (first..).zip(words) {
                for value in Members::of_bitset(Bitset { first: number, words: &[*word] }) {
                    if self.contains(value) {
                        *word &= !bit_of(value);
                    }
                }
            }
        }
    }
}

/// For each of the places of a tiny set, 1 if it has a member of an inline set, and otherwise 0.
#[inline(always)]
fn find_inline(values: [Value; TINY], places: &[Value; INLINE_MEMBERS]) -> [u32; TINY] {
    let mut found = [0; TINY];
    for &place in places {
        for lane in 0..TINY {
            found[lane] |= u32::from(values[lane] == place);
        }
    }
    // Free places have matched each other.
    for lane in 0..TINY {
        found[lane] &= u32::from(values[lane] != FREE);
    }
    found
}

/// As [`find_inline`], for a bitset.
#[inline(always)]
fn find_in_bitset(values: [Value; TINY], Bitset { first, words }: Bitset<'_>) -> [u32; TINY] {
    values.map(|value| {
        // A value outside the bitset reads the last word instead of branching, and is masked out.
        let place = place_of(value, first);
        let word = words[place.min(words.len() - 1)];
        u32::from(place < words.len()) & (word >> offset_of(value)) as u32
    })
}

/// Copies the values that pass a test to the start of `out`, which has room for all, and returns their number.
#[inline(always)]
fn copy_if(values: impl Iterator<Item = Value>, out: &mut [Value], test: impl Fn(Value) -> bool) -> usize {
    let mut count = 0;
    for value in values {
        // Writing every value and stepping past only some needs no branch.
        out[count] = value;
        count += usize::from(test(value));
    }
    count
}

/// Copies the members of both bitsets to the start of `out`, and returns their number.
#[inline]
fn copy_common(left: Bitset<'_>, right: Bitset<'_>, out: &mut [Value]) -> usize {
    let start = left.first.max(right.first);
    let pairs = left.words_from(start).iter().zip(right.words_from(start));
    let mut count = 0;
    for (number, (left, right)) in (start..).zip(pairs) {
        let mut common = left & right;
        while common != 0 {
            out[count] = Value(number * WORD_BITS + common.trailing_zeros());
            count += 1;
            common &= common - 1;
        }
    }
    count
}
