//! Finds the nth set bit of a word, which is how a random move is picked, in the way that suits the processor.

use std::sync::LazyLock;

use super::dice::pick;
use super::tables::LegalBit;

/// A way to find the nth set bit of a word: by the x86 instruction `pdep`, or by arithmetic and a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitSelector(SelectionMethod);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SelectionMethod {
    Table,
    /// It is made only where `processor::has_pdep` holds.
    #[cfg(target_arch = "x86_64")]
    Pdep,
}

impl BitSelector {
    /// The way that works on any processor.
    pub const TABLE: Self = Self(SelectionMethod::Table);

    /// The way by `pdep`, if this processor has that at all.
    pub fn pdep() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if super::processor::has_pdep() {
            return Some(Self(SelectionMethod::Pdep));
        }
        None
    }

    /// The quicker way on this processor.
    #[inline]
    pub fn quickest() -> Self {
        static QUICKEST: LazyLock<BitSelector> = LazyLock::new(BitSelector::detect);
        *QUICKEST
    }

    fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if !super::processor::has_quick_pdep() {
            return Self::TABLE;
        }
        Self::pdep().unwrap_or(Self::TABLE)
    }

    /// Runs a batch of work in a copy that is compiled for this selector, which it is handed as a constant. So nothing
    /// is decided inside the batch, and with `pdep` it gets `popcnt` too, even in a portable build.
    ///
    /// This reaches only as far as `batch` and what it calls are inlined.
    #[inline(always)]
    pub(super) fn specialise<T>(self, batch: impl FnOnce(Self) -> T) -> T {
        match self.0 {
            SelectionMethod::Table => run_with_table(batch),
            // SAFETY: this method is made only for a processor that has the features which the function enables.
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            SelectionMethod::Pdep => unsafe { run_with_pdep(batch) },
        }
    }

    /// The set bit that has `n` set bits below it. There must be one.
    #[inline(always)]
    pub(super) fn nth_bit(self, word: u64, n: u32) -> u64 {
        debug_assert!(n < word.count_ones(), "the word has that many bits");
        match self.0 {
            SelectionMethod::Table => nth_bit_by_table(word, n),
            // SAFETY: this method is made only for a processor that has BMI2, which is all that `pdep` needs.
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            SelectionMethod::Pdep => unsafe { std::arch::x86_64::_pdep_u64(1_u64.wrapping_shl(n), word) },
        }
    }

    /// The legal move that a random number picks, if there is any. It takes no branch that is hard to predict.
    #[inline(always)]
    pub fn choose<const N: usize>(self, legal: [u64; N], random: u32) -> Option<LegalBit> {
        let mut counts = [0; N];
        let mut total = 0;
        for word in 0..N {
            counts[word] = legal[word].count_ones() as usize;
            total += counts[word];
        }
        if total == 0 {
            return None;
        }
        let picked = pick(random, total);
        let mut word = 0;
        let mut in_earlier_words = 0;
        let mut so_far = 0;
        for count in &counts[..N - 1] {
            so_far += count;
            let is_in_a_later_word = picked >= so_far;
            word += usize::from(is_in_a_later_word);
            in_earlier_words = std::hint::select_unpredictable(is_in_a_later_word, so_far, in_earlier_words);
        }
        Some(LegalBit { word, mask: self.nth_bit(legal[word], (picked - in_earlier_words) as u32) })
    }
}

#[inline(never)]
fn run_with_table<T>(batch: impl FnOnce(BitSelector) -> T) -> T {
    batch(BitSelector::TABLE)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "bmi1,bmi2,popcnt")]
#[inline(never)]
fn run_with_pdep<T>(batch: impl FnOnce(BitSelector) -> T) -> T {
    batch(BitSelector(SelectionMethod::Pdep))
}

/// For each byte and `n`, the place of its set bit that has `n` set bits below it.
static NTH_IN_BYTE: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let mut rest = byte;
        let mut n = 0;
        while rest != 0 {
            table[byte][n] = usize::trailing_zeros(rest) as u8;
            rest &= rest - 1;
            n += 1;
        }
        byte += 1;
    }
    table
};

/// Finds the byte by comparing `n` with the running counts of all eight bytes at once, and then looks the bit up.
#[inline(always)]
fn nth_bit_by_table(word: u64, n: u32) -> u64 {
    /// A byte times this is that byte eight times over.
    const BYTES: u64 = u64::MAX / 0xff;
    const TOP_BITS: u64 = BYTES * 0x80;

    let in_pairs = word - ((word >> 1) & (BYTES * 0x55));
    let in_nibbles = (in_pairs & (BYTES * 0x33)) + ((in_pairs >> 2) & (BYTES * 0x33));
    let in_bytes = (in_nibbles + (in_nibbles >> 4)) & (BYTES * 0x0f);
    // Each byte of this is the count of set bits up to the end of that byte.
    let running = in_bytes.wrapping_mul(BYTES);
    // Where that count is more than `n`, the subtraction borrows the byte's top bit.
    let past_n = !(((u64::from(n) * BYTES) | TOP_BITS) - running) & TOP_BITS;
    let byte_start = past_n.trailing_zeros() & 56;

    let byte = (word >> byte_start) as u8;
    let in_earlier_bytes = ((running << 8) >> byte_start) as u8;
    // The mask changes nothing, but spares a check of the bounds.
    let n_in_byte = (n as u8).wrapping_sub(in_earlier_bytes) & 7;
    let place = NTH_IN_BYTE[usize::from(byte)][usize::from(n_in_byte)];
    1 << (byte_start + u32::from(place))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::dice::Dice;

    fn selectors() -> impl Iterator<Item = BitSelector> {
        BitSelector::pdep().into_iter().chain([BitSelector::TABLE, BitSelector::quickest()])
    }

    /// Random words with a half, a quarter, an eighth and a sixteenth of their bits set.
    fn words() -> Vec<u64> {
        let mut dice = Dice::new(1, 0);
        let mut words = vec![1, 1 << 63, u64::MAX];
        for _ in 0..750 {
            let mut word = u64::MAX;
            for _ in 0..4 {
                word &= (u64::from(dice.roll()) << 32) | u64::from(dice.roll());
                words.push(word);
            }
        }
        words
    }

    #[test]
    fn every_way_finds_each_set_bit() {
        for selector in selectors() {
            for word in words() {
                let bits = (0..64).map(|place| 1 << place).filter(|bit| word & bit != 0);
                for (n, bit) in (0..).zip(bits) {
                    let in_a_batch = selector.specialise(|constant| constant.nth_bit(word, n));
                    assert_eq!(selector.nth_bit(word, n), bit, "bit {n} of {word:#x} by {selector:?}");
                    assert_eq!(in_a_batch, bit, "bit {n} of {word:#x} in a batch by {selector:?}");
                }
            }
        }
    }

    #[test]
    fn each_move_has_an_equal_share() {
        let legal = [0b101, 0, 1 << 63, 0b10];
        for selector in selectors() {
            let picked = [0, 1, 2, 3].map(|quarter| selector.choose(legal, quarter << 30));
            assert_eq!(picked, [0, 2, 191, 193].map(|slot| Some(LegalBit::of_slot(slot))));
            assert_eq!(selector.choose([0, 0], 7), None);
        }
    }
}
