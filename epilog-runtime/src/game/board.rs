//! What generated code supplies for a game on bitboards, and the helpers that it calls.

use std::hash::Hash;

use super::{Dictionary, pick};
use crate::Rules;

/// An array of words.
pub trait Bits: Copy + Eq + Hash + Send + Sync + AsRef<[u64]> + AsMut<[u64]> + 'static {
    /// No bit set.
    const EMPTY: Self;
}

impl<const N: usize> Bits for [u64; N] {
    const EMPTY: Self = [0; N];
}

/// What the bits of a game mean. Each text holds Epilog facts or actions.
#[derive(Clone, Copy, Debug)]
pub struct Tables {
    /// The stated facts of `role`, in order.
    pub roles: &'static str,
    /// The facts that a position may hold, and the bit of each.
    pub facts: (&'static str, &'static [u16]),
    /// The facts that every position holds.
    pub constants: &'static str,
    /// Every move, in the standard order.
    pub moves: &'static str,
    /// For each phase, the move in each slot. A slot is 64 times a word of legal moves, plus a bit.
    pub slots: &'static [&'static [u32]],
    /// The fact of `goal` for each bit of [`Board::goals`], unless scoring is left to the join loops.
    pub goals: Option<&'static str>,
    /// Whether no move can add a fact that has no bit.
    pub closed: bool,
    /// Whether `control` is a base relation, as it should be, rather than a view.
    pub stored_control: bool,
}

impl Tables {
    /// For a game that keeps the join loops.
    pub const NONE: Self = Self {
        roles: "",
        facts: ("", &[]),
        constants: "",
        moves: "",
        slots: &[],
        goals: None,
        closed: false,
        stored_control: true,
    };
}

/// What came of a random move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It was made, and the game goes on.
    Moved,
    /// It was made, and the game is over.
    Ended,
    /// No move is legal.
    Stuck,
    /// It was not made, because the next position does not fit the layout.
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
    const TABLES: Tables;

    /// The same, read once.
    fn dictionary() -> &'static Dictionary;

    /// Which role's turn it is, by number, if there is code for it. The other functions assume that there is.
    fn phase(_: &Self::Words) -> Option<usize> {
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

    /// The legal moves, unless the game is over.
    fn legal(_: &Self::Words) -> Self::Legal {
        Bits::EMPTY
    }

    /// Makes the legal move that has this word and bit.
    fn play(_: &mut Self::Words, _word: usize, _bit: u64) -> Step {
        Step::Escaped
    }

    /// Makes the legal move that a random number picks, in a game that is not over.
    fn step(_: &mut Self::Words, _random: u32) -> Step {
        Step::Escaped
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

/// Picks the word and the bit of one of the legal moves, with no branch that is hard to predict.
#[inline(always)]
pub fn choose<const N: usize>(legal: [u64; N], random: u32) -> Option<(usize, u64)> {
    let counts = legal.map(|word| word.count_ones() as usize);
    let total = counts.iter().sum();
    if total == 0 {
        return None;
    }
    let picked = pick(random, total);
    let (mut word, mut skipped, mut seen) = (0, 0, 0);
    for count in &counts[..N - 1] {
        seen += count;
        word += usize::from(picked >= seen);
        skipped = std::hint::select_unpredictable(picked >= seen, seen, skipped);
    }
    Some((word, nth_bit(legal[word], (picked - skipped) as u32)))
}

/// The set bit that has `n` set bits below it. There must be one.
#[cfg(all(target_arch = "x86_64", target_feature = "bmi2"))]
#[allow(unsafe_code)]
#[inline(always)]
pub(super) fn nth_bit(word: u64, n: u32) -> u64 {
    // SAFETY: the instruction needs only BMI2, and this function is compiled only for targets that have it.
    unsafe { std::arch::x86_64::_pdep_u64(1_u64.wrapping_shl(n), word) }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "bmi2")))]
pub(super) use portable_nth_bit as nth_bit;

/// For each byte and `n`, the place of its `n`th set bit.
static NTH_IN_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        let (byte, place) = (entry / 8, entry % 8);
        if byte >> place & 1 == 1 {
            table[byte][(byte & ((1_usize << place) - 1)).count_ones() as usize] = place as u8;
        }
        entry += 1;
    }
    table
};

/// Finds the byte by comparing `n` with the running counts of all eight bytes at once, and then looks the bit up.
#[cfg_attr(all(target_arch = "x86_64", target_feature = "bmi2"), allow(dead_code))]
#[inline(always)]
pub(super) fn portable_nth_bit(word: u64, n: u32) -> u64 {
    const BYTES: u64 = u64::MAX / 0xff;
    let pairs = word - (word >> 1 & (BYTES * 0x55));
    let nibbles = (pairs & (BYTES * 0x33)) + (pairs >> 2 & (BYTES * 0x33));
    let running = ((nibbles + (nibbles >> 4)) & (BYTES * 0x0f)).wrapping_mul(BYTES);
    let beyond = !(((u64::from(n) * BYTES) | (BYTES * 0x80)) - running) & (BYTES * 0x80);
    let start = beyond.trailing_zeros() & 56;
    let before = (running << 8 >> start) as u8;
    1 << (start
        + u32::from(
            NTH_IN_BYTE[usize::from((word >> start) as u8)][usize::from((n as u8).wrapping_sub(before) & 7)],
        ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Dice;

    #[test]
    fn both_ways_find_each_set_bit() {
        let mut dice = Dice::new(1, 0);
        let mut random = || u64::from(dice.roll()) << 32 | u64::from(dice.roll());
        let words = (0..3_000).map(|round| (0..round % 4).fold(random(), |sparser, _| sparser & random()));
        for word in words.chain([1, 1 << 63, u64::MAX]) {
            let bits = (0..64).map(|place| 1 << place).filter(|bit| word & bit != 0);
            for (n, bit) in (0..).zip(bits) {
                assert_eq!((nth_bit(word, n), portable_nth_bit(word, n)), (bit, bit), "bit {n} of {word:#x}");
            }
        }
    }

    #[test]
    fn each_move_has_an_equal_share() {
        let picked: Vec<_> =
            (0..4).filter_map(|quarter| choose([0b101, 0, 1 << 63, 0b10], quarter << 30)).collect();
        assert_eq!(picked, [(0, 1), (0, 4), (2, 1 << 63), (3, 2)]);
        assert_eq!(choose([0, 0], 7), None);
    }
}
