//! The plan of a game, as plain data, and how it is shown to people.

use std::fmt;

use epilog_term::IdVec;

use super::bits::PositionBit;
use super::code::WordRoutine;
use super::ids::{MoveId, PhaseId};
use super::lower::PhaseCode;
use super::refusal::BitboardRefusal;

/// How the positions of a game are held, and the code that plays on them.
#[derive(Clone, Debug)]
pub enum GamePlan {
    /// As a few words.
    Bitboards(Box<Bitboards>),
    /// As facts, on which the rules run as those of any program do.
    JoinLoops(BitboardRefusal),
}

/// A game as words. Facts and moves are spelled as in rules.
#[derive(Clone, Debug)]
pub struct Bitboards {
    /// The words in a position.
    pub words: usize,
    /// The facts that a position may hold.
    pub facts: Vec<PlacedFact>,
    /// The facts that every position holds.
    pub constants: Vec<String>,
    pub moves: IdVec<MoveId, String>,
    /// Whether no move can add a fact that has no bit.
    pub is_closed: bool,
    pub phases: IdVec<PhaseId, PhaseCode>,
    /// Says whether a position is terminal.
    pub terminal: WordRoutine,
    pub scoring: Result<BitScoring, BitboardRefusal>,
    /// For people: the layout of each family.
    pub layout_notes: Vec<String>,
    /// For people: the facts of `control` that hold in each phase.
    pub phase_names: IdVec<PhaseId, String>,
}

/// A fact and its bit.
#[derive(Clone, Debug)]
pub struct PlacedFact {
    pub fact: String,
    pub bit: PositionBit,
}

/// The facts of `goal` that may hold, and the code that gives a bit for each in turn.
#[derive(Clone, Debug)]
pub struct BitScoring {
    pub facts: Vec<String>,
    pub routine: WordRoutine,
}

impl fmt::Display for GamePlan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bitboards(bitboards) => bitboards.fmt(out),
            Self::JoinLoops(reason) => writeln!(out, "game: on the join loops, because {reason}"),
        }
    }
}

impl fmt::Display for Bitboards {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.words;
        let facts = self.facts.len();
        let moves = self.moves.len();
        writeln!(out, "game: on bitboards; words: {words}, facts: {facts}, moves: {moves}")?;
        for note in &self.layout_notes {
            writeln!(out, "  {note}")?;
        }
        for (phase, name) in self.phases.iter().zip(&self.phase_names) {
            writeln!(
                out,
                "  {name}: words of moves: {}; operations: {} legal, {} effects, {} terminal",
                phase.legal.outputs.len(),
                phase.legal.cost(),
                phase.next.cost(),
                phase.ends.cost()
            )?;
        }
        match &self.scoring {
            Ok(scoring) => writeln!(out, "  scores: operations: {}", scoring.routine.cost()),
            Err(reason) => writeln!(out, "  scores: on the join loops, because {reason}"),
        }
    }
}
