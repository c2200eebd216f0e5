//! Collects the operations of a routine, and simplifies them as they come.

use epilog_term::IdVec;

use super::op::{WordId, WordOp};
use super::routine::WordRoutine;
use crate::game::bits::shifted;
use crate::game::collections::{Numbered, OrderedMap};

/// What is known of a word without running the code.
#[derive(Clone, Copy)]
struct WordBounds {
    /// Its *support*: the bits that can be set.
    support: u64,
    is_truth_value: bool,
}

/// A word as the conjunction of another and a constant.
#[derive(Clone, Copy)]
pub struct MaskedWord {
    pub inner: WordId,
    pub mask: u64,
}

/// Operations, each stored once and after its operands.
pub struct WordBuilder {
    ops: Numbered<WordId, WordOp>,
    bounds: IdVec<WordId, WordBounds>,
    definitions: OrderedMap<WordId, WordId>,
}

impl WordBuilder {
    pub fn new() -> Self {
        let mut builder =
            Self { ops: Numbered::default(), bounds: IdVec::new(), definitions: OrderedMap::default() };
        for (word, bits) in [(WordId::ZERO, 0), (WordId::ONES, u64::MAX)] {
            let given = builder.ops.intern(WordOp::Constant(bits));
            assert_eq!(given, word, "the truth values are the first two words");
            builder.bounds.push(WordBounds { support: bits, is_truth_value: true });
        }
        builder
    }

    /// Adds an operation as it is. Its result must have no bit outside `support`.
    pub fn add(&mut self, op: WordOp, support: u64) -> WordId {
        if support == 0 {
            return WordId::ZERO;
        }
        let is_truth_value = match op {
            WordOp::Any(_) | WordOp::Search { .. } => true,
            WordOp::Not(word) => self.is_truth_value(word),
            WordOp::And(left, right) | WordOp::Or(left, right) => {
                self.is_truth_value(left) && self.is_truth_value(right)
            }
            _ => false,
        };
        let word = self.ops.intern(op);
        let is_new = word == self.bounds.next_key();
        if is_new {
            self.bounds.push(WordBounds { support, is_truth_value });
        }
        word
    }

    /// Says what a [`WordOp::Derived`] equals.
    pub fn define(&mut self, derived: WordId, definition: WordId) {
        assert!(matches!(self.ops[derived], WordOp::Derived { .. }), "only a derived word has a definition");
        self.definitions.insert(derived, definition);
    }

    fn support(&self, word: WordId) -> u64 {
        self.bounds[word].support
    }

    fn is_truth_value(&self, word: WordId) -> bool {
        self.bounds[word].is_truth_value
    }

    fn as_constant(&self, word: WordId) -> Option<u64> {
        if let WordOp::Constant(bits) = self.ops[word] { Some(bits) } else { None }
    }

    /// Takes the constant mask off a word. One without a mask has all ones for it.
    pub fn unmask(&self, word: WordId) -> MaskedWord {
        if let Some(mask) = self.as_constant(word) {
            return MaskedWord { inner: WordId::ONES, mask };
        }
        if let WordOp::And(inner, right) = self.ops[word]
            && let Some(mask) = self.as_constant(right)
        {
            return MaskedWord { inner, mask };
        }
        MaskedWord { inner: word, mask: u64::MAX }
    }

    pub fn constant(&mut self, bits: u64) -> WordId {
        self.add(WordOp::Constant(bits), bits)
    }

    pub fn not(&mut self, word: WordId) -> WordId {
        match self.ops[word] {
            WordOp::Constant(bits) => self.constant(!bits),
            WordOp::Not(inner) => inner,
            _ => self.add(WordOp::Not(word), u64::MAX),
        }
    }

    /// Constant masks move outward, where they merge.
    pub fn and(&mut self, left: WordId, right: WordId) -> WordId {
        let left = self.unmask(left);
        let right = self.unmask(right);
        let low = left.inner.min(right.inner);
        let high = left.inner.max(right.inner);
        let both = if low == WordId::ONES || low == high {
            high
        } else {
            self.add(WordOp::And(low, high), self.support(low) & self.support(high))
        };
        self.masked(both, left.mask & right.mask)
    }

    /// A mask vanishes if it clears no bit that can be set.
    pub fn masked(&mut self, word: WordId, mask: u64) -> WordId {
        let MaskedWord { inner, mask: earlier } = self.unmask(word);
        let support = self.support(inner) & mask & earlier;
        if support == self.support(inner) {
            return inner;
        }
        let constant = self.constant(support);
        if inner == WordId::ONES { constant } else { self.add(WordOp::And(inner, constant), support) }
    }

    pub fn or(&mut self, left: WordId, right: WordId) -> WordId {
        let low = left.min(right);
        let high = left.max(right);
        let left = self.unmask(left);
        let right = self.unmask(right);
        match low {
            WordId::ZERO => high,
            WordId::ONES => WordId::ONES,
            _ if left.inner == right.inner => self.masked(left.inner, left.mask | right.mask),
            _ => self.add(WordOp::Or(low, high), self.support(low) | self.support(high)),
        }
    }

    pub fn shift(&mut self, word: WordId, by: i32) -> WordId {
        if by == 0 {
            return word;
        }
        match self.as_constant(word) {
            Some(bits) => self.constant(shifted(bits, by)),
            None => self.add(WordOp::Shift(word, by), shifted(self.support(word), by)),
        }
    }

    /// The truth value of "some bit is set".
    pub fn any(&mut self, word: WordId) -> WordId {
        if word == WordId::ZERO {
            return WordId::ZERO;
        }
        // No mask is zero, so a masked truth value has a bit set exactly when it is true.
        let inner = self.unmask(word).inner;
        if self.is_truth_value(inner) { inner } else { self.add(WordOp::Any(word), u64::MAX) }
    }

    /// The code for these outputs.
    pub fn finish(self, outputs: Vec<WordId>) -> WordRoutine {
        WordRoutine::new(self.ops.into_list(), self.definitions, outputs)
    }
}
