//! Lowers a game's circuits to operations on words, under one layout.

mod factoring;
mod places;
mod slots;
mod stacks;
mod vectors;

pub use self::slots::Slots;
use self::vectors::{Lanes, Vectoriser};
use super::Map;
use super::circuit::Signal;
use super::ground::{Change, Grounding};
use super::layout::Layout;
use super::phase::Phase;
use super::routine::Routine;
use super::words::{Op, Word};

/// The code for one phase.
#[derive(Clone, Debug)]
pub struct Turn {
    /// The first word of a position in this phase, if that tells phases apart.
    pub control: Option<u64>,
    pub slots: Slots,
    /// Gives the words of legal moves.
    pub legal: Routine,
    /// Gives the words of the position after a move, and then whether the move escapes from the layout.
    pub next: Routine,
    /// Says whether the position after a move is terminal.
    pub ends: Routine,
}

impl Turn {
    /// Roughly how many instructions a random move takes.
    pub fn cost(&self) -> usize {
        self.legal.cost()
            + self.next.cost()
            + self.ends.cost()
            + 5 * self.legal.outputs.len()
            + self.next.outputs.len()
    }

    pub fn size(&self) -> usize {
        self.legal.size() + self.next.size() + self.ends.size()
    }
}

/// Writes routines while its fuel lasts.
pub struct Lowering<'a> {
    pub grounding: &'a Grounding,
    pub layout: &'a Layout,
    pub fuel: usize,
}

impl<'a> Lowering<'a> {
    fn routine(
        &mut self,
        definitions: &'a Map<usize, Signal>,
        roots: Vec<Signal>,
        write: impl FnOnce(&mut Vectoriser<'a>) -> Vec<Word>,
    ) -> Option<Routine> {
        let mut vectoriser =
            Vectoriser::new(&self.grounding.circuit, self.layout, definitions, roots, self.fuel);
        let outputs = write(&mut vectoriser);
        vectoriser.define_derived();
        self.fuel = vectoriser.fuel;
        (self.fuel > 0).then(|| vectoriser.words.finish(outputs))
    }

    /// A routine that says whether a signal holds.
    pub fn test(&mut self, signal: Signal) -> Option<Routine> {
        self.routine(&self.grounding.definitions, vec![signal], |vectoriser| vec![vectoriser.truth(signal)])
    }

    /// A routine that gives a bit for each signal in turn. They may be shifts of one another, as the values of a
    /// counter are, or have nothing in common, so both ways are tried.
    pub fn bits(&mut self, signals: &[Signal]) -> Option<Routine> {
        let routines = [false, true].map(|together| {
            self.routine(&self.grounding.definitions, signals.to_vec(), |vectoriser| {
                let words = signals.chunks(64).map(|chunk| (0..).zip(chunk.iter().copied()));
                let word = |lanes: std::iter::Zip<_, _>| match together {
                    true => vectoriser.gather(lanes.collect()),
                    false => vectoriser.spread(lanes.map(|(lane, signal)| (signal, 1_u64 << lane))),
                };
                words.map(word).collect()
            })
        });
        routines.into_iter().flatten().min_by_key(Routine::cost)
    }

    pub fn turn(&mut self, phase: &'a Phase, controlled: bool) -> Option<Turn> {
        let holding = phase.holding.iter().fold(0, |word, atom| word | 1 << self.layout.places[atom].1);
        let control = controlled.then_some(holding);
        let mut slots = Slots::default();
        let legal = self.routine(
            &phase.definitions,
            phase.moves.iter().map(|found| found.1).collect(),
            |vectoriser| {
                slots = Slots::new(vectoriser.circuit, &vectoriser.places, &phase.moves);
                let placed = phase.moves.iter().map(|(number, signal)| (slots.of_move[number], *signal));
                by_word(slots.used.len(), placed).into_iter().map(|lanes| vectoriser.gather(lanes)).collect()
            },
        )?;
        let effects = phase.changes.iter().flat_map(|change| [change.add, change.delete]);
        let next =
            self.routine(&phase.definitions, effects.chain([phase.escape]).collect(), |vectoriser| {
                vectoriser.slots = slots.clone();
                let mut outputs = next_words(vectoriser, &phase.changes, control);
                outputs.push(vectoriser.truth(phase.escape));
                outputs
            })?;
        Some(Turn { control, slots, legal, next, ends: self.test(phase.ends)? })
    }
}

fn by_word(words: usize, signals: impl Iterator<Item = (usize, Signal)>) -> Vec<Lanes> {
    let mut lanes = vec![Lanes::new(); words];
    signals.for_each(|(bit, signal)| lanes[bit / 64].push((bit as i32 % 64, signal)));
    lanes
}

/// Each word of the position, less its deletions and with its additions.
fn next_words(vectoriser: &mut Vectoriser, changes: &[Change], control: Option<u64>) -> Vec<Word> {
    let layout = vectoriser.layout;
    let side = |signal: fn(&Change) -> Signal| {
        by_word(
            layout.words,
            changes.iter().filter_map(|change| Some((layout.bit(change.atom)?, signal(change)))),
        )
    };
    let mut supports = vec![0; layout.words];
    layout
        .places
        .keys()
        .filter_map(|&atom| layout.bit(atom))
        .for_each(|bit| supports[bit / 64] |= 1 << (bit % 64));
    let sides = side(|change| change.delete).into_iter().zip(side(|change| change.add));
    let next = sides.enumerate().map(|(place, (deletions, additions))| {
        let (deleted, added) = (vectoriser.gather(deletions), vectoriser.gather(additions));
        let words = &mut vectoriser.words;
        let old = match control {
            Some(known) if place == 0 => words.constant(known),
            _ => words.add(Op::State(place), supports[place]),
        };
        let spared = words.not(deleted);
        let kept = words.and(old, spared);
        words.or(kept, added)
    });
    next.collect()
}
