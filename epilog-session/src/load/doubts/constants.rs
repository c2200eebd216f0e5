//! An index of the constants of the rules, which finds the one that a name nearly matches.
//!
//! Every new constant of the data is looked up here, so a filter of bits turns nearly all of them away at once.

use std::sync::OnceLock;

use foldhash::HashMap;

use super::names::{LONGEST, fold, is_near};

const FILTER_BITS: u32 = 16;
/// The base of the hash of a name.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
/// Its product with [`BASE`] wraps around to 1.
const INVERSE: u64 = 0xf1de_83e1_9937_733d;

/// Each byte as the filter sees it: small and capital letters are alike, and so are `-` and `_`.
const FOLDED_BYTES: [u8; 256] = {
    let mut folded = [0; 256];
    let mut byte = 0;
    while byte < folded.len() {
        folded[byte] = (byte as u8).to_ascii_lowercase();
        byte += 1;
    }
    folded[b'-' as usize] = b'_';
    folded
};

struct RuleConstant {
    folded: String,
    /// As the rules spell it.
    shown: String,
}

pub(super) struct ConstantIndex {
    constants: Vec<RuleConstant>,
    /// The [`filter_bits`] of the constants, at their own lengths and at those one slip away.
    filter: Box<[u64; 1 << (FILTER_BITS - 6)]>,
    /// The places of the constants, by each of their [`omission_hashes`]. Names one slip apart share such a hash.
    neighbours: OnceLock<HashMap<u64, Vec<usize>>>,
}

impl ConstantIndex {
    pub(super) fn new() -> Self {
        Self { constants: Vec::new(), filter: Box::new([0; _]), neighbours: OnceLock::new() }
    }

    /// Adds a symbol or a string, which the rules spell as `shown`.
    pub(super) fn add(&mut self, text: &str, shown: String) {
        let folded = fold(text);
        let length = folded.chars().count();
        for near_length in length.saturating_sub(1)..=length + 1 {
            for bit in filter_bits(&folded, near_length) {
                self.filter[bit / 64] |= 1 << (bit % 64);
            }
        }
        self.constants.push(RuleConstant { folded, shown });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.constants.is_empty()
    }

    /// Whether a name of this many characters is worth a search. It must be folded, unless it is a symbol.
    #[inline(always)]
    pub(super) fn may_have_near(&self, name: &str, length: usize) -> bool {
        let is_set = |bit: usize| self.filter[bit / 64] >> (bit % 64) & 1 == 1;
        let [start, end, outer] = filter_bits(name, length);
        (is_set(start) | is_set(end) | is_set(outer)) && length <= LONGEST
    }

    /// The spelling of the constant that a folded name equals, or else of one that it is a slip away from.
    pub(super) fn nearest(&self, folded: &str) -> Option<&str> {
        let neighbours = self.neighbours.get_or_init(|| self.index_neighbours());
        let places = omission_hashes(folded).filter_map(|hash| neighbours.get(&hash)).flatten();
        let near = places.map(|&place| &self.constants[place]).filter(|known| is_near(folded, &known.folded));
        near.min_by_key(|known| known.folded != folded).map(|known| known.shown.as_str())
    }

    fn index_neighbours(&self) -> HashMap<u64, Vec<usize>> {
        let mut neighbours = HashMap::<u64, Vec<usize>>::default();
        for (place, constant) in self.constants.iter().enumerate() {
            if constant.folded.len() > LONGEST * char::MAX.len_utf8() {
                continue;
            }
            for hash in omission_hashes(&constant.folded) {
                neighbours.entry(hash).or_default().push(place);
            }
        }
        neighbours
    }
}

/// Hashes of the length with the first two bytes, with the last two, and with the first and the last. A slip leaves
/// one of these pairs alone.
#[inline]
fn filter_bits(name: &str, length: usize) -> [usize; 3] {
    let bytes = name.as_bytes();
    let ends = match *bytes {
        [] => [0; 4],
        [only] => [only; 4],
        [first, second, ..] => [first, second, bytes[bytes.len() - 2], bytes[bytes.len() - 1]],
    };
    let ends = u32::from_le_bytes(ends.map(|byte| FOLDED_BYTES[usize::from(byte)]));
    [0x0000_ffff, 0xffff_0000, 0xff00_00ff].map(|pair: u32| {
        let key = (ends & pair) ^ ((length as u32) << 8);
        (key.wrapping_mul(0x9e37_79b1) >> (32 - FILTER_BITS)) as usize
    })
}

/// The hashes of a name without each character in turn, and of the whole name.
fn omission_hashes(name: &str) -> impl Iterator<Item = u64> {
    // The hash is a polynomial in the characters, so each follows from the one before.
    let mut whole = 0_u64;
    let mut weight = 1_u64;
    for character in name.chars() {
        weight = weight.wrapping_mul(BASE);
        whole = whole.wrapping_add(weight.wrapping_mul(character.into()));
    }
    let mut hash = whole;
    let mut following = 0_u64;
    let omit = move |character: char| {
        let change = following.wrapping_sub(character.into());
        hash = hash.wrapping_add(weight.wrapping_mul(change));
        weight = weight.wrapping_mul(INVERSE);
        following = character.into();
        hash
    };
    name.chars().rev().map(omit).chain([whole])
}
