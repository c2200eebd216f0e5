//! The routines of a game: for each phase its legal moves, their effects and the end of play, and then the scores.

use epilog_term::IdVec;

use super::fuel::Fuel;
use super::placement::PlacedCircuit;
use super::products::{LaneSignal, by_word};
use super::slots::MoveSlots;
use super::vectoriser::Vectoriser;
use crate::game::bits::{BitPlace, StripBit, WORD_BITS, mask_of};
use crate::game::circuit::{Definitions, Signal};
use crate::game::code::{WordId, WordOp, WordRoutine};
use crate::game::ground_game::{AtomChange, GroundGame, GroundScore};
use crate::game::ids::PhaseId;
use crate::game::layout::BitLayout;
use crate::game::phase::{Phase, Phases};

/// About the instructions that it takes to count a word of legal moves and pick from it.
const PICKING_COST: usize = 5;

/// The code for a game under one layout.
#[derive(Clone, Debug)]
pub struct GameCode {
    pub phases: IdVec<PhaseId, PhaseCode>,
    /// Says whether any position is terminal.
    pub terminal: WordRoutine,
    /// Gives a bit for each of the ground scores, unless there is no code for them.
    pub scores: Option<WordRoutine>,
}

/// The code for one phase.
#[derive(Clone, Debug)]
pub struct PhaseCode {
    /// The first word of a position in this phase, if that tells phases apart.
    pub control: Option<u64>,
    pub slots: MoveSlots,
    /// Gives the words of legal moves.
    pub legal: WordRoutine,
    /// Gives the words of the position after a move, and then whether the move escapes.
    pub next: WordRoutine,
    /// Says whether the position after a move is terminal.
    pub ends: WordRoutine,
}

impl PhaseCode {
    /// Roughly how many instructions a random move takes.
    pub fn cost(&self) -> usize {
        let computing = self.legal.cost() + self.next.cost() + self.ends.cost();
        let picking = PICKING_COST * self.legal.outputs.len();
        let storing = self.next.outputs.len();
        computing + picking + storing
    }

    /// Roughly how much work it gives the Rust compiler.
    pub fn size(&self) -> usize {
        self.legal.size() + self.next.size() + self.ends.size()
    }
}

/// Lowers a game, unless the fuel runs out before the scores.
pub fn lower(game: &GroundGame, phases: &Phases, layout: &BitLayout, fuel: &mut Fuel) -> Option<GameCode> {
    let mut lowering = GameLowering { game, layout, fuel };
    let mut code = IdVec::new();
    for phase in &phases.list {
        let holding = mask_of(phase.holding.iter().map(|atom| layout.places[atom].bit.lane()));
        let control = (!phases.control.is_empty()).then_some(holding);
        code.push(lowering.phase(phase, control)?);
    }
    let terminal = lowering.test(game.terminal)?;
    let scores = game.scores.as_ref().ok().and_then(|scores| lowering.scores(scores));
    Some(GameCode { phases: code, terminal, scores })
}

struct GameLowering<'g> {
    game: &'g GroundGame,
    layout: &'g BitLayout,
    fuel: &'g mut Fuel,
}

impl<'g> GameLowering<'g> {
    fn place(&self, definitions: &'g Definitions, roots: &[Signal]) -> PlacedCircuit<'g> {
        PlacedCircuit::new(&self.game.circuit, self.layout, definitions, roots)
    }

    fn phase(&mut self, phase: &'g Phase, control: Option<u64>) -> Option<PhaseCode> {
        let conditions: Vec<Signal> = phase.legal.values().copied().collect();
        let placement = self.place(&phase.definitions, &conditions);
        let slots = MoveSlots::new(&placement, &phase.legal);
        let in_slots = phase.legal.iter().map(|(&id, &condition)| (slots.slot(id), condition));
        let legal = self.gathered(&placement, by_word(slots.used.len(), in_slots))?;
        let next = self.next_position(phase, &slots, control)?;
        let ends = self.test(phase.ends)?;
        Some(PhaseCode { control, slots, legal, next, ends })
    }

    /// A routine of the position alone.
    fn without_move(
        &mut self,
        placement: &PlacedCircuit,
        outputs: impl FnOnce(&mut Vectoriser) -> Vec<WordId>,
    ) -> Option<WordRoutine> {
        let no_slots = MoveSlots::default();
        let mut vectoriser = Vectoriser::new(placement, &no_slots, self.fuel);
        let outputs = outputs(&mut vectoriser);
        vectoriser.finish(outputs)
    }

    /// A routine that gives the truth value of a signal.
    fn test(&mut self, signal: Signal) -> Option<WordRoutine> {
        let placement = self.place(&self.game.definitions, &[signal]);
        self.without_move(&placement, |vectoriser| vec![vectoriser.truth(signal)])
    }

    /// A routine that gives these words, computing the signals of each together.
    fn gathered(&mut self, placement: &PlacedCircuit, words: Vec<Vec<LaneSignal>>) -> Option<WordRoutine> {
        self.without_move(placement, |vectoriser| {
            words.into_iter().map(|lanes| vectoriser.gather(lanes)).collect()
        })
    }

    /// A routine that gives these words, computing each signal by itself.
    fn spread(&mut self, placement: &PlacedCircuit, words: &[Vec<LaneSignal>]) -> Option<WordRoutine> {
        let with_mask = |wanted: &LaneSignal| (wanted.signal, wanted.lane.mask());
        self.without_move(placement, |vectoriser| {
            words.iter().map(|lanes| vectoriser.spread(lanes.iter().map(with_mask))).collect()
        })
    }

    /// A routine that gives a bit for each score in turn. They may be shifts of one another, as the values of a
    /// counter are, or have nothing in common, so both ways are tried.
    fn scores(&mut self, scores: &[GroundScore]) -> Option<WordRoutine> {
        let signals: Vec<Signal> = scores.iter().map(|score| score.holds).collect();
        let placement = self.place(&self.game.definitions, &signals);
        let bits = (0..signals.len()).map(StripBit::new);
        let words = by_word(signals.len().div_ceil(WORD_BITS), bits.zip(signals));
        let apart = self.spread(&placement, &words);
        let together = self.gathered(&placement, words);
        apart.into_iter().chain(together).min_by_key(WordRoutine::cost)
    }

    /// A routine that gives each word of the position, less its deletions and with its additions, and then whether
    /// the move escapes.
    fn next_position(
        &mut self,
        phase: &'g Phase,
        slots: &MoveSlots,
        control: Option<u64>,
    ) -> Option<WordRoutine> {
        let effects = phase.changes.iter().flat_map(|change| [change.add, change.delete]);
        let roots: Vec<Signal> = effects.chain([phase.escape]).collect();
        let placement = self.place(&phase.definitions, &roots);
        let deletions = self.in_position(&phase.changes, |change| change.delete);
        let additions = self.in_position(&phase.changes, |change| change.add);
        let used_bits = self.layout.used_bits();

        let mut vectoriser = Vectoriser::new(&placement, slots, self.fuel);
        let mut outputs = Vec::new();
        for (index, (deletions, additions)) in deletions.into_iter().zip(additions).enumerate() {
            let deleted = vectoriser.gather(deletions);
            let added = vectoriser.gather(additions);
            let words = &mut vectoriser.words;
            let old = match control {
                Some(known) if index == 0 => words.constant(known),
                _ => words.add(WordOp::Position(index), used_bits[index]),
            };
            let spared = words.not(deleted);
            let kept = words.and(old, spared);
            outputs.push(words.or(kept, added));
        }
        outputs.push(vectoriser.truth(phase.escape));
        vectoriser.finish(outputs)
    }

    /// One signal of each change, in the word and the lane of its fact.
    fn in_position(&self, changes: &[AtomChange], signal: fn(&AtomChange) -> Signal) -> Vec<Vec<LaneSignal>> {
        let bit = |change: &AtomChange| self.layout.position_bit(change.atom).expect("every fact has a bit");
        by_word(self.layout.words, changes.iter().map(|change| (bit(change), signal(change))))
    }
}
