//! Finds the gates which say that a square is empty, and which of them are the same test.
//!
//! Not every piece can reach every square, so "no piece is here" reads other planes from square to square. But a
//! plane is always zero where it has no atom, so one test of all those planes serves all the squares.

use crate::game::circuit::{Circuit, Gate, Signal};
use crate::game::layout::Layout;
use crate::game::{Map, Set};

/// Planes that some gates all find empty, each at its own bit.
#[derive(Default)]
struct Stack {
    planes: Set<usize>,
    /// The planes that have an atom at the bit of one of the gates, which that gate does not read.
    ignored: Set<usize>,
}

pub struct Stacks {
    stacks: Vec<Stack>,
    of_gate: Map<usize, usize>,
}

/// The most stacks that a gate is compared with.
const STACKS: usize = 64;

impl Stacks {
    pub fn new(circuit: &Circuit, layout: &Layout, cone: &[usize]) -> Self {
        let mut gates: Vec<_> =
            cone.iter().filter_map(|&gate| Some((gate, empty_square(circuit, layout, gate)?))).collect();
        gates.sort_by_key(|(_, (planes, _))| !planes.len());
        let mut present: Map<usize, Vec<usize>> = Map::default();
        if !gates.is_empty() {
            layout.places.values().for_each(|&(plane, bit)| present.entry(bit).or_default().push(plane));
        }
        let (mut stacks, mut of_gate) = (Vec::<Stack>::new(), Map::default());
        for (gate, (planes, bit)) in gates {
            let ignored: Set<usize> =
                present[&bit].iter().copied().filter(|plane| !planes.contains(plane)).collect();
            let fits = |stack: &Stack| {
                !stack.planes.is_disjoint(&planes)
                    && stack.planes.is_disjoint(&ignored)
                    && stack.ignored.is_disjoint(&planes)
            };
            let number = stacks.iter().position(fits).unwrap_or(stacks.len());
            if number < STACKS {
                stacks.resize_with(stacks.len().max(number + 1), Stack::default);
                stacks[number].planes.extend(planes);
                stacks[number].ignored.extend(ignored);
                of_gate.insert(gate, number);
            }
        }
        Self { stacks, of_gate }
    }

    /// The planes of a gate's stack.
    pub fn planes(&self, gate: usize) -> Option<&Set<usize>> {
        Some(&self.stacks[*self.of_gate.get(&gate)?].planes)
    }
}

/// The planes and the bit, if a gate is a conjunction of negated base atoms that all lie at one bit.
fn empty_square(circuit: &Circuit, layout: &Layout, gate: usize) -> Option<(Set<usize>, usize)> {
    let Gate::And(inputs) = circuit.gate(Signal::of(gate)) else { return None };
    let place = |&input: &Signal| match circuit.gate(input) {
        Gate::Atom(atom) if input.is_negated() && layout.bit(*atom).is_some() => {
            layout.places.get(atom).copied()
        }
        _ => None,
    };
    let bit = place(inputs.first()?)?.1;
    let planes = inputs.iter().map(|input| place(input).filter(|found| found.1 == bit).map(|found| found.0));
    Some((planes.collect::<Option<_>>()?, bit))
}
