//! What generated code supplies for a game on bitboards, and the helpers that it calls.

use std::hash::Hash;

use super::dictionary::Dictionary;
use super::selector::BitSelector;
use super::tables::{BoardPhase, BoardTables, LegalBit};
use crate::Rules;

/// An array of words.
pub trait Bits: Copy + Eq + Hash + Send + Sync + AsRef<[u64]> + AsMut<[u64]> + 'static {
    /// No bit set.
    const EMPTY: Self;
}

impl<const N: usize> Bits for [u64; N] {
    const EMPTY: Self = [0; N];
}

/// What came of trying to make a move on words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveOutcome {
    /// It was made, and the game goes on.
    Moved,
    /// It was made, and the game is over.
    Ended,
    /// No move is legal.
    Stuck,
    /// It was not made, because the next position has a fact without a bit, or is in no phase.
    Escaped,
}

/// The compiled code of a game. The defaults are those of a game that no words can hold.
pub trait Board: 'static {
    /// The program.
    type Rules: Rules;
    /// A position.
    type Words: Bits;
    /// A bit for each legal move.
    type Legal: Bits;
    /// A bit for each score that a role has.
    type Goals: Bits;
    /// What the bits mean.
    const TABLES: BoardTables;

    /// The same, read once.
    fn dictionary() -> &'static Dictionary;

    /// The phase of a position, if there is code for it. The other functions assume that there is.
    fn phase(_: &Self::Words) -> Option<BoardPhase> {
        None
    }

    /// Whether the game is over.
    fn terminal(_: &Self::Words) -> bool {
        false
    }

    /// The scores.
    fn goals(_: &Self::Words) -> Self::Goals {
        Bits::EMPTY
    }

    /// The legal moves, in a game that is not over.
    fn legal(_: &Self::Words) -> Self::Legal {
        Bits::EMPTY
    }

    /// Makes a legal move.
    fn play(_: &mut Self::Words, _: LegalBit) -> MoveOutcome {
        MoveOutcome::Escaped
    }

    /// Makes the legal move that a random number picks, in a game that is not over.
    fn play_random(_: &mut Self::Words, _random: u32, _: BitSelector) -> MoveOutcome {
        MoveOutcome::Escaped
    }
}

/// All ones if any bit is set, and otherwise zero.
#[inline(always)]
pub const fn any(word: u64) -> u64 {
    ((word != 0) as u64).wrapping_neg()
}

/// The word with just this bit set, or zero if it has no such bit.
#[inline(always)]
pub const fn only_bit(place: i64) -> u64 {
    if 0 <= place && place < 64 { 1 << place } else { 0 }
}
