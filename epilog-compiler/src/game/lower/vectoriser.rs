//! Computes signals in words: many at once, each in its own lane, or one alone as a truth value.

use std::rc::Rc;

use epilog_term::with_stack;

use super::fuel::Fuel;
use super::move_words::MoveWords;
use super::placement::{GatePlace, GateShapeId, PlacedCircuit, ShiftedStrip, Strip};
use super::products::{LaneSignal, Product, anchored_products, by_word, products_in_lane};
use super::slots::MoveSlots;
use crate::game::bits::{BitPlace, Lane, StripBit, WORD_BITS, mask_of, shifted};
use crate::game::circuit::{Gate, GateId, Signal};
use crate::game::code::{WordBuilder, WordId, WordOp, WordRoutine};
use crate::game::collections::{Arrivals, OrderedMap};
use crate::game::ids::PlaneId;
use crate::game::network::ConstraintNetwork;

/// A signal with this many products fills words by itself, and would only confuse the sum of others.
const WHOLE_BOARD: usize = 32;

/// What is wanted of a sum of products.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SumUse {
    /// Each product must set its own lane.
    Lanes,
    /// All that matters is whether the sum is zero.
    Test,
}

/// A word of a derived plane that has been read, and the signals that define its lanes.
struct UndefinedWord {
    word: WordId,
    lanes: Vec<LaneSignal>,
}

/// Writes one routine.
pub struct Vectoriser<'r> {
    pub placement: &'r PlacedCircuit<'r>,
    pub slots: &'r MoveSlots,
    pub words: WordBuilder,
    pub fuel: &'r mut Fuel,
    undefined: Vec<UndefinedWord>,
    /// What [`Self::gather`], [`Self::strip_word`] and [`Self::truth_of_all`] have given so far.
    gathered: OrderedMap<Vec<LaneSignal>, WordId>,
    strip_words: OrderedMap<(Strip, usize), WordId>,
    truths: OrderedMap<Vec<Signal>, WordId>,
}

impl<'r> Vectoriser<'r> {
    pub fn new(placement: &'r PlacedCircuit<'r>, slots: &'r MoveSlots, fuel: &'r mut Fuel) -> Self {
        fuel.burn(4 * placement.gate_count);
        Self {
            placement,
            slots,
            words: WordBuilder::new(),
            fuel,
            undefined: Vec::new(),
            gathered: OrderedMap::default(),
            strip_words: OrderedMap::default(),
            truths: OrderedMap::default(),
        }
    }

    /// The routine with these outputs, unless the fuel has run out.
    pub fn finish(mut self, outputs: Vec<WordId>) -> Option<WordRoutine> {
        // A definition may read further derived words.
        while let Some(UndefinedWord { word, lanes }) = self.undefined.pop() {
            let definition = self.gather(lanes);
            self.words.define(word, definition);
        }
        if self.fuel.is_empty() { None } else { Some(self.words.finish(outputs)) }
    }

    pub fn move_words(&mut self) -> MoveWords<'_> {
        MoveWords { slots: self.slots, words: &mut self.words, fuel: self.fuel }
    }

    /// A word with each signal in its lane, and zeros elsewhere.
    pub fn gather(&mut self, mut lanes: Vec<LaneSignal>) -> WordId {
        lanes.retain(|wanted| wanted.signal != Signal::FALSE);
        lanes.sort_unstable();
        if let Some(&word) = self.gathered.get(&lanes) {
            return word;
        }
        let word = with_stack(|| self.gather_afresh(&lanes));
        self.gathered.insert(lanes, word);
        word
    }

    fn gather_afresh(&mut self, lanes: &[LaneSignal]) -> WordId {
        let circuit = self.placement.circuit;
        let mut masks: OrderedMap<Signal, u64> = OrderedMap::default();
        for wanted in lanes {
            *masks.entry(wanted.signal).or_default() |= wanted.lane.mask();
        }
        // A few large signals do better with all the lanes of a word each than with one.
        let inputs: usize = masks.keys().map(|&signal| circuit.gate(signal).inputs().len()).sum();
        let are_few_and_large = inputs > 5 * masks.len() * masks.len();
        if are_few_and_large {
            return self.spread(masks);
        }
        let products = lanes.iter().flat_map(|&wanted| products_in_lane(circuit, wanted)).collect();
        self.sum(products, SumUse::Lanes)
    }

    /// Like [`Self::gather`], but with anything at all outside the lanes, which may save a mask.
    pub fn gather_loosely(&mut self, lanes: Vec<LaneSignal>) -> WordId {
        let wanted = mask_of(lanes.iter().map(|wanted| wanted.lane));
        let word = self.gather(lanes);
        let parts = self.words.unmask(word);
        let mask_clears_a_lane = wanted & !parts.mask != 0;
        if mask_clears_a_lane { word } else { parts.inner }
    }

    /// A word with each signal in the bits of its mask, computed one signal at a time.
    pub fn spread(&mut self, masks: impl IntoIterator<Item = (Signal, u64)>) -> WordId {
        let mut word = WordId::ZERO;
        for (signal, mask) in masks {
            let truth = self.truth(signal);
            let bits = self.words.masked(truth, mask);
            word = self.words.or(word, bits);
        }
        word
    }

    /// The truth value of a signal.
    pub fn truth(&mut self, signal: Signal) -> WordId {
        let plain = with_stack(|| self.truth_of_gate(signal.gate()));
        if signal.is_negated() { self.words.not(plain) } else { plain }
    }

    fn truth_of_gate(&mut self, gate: GateId) -> WordId {
        match &self.placement.circuit[gate] {
            Gate::True => WordId::ONES,
            Gate::And(inputs) => self.truth_of_all(inputs),
            Gate::Search { network, inputs } => self.search(network, inputs),
            Gate::Move(moves) => {
                let test = Product { lane: Lane::FIRST, moves: Some(moves.clone()), factors: Vec::new() };
                let bit = self.move_words().lanes_of(&[test]);
                self.words.any(bit)
            }
            Gate::Atom(_) | Gate::Exactly { .. } => {
                let place = self.placement.place(Signal::of(gate)).expect("atoms and counts have places");
                let word = self.strip_word(place.strip, place.bit.word());
                let bit = self.words.masked(word, place.bit.lane().mask());
                self.words.any(bit)
            }
            Gate::Tally(_) => panic!("a tally is a number, and has no truth value"),
        }
    }

    /// The truth value of a conjunction: no product of the negation of any conjunct holds.
    pub fn truth_of_all(&mut self, conjuncts: &[Signal]) -> WordId {
        if let [only] = conjuncts {
            return self.truth(*only);
        }
        if let Some(&word) = self.truths.get(conjuncts) {
            return word;
        }
        let mut sums: OrderedMap<(Option<Signal>, usize), Vec<Product>> = OrderedMap::default();
        for &conjunct in conjuncts {
            let failures = anchored_products(self.placement, !conjunct);
            let kept_apart = (failures.len() >= WHOLE_BOARD).then_some(conjunct);
            for failure in failures {
                sums.entry((kept_apart, failure.word)).or_default().push(failure.product);
            }
        }
        let mut failures = WordId::ZERO;
        for products in sums.into_values() {
            let sum = self.sum(products, SumUse::Test);
            failures = self.words.or(failures, sum);
        }
        let failed = self.words.any(failures);
        let holds = self.words.not(failed);
        self.truths.insert(conjuncts.to_vec(), holds);
        holds
    }

    /// A word whose lanes hold the bits of a strip at one offset from them. Only the `wanted` lanes need be right.
    pub fn window(&mut self, view: ShiftedStrip, wanted: u64) -> WordId {
        let width = WORD_BITS as i32;
        let first = view.offset.div_euclid(width);
        let skipped = view.offset.rem_euclid(width);
        let mut window = WordId::ZERO;
        // The upper part of one word of the strip, and the lower part of the next.
        for (index, shift) in [(first, -skipped), (first + 1, width - skipped)] {
            let is_wanted = shifted(u64::MAX, shift) & wanted != 0;
            if is_wanted {
                let index = usize::try_from(index).expect("a wanted lane reads a bit of the strip");
                let word = self.strip_word(view.strip, index);
                let part = self.words.shift(word, shift);
                window = self.words.or(window, part);
            }
        }
        if view.is_negated { self.words.not(window) } else { window }
    }

    /// Whether a gate is to be had without computing a word of conjunctions for its sake.
    pub fn is_at_hand(&self, place: GatePlace) -> bool {
        !place.is_conjunction() || self.strip_words.contains_key(&(place.strip, place.bit.word()))
    }

    /// One of the words of a strip.
    pub fn strip_word(&mut self, strip: Strip, index: usize) -> WordId {
        if let Some(&word) = self.strip_words.get(&(strip, index)) {
            return word;
        }
        let word = match strip {
            Strip::Plane(plane) => self.plane_word(plane, index),
            Strip::Shape(shape) => self.shape_word(shape, index),
            Strip::Tally(tally) => self.tally_word(tally, index),
        };
        self.strip_words.insert((strip, index), word);
        word
    }

    fn plane_word(&mut self, id: PlaneId, index: usize) -> WordId {
        let plane = &self.placement.layout.planes[id];
        let atoms = plane.atoms.iter().filter(|placed| placed.bit.word() == index);
        let support = mask_of(atoms.clone().map(|placed| placed.bit.lane()));
        if support == 0 {
            return WordId::ZERO;
        }
        if let Some(first_word) = plane.first_word {
            return self.words.add(WordOp::Position(first_word + index), support);
        }
        // The definitions may read this very word, so they are lowered last.
        let word = self.words.add(WordOp::Derived { plane: id, word: index }, support);
        let definitions = self.placement.definitions;
        let lanes =
            atoms.map(|placed| LaneSignal { lane: placed.bit.lane(), signal: definitions[&placed.atom] });
        self.undefined.push(UndefinedWord { word, lanes: lanes.collect() });
        word
    }

    fn shape_word(&mut self, shape: GateShapeId, index: usize) -> WordId {
        let members = self.placement.members(shape).iter().filter(|member| member.bit.word() == index);
        let lanes = members.map(|member| LaneSignal { lane: member.bit.lane(), signal: member.signal });
        self.gather_loosely(lanes.collect())
    }

    /// Gathers the inputs of a tally into words, each input where it already lies, and counts their bits.
    fn tally_word(&mut self, tally: GateId, index: usize) -> WordId {
        let mut certain = 0;
        let mut groups: OrderedMap<_, Vec<LaneSignal>> = OrderedMap::default();
        let mut arrivals = Arrivals::new();
        for &signal in self.placement.circuit[tally].inputs() {
            if signal == Signal::TRUE {
                certain += 1;
                continue;
            }
            let signature = self.placement.signature(signal);
            let bit = self.placement.place(signal).map_or(StripBit::new(0), |place| place.bit);
            // Inputs that lie at one bit go to different words, or they would count as one.
            let layer = arrivals.next((signature, bit));
            let group = groups.entry((signature, bit.word(), layer)).or_default();
            group.push(LaneSignal { lane: bit.lane(), signal });
        }
        let words = groups.into_values().map(|lanes| self.gather(lanes)).collect();
        let offset = certain - (index * WORD_BITS) as i64;
        self.words.add(WordOp::Tally { words, offset }, u64::MAX)
    }

    fn search(&mut self, network: &Rc<ConstraintNetwork>, inputs: &[Signal]) -> WordId {
        let guard = self.truth(inputs[0]);
        let mut tuples = inputs[1..].iter().copied();
        let mut allowed = Vec::new();
        for constraint in &network.constraints {
            let rows = network.rows(constraint);
            let starts = (0..rows.count).map(|row| row * rows.stride);
            let bits = starts.flat_map(|start| start..start + rows.values).map(StripBit::new);
            for lanes in by_word(rows.words(), bits.zip(&mut tuples)) {
                allowed.push(self.gather(lanes));
            }
        }
        assert!(tuples.next().is_none(), "a search has one input for each tuple of its constraints");
        self.words.add(WordOp::Search { network: network.clone(), guard, allowed: allowed.into() }, u64::MAX)
    }
}
