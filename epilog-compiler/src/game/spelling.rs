//! Spells out the facts and moves of the chosen layout, so that the plan needs no table of terms.

use epilog_term::{IdSlice, Schema};

use super::choice::LayoutTrial;
use super::circuit::Signal;
use super::code::WordRoutine;
use super::ground_game::{AtomKind, GameAtom, GroundGame};
use super::layout::{BitLayout, Family, FamilyId};
use super::phase::{Phase, Phases};
use super::plan::{BitScoring, Bitboards, PlacedFact};
use super::refusal::BitboardRefusal;

/// The plan for a game under the layout of this trial.
pub fn bitboards(
    schema: &Schema,
    game: &GroundGame,
    phases: &Phases,
    families: &IdSlice<FamilyId, Family>,
    trial: LayoutTrial,
) -> Bitboards {
    let LayoutTrial { choices, layout, code } = trial;
    let speller = FactSpeller { schema, game };
    let layout_notes = families.iter().zip(choices).map(|(family, choice)| family.describe(schema, choice));
    Bitboards {
        words: layout.words,
        facts: speller.fact_bits(&layout),
        constants: game.constants.iter().map(|constant| speller.fact(constant)).collect(),
        moves: game.moves.iter().map(|ground_move| game.terms.show(ground_move.action)).collect(),
        is_closed: game.escape == Signal::FALSE,
        phases: code.phases,
        terminal: code.terminal,
        scoring: speller.scoring(code.scores),
        layout_notes: layout_notes.collect(),
        phase_names: phases.list.iter().map(|phase| speller.phase_name(phase)).collect(),
    }
}

struct FactSpeller<'g> {
    schema: &'g Schema,
    game: &'g GroundGame,
}

impl FactSpeller<'_> {
    fn fact(&self, atom: &GameAtom) -> String {
        let AtomKind::Base(predicate) = atom.kind else { panic!("a derived atom is no part of a position") };
        self.game.terms.show_atom(&self.schema.predicates[predicate].name, &atom.arguments)
    }

    fn fact_bits(&self, layout: &BitLayout) -> Vec<PlacedFact> {
        let mut facts = Vec::new();
        for (id, atom) in self.game.atoms.iter() {
            if atom.is_fact() {
                let bit = layout.position_bit(id).expect("every fact has a bit");
                facts.push(PlacedFact { fact: self.fact(atom), bit });
            }
        }
        facts
    }

    fn phase_name(&self, phase: &Phase) -> String {
        if phase.holding.is_empty() {
            return "a move".to_owned();
        }
        let facts: Vec<String> = phase.holding.iter().map(|&id| self.fact(&self.game.atoms[id])).collect();
        facts.join(" & ")
    }

    fn scoring(&self, routine: Option<WordRoutine>) -> Result<BitScoring, BitboardRefusal> {
        let scores = self.game.scores.as_ref().map_err(Clone::clone)?;
        let Some(routine) = routine else {
            return Err(BitboardRefusal::new("`goal` would take too many operations on words"));
        };
        let facts = scores.iter().map(|score| self.game.terms.show_atom("goal", &[score.role, score.score]));
        Ok(BitScoring { facts: facts.collect(), routine })
    }
}
