//! Operations on words.

use std::rc::Rc;

use crate::game::ids::PlaneId;
use crate::game::network::ConstraintNetwork;

epilog_term::ids! {
    /// An operation of a routine, and so the word that it gives.
    pub struct WordId;
}

impl WordId {
    /// No bit set, which is also falsehood.
    pub const ZERO: Self = Self::new(0);
    /// Every bit set, which is also truth.
    pub const ONES: Self = Self::new(1);
}

/// An operation on words. A *truth value* is a word of all ones or all zeros, so it can mask another.
///
/// The move being made is known by its slot: a word of the legal moves, and a bit in that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WordOp {
    Constant(u64),
    /// A word of the position.
    Position(usize),
    /// A word of a plane of derived atoms. The routine has a definition for it.
    Derived {
        plane: PlaneId,
        word: usize,
    },
    /// The move's own bit in its word of legal moves.
    MoveBit,
    /// The entry for the move's word of legal moves.
    ByMoveWord(Rc<[u64]>),
    /// The entry for the move's slot.
    ByMoveSlot(Rc<[u64]>),
    Not(WordId),
    And(WordId, WordId),
    Or(WordId, WordId),
    /// To the left, or by a negative distance to the right.
    Shift(WordId, i32),
    /// A product that wraps. It makes a pattern of bits from one bit.
    Times(WordId, u64),
    /// The truth value of "some bit is set".
    Any(WordId),
    /// The bit whose place is the number of bits set in the words, plus the offset; or zero if there is no such bit.
    Tally {
        words: Rc<[WordId]>,
        offset: i64,
    },
    /// The truth value of "the guard is not zero and the network has a solution".
    Search {
        network: Rc<ConstraintNetwork>,
        guard: WordId,
        /// The rows of each constraint in turn.
        allowed: Rc<[WordId]>,
    },
}

impl WordOp {
    pub fn operands(&self) -> Vec<WordId> {
        match self {
            Self::Constant(_)
            | Self::Position(_)
            | Self::Derived { .. }
            | Self::MoveBit
            | Self::ByMoveWord(_)
            | Self::ByMoveSlot(_) => Vec::new(),
            Self::Not(word) | Self::Shift(word, _) | Self::Times(word, _) | Self::Any(word) => vec![*word],
            Self::And(left, right) | Self::Or(left, right) => vec![*left, *right],
            Self::Tally { words, .. } => words.to_vec(),
            Self::Search { guard, allowed, .. } => [&[*guard], &allowed[..]].concat(),
        }
    }

    /// Roughly how many instructions it takes.
    pub fn cost(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Position(_) | Self::Derived { .. } | Self::MoveBit | Self::Not(_) => 0,
            Self::And(..) | Self::Or(..) | Self::Shift(..) | Self::ByMoveWord(_) => 1,
            Self::Any(_) | Self::Times(..) | Self::ByMoveSlot(_) => 2,
            Self::Tally { words, .. } => 2 + 2 * words.len(),
            Self::Search { allowed, .. } => 4 + 2 * allowed.len(),
        }
    }

    /// Roughly how much work it gives the Rust compiler.
    pub fn size(&self) -> usize {
        match self {
            Self::ByMoveSlot(entries) => 1 + entries.len() / 16,
            Self::Search { allowed, .. } => 4 + 4 * allowed.len(),
            _ => 1,
        }
    }
}
