//! Gives each move a bit in the words of legal moves.
//!
//! A move lies at the square that its legality chiefly reads, and moves whose conditions are shifts of one another
//! share a word. So for a move from one square to another, the origin picks the bit and the direction the word.

use super::places::{Places, Row};
use crate::game::Map;
use crate::game::circuit::{Circuit, Signal};
use crate::game::words::shifted;

/// The slots of the moves of one phase: 64 times the word, plus the bit.
#[derive(Clone, Debug, Default)]
pub struct Slots {
    /// By the number of the move.
    pub of_move: Map<u32, usize>,
    /// For each word, the bits that are slots.
    pub used: Vec<u64>,
}

impl Slots {
    pub fn new(circuit: &Circuit, places: &Places, moves: &[(u32, Signal)]) -> Self {
        let (mut groups, mut layers) = (Map::<_, Vec<(u32, i32)>>::default(), Map::<_, usize>::default());
        for &(number, legal) in moves {
            let factors = common_factors(circuit, legal);
            let (bit, weight) = places
                .anchor(&factors)
                .or(places.get(legal))
                .map_or((0, 0), |place| (place.bit, place.weight));
            let placed =
                factors.iter().filter_map(|&factor| Some((places.get(factor)?, factor.is_negated())));
            let squares =
                placed.filter(|(place, _)| place.weight + 1 >= weight && matches!(place.row, Row::Plane(_)));
            let mut squares: Vec<_> =
                squares.map(|(place, negated)| (place.row, place.bit - bit, negated)).collect();
            squares.sort_unstable();
            let kind = (squares, places.planes(legal), bit / 64);
            let layer = layers.entry((kind.clone(), bit)).or_default();
            groups.entry((kind, *layer)).or_default().push((number, bit % 64));
            *layer += 1;
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(|group| !group.len());
        let mut slots = Self { of_move: Map::default(), used: vec![0] };
        for group in groups {
            let (word, by) = slots.claim(group.iter().fold(0, |mask, found| mask | 1 << found.1));
            slots
                .of_move
                .extend(group.iter().map(|&(number, bit)| (number, word * 64 + (bit + by) as usize)));
        }
        slots
    }

    /// Finds room for a group, unshifted if it can: fewer words are quicker to count and to pick from.
    fn claim(&mut self, mask: u64) -> (usize, i32) {
        let shifts = -(mask.trailing_zeros() as i32)..=mask.leading_zeros() as i32;
        let roomy: Vec<usize> =
            (0..self.used.len()).filter(|&word| self.used[word].count_zeros() >= mask.count_ones()).collect();
        let unshifted = roomy.iter().map(|&word| (word, 0));
        let mut trials =
            unshifted.chain(roomy.iter().flat_map(|&word| shifts.clone().map(move |by| (word, by))));
        let (word, by) = trials
            .find(|&(word, by)| self.used[word] & shifted(mask, by) == 0)
            .unwrap_or((self.used.len(), 0));
        self.used.resize(self.used.len().max(word + 1), 0);
        self.used[word] |= shifted(mask, by);
        (word, by)
    }
}

/// The factors that all terms of a signal have.
fn common_factors(circuit: &Circuit, signal: Signal) -> Vec<Signal> {
    let terms = circuit.terms(signal, |_| true).into_iter().map(|term| circuit.factors(term));
    let common = terms.reduce(|mut common, factors| {
        common.retain(|factor| factors.binary_search(factor).is_ok());
        common
    });
    common.unwrap_or_default()
}
