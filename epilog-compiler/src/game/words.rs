//! Straight-line code on 64-bit words.

use std::rc::Rc;

use super::circuit::Network;
use super::routine::Routine;
use super::{Map, Set};

/// The result of an operation, by its number.
pub type Word = usize;

/// An operation on words. A truth value is a word of all ones or all zeros.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(u64),
    /// A word of the position.
    State(usize),
    /// A word, by plane and place, of a recursive view or action. It has a definition.
    Derived(usize, usize),
    /// The move's own bit in its word of legal moves.
    Bit,
    /// An entry for each word of legal moves, looked up by the move's.
    ByWord(Rc<[u64]>),
    /// An entry for each bit of each word of legal moves, looked up by the move's.
    ByMove(Rc<[u64]>),
    Not(Word),
    And(Word, Word),
    Or(Word, Word),
    /// To the left, or if negative to the right.
    Shift(Word, i32),
    Times(Word, u64),
    /// Whether any bit is set.
    Any(Word),
    /// The bit whose place is the number of bits set in the words, plus the offset; or zero if there is none.
    Tally(Rc<[Word]>, i64),
    /// Whether the first word is not zero and the network has a solution. The rest are its [`rows`].
    Search(Rc<Network>, Rc<[Word]>),
}

impl Op {
    pub fn operands(&self) -> Vec<Word> {
        match self {
            Self::Const(_)
            | Self::State(_)
            | Self::Derived(..)
            | Self::Bit
            | Self::ByWord(_)
            | Self::ByMove(_) => Vec::new(),
            Self::Not(word) | Self::Shift(word, _) | Self::Times(word, _) | Self::Any(word) => vec![*word],
            Self::And(left, right) | Self::Or(left, right) => vec![*left, *right],
            Self::Tally(words, _) | Self::Search(_, words) => words.to_vec(),
        }
    }

    /// Roughly how many instructions it takes.
    pub fn cost(&self) -> usize {
        match self {
            Self::Const(_) | Self::State(_) | Self::Derived(..) | Self::Bit | Self::Not(_) => 0,
            Self::And(..) | Self::Or(..) | Self::Shift(..) | Self::ByWord(_) => 1,
            Self::Any(_) | Self::Times(..) | Self::ByMove(_) => 2,
            Self::Tally(words, _) | Self::Search(_, words) => 2 + 2 * words.len(),
        }
    }
}

/// How a constraint is stored: the number of its rows and the bits in each. A row is the set of values allowed
/// for its last variable, given values for the others. Each constraint starts a new word.
pub fn rows(network: &Network, constraint: &[usize]) -> (usize, usize) {
    let mut sizes = constraint.iter().rev().map(|&variable| network.domains[variable]);
    let width = sizes.next().unwrap_or(1).next_power_of_two();
    (sizes.product(), width)
}

/// Operations, each stored once and after its operands, and simplified as they are added.
pub struct Words {
    ops: Set<Op>,
    /// For each word, the bits that can be set, and whether it is a truth value.
    known: Vec<(u64, bool)>,
    pub definitions: Map<Word, Word>,
}

pub const ZERO: Word = 0;
pub const ONES: Word = 1;

impl Words {
    pub fn new() -> Self {
        let ops = [Op::Const(0), Op::Const(!0)].into_iter().collect();
        Self { ops, known: vec![(0, true), (!0, true)], definitions: Map::default() }
    }

    /// Adds an operation whose result has no bits outside `support`.
    pub fn add(&mut self, op: Op, support: u64) -> Word {
        if support == 0 {
            return ZERO;
        }
        let truth = match &op {
            Op::Any(_) | Op::Search(..) => true,
            Op::Not(_) | Op::And(..) | Op::Or(..) => op.operands().iter().all(|&word| self.known[word].1),
            _ => false,
        };
        let (word, new) = self.ops.insert_full(op);
        if new {
            self.known.push((support, truth));
        }
        word
    }

    pub fn constant(&mut self, bits: u64) -> Word {
        self.add(Op::Const(bits), bits)
    }

    fn value(&self, word: Word) -> Option<u64> {
        if let Op::Const(bits) = self.ops[word] { Some(bits) } else { None }
    }

    /// A word as something and a constant mask.
    pub fn split(&self, word: Word) -> (Word, u64) {
        match self.ops[word] {
            Op::Const(mask) => (ONES, mask),
            Op::And(rest, mask) => self.value(mask).map_or((word, !0), |mask| (rest, mask)),
            _ => (word, !0),
        }
    }

    pub fn not(&mut self, word: Word) -> Word {
        match self.ops[word] {
            Op::Const(bits) => self.constant(!bits),
            Op::Not(inner) => inner,
            _ => self.add(Op::Not(word), !0),
        }
    }

    pub fn not_if(&mut self, negate: bool, word: Word) -> Word {
        if negate { self.not(word) } else { word }
    }

    /// Constant masks move outward, where they merge, and vanish if they clear no bit that can be set.
    pub fn and(&mut self, left: Word, right: Word) -> Word {
        let ((left, first), (right, second)) = (self.split(left), self.split(right));
        let both = match (left.min(right), left.max(right)) {
            (ONES, other) => other,
            (left, right) if left == right => left,
            (left, right) => self.add(Op::And(left, right), self.known[left].0 & self.known[right].0),
        };
        self.masked(both, first & second)
    }

    pub fn masked(&mut self, word: Word, mask: u64) -> Word {
        let (word, earlier) = self.split(word);
        let (mask, support) = (mask & earlier, self.known[word].0);
        if support & !mask == 0 {
            return word;
        }
        let constant = self.constant(mask & support);
        if word == ONES { constant } else { self.add(Op::And(word, constant), mask & support) }
    }

    pub fn or(&mut self, left: Word, right: Word) -> Word {
        let ((one, first), (other, second)) = (self.split(left), self.split(right));
        match (left.min(right), left.max(right)) {
            (ZERO, word) => word,
            (ONES, _) => ONES,
            _ if one == other => self.masked(one, first | second),
            (left, right) => self.add(Op::Or(left, right), self.known[left].0 | self.known[right].0),
        }
    }

    pub fn shift(&mut self, word: Word, by: i32) -> Word {
        match self.value(word) {
            _ if by == 0 => word,
            Some(bits) => self.constant(shifted(bits, by)),
            None => self.add(Op::Shift(word, by), shifted(self.known[word].0, by)),
        }
    }

    pub fn any(&mut self, word: Word) -> Word {
        let (inner, _) = self.split(word);
        match self.known[inner].1 {
            _ if word == ZERO => ZERO,
            true => inner,
            false => self.add(Op::Any(word), !0),
        }
    }

    /// The code for these outputs.
    pub fn finish(self, outputs: Vec<Word>) -> Routine {
        Routine::new(self.ops.into_iter().collect(), self.definitions, outputs)
    }
}

pub fn shifted(bits: u64, by: i32) -> u64 {
    if by >= 0 { bits.unbounded_shl(by.unsigned_abs()) } else { bits.unbounded_shr(by.unsigned_abs()) }
}
