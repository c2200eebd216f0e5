//! Walking a set.

use super::FREE;
use crate::Value;

/// The members of a [`Set`](super::Set). One type walks every layout, so that a join loop is compiled once.
pub struct Members<'a> {
    items: std::slice::Iter<'a, Value>,
    word: u64,
    /// The value of the lowest bit of `word`.
    base: u32,
    words: std::slice::Iter<'a, u64>,
}

impl<'a> Members<'a> {
    /// The raw values below `count`, which is less than 64.
    #[inline]
    pub(crate) fn below(count: usize) -> Self {
        Self { items: [].iter(), word: (1 << count) - 1, base: 0, words: [].iter() }
    }

    #[inline]
    pub(super) fn of_items(items: &'a [Value]) -> Self {
        Self { items: items.iter(), ..Self::below(0) }
    }

    #[inline]
    pub(crate) fn of_words(first: u32, words: &'a [u64]) -> Self {
        Self { items: [].iter(), word: 0, base: (first * 64).wrapping_sub(64), words: words.iter() }
    }
}

impl Iterator for Members<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        if let Some(&value) = self.items.find(|&&item| item != FREE) {
            return Some(value);
        }
        while self.word == 0 {
            self.word = *self.words.next()?;
            self.base = self.base.wrapping_add(64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(Value(self.base + bit))
    }
}
