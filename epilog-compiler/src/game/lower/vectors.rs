//! Computes signals in words: many at once, each in its own bit, or one alone as a truth value.

use std::rc::Rc;

use epilog_term::with_stack;

use super::places::{Place, Places, Row};
use super::slots::Slots;
use crate::game::Map;
use crate::game::circuit::{Circuit, Gate, Network, Signal};
use crate::game::layout::Layout;
use crate::game::words::{ONES, Op, Word, Words, ZERO, rows, shifted};

/// Signals, each after the bit that is to hold it.
pub type Lanes = Vec<(i32, Signal)>;

/// A conjunction that sets a bit.
#[derive(Clone)]
pub struct Term {
    pub lane: i32,
    /// The moves for which it counts, unless it counts for all.
    pub moves: Option<Rc<[u32]>>,
    pub factors: Vec<Signal>,
}

/// A signal with this many terms fills words by itself, and would only confuse the sum of others.
const WHOLE_BOARD: usize = 32;

/// Writes one routine.
pub struct Vectoriser<'a> {
    pub circuit: &'a Circuit,
    pub layout: &'a Layout,
    pub definitions: &'a Map<usize, Signal>,
    pub places: Places,
    pub slots: Slots,
    pub words: Words,
    /// The work that is still allowed. At zero the routine is void.
    pub fuel: usize,
    /// Words of derived planes that have been read but not yet defined.
    undefined: Vec<(Word, Lanes)>,
    gathered: Map<Lanes, Word>,
    row_words: Map<(Row, i32), Word>,
    truths: Map<Vec<Signal>, Word>,
}

impl<'a> Vectoriser<'a> {
    /// Prepares to compute `roots`.
    pub fn new(
        circuit: &'a Circuit,
        layout: &'a Layout,
        definitions: &'a Map<usize, Signal>,
        roots: Vec<Signal>,
        fuel: usize,
    ) -> Self {
        // A word of a derived plane is defined whole, so its other atoms count as well.
        let mut cone = circuit.cone(roots.iter().copied(), definitions);
        if cone.iter().any(|&gate| matches!(circuit.gate(Signal::of(gate)), Gate::Atom(atom) if definitions.contains_key(atom))) {
            cone = circuit.cone(roots.into_iter().chain(definitions.values().copied()), definitions);
        }
        Self {
            circuit,
            layout,
            definitions,
            places: Places::new(circuit, layout, &cone),
            slots: Slots::default(),
            words: Words::new(),
            fuel: fuel.saturating_sub(4 * cone.len()),
            undefined: Vec::new(),
            gathered: Map::default(),
            row_words: Map::default(),
            truths: Map::default(),
        }
    }

    /// Defines the derived words that have been read, and those that they read in turn.
    pub fn define_derived(&mut self) {
        while let Some((word, lanes)) = self.undefined.pop() {
            let definition = self.gather(lanes);
            self.words.definitions.insert(word, definition);
        }
    }

    /// A word with each signal in its lane, and zeros elsewhere.
    pub fn gather(&mut self, mut lanes: Lanes) -> Word {
        lanes.retain(|lane| lane.1 != Signal::FALSE);
        lanes.sort_unstable();
        if let Some(&word) = self.gathered.get(&lanes) {
            return word;
        }
        let mut masks: Map<Signal, u64> = Map::default();
        lanes.iter().for_each(|&(lane, signal)| *masks.entry(signal).or_default() |= 1 << lane);
        let inputs: usize = masks.keys().map(|&signal| self.circuit.gate(signal).inputs().len()).sum();
        let word = if inputs > 5 * masks.len() * masks.len() {
            self.spread(masks)
        } else {
            let terms = lanes.iter().flat_map(|&(lane, signal)| self.terms(signal, Some(lane))).collect();
            with_stack(|| self.sum(terms, false))
        };
        self.gathered.insert(lanes, word);
        word
    }

    /// A word with each signal in the bits of its mask, computed one signal at a time.
    pub fn spread(&mut self, masks: impl IntoIterator<Item = (Signal, u64)>) -> Word {
        masks.into_iter().fold(ZERO, |word, (signal, mask)| {
            let truth = self.truth(signal);
            let bits = self.words.masked(truth, mask);
            self.words.or(word, bits)
        })
    }

    /// Like [`Self::gather`], but with anything at all outside the lanes.
    pub fn gather_loosely(&mut self, lanes: Lanes) -> Word {
        let wanted = lanes.iter().fold(0, |mask, lane| mask | 1 << lane.0);
        let word = self.gather(lanes);
        match self.words.split(word) {
            (inner, mask) if wanted & !mask == 0 => inner,
            _ => word,
        }
    }

    /// The terms of a signal, in the given lane or else each at its own anchor.
    pub fn terms(&self, signal: Signal, lane: Option<i32>) -> Vec<Term> {
        // A disjunction of atoms, such as "occupied", is worth a word of its own.
        let compound = |inputs: &[Signal]| {
            inputs.iter().any(|&input| !matches!(self.circuit.gate(input), Gate::Atom(_)))
        };
        let terms =
            self.circuit.terms(signal, |inputs| lane.is_none() || compound(inputs)).into_iter().map(|term| {
                let (mut factors, mut moves) = (self.circuit.factors(term), None);
                factors.retain(|&factor| match self.circuit.gate(factor) {
                    Gate::Move(these) if !factor.is_negated() && moves.is_none() => {
                        moves.replace(these.clone()).is_some()
                    }
                    _ => true,
                });
                let lane = lane.unwrap_or_else(|| self.places.anchor(&factors).map_or(0, |place| place.bit));
                Term { lane, moves, factors }
            });
        terms.collect()
    }

    /// Whether a signal holds.
    pub fn truth(&mut self, signal: Signal) -> Word {
        let plain = signal.negated_if(signal.is_negated());
        let word = match (self.circuit.gate(plain), self.places.get(plain)) {
            (Gate::And(inputs), _) => self.truth_of_all(inputs),
            (Gate::Move(moves), _) => {
                let mask = self.mask(&[Term { lane: 0, moves: Some(moves.clone()), factors: Vec::new() }]);
                self.words.any(mask)
            }
            (Gate::Search(network, inputs), _) => self.search(network, inputs),
            (_, Some(place)) => {
                let word = self.row_word(place.row, place.bit / 64);
                let bit = self.words.masked(word, 1 << (place.bit % 64));
                self.words.any(bit)
            }
            (_, None) => ONES,
        };
        self.words.not_if(signal.is_negated(), word)
    }

    /// Whether all the signals hold: that is, whether no term of any of their negations does.
    pub fn truth_of_all(&mut self, signals: &[Signal]) -> Word {
        if let [only] = signals {
            return self.truth(*only);
        }
        if let Some(&word) = self.truths.get(signals) {
            return word;
        }
        let mut chunks: Map<_, Vec<Term>> = Map::default();
        for &signal in signals {
            let terms = self.terms(!signal, None);
            let apart = (terms.len() >= WHOLE_BOARD).then_some(signal);
            for term in terms {
                chunks
                    .entry((apart, term.lane / 64))
                    .or_default()
                    .push(Term { lane: term.lane % 64, ..term });
            }
        }
        let mut failures = ZERO;
        for terms in chunks.into_values() {
            let sum = with_stack(|| self.sum(terms, true));
            failures = self.words.or(failures, sum);
        }
        let failed = self.words.any(failures);
        let word = self.words.not(failed);
        self.truths.insert(signals.to_vec(), word);
        word
    }

    /// The 64 bits of a row that start at `offset`. Only those in `wanted` need be right.
    pub fn window(&mut self, row: Row, offset: i32, wanted: u64) -> Word {
        let (first, by) = (offset.div_euclid(64), offset.rem_euclid(64));
        let mut window = ZERO;
        for (place, by) in [(first, -by), (first + 1, 64 - by)] {
            if shifted(!0, by) & wanted != 0 {
                let word = self.row_word(row, place);
                let part = self.words.shift(word, by);
                window = self.words.or(window, part);
            }
        }
        window
    }

    /// Whether a bit of a row is to be had without computing a word for its sake.
    pub fn is_at_hand(&self, place: Place) -> bool {
        !matches!(place.row, Row::Shape(_)) || self.row_words.contains_key(&(place.row, place.bit / 64))
    }

    pub fn row_word(&mut self, row: Row, place: i32) -> Word {
        if let Some(&word) = self.row_words.get(&(row, place)) {
            return word;
        }
        let within = |bit: i32| (bit / 64 == place).then_some(bit % 64);
        let word = match row {
            Row::Plane(number) => {
                let plane = &self.layout.planes[number];
                let atoms = plane.atoms.iter().filter_map(|&(bit, atom)| Some((within(bit as i32)?, atom)));
                let support = atoms.clone().fold(0, |mask, found| mask | 1 << found.0);
                if let Some(first) = plane.first {
                    self.words.add(Op::State(first + place as usize), support)
                } else {
                    let word = self.words.add(Op::Derived(number, place as usize), support);
                    let lanes = atoms.map(|(lane, atom)| (lane, self.definitions[&atom]));
                    self.undefined.extend((word != ZERO).then(|| (word, lanes.collect())));
                    word
                }
            }
            Row::Shape(shape) => {
                let members = self.places.members[shape].iter();
                self.gather_loosely(members.filter_map(|&(bit, gate)| Some((within(bit)?, gate))).collect())
            }
            Row::Tally(gate) => self.tally(self.circuit.gate(Signal::of(gate)).inputs(), place),
        };
        self.row_words.insert((row, place), word);
        word
    }

    fn tally(&mut self, inputs: &[Signal], place: i32) -> Word {
        let (mut groups, mut layers): (Map<_, Lanes>, Map<_, usize>) = Default::default();
        for &input in inputs.iter().filter(|&&input| input != Signal::TRUE) {
            let bit = self.places.get(input).map_or(0, |place| place.bit);
            let layer = layers.entry((self.places.planes(input), bit)).or_default();
            groups.entry((self.places.planes(input), bit / 64, *layer)).or_default().push((bit % 64, input));
            *layer += 1;
        }
        let sure = inputs.iter().filter(|&&input| input == Signal::TRUE).count() as i64;
        let words = groups.into_values().map(|lanes| self.gather(lanes)).collect();
        self.words.add(Op::Tally(words, sure - 64 * i64::from(place)), !0)
    }

    fn search(&mut self, network: &Rc<Network>, inputs: &[Signal]) -> Word {
        let (mut operands, mut cells) = (vec![self.truth(inputs[0])], inputs[1..].iter().copied());
        for constraint in &network.constraints {
            let (count, width) = rows(network, constraint);
            let values = constraint.last().map_or(1, |&last| network.domains[last]);
            let mut words = vec![Lanes::new(); (count * width).div_ceil(64)];
            let bits = (0..count).flat_map(|row| row * width..row * width + values);
            bits.zip(&mut cells).for_each(|(bit, cell)| words[bit / 64].push((bit as i32 % 64, cell)));
            operands.extend(words.into_iter().map(|lanes| self.gather(lanes)));
        }
        self.words.add(Op::Search(network.clone(), operands.into()), !0)
    }

    /// The lanes of the terms that count for the move being made.
    pub fn mask(&mut self, terms: &[Term]) -> Word {
        let always =
            terms.iter().filter(|term| term.moves.is_none()).fold(0, |mask, term| mask | 1 << term.lane);
        let mut table = vec![0; 64 * self.slots.used.len()];
        for term in terms {
            let moves = term.moves.iter().flat_map(|moves| moves.iter());
            moves
                .filter_map(|number| self.slots.of_move.get(number))
                .for_each(|&slot| table[slot] |= 1 << term.lane);
        }
        let (always, sometimes) = (self.words.constant(always), self.lookup(table));
        self.words.or(always, sometimes)
    }

    /// A word that depends only on the move's slot. Where it can be had from the move's own bit, nothing is loaded.
    pub fn lookup(&mut self, table: Vec<u64>) -> Word {
        self.fuel = self.fuel.saturating_sub(table.len() / 16);
        let entries = || table.iter().copied().enumerate().filter(|entry| entry.1 != 0);
        let Some((slot, first)) = entries().next() else { return ZERO };
        let (by, pattern) =
            (first.trailing_zeros() as i32 - slot as i32 % 64, first >> first.trailing_zeros());
        let follows =
            entries().all(|(slot, entry)| shifted(1 << (slot % 64), by).wrapping_mul(pattern) == entry);
        let support = entries().fold(0, |support, entry| support | entry.1);
        if !follows && entries().any(|entry| entry.1 != first) {
            return self.words.add(Op::ByMove(table.into()), support);
        }
        let mut among = vec![0; self.slots.used.len()];
        entries().for_each(|(slot, _)| among[slot / 64] |= 1 << (slot % 64));
        if among == self.slots.used && entries().all(|entry| entry.1 == first) {
            return self.words.constant(first);
        }
        let bit = self.bit_among(among);
        if !follows {
            let chosen = self.words.any(bit);
            return self.words.masked(chosen, first);
        }
        let moved = self.words.shift(bit, by);
        if pattern == 1 { moved } else { self.words.add(Op::Times(moved, pattern), support) }
    }

    /// The move's bit, if its slot is among these.
    fn bit_among(&mut self, among: Vec<u64>) -> Word {
        let union = |words: &[u64]| words.iter().fold(0, |all, word| all | word);
        let (bit, mask) = (self.words.add(Op::Bit, union(&self.slots.used)), union(&among));
        if self.slots.used.iter().zip(&among).all(|(used, among)| used & mask == *among) {
            return self.words.masked(bit, mask);
        }
        let masks = self.words.add(Op::ByWord(among.into()), mask);
        self.words.and(bit, masks)
    }
}
