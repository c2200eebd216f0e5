//! Gives each move its *slot*: a bit in the words of legal moves.
//!
//! A move lies at the square that its legality chiefly reads, and moves whose conditions are shifts of one another
//! share a word. So for a move from one square to another, the origin picks the bit and the direction the word.

use std::cmp::Reverse;

use super::placement::{PlacedCircuit, PlaneSignature, ShiftedStrip, Strip};
use crate::game::bits::{BitPlace, Lane, MoveSlot, StripBit, WORD_BITS, mask_of, shifted};
use crate::game::circuit::{Circuit, Signal};
use crate::game::collections::{Arrivals, OrderedMap};
use crate::game::ids::MoveId;

/// The slots of the moves of one phase. The default has none, and serves routines that are given no move.
#[derive(Clone, Debug, Default)]
pub struct MoveSlots {
    slots: OrderedMap<MoveId, MoveSlot>,
    /// For each word of legal moves, the bits that are slots.
    pub used: Vec<u64>,
}

/// What moves have in common if their conditions are likely to be shifts of one another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct MovePattern {
    /// The squares that the condition reads whichever way it holds, seen from the move's own.
    squares: Vec<ShiftedStrip>,
    signature: PlaneSignature,
    /// The word of its plane that the move's own square lies in.
    word: usize,
}

/// A move, and the lane of its own square.
struct LaneMove {
    id: MoveId,
    lane: Lane,
}

/// Where a group of moves goes: into a word, and shifted by some distance from its own lanes.
#[derive(Clone, Copy)]
struct Berth {
    word: usize,
    shift: i32,
}

impl MoveSlots {
    pub fn new(placement: &PlacedCircuit, legal: &OrderedMap<MoveId, Signal>) -> Self {
        let mut groups = group_moves(placement, legal);
        groups.sort_by_key(|group| Reverse(group.len()));
        let mut this = Self { slots: OrderedMap::default(), used: vec![0] };
        for group in groups {
            let berth = this.claim(mask_of(group.iter().map(|member| member.lane)));
            for LaneMove { id, lane } in group {
                let lane = Lane::new((lane.index() as i32 + berth.shift) as usize);
                this.slots.insert(id, MoveSlot::at(berth.word, lane));
            }
        }
        this
    }

    pub fn slot(&self, id: MoveId) -> MoveSlot {
        *self.slots.get(&id).expect("a phase tests only for moves that can be legal in it")
    }

    /// The move in each slot, up to the last that has one.
    pub fn moves(&self) -> Vec<Option<MoveId>> {
        let count = self.slots.values().max().map_or(0, |last| last.index() + 1);
        let mut moves = vec![None; count];
        for (&id, slot) in &self.slots {
            moves[slot.index()] = Some(id);
        }
        moves
    }

    /// How many bits the words of legal moves have.
    pub fn bit_count(&self) -> usize {
        self.used.len() * WORD_BITS
    }

    /// Takes room for a group of moves, in a word that is already there if it can: fewer words are quicker to count
    /// and to pick from.
    fn claim(&mut self, lanes: u64) -> Berth {
        let berth = self.find_room(lanes).unwrap_or(Berth { word: self.used.len(), shift: 0 });
        if berth.word == self.used.len() {
            self.used.push(0);
        }
        self.used[berth.word] |= shifted(lanes, berth.shift);
        berth
    }

    /// Prefers to leave the lanes as they are, since a shift costs an operation.
    fn find_room(&self, lanes: u64) -> Option<Berth> {
        let has_enough_bits = |&word: &usize| self.used[word].count_zeros() >= lanes.count_ones();
        let words: Vec<usize> = (0..self.used.len()).filter(has_enough_bits).collect();
        let shifts = -(lanes.trailing_zeros() as i32)..=lanes.leading_zeros() as i32;
        let in_place = words.iter().map(|&word| Berth { word, shift: 0 });
        let moved = words.iter().flat_map(|&word| shifts.clone().map(move |shift| Berth { word, shift }));
        in_place.chain(moved).find(|berth| self.used[berth.word] & shifted(lanes, berth.shift) == 0)
    }
}

/// Groups of moves with one pattern, each with at most one move in a lane.
fn group_moves(placement: &PlacedCircuit, legal: &OrderedMap<MoveId, Signal>) -> Vec<Vec<LaneMove>> {
    let mut groups: OrderedMap<(MovePattern, usize), Vec<LaneMove>> = OrderedMap::default();
    let mut arrivals = Arrivals::new();
    for (&id, &condition) in legal {
        let (pattern, lane) = pattern_of(placement, condition);
        let layer = arrivals.next((pattern.clone(), lane));
        groups.entry((pattern, layer)).or_default().push(LaneMove { id, lane });
    }
    groups.into_values().collect()
}

/// The pattern of a move that is legal under this condition, and the lane of its own square.
fn pattern_of(placement: &PlacedCircuit, condition: Signal) -> (MovePattern, Lane) {
    let necessary = necessary_conjuncts(placement.circuit, condition);
    let anchor = placement.anchor(&necessary).or(placement.place(condition));
    let origin = anchor.map_or(StripBit::new(0), |place| place.bit);
    let board_weight = anchor.map_or(0, |place| place.weight);
    let mut squares = Vec::new();
    for conjunct in necessary {
        let Some(place) = placement.place(conjunct) else { continue };
        let is_square = matches!(place.strip, Strip::Plane(_)) && place.weight + 1 >= board_weight;
        if is_square {
            squares.push(place.seen_from(origin, conjunct));
        }
    }
    squares.sort_unstable();
    let pattern = MovePattern { squares, signature: placement.signature(condition), word: origin.word() };
    (pattern, origin.lane())
}

/// The conjuncts that all the disjuncts of a signal have.
fn necessary_conjuncts(circuit: &Circuit, signal: Signal) -> Vec<Signal> {
    let disjuncts = circuit.disjuncts(signal);
    let (&first, others) = disjuncts.split_first().expect("a move of a phase can be legal");
    let mut common = circuit.conjuncts(first);
    for &other in others {
        let conjuncts = circuit.conjuncts(other);
        common.retain(|conjunct| conjuncts.binary_search(conjunct).is_ok());
    }
    common
}
