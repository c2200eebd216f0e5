//! Values as bits. Word number `n` stands for the 64 values from `64 * n`, and a bitset is some words in a row.

use std::ops::Range;

use crate::Value;
use crate::relation::range::ValueRange;

/// The number of values that a word stands for.
pub(crate) const WORD_BITS: u32 = u64::BITS;

/// One more than the number of the last word.
pub(super) const WORDS_IN_ALL: u32 = u32::MAX / WORD_BITS + 1;

/// The number of the word that has a value's bit.
#[inline(always)]
pub(crate) fn word_of(Value(bits): Value) -> u32 {
    bits / WORD_BITS
}

/// Which bit of its word a value has.
#[inline(always)]
pub(crate) fn offset_of(Value(bits): Value) -> u32 {
    bits % WORD_BITS
}

/// The word in which only a value's bit is set.
#[inline(always)]
pub(crate) fn bit_of(value: Value) -> u64 {
    1 << offset_of(value)
}

/// Where a value's word is among words that begin with number `first`. It is past their end if they lack it.
#[inline(always)]
pub(super) fn place_of(value: Value, first: u32) -> usize {
    word_of(value).wrapping_sub(first) as usize
}

/// The numbers of the words that cover some values.
#[inline]
pub(in crate::relation) fn words_for(range: ValueRange) -> Range<u32> {
    word_of(Value(range.least))..word_of(Value(range.greatest)) + 1
}

/// Sets the bits of some values, in words that begin with number `first` and cover them.
pub(crate) fn mark(first: u32, words: &mut [u64], values: impl Iterator<Item = Value>) {
    for value in values {
        words[place_of(value, first)] |= bit_of(value);
    }
}

/// A borrowed bitset.
#[derive(Clone, Copy)]
pub(crate) struct Bitset<'a> {
    /// The number of the first word.
    pub(crate) first: u32,
    pub(crate) words: &'a [u64],
}

impl<'a> Bitset<'a> {
    /// The numbers of its words.
    #[inline]
    pub(crate) fn numbers(self) -> Range<u32> {
        self.first..self.first + self.words.len() as u32
    }

    /// The word with this number, which is zero outside the bitset.
    #[inline(always)]
    pub(super) fn word(self, number: u32) -> u64 {
        self.words.get(number.wrapping_sub(self.first) as usize).copied().unwrap_or(0)
    }

    /// Its words from a number on, which is not below its first.
    #[inline]
    pub(super) fn words_from(self, number: u32) -> &'a [u64] {
        let skipped = (number - self.first) as usize;
        &self.words[skipped.min(self.words.len())..]
    }

    #[inline(always)]
    pub(super) fn contains(self, value: Value) -> bool {
        self.words.get(place_of(value, self.first)).is_some_and(|word| word >> offset_of(value) & 1 != 0)
    }

    /// Whether it has every member of another. There is no early exit, so it compiles to vector instructions.
    #[inline]
    pub(super) fn covers(self, other: Bitset<'_>) -> bool {
        let mut missing = 0;
        for (number, word) in (other.first..).zip(other.words) {
            missing |= word & !self.word(number);
        }
        missing == 0
    }

    /// The same members, without empty words at either end, unless there are no members.
    #[inline]
    pub(super) fn trimmed(self) -> Option<Self> {
        let start = self.words.iter().position(|&word| word != 0)?;
        let last = self.words.iter().rposition(|&word| word != 0)?;
        Some(Self { first: self.first + start as u32, words: &self.words[start..last + 1] })
    }

    /// Sets its bits in other words, which begin with number `first` and cover it.
    #[inline]
    pub(crate) fn mark_in(self, first: u32, words: &mut [u64]) {
        let covered = &mut words[(self.first - first) as usize..];
        debug_assert!(covered.len() >= self.words.len(), "the words cover the bitset");
        for (word, own) in covered.iter_mut().zip(self.words) {
            *word |= own;
        }
    }
}
