//! Specialises the circuit for each role's turn.
//!
//! A *phase* is a setting of the facts of `control`. Within one, those facts are constants, so the other roles'
//! rules vanish. Effects are simplified further by what the legality of the move already says.

use epilog_term::{IdVec, PredicateId};

use super::circuit::{Circuit, Definitions, Gate, GateId, GateSubstitution, Signal};
use super::collections::{OrderedMap, OrderedSet};
use super::ground_game::{AtomChange, AtomKind, GroundGame};
use super::ids::{AtomId, MoveId, PhaseId};

/// Beyond this, a copy of the code for each phase is not worth its size.
const MAX_PHASES: usize = 6;

/// A game as its phases.
pub struct Phases {
    /// The facts of `control` that tell the phases apart. With none, one phase serves every position.
    pub control: Vec<AtomId>,
    pub list: IdVec<PhaseId, Phase>,
}

/// The game while the control atoms have certain values.
pub struct Phase {
    /// The control atoms that hold.
    pub holding: Vec<AtomId>,
    /// The moves that can be legal, in rising order, and when.
    pub legal: OrderedMap<MoveId, Signal>,
    /// The facts that a legal move can change. A deletion is judged as if its fact held.
    pub changes: Vec<AtomChange>,
    pub escape: Signal,
    pub definitions: Definitions,
    /// Whether the position after the move is terminal, given that the one before was not.
    pub ends: Signal,
}

/// Splits a game by the facts of its `control` relation, unless that makes too many phases.
pub fn split(game: &mut GroundGame, control: Option<PredicateId>) -> Phases {
    let kind = control.map(AtomKind::Base);
    let atoms = game.atoms.iter().filter(|(_, atom)| Some(atom.kind) == kind);
    let control: Vec<AtomId> = atoms.map(|(id, _)| id).collect();
    if control.len() <= MAX_PHASES
        && let Some(list) = follow_control(game, &control)
    {
        return Phases { control, list };
    }
    let only = specialise(game, &[], Vec::new());
    Phases { control: Vec::new(), list: vec![only].into() }
}

/// The phases that play can reach from the first, if they are few.
fn follow_control(game: &mut GroundGame, control: &[AtomId]) -> Option<IdVec<PhaseId, Phase>> {
    let first: Vec<AtomId> = control.iter().copied().filter(|atom| game.start.contains(atom)).collect();
    let mut found = OrderedSet::from_iter([first]);
    let mut phases = IdVec::new();
    while let Some(holding) = found.get_index(phases.len()) {
        let mut phase = specialise(game, control, holding.clone());
        let known = phase.control_afterwards(&mut game.circuit, control);
        phase.ends = given_atoms(&mut game.circuit, phase.ends, &known);
        if known.len() == control.len() {
            found.insert(control.iter().copied().filter(|atom| known[atom] == Signal::TRUE).collect());
        } else {
            // The next phase depends on the move, so any one role may have control.
            found.extend(control.iter().map(|&atom| vec![atom]));
        }
        phases.push(phase);
        if found.len() > MAX_PHASES {
            return None;
        }
    }
    Some(phases)
}

impl Phase {
    /// The control atoms whose value after the move is a constant, each with that constant.
    fn control_afterwards(&self, circuit: &mut Circuit, control: &[AtomId]) -> OrderedMap<AtomId, Signal> {
        let mut known = OrderedMap::default();
        for &atom in control {
            let mut holds = Signal::constant(self.holding.contains(&atom));
            if let Some(change) = self.changes.iter().find(|change| change.atom == atom) {
                let kept = circuit.both(holds, !change.delete);
                holds = circuit.any(&[kept, change.add]);
            }
            if holds.is_constant() {
                known.insert(atom, holds);
            }
        }
        known
    }
}

/// The phase in which, of the control atoms, just those in `holding` hold.
fn specialise(game: &mut GroundGame, control: &[AtomId], holding: Vec<AtomId>) -> Phase {
    let GroundGame { circuit, definitions, .. } = game;
    let given_control = |circuit: &mut Circuit, signal: Signal| match circuit.gate(signal) {
        Gate::Atom(atom) if control.contains(atom) => Signal::constant(holding.contains(atom)),
        _ => signal,
    };

    let conditions = game.moves.iter().map(|ground_move| ground_move.legal);
    let in_phase = GateSubstitution::simplifying(circuit, conditions, definitions, given_control);
    let mut legal = OrderedMap::default();
    for (id, ground_move) in game.moves.iter_enumerated() {
        let condition = in_phase.apply(ground_move.legal);
        if condition != Signal::FALSE {
            legal.insert(id, condition);
        }
    }

    let legality = Legality::new(circuit, &legal);
    let effects = game.changes.iter().flat_map(|change| [change.add, change.delete]);
    let roots = effects.chain([game.escape]).chain(definitions.values().copied());
    let when_legal = GateSubstitution::simplifying(circuit, roots, definitions, |circuit, signal| {
        let signal = given_control(circuit, signal);
        legality.simplify(circuit, signal)
    });
    let changes = possible_changes(circuit, &game.changes, &when_legal);

    Phase {
        ends: newly_terminal(circuit, game.terminal, &changes, definitions),
        definitions: definitions.iter().map(|(&atom, &signal)| (atom, when_legal.apply(signal))).collect(),
        escape: when_legal.apply(game.escape),
        holding,
        legal,
        changes,
    }
}

/// The changes that can still happen after a substitution.
fn possible_changes(
    circuit: &mut Circuit,
    changes: &[AtomChange],
    substitution: &GateSubstitution,
) -> Vec<AtomChange> {
    let mut possible = Vec::new();
    for change in changes {
        let add = substitution.apply(change.add);
        // To delete a fact that does not hold changes nothing, so it need not be tested.
        let delete = given_that_it_holds(circuit, substitution.apply(change.delete), change.atom);
        if add != Signal::FALSE || delete != Signal::FALSE {
            possible.push(AtomChange { atom: change.atom, add, delete });
        }
    }
    possible
}

/// What follows from the move being legal: it is one of these, and the sorted signals listed for it hold.
struct Legality(OrderedMap<MoveId, Vec<Signal>>);

impl Legality {
    fn new(circuit: &Circuit, legal: &OrderedMap<MoveId, Signal>) -> Self {
        Self(legal.iter().map(|(&id, &condition)| (id, circuit.conjuncts(condition))).collect())
    }

    fn simplify(&self, circuit: &mut Circuit, signal: Signal) -> Signal {
        match circuit.gate(signal).clone() {
            Gate::Move(moves) => {
                let possible: Vec<MoveId> =
                    moves.iter().copied().filter(|id| self.0.contains_key(id)).collect();
                if possible.len() == self.0.len() { Signal::TRUE } else { circuit.move_among(possible) }
            }
            Gate::And(inputs) => self.simplify_conjunction(circuit, &inputs).unwrap_or(signal),
            _ => signal,
        }
    }

    /// If a conjunction names its moves, drops the inputs that the legality of those moves settles.
    fn simplify_conjunction(&self, circuit: &mut Circuit, inputs: &[Signal]) -> Option<Signal> {
        let moves = inputs.iter().find_map(|&input| circuit.required_moves(input))?;
        if inputs.iter().any(|&input| self.implies(moves, !input)) {
            return Some(Signal::FALSE);
        }
        let open: Vec<Signal> = inputs.iter().copied().filter(|&input| !self.implies(moves, input)).collect();
        Some(circuit.all(&open))
    }

    /// Whether a signal holds whenever one of these moves is legal.
    fn implies(&self, moves: &[MoveId], signal: Signal) -> bool {
        let mut possible = moves.iter().filter_map(|id| self.0.get(id));
        possible.all(|conditions| conditions.binary_search(&signal).is_ok())
    }
}

/// A signal with these values in place of their atoms.
fn given_atoms(circuit: &mut Circuit, signal: Signal, values: &OrderedMap<AtomId, Signal>) -> Signal {
    let replace = |circuit: &mut Circuit, signal: Signal| match circuit.gate(signal) {
        Gate::Atom(atom) if values.contains_key(atom) => values[atom],
        _ => signal,
    };
    GateSubstitution::simplifying(circuit, [signal], &Definitions::default(), replace).apply(signal)
}

/// Simplifies a signal, knowing that an atom holds. It looks no deeper than the conjuncts of the disjuncts.
fn given_that_it_holds(circuit: &mut Circuit, signal: Signal, atom: AtomId) -> Signal {
    let holds = circuit.atom(atom);
    let mut disjuncts = Vec::new();
    for disjunct in circuit.disjuncts(signal) {
        let mut conjuncts = circuit.conjuncts(disjunct);
        conjuncts.retain(|&conjunct| conjunct != holds);
        if !conjuncts.contains(&!holds) {
            disjuncts.push(circuit.all(&conjuncts));
        }
    }
    circuit.any(&disjuncts)
}

/// The ways in which a move can change a signal.
#[derive(Clone, Copy, Default)]
struct Drift {
    /// From false to true.
    rises: bool,
    /// From true to false.
    falls: bool,
}

impl Drift {
    fn either_way(can_change: bool) -> Self {
        Self { rises: can_change, falls: can_change }
    }

    fn of(signal: Signal, gates: &IdVec<GateId, Self>) -> Self {
        let plain = gates[signal.gate()];
        if signal.is_negated() { Self { rises: plain.falls, falls: plain.rises } } else { plain }
    }
}

/// The disjuncts of `terminal` that the changes can make true.
fn newly_terminal(
    circuit: &mut Circuit,
    terminal: Signal,
    changes: &[AtomChange],
    definitions: &Definitions,
) -> Signal {
    let changes: OrderedMap<AtomId, &AtomChange> =
        changes.iter().map(|change| (change.atom, change)).collect();
    let mut drifts = circuit.per_gate(Drift::default());
    for gate in circuit.cone([terminal], &Definitions::default()) {
        let inputs = || circuit[gate].inputs().iter().map(|&input| Drift::of(input, &drifts));
        drifts[gate] = match &circuit[gate] {
            Gate::Atom(atom) => match changes.get(atom) {
                Some(change) => {
                    Drift { rises: change.add != Signal::FALSE, falls: change.delete != Signal::FALSE }
                }
                None => Drift::either_way(definitions.contains_key(atom)),
            },
            Gate::And(_) => {
                Drift { rises: inputs().any(|input| input.rises), falls: inputs().any(|input| input.falls) }
            }
            _ => Drift::either_way(inputs().any(|input| input.rises || input.falls)),
        };
    }
    let mut disjuncts = circuit.disjuncts(terminal);
    disjuncts.retain(|&disjunct| Drift::of(disjunct, &drifts).rises);
    circuit.any(&disjuncts)
}
