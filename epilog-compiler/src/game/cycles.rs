//! Replaces derived atoms by their definitions, except where these really form a cycle.
//!
//! Much recursion ends once it is ground: `above(1,3)` rests on `above(2,3)`, and nothing leads back.

use super::circuit::{Circuit, Definitions, Gate, GateId, GateSubstitution, Signal};
use super::graph::components;
use super::ground_game::GroundGame;
use super::ids::AtomId;

/// The gate of a derived atom.
#[derive(Clone, Copy)]
struct DerivedGate {
    gate: GateId,
    atom: AtomId,
    definition: Signal,
}

impl DerivedGate {
    fn of(gate: GateId, circuit: &Circuit, definitions: &Definitions) -> Option<Self> {
        let Gate::Atom(atom) = circuit[gate] else { return None };
        let definition = *definitions.get(&atom)?;
        Some(Self { gate, atom, definition })
    }
}

/// Gates that all lead to one another, or else one gate alone.
#[derive(Default)]
struct GateComponent {
    derived: Vec<DerivedGate>,
    others: Vec<GateId>,
}

/// Leaves only the definitions that lie on a cycle and depend on the position.
pub fn inline_definitions(game: &mut GroundGame) {
    let outputs: Vec<Signal> = game.outputs_mut().map(|signal| *signal).collect();
    let definitions = std::mem::take(&mut game.definitions);
    let circuit = &mut game.circuit;
    let mut substitution = GateSubstitution::identity(circuit);
    for gates in gate_components(circuit, outputs, &definitions) {
        let component = GateComponent::new(&gates, circuit, &definitions);
        if !component.solve(circuit, &mut substitution) {
            component.keep(circuit, &mut substitution, &mut game.definitions);
        }
    }
    for output in game.outputs_mut() {
        *output = substitution.apply(*output);
    }
}

/// The strongly connected components under the outputs, each after those that it reads.
fn gate_components(circuit: &Circuit, outputs: Vec<Signal>, definitions: &Definitions) -> Vec<Vec<GateId>> {
    let reads = |gate| match DerivedGate::of(gate, circuit, definitions) {
        Some(derived) => vec![derived.definition.gate()],
        None => circuit[gate].inputs().iter().map(|input| input.gate()).collect(),
    };
    components(&circuit.cone(outputs, definitions), reads)
}

impl GateComponent {
    fn new(gates: &[GateId], circuit: &Circuit, definitions: &Definitions) -> Self {
        let mut component = Self::default();
        for &gate in gates {
            match DerivedGate::of(gate, circuit, definitions) {
                Some(derived) => component.derived.push(derived),
                None => component.others.push(gate),
            }
        }
        component
    }

    /// Tries to find the least solution while compiling, starting from falsehood, and says whether it could.
    fn solve(&self, circuit: &mut Circuit, substitution: &mut GateSubstitution) -> bool {
        for derived in &self.derived {
            substitution.set(derived.gate, Signal::FALSE);
        }
        substitution.rebuild(circuit, &self.others);
        if let [only] = self.derived[..] {
            // An atom cannot support itself, so one round is enough.
            substitution.set(only.gate, substitution.apply(only.definition));
            substitution.rebuild(circuit, &self.others);
            return true;
        }
        loop {
            let mut changed = false;
            for derived in &self.derived {
                let value = substitution.apply(derived.definition);
                // Equal tests of the move are one gate, so with only those we can tell when nothing changes.
                let reads_the_position = !matches!(circuit.gate(value), Gate::True | Gate::Move(_));
                if reads_the_position {
                    return false;
                }
                changed |= substitution.apply(Signal::of(derived.gate)) != value;
                substitution.set(derived.gate, value);
            }
            if !changed {
                return true;
            }
            substitution.rebuild(circuit, &self.others);
        }
    }

    /// Leaves the cycle for generated code to solve.
    fn keep(&self, circuit: &mut Circuit, substitution: &mut GateSubstitution, kept: &mut Definitions) {
        for derived in &self.derived {
            substitution.set(derived.gate, Signal::of(derived.gate));
        }
        substitution.rebuild(circuit, &self.others);
        for derived in &self.derived {
            kept.insert(derived.atom, substitution.apply(derived.definition));
        }
    }
}
