//! Boolean circuits over the atoms of a position and the move being made.

use std::ops::Not;
use std::rc::Rc;

use super::{Map, Set};

/// A gate's output or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(gate: usize) -> Self {
        Self((gate as u32) << 1)
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Variables with small domains, and the constraints on them. A constraint lists its variables in rising order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Network {
    pub domains: Vec<usize>,
    pub constraints: Vec<Vec<usize>>,
}

/// A gate. A disjunction is a negated conjunction of negations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    True,
    /// The atom with this number holds.
    Atom(usize),
    /// The move being made is one of these, which are sorted.
    Move(Rc<[u32]>),
    /// All of these, which are sorted, hold.
    And(Rc<[Signal]>),
    /// The number of these that hold. Only [`Gate::Exactly`] reads it.
    Tally(Rc<[Signal]>),
    /// The tally is this number.
    Exactly(Signal, usize),
    /// The first signal holds and the network has a solution. The rest say, for each constraint in turn and each
    /// tuple of values in lexicographic order, whether the tuple is allowed.
    Search(Rc<Network>, Rc<[Signal]>),
}

impl Gate {
    pub fn inputs(&self) -> &[Signal] {
        match self {
            Self::True | Self::Atom(_) | Self::Move(_) => &[],
            Self::And(inputs) | Self::Tally(inputs) | Self::Search(_, inputs) => inputs,
            Self::Exactly(tally, _) => std::slice::from_ref(tally),
        }
    }
}

/// A wider conjunction stays one input of another, so that it is computed once for all its readers.
const FLATTEN: usize = 8;
/// The most disjunctions that are compared in pairs to find one that implies another.
const SUBSUME: usize = 16;

/// Gates, each stored once and after its inputs.
pub struct Circuit {
    gates: Set<Gate>,
}

impl Circuit {
    pub fn new() -> Self {
        Self { gates: [Gate::True].into_iter().collect() }
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, signal: Signal) -> &Gate {
        &self.gates[signal.gate()]
    }

    fn add(&mut self, gate: Gate) -> Signal {
        Signal::of(self.gates.insert_full(gate).0)
    }

    pub fn atom(&mut self, atom: usize) -> Signal {
        self.add(Gate::Atom(atom))
    }

    pub fn moves(&mut self, mut moves: Vec<u32>) -> Signal {
        moves.sort_unstable();
        moves.dedup();
        if moves.is_empty() { Signal::FALSE } else { self.add(Gate::Move(moves.into())) }
    }

    /// The signals whose conjunction this is, in order.
    pub fn factors(&self, signal: Signal) -> Vec<Signal> {
        match self.gate(signal) {
            Gate::True if signal == Signal::TRUE => Vec::new(),
            Gate::And(inputs) if !signal.is_negated() => inputs.to_vec(),
            _ => vec![signal],
        }
    }

    /// The signals whose disjunction this is, with nested disjunctions opened if `open` agrees.
    pub fn terms(&self, signal: Signal, open: impl Fn(&[Signal]) -> bool) -> Vec<Signal> {
        let mut found: Set<Signal> = [signal].into_iter().collect();
        let (mut terms, mut next) = (Vec::new(), 0);
        while let Some(&term) = found.get_index(next) {
            match self.alternatives(term) {
                Some(inputs) if next == 0 || open(inputs) => found.extend(inputs.iter().map(|&input| !input)),
                _ if term == Signal::FALSE => {}
                _ => terms.push(term),
            }
            next += 1;
        }
        terms
    }

    /// The negations of the terms of a disjunction.
    fn alternatives(&self, signal: Signal) -> Option<&[Signal]> {
        match self.gate(signal) {
            Gate::And(inputs) if signal.is_negated() => Some(inputs),
            _ => None,
        }
    }

    pub fn both(&mut self, left: Signal, right: Signal) -> Signal {
        match (left, right) {
            (Signal::TRUE, other) | (other, Signal::TRUE) => other,
            _ => self.all(&[left, right]),
        }
    }

    pub fn any(&mut self, signals: &[Signal]) -> Signal {
        match signals {
            [only] => *only,
            _ => !self.all(&signals.iter().map(|&signal| !signal).collect::<Vec<_>>()),
        }
    }

    pub fn all(&mut self, signals: &[Signal]) -> Signal {
        let mut inputs = Vec::with_capacity(signals.len() + FLATTEN);
        for &signal in signals {
            match self.gate(signal) {
                Gate::True if signal == Signal::FALSE => return signal,
                Gate::True => {}
                Gate::And(inner) if !signal.is_negated() && inner.len() <= FLATTEN => {
                    inputs.extend_from_slice(inner)
                }
                _ => inputs.push(signal),
            }
        }
        self.merge_moves(&mut inputs);
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.first() == Some(&Signal::FALSE) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Signal::FALSE;
        }
        match self.absorb(&inputs)[..] {
            [] => Signal::TRUE,
            [only] => only,
            ref inputs => self.add(Gate::And(inputs.into())),
        }
    }

    /// Replaces the tests of the move by one. Exactly one move is made.
    fn merge_moves(&mut self, inputs: &mut Vec<Signal>) {
        if inputs.iter().filter(|&&input| matches!(self.gate(input), Gate::Move(_))).count() < 2 {
            return;
        }
        let (mut allowed, mut barred): (Option<Vec<u32>>, Vec<u32>) = (None, Vec::new());
        inputs.retain(|&input| {
            let Gate::Move(moves) = self.gate(input) else { return true };
            match &mut allowed {
                _ if input.is_negated() => barred.extend_from_slice(moves),
                Some(allowed) => allowed.retain(|found| moves.binary_search(found).is_ok()),
                None => allowed = Some(moves.to_vec()),
            }
            false
        });
        barred.sort_unstable();
        inputs.push(match allowed {
            Some(mut allowed) => {
                allowed.retain(|found| barred.binary_search(found).is_err());
                self.moves(allowed)
            }
            None => !self.moves(barred),
        });
    }

    /// Drops each disjunction that another input implies.
    fn absorb(&self, inputs: &[Signal]) -> Vec<Signal> {
        let subset = |small: &[Signal], large: &[Signal]| {
            small.len() < large.len() && small.iter().all(|input| large.binary_search(input).is_ok())
        };
        let implied = |own: &[Signal]| {
            own.iter().any(|&negated| inputs.binary_search(&!negated).is_ok())
                || inputs.len() <= SUBSUME
                    && inputs
                        .iter()
                        .filter_map(|&other| self.alternatives(other))
                        .any(|other| subset(other, own))
        };
        inputs.iter().copied().filter(|&input| !self.alternatives(input).is_some_and(implied)).collect()
    }

    /// The number of signals that hold, as each value that it can have and when it has it.
    pub fn count(&mut self, signals: &[Signal]) -> Vec<(usize, Signal)> {
        let tally = self.tally(signals);
        let counts = 0..=self.gate(tally).inputs().len();
        counts
            .map(|count| (count, self.exactly(tally, count)))
            .filter(|found| found.1 != Signal::FALSE)
            .collect()
    }

    fn tally(&mut self, signals: &[Signal]) -> Signal {
        let mut inputs: Vec<Signal> =
            signals.iter().copied().filter(|&input| input != Signal::FALSE).collect();
        inputs.sort_unstable();
        self.add(Gate::Tally(inputs.into()))
    }

    fn exactly(&mut self, tally: Signal, count: usize) -> Signal {
        let gate = self.gate(tally).clone();
        let (sure, open) =
            gate.inputs().split_at(gate.inputs().partition_point(|&input| input == Signal::TRUE));
        match count.checked_sub(sure.len()) {
            Some(0) => !self.any(open),
            Some(more) if more == open.len() => self.all(open),
            Some(more) if more < open.len() => self.add(Gate::Exactly(tally, count)),
            _ => Signal::FALSE,
        }
    }

    pub fn search(&mut self, network: Rc<Network>, inputs: &[Signal]) -> Signal {
        if inputs[0] == Signal::FALSE {
            Signal::FALSE
        } else {
            self.add(Gate::Search(network, inputs.into()))
        }
    }

    /// A gate like this one, with other inputs.
    pub fn rewire(&mut self, gate: usize, inputs: &[Signal]) -> Signal {
        match self.gates[gate].clone() {
            same if same.inputs() == inputs => Signal::of(gate),
            Gate::Tally(_) => self.tally(inputs),
            Gate::Exactly(_, count) => self.exactly(inputs[0], count),
            Gate::Search(network, _) => self.search(network, inputs),
            _ => self.all(inputs),
        }
    }

    /// The gates that these signals read, each after its inputs. `definitions` leads on from derived atoms.
    pub fn cone(
        &self,
        roots: impl IntoIterator<Item = Signal>,
        definitions: &Map<usize, Signal>,
    ) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        let (mut pending, mut cone): (Vec<Signal>, _) = (roots.into_iter().collect(), Vec::new());
        while let Some(signal) = pending.pop() {
            if !std::mem::replace(&mut seen[signal.gate()], true) {
                cone.push(signal.gate());
                match self.gate(signal) {
                    Gate::Atom(atom) => pending.extend(definitions.get(atom)),
                    gate => pending.extend_from_slice(gate.inputs()),
                }
            }
        }
        cone.sort_unstable();
        cone
    }
}

/// What each gate of a circuit has become.
pub struct Rewriting(Vec<Signal>);

impl Rewriting {
    /// Leaves every gate as it is.
    pub fn new(circuit: &Circuit) -> Self {
        Self((0..circuit.len()).map(Signal::of).collect())
    }

    pub fn get(&self, signal: Signal) -> Signal {
        self.0[signal.gate()].negated_if(signal.is_negated())
    }

    pub fn set(&mut self, gate: usize, signal: Signal) {
        self.0[gate] = signal;
    }

    /// The gate over what its inputs have become.
    pub fn rewired(&self, circuit: &mut Circuit, gate: usize) -> Signal {
        let inputs: Vec<Signal> = circuit.gates[gate].inputs().iter().map(|&input| self.get(input)).collect();
        circuit.rewire(gate, &inputs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn redundant_subgoals_and_rules_vanish() {
        let mut circuit = Circuit::new();
        let [p, q, r] = [0, 1, 2].map(|atom| circuit.atom(atom));
        let some = circuit.any(&[p, q, r]);
        assert_eq!(circuit.both(some, p), p);
        let (two, three) = (circuit.both(p, q), circuit.all(&[p, q, r]));
        assert_eq!(circuit.any(&[three, two]), two);
        assert_eq!(circuit.both(two, !q), Signal::FALSE);
    }

    #[test]
    fn tests_of_the_move_merge() {
        let mut circuit = Circuit::new();
        let [low, high, middle, first] =
            [vec![0, 1], vec![1, 2], vec![1], vec![0]].map(|set| circuit.moves(set));
        assert_eq!(circuit.both(low, high), middle);
        assert_eq!(circuit.both(low, !high), first);
        assert_eq!(circuit.any(&[first, middle]), low);
    }
}
