//! Walking a set.

use super::bitset::{Bitset, WORD_BITS};
use super::places::FREE;
use crate::Value;

/// The members of a [`Set`](super::Set). One type walks every layout, so that a join loop is compiled once.
///
/// It gives the values in `places` and then the bits in `word` and `words`. A layout leaves one side empty.
pub struct Members<'a> {
    places: std::slice::Iter<'a, Value>,
    /// What is left of the current word.
    word: u64,
    /// The value of the lowest bit of `word`.
    base: u32,
    words: std::slice::Iter<'a, u64>,
}

impl<'a> Members<'a> {
    /// The values whose bits, read as a number, are below `count`.
    #[inline]
    pub(crate) fn below(count: usize) -> Self {
        debug_assert!(count < WORD_BITS as usize, "they fit in one word");
        Self { places: [].iter(), word: (1 << count) - 1, base: 0, words: [].iter() }
    }

    #[inline]
    pub(super) fn of_places(places: &'a [Value]) -> Self {
        Self { places: places.iter(), word: 0, base: 0, words: [].iter() }
    }

    #[inline]
    pub(crate) fn of_bitset(bitset: Bitset<'a>) -> Self {
        // It starts at the end of an empty word before the first.
        let base = (bitset.first * WORD_BITS).wrapping_sub(WORD_BITS);
        Self { places: [].iter(), word: 0, base, words: bitset.words.iter() }
    }
}

impl Iterator for Members<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        if let Some(&value) = self.places.find(|&&place| place != FREE) {
            return Some(value);
        }
        while self.word == 0 {
            self.word = *self.words.next()?;
            self.base = self.base.wrapping_add(WORD_BITS);
        }
        let offset = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(Value(self.base + offset))
    }
}
