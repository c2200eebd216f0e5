//! Specialises the circuits for each role's turn.

use super::circuit::{Circuit, Gate, Rewriting, Signal};
use super::ground::{Change, Grounding, Source};
use super::{Map, Set};

/// Beyond this, a copy of the code for each phase is not worth its size.
const PHASES: usize = 6;

/// The game while the control atoms have certain values.
pub struct Phase {
    /// The control atoms that hold.
    pub holding: Vec<usize>,
    /// The moves that can be legal, by rising number, and when.
    pub moves: Vec<(u32, Signal)>,
    /// The atoms that a legal move can change. A deletion is judged as if its atom held.
    pub changes: Vec<Change>,
    pub escape: Signal,
    pub definitions: Map<usize, Signal>,
    /// Whether the position after the move is terminal, given that the one before was not.
    pub ends: Signal,
}

/// The atoms that tell the phases apart, and the phases.
pub fn phases(grounding: &mut Grounding, control: Option<usize>) -> (Vec<usize>, Vec<Phase>) {
    let is_control =
        |atom: &usize| control.is_some_and(|control| grounding.atoms[*atom].source == Source::Base(control));
    let atoms: Vec<usize> = (0..grounding.atoms.len()).filter(is_control).collect();
    match (atoms.len() <= PHASES).then(|| explore(grounding, &atoms)).flatten() {
        Some(phases) => (atoms, phases),
        None => (Vec::new(), vec![specialise(grounding, &[], Vec::new())]),
    }
}

/// Follows the phases from the first. Where the next depends on the move, any one role may have control.
fn explore(grounding: &mut Grounding, atoms: &[usize]) -> Option<Vec<Phase>> {
    let first: Vec<usize> = atoms.iter().copied().filter(|atom| grounding.start.contains(atom)).collect();
    let (mut found, mut phases): (Set<Vec<usize>>, Vec<Phase>) = ([first].into_iter().collect(), Vec::new());
    while let Some(holding) = found.get_index(phases.len()) {
        let mut phase = specialise(grounding, atoms, holding.clone());
        let next: Vec<Signal> = atoms.iter().map(|&atom| phase.next(&mut grounding.circuit, atom)).collect();
        let known: Map<usize, Signal> = atoms
            .iter()
            .copied()
            .zip(next.iter().copied())
            .filter(|pair| pair.1.gate() == Signal::TRUE.gate())
            .collect();
        let after =
            rewrite(&mut grounding.circuit, [phase.ends].into_iter(), &Map::default(), |circuit, signal| {
                match circuit.gate(signal) {
                    Gate::Atom(atom) => known.get(atom).copied().unwrap_or(signal),
                    _ => signal,
                }
            });
        phase.ends = after.get(phase.ends);
        if next.iter().all(|&signal| signal.gate() == Signal::TRUE.gate()) {
            found.insert(
                atoms.iter().zip(&next).filter(|pair| *pair.1 == Signal::TRUE).map(|pair| *pair.0).collect(),
            );
        } else {
            found.extend(atoms.iter().map(|&atom| vec![atom]));
        }
        phases.push(phase);
        if found.len() > PHASES {
            return None;
        }
    }
    Some(phases)
}

impl Phase {
    /// When a control atom holds after the move.
    fn next(&self, circuit: &mut Circuit, atom: usize) -> Signal {
        let held = Signal::FALSE.negated_if(self.holding.contains(&atom));
        let Some(change) = self.changes.iter().find(|change| change.atom == atom) else { return held };
        let kept = circuit.both(held, !change.delete);
        circuit.any(&[kept, change.add])
    }
}

fn specialise(grounding: &mut Grounding, control: &[usize], holding: Vec<usize>) -> Phase {
    let Grounding { circuit, definitions, .. } = grounding;
    let fixed = |circuit: &Circuit, signal: Signal| match circuit.gate(signal) {
        Gate::Atom(atom) if control.contains(atom) => Signal::FALSE.negated_if(holding.contains(atom)),
        _ => signal,
    };
    let legal =
        rewrite(circuit, grounding.moves.iter().map(|found| found.1), definitions, |circuit, signal| {
            fixed(circuit, signal)
        });
    let moves = (0..).zip(&grounding.moves).map(|(number, found)| (number, legal.get(found.1)));
    let moves: Vec<(u32, Signal)> = moves.filter(|found| found.1 != Signal::FALSE).collect();
    let implied: Map<u32, Vec<Signal>> =
        moves.iter().map(|&(number, signal)| (number, circuit.factors(signal))).collect();

    let effects = grounding.changes.iter().flat_map(|change| [change.add, change.delete]);
    let roots = effects.chain([grounding.escape]).chain(definitions.values().copied());
    let effects = rewrite(circuit, roots, definitions, |circuit, signal| {
        let signal = fixed(circuit, signal);
        given_legality(circuit, signal, &implied)
    });
    let changes = grounding.changes.iter().map(|&Change { atom, add, delete }| Change {
        atom,
        add: effects.get(add),
        delete: given_atom(circuit, effects.get(delete), atom),
    });
    let changes: Vec<Change> =
        changes.filter(|change| change.add != Signal::FALSE || change.delete != Signal::FALSE).collect();
    Phase {
        ends: ends(circuit, grounding.terminal, &changes, definitions),
        definitions: definitions.iter().map(|(&atom, &signal)| (atom, effects.get(signal))).collect(),
        escape: effects.get(grounding.escape),
        holding,
        moves,
        changes,
    }
}

/// Rebuilds the gates under the roots from the inputs up, passing each through `simplify`.
fn rewrite(
    circuit: &mut Circuit,
    roots: impl Iterator<Item = Signal>,
    definitions: &Map<usize, Signal>,
    simplify: impl Fn(&mut Circuit, Signal) -> Signal,
) -> Rewriting {
    let mut rewriting = Rewriting::new(circuit);
    for gate in circuit.cone(roots, definitions) {
        let rewired = rewriting.rewired(circuit, gate);
        let simpler = simplify(circuit, rewired.negated_if(rewired.is_negated()));
        rewriting.set(gate, simpler.negated_if(rewired.is_negated()));
    }
    rewriting
}

/// Simplifies a gate, knowing that the move is one of those in `implied` and that the signals listed for it hold.
fn given_legality(circuit: &mut Circuit, signal: Signal, implied: &Map<u32, Vec<Signal>>) -> Signal {
    let inputs = match circuit.gate(signal).clone() {
        Gate::Move(moves) => {
            let possible: Vec<u32> =
                moves.iter().copied().filter(|number| implied.contains_key(number)).collect();
            return if possible.len() == implied.len() { Signal::TRUE } else { circuit.moves(possible) };
        }
        Gate::And(inputs) => inputs,
        _ => return signal,
    };
    let moves = inputs.iter().find_map(|&input| match circuit.gate(input) {
        Gate::Move(moves) if !input.is_negated() => Some(moves.clone()),
        _ => None,
    });
    let Some(moves) = moves else { return signal };
    let follows = |wanted: Signal| {
        moves
            .iter()
            .all(|number| implied.get(number).is_none_or(|known| known.binary_search(&wanted).is_ok()))
    };
    if inputs.iter().any(|&input| follows(!input)) {
        return Signal::FALSE;
    }
    circuit.all(&inputs.iter().copied().filter(|&input| !follows(input)).collect::<Vec<_>>())
}

/// Simplifies the terms of a signal, knowing that an atom holds.
fn given_atom(circuit: &mut Circuit, signal: Signal, atom: usize) -> Signal {
    let atom = circuit.atom(atom);
    let mut terms = Vec::new();
    for term in circuit.terms(signal, |_| true) {
        let mut factors = circuit.factors(term);
        factors.retain(|&factor| factor != atom);
        if !factors.contains(&!atom) {
            terms.push(circuit.all(&factors));
        }
    }
    circuit.any(&terms)
}

/// The terms of `terminal` that the changes can make true.
fn ends(
    circuit: &mut Circuit,
    terminal: Signal,
    changes: &[Change],
    definitions: &Map<usize, Signal>,
) -> Signal {
    let changes: Map<usize, &Change> = changes.iter().map(|change| (change.atom, change)).collect();
    // For each gate, whether it can become true and whether it can become false.
    let mut turns = vec![[false; 2]; circuit.len()];
    let rises = |turns: &[[bool; 2]], signal: Signal| turns[signal.gate()][usize::from(signal.is_negated())];
    for gate in circuit.cone([terminal], &Map::default()) {
        turns[gate] = match circuit.gate(Signal::of(gate)) {
            Gate::Atom(atom) => match changes.get(atom) {
                Some(change) => [change.add != Signal::FALSE, change.delete != Signal::FALSE],
                None => [definitions.contains_key(atom); 2],
            },
            Gate::And(inputs) => {
                [false, true].map(|fall| inputs.iter().any(|&input| rises(&turns, input.negated_if(fall))))
            }
            other => [other.inputs().iter().any(|input| turns[input.gate()] != [false; 2]); 2],
        };
    }
    let mut terms = circuit.terms(terminal, |_| true);
    terms.retain(|&term| rises(&turns, term));
    circuit.any(&terms)
}
