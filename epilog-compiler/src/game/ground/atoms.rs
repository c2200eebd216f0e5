//! The atoms that have been found so far.

use epilog_term::PredicateId;

use super::grounder::{Grounded, Grounder, GroundingStop};
use super::relation::PredicateMask;
use crate::game::circuit::{Circuit, Signal};
use crate::game::collections::{Numbered, OrderedSet};
use crate::game::ground_game::{AtomKind, GameAtom};
use crate::game::ids::AtomId;

/// The most atoms of base relations and recursive views.
const MAX_ADMITTED: usize = 16_384;

/// The atoms that play is known to reach.
#[derive(Default)]
pub struct FoundAtoms {
    pub atoms: Numbered<AtomId, GameAtom>,
    /// How many of them are not actions.
    admitted: usize,
    /// The relations that have gained an atom since stale results were last dropped.
    pub grown: PredicateMask,
}

impl FoundAtoms {
    /// Adds a new atom of a base relation or a recursive view, so that calls find it from now on.
    pub fn admit(&mut self, grounder: &mut Grounder, atom: GameAtom) -> Grounded<AtomId> {
        let predicate = predicate_of(&atom);
        self.admitted += 1;
        if self.admitted > MAX_ADMITTED {
            let name = grounder.name(predicate);
            return Err(GroundingStop::because(format!(
                "more than {MAX_ADMITTED} facts could come to hold, some for `{name}`"
            )));
        }
        let id = self.atoms.next_id();
        let arguments = atom.arguments.clone();
        let given = self.atoms.intern(atom);
        assert_eq!(given, id, "an atom is admitted once");
        let holds = grounder.circuit.atom(id);
        grounder.relations[predicate].insert(arguments, holds);
        self.grown.insert(predicate);
        Ok(id)
    }

    /// How many more can be admitted.
    pub fn room(&self) -> usize {
        MAX_ADMITTED - self.admitted
    }
}

fn predicate_of(atom: &GameAtom) -> PredicateId {
    match atom.kind {
        AtomKind::Base(predicate) | AtomKind::View(predicate) => predicate,
        AtomKind::Operation(_) => panic!("no rule reads an action, so it belongs to no relation"),
    }
}

/// The signals that end the game by themselves. No move is made while one holds, so what needs one is not explored.
pub struct GameEnders(OrderedSet<Signal>);

impl GameEnders {
    pub fn of(circuit: &Circuit, terminal: Signal) -> Self {
        Self(circuit.disjuncts(terminal).into_iter().collect())
    }

    /// Whether a condition plainly holds only when the game is over.
    pub fn rule_out(&self, circuit: &Circuit, condition: Signal) -> bool {
        circuit.conjuncts(condition).iter().any(|conjunct| self.0.contains(conjunct))
    }
}
