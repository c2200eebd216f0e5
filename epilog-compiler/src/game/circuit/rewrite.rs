//! Rebuilds parts of a circuit. Gates never change, so the new ones are added beside the old.

use epilog_term::IdVec;

use super::gate::{Definitions, GateId, Signal};
use super::store::Circuit;

/// What each gate of a circuit has become.
pub struct GateSubstitution(IdVec<GateId, Signal>);

impl GateSubstitution {
    /// Leaves every gate as it is.
    pub fn identity(circuit: &Circuit) -> Self {
        Self(circuit.ids().map(Signal::of).collect())
    }

    /// Rebuilds the cone of the roots from the inputs up. `simplify` is given each rebuilt gate, never negated.
    pub fn simplifying(
        circuit: &mut Circuit,
        roots: impl IntoIterator<Item = Signal>,
        definitions: &Definitions,
        simplify: impl Fn(&mut Circuit, Signal) -> Signal,
    ) -> Self {
        let mut substitution = Self::identity(circuit);
        for gate in circuit.cone(roots, definitions) {
            let rebuilt = substitution.rebuilt(circuit, gate);
            let simpler = simplify(circuit, rebuilt.plain());
            substitution.set(gate, simpler.signed_like(rebuilt));
        }
        substitution
    }

    pub fn apply(&self, signal: Signal) -> Signal {
        self.0[signal.gate()].signed_like(signal)
    }

    pub fn set(&mut self, gate: GateId, signal: Signal) {
        self.0[gate] = signal;
    }

    /// Rebuilds gates in turn, each over what its inputs have become.
    pub fn rebuild(&mut self, circuit: &mut Circuit, gates: &[GateId]) {
        for &gate in gates {
            let rebuilt = self.rebuilt(circuit, gate);
            self.set(gate, rebuilt);
        }
    }

    fn rebuilt(&self, circuit: &mut Circuit, gate: GateId) -> Signal {
        let inputs: Vec<Signal> = circuit[gate].inputs().iter().map(|&input| self.apply(input)).collect();
        circuit.with_inputs(gate, &inputs)
    }
}
