//! Signals as sums of products: disjunctions of conjunctions, each of which sets a lane of a word.

use super::placement::PlacedCircuit;
use crate::game::bits::{BitPlace, Lane, StripBit};
use crate::game::circuit::{Circuit, Gate, MoveSet, Signal};

/// A signal, and the lane that is to hold it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LaneSignal {
    pub lane: Lane,
    pub signal: Signal,
}

/// Sorts signals into `words` words, by the bits that are to hold them.
pub fn by_word<B: BitPlace>(
    words: usize,
    signals: impl Iterator<Item = (B, Signal)>,
) -> Vec<Vec<LaneSignal>> {
    let mut lanes = vec![Vec::new(); words];
    for (bit, signal) in signals {
        lanes[bit.word()].push(LaneSignal { lane: bit.lane(), signal });
    }
    lanes
}

/// A conjunction that sets a lane.
pub struct Product {
    pub lane: Lane,
    /// The moves for which it counts, unless it counts for all.
    pub moves: Option<MoveSet>,
    /// Its other conjuncts.
    pub factors: Vec<Signal>,
}

impl Product {
    fn new(circuit: &Circuit, conjunction: Signal, lane: Lane) -> Self {
        let mut factors = circuit.conjuncts(conjunction);
        let test = factors.iter().position(|&factor| circuit.required_moves(factor).is_some());
        let moves = test.and_then(|place| circuit.required_moves(factors.remove(place)).cloned());
        Self { lane, moves, factors }
    }
}

/// The products whose sum is a signal, all in its lane.
pub fn products_in_lane(circuit: &Circuit, wanted: LaneSignal) -> impl Iterator<Item = Product> {
    // A disjunction of atoms alone, such as "occupied", is worth a word of its own, so it stays one factor.
    let is_compound =
        |inputs: &[Signal]| inputs.iter().any(|&input| !matches!(circuit.gate(input), Gate::Atom(_)));
    let disjuncts = circuit.disjuncts_opening(wanted.signal, is_compound);
    disjuncts.into_iter().map(move |disjunct| Product::new(circuit, disjunct, wanted.lane))
}

/// A product in the lane of its anchor.
pub struct AnchoredProduct {
    /// The word of its strip that the anchor lies in.
    pub word: usize,
    pub product: Product,
}

/// The products whose sum is a signal, each where it is cheapest to compute.
pub fn anchored_products(placement: &PlacedCircuit, signal: Signal) -> Vec<AnchoredProduct> {
    let mut products = Vec::new();
    for disjunct in placement.circuit.disjuncts(signal) {
        let product = Product::new(placement.circuit, disjunct, Lane::FIRST);
        let bit = placement.anchor(&product.factors).map_or(StripBit::new(0), |anchor| anchor.bit);
        products.push(AnchoredProduct { word: bit.word(), product: Product { lane: bit.lane(), ..product } });
    }
    products
}
