//! A game without variables: what grounding makes, and the later stages read.

use std::rc::Rc;

use epilog_term::{IdVec, OperationId, PredicateId, Terms, Value};

use super::circuit::{Circuit, Definitions, Signal};
use super::collections::Numbered;
use super::ids::{AtomId, MoveId};
use super::refusal::BitboardRefusal;

/// What a ground atom is an instance of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AtomKind {
    /// A base relation. The atom is a fact: a bit of the position.
    Base(PredicateId),
    /// A recursive view. The atom is derived.
    View(PredicateId),
    /// An operation. The atom is derived, and says that the action is in the expansion of the move being made.
    Operation(OperationId),
}

/// A relation or an operation with ground arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GameAtom {
    pub kind: AtomKind,
    pub arguments: Rc<[Value]>,
}

impl GameAtom {
    pub fn fact(predicate: PredicateId, arguments: Rc<[Value]>) -> Self {
        Self { kind: AtomKind::Base(predicate), arguments }
    }

    pub fn action(operation: OperationId, arguments: Rc<[Value]>) -> Self {
        Self { kind: AtomKind::Operation(operation), arguments }
    }

    pub fn is_fact(&self) -> bool {
        matches!(self.kind, AtomKind::Base(_))
    }
}

/// An action that may be a legal move.
#[derive(Clone, Copy, Debug)]
pub struct GroundMove {
    pub action: Value,
    pub legal: Signal,
}

/// When the move adds a fact and when it deletes it. If it does both, the fact holds afterwards.
#[derive(Clone, Copy, Debug)]
pub struct AtomChange {
    pub atom: AtomId,
    pub add: Signal,
    pub delete: Signal,
}

/// A fact of `goal` that may hold.
#[derive(Clone, Copy, Debug)]
pub struct GroundScore {
    pub role: Value,
    pub score: Value,
    pub holds: Signal,
}

/// A game as one circuit, whose inputs are the facts of a position and the move being made.
pub struct GroundGame {
    pub terms: Terms,
    pub circuit: Circuit,
    pub atoms: Numbered<AtomId, GameAtom>,
    /// The starting facts that no rule deletes. They need no bits.
    pub constants: Vec<GameAtom>,
    /// The other starting facts.
    pub start: Vec<AtomId>,
    pub definitions: Definitions,
    pub moves: IdVec<MoveId, GroundMove>,
    /// One for each fact among the atoms.
    pub changes: Vec<AtomChange>,
    /// The move *escapes*: it adds a fact that is not among the atoms, and so has no bit.
    pub escape: Signal,
    pub terminal: Signal,
    /// By role, and then by score in the standard order.
    pub scores: Result<Vec<GroundScore>, BitboardRefusal>,
}

impl GroundGame {
    /// Every output of the circuit.
    pub fn outputs_mut(&mut self) -> impl Iterator<Item = &mut Signal> {
        let moves = self.moves.iter_mut().map(|ground_move| &mut ground_move.legal);
        let changes = self.changes.iter_mut().flat_map(|change| [&mut change.add, &mut change.delete]);
        let scores = self.scores.iter_mut().flatten().map(|score| &mut score.holds);
        moves.chain(changes).chain(scores).chain([&mut self.escape, &mut self.terminal])
    }
}
