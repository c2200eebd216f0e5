//! Stores gates, and simplifies them as they are added.

use std::ops::Index;
use std::rc::Rc;

use epilog_term::IdVec;

use super::gate::{Definitions, Gate, GateId, MoveSet, Signal};
use crate::game::collections::{Numbered, OrderedSet};
use crate::game::ids::{AtomId, MoveId};
use crate::game::network::ConstraintNetwork;

/// A wider conjunction stays one input of another, so that it is computed once for all its readers.
const MAX_FLATTENED: usize = 8;
/// The most disjunctions that are compared in pairs to find one that implies another.
const MAX_COMPARED: usize = 16;

/// Gates, each stored once and after its inputs.
pub struct Circuit {
    gates: Numbered<GateId, Gate>,
}

impl Index<GateId> for Circuit {
    type Output = Gate;

    fn index(&self, gate: GateId) -> &Gate {
        &self.gates[gate]
    }
}

/// Reading.
impl Circuit {
    pub fn gate(&self, signal: Signal) -> &Gate {
        &self.gates[signal.gate()]
    }

    pub fn ids(&self) -> impl Iterator<Item = GateId> + use<> {
        (0..self.gates.len()).map(GateId::new)
    }

    /// A list with an entry for each gate so far.
    pub fn per_gate<T: Clone>(&self, entry: T) -> IdVec<GateId, T> {
        self.gates.parallel(entry)
    }

    /// The moves, if the signal says that the move being made is among them.
    pub fn required_moves(&self, signal: Signal) -> Option<&MoveSet> {
        match self.gate(signal) {
            Gate::Move(moves) if !signal.is_negated() => Some(moves),
            _ => None,
        }
    }

    /// The signals whose conjunction this is, sorted.
    pub fn conjuncts(&self, signal: Signal) -> Vec<Signal> {
        match self.gate(signal) {
            Gate::True if signal == Signal::TRUE => Vec::new(),
            Gate::And(inputs) if !signal.is_negated() => inputs.to_vec(),
            _ => vec![signal],
        }
    }

    /// The signals whose disjunction this is. None of them is itself a disjunction.
    pub fn disjuncts(&self, signal: Signal) -> Vec<Signal> {
        self.disjuncts_opening(signal, |_| true)
    }

    /// The same, but a nested disjunction stays whole unless `opens` agrees, given the inputs of its gate.
    pub fn disjuncts_opening(&self, signal: Signal, opens: impl Fn(&[Signal]) -> bool) -> Vec<Signal> {
        let mut found = OrderedSet::from_iter([signal]);
        let mut disjuncts = Vec::new();
        let mut next = 0;
        while let Some(&part) = found.get_index(next) {
            match self.negated_alternatives(part) {
                Some(inputs) if part == signal || opens(inputs) => {
                    found.extend(inputs.iter().map(|&input| !input));
                }
                _ if part == Signal::FALSE => {}
                _ => disjuncts.push(part),
            }
            next += 1;
        }
        disjuncts
    }

    /// The negations of the alternatives, if the signal is a disjunction.
    fn negated_alternatives(&self, signal: Signal) -> Option<&[Signal]> {
        match self.gate(signal) {
            Gate::And(inputs) if signal.is_negated() => Some(inputs),
            _ => None,
        }
    }

    /// The *cone* of some signals: the gates that they read, directly or not, each after its inputs. A derived atom
    /// reads its definition, if that is given.
    pub fn cone(&self, roots: impl IntoIterator<Item = Signal>, definitions: &Definitions) -> Vec<GateId> {
        let mut seen = self.per_gate(false);
        let mut pending: Vec<Signal> = roots.into_iter().collect();
        let mut cone = Vec::new();
        while let Some(signal) = pending.pop() {
            let gate = signal.gate();
            if seen[gate] {
                continue;
            }
            seen[gate] = true;
            cone.push(gate);
            match &self[gate] {
                Gate::Atom(atom) => pending.extend(definitions.get(atom)),
                other => pending.extend_from_slice(other.inputs()),
            }
        }
        cone.sort_unstable();
        cone
    }
}

/// Building.
impl Circuit {
    pub fn new() -> Self {
        let mut circuit = Self { gates: Numbered::default() };
        let first = circuit.add(Gate::True);
        assert_eq!(first, Signal::TRUE, "the constants are the signals of the first gate");
        circuit
    }

    fn add(&mut self, gate: Gate) -> Signal {
        Signal::of(self.gates.intern(gate))
    }

    pub fn atom(&mut self, atom: AtomId) -> Signal {
        self.add(Gate::Atom(atom))
    }

    /// The move being made is one of these.
    pub fn move_among(&mut self, mut moves: Vec<MoveId>) -> Signal {
        moves.sort_unstable();
        moves.dedup();
        if moves.is_empty() { Signal::FALSE } else { self.add(Gate::Move(moves.into())) }
    }

    pub fn both(&mut self, left: Signal, right: Signal) -> Signal {
        match (left, right) {
            (Signal::TRUE, other) | (other, Signal::TRUE) => other,
            _ => self.all(&[left, right]),
        }
    }

    pub fn any(&mut self, signals: &[Signal]) -> Signal {
        if let [only] = signals {
            return *only;
        }
        let negations: Vec<Signal> = signals.iter().map(|&signal| !signal).collect();
        !self.all(&negations)
    }

    pub fn all(&mut self, signals: &[Signal]) -> Signal {
        let mut inputs = Vec::with_capacity(signals.len() + MAX_FLATTENED);
        for &signal in signals {
            match self.gate(signal) {
                Gate::True if signal == Signal::FALSE => return Signal::FALSE,
                Gate::True => {}
                Gate::And(inner) if !signal.is_negated() && inner.len() <= MAX_FLATTENED => {
                    inputs.extend_from_slice(inner);
                }
                _ => inputs.push(signal),
            }
        }
        self.merge_tests_of_the_move(&mut inputs);
        inputs.sort_unstable();
        inputs.dedup();
        let allows_no_move = inputs.first() == Some(&Signal::FALSE);
        let contradicts_itself = inputs.windows(2).any(|pair| pair[0] == !pair[1]);
        if allows_no_move || contradicts_itself {
            return Signal::FALSE;
        }
        let needed: Vec<Signal> =
            inputs.iter().copied().filter(|&input| !self.is_implied(input, &inputs)).collect();
        match needed[..] {
            [] => Signal::TRUE,
            [only] => only,
            _ => self.add(Gate::And(needed.into())),
        }
    }

    /// Replaces the tests of the move in a conjunction by one, which is sound since exactly one move is made.
    fn merge_tests_of_the_move(&mut self, inputs: &mut Vec<Signal>) {
        let is_test = |input: Signal| matches!(self.gate(input), Gate::Move(_));
        if inputs.iter().filter(|&&input| is_test(input)).count() < 2 {
            return;
        }
        let mut allowed: Option<Vec<MoveId>> = None;
        let mut barred = Vec::new();
        for &input in inputs.iter() {
            let Gate::Move(moves) = self.gate(input) else { continue };
            if input.is_negated() {
                barred.extend_from_slice(moves);
            } else if let Some(allowed) = &mut allowed {
                allowed.retain(|id| moves.binary_search(id).is_ok());
            } else {
                allowed = Some(moves.to_vec());
            }
        }
        inputs.retain(|&input| !is_test(input));
        barred.sort_unstable();
        let merged = match allowed {
            Some(mut allowed) => {
                allowed.retain(|id| barred.binary_search(id).is_err());
                self.move_among(allowed)
            }
            None => !self.move_among(barred),
        };
        inputs.push(merged);
    }

    /// Whether one of the sorted inputs of a conjunction is a disjunction that follows from another.
    fn is_implied(&self, input: Signal, inputs: &[Signal]) -> bool {
        let Some(own) = self.negated_alternatives(input) else { return false };
        let has_an_input_as_alternative = own.iter().any(|&negated| inputs.binary_search(&!negated).is_ok());
        if has_an_input_as_alternative {
            return true;
        }
        let mut disjunctions = inputs.iter().filter_map(|&other| self.negated_alternatives(other));
        inputs.len() <= MAX_COMPARED && disjunctions.any(|other| is_proper_subset(other, own))
    }

    /// How many of the signals hold. Only [`Self::exactly`] may read the result.
    pub fn tally(&mut self, signals: &[Signal]) -> Signal {
        let mut inputs: Vec<Signal> =
            signals.iter().copied().filter(|&input| input != Signal::FALSE).collect();
        inputs.sort_unstable();
        self.add(Gate::Tally(inputs.into()))
    }

    /// A tally comes to this count.
    pub fn exactly(&mut self, tally: Signal, count: usize) -> Signal {
        let Gate::Tally(inputs) = self.gate(tally).clone() else { panic!("only a tally has a count") };
        let certain = inputs.partition_point(|&input| input == Signal::TRUE);
        let uncertain = &inputs[certain..];
        match count.checked_sub(certain) {
            Some(0) => !self.any(uncertain),
            Some(more) if more == uncertain.len() => self.all(uncertain),
            Some(more) if more < uncertain.len() => self.add(Gate::Exactly { tally, count }),
            _ => Signal::FALSE,
        }
    }

    /// See [`Gate::Search`].
    pub fn search(&mut self, network: Rc<ConstraintNetwork>, inputs: &[Signal]) -> Signal {
        let guard = inputs[0];
        if guard == Signal::FALSE {
            return Signal::FALSE;
        }
        self.add(Gate::Search { network, inputs: inputs.into() })
    }

    /// A gate like this one, with other inputs.
    pub fn with_inputs(&mut self, gate: GateId, inputs: &[Signal]) -> Signal {
        if self[gate].inputs() == inputs {
            return Signal::of(gate);
        }
        match self[gate].clone() {
            Gate::And(_) => self.all(inputs),
            Gate::Tally(_) => self.tally(inputs),
            Gate::Exactly { count, .. } => self.exactly(inputs[0], count),
            Gate::Search { network, .. } => self.search(network, inputs),
            Gate::True | Gate::Atom(_) | Gate::Move(_) => panic!("a gate without inputs cannot get others"),
        }
    }
}

/// Both lists are sorted.
fn is_proper_subset(small: &[Signal], large: &[Signal]) -> bool {
    small.len() < large.len() && small.iter().all(|input| large.binary_search(input).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn redundant_subgoals_and_rules_vanish() {
        let mut circuit = Circuit::new();
        let [p, q, r] = [0, 1, 2].map(|atom| circuit.atom(AtomId::new(atom)));
        let some = circuit.any(&[p, q, r]);
        assert_eq!(circuit.both(some, p), p);
        let two = circuit.both(p, q);
        let three = circuit.all(&[p, q, r]);
        assert_eq!(circuit.any(&[three, two]), two);
        assert_eq!(circuit.both(two, !q), Signal::FALSE);
    }

    #[test]
    fn tests_of_the_move_merge() {
        let mut circuit = Circuit::new();
        let [a, b, c] = [0, 1, 2].map(MoveId::new);
        let a_or_b = circuit.move_among(vec![a, b]);
        let b_or_c = circuit.move_among(vec![b, c]);
        let only_a = circuit.move_among(vec![a]);
        let only_b = circuit.move_among(vec![b]);
        assert_eq!(circuit.both(a_or_b, b_or_c), only_b);
        assert_eq!(circuit.both(a_or_b, !b_or_c), only_a);
        assert_eq!(circuit.any(&[only_a, only_b]), a_or_b);
    }
}
