//! Finds the gates which say that a square is empty, and which of them are the same test.
//!
//! Not every piece can reach every square, so "no piece is here" reads other planes from square to square. But a
//! plane is always zero where it has no atom, so one test of all those planes serves all the squares.

use std::cmp::Reverse;

use epilog_term::IdVec;

use crate::game::bits::StripBit;
use crate::game::circuit::{Circuit, Gate, GateId, Signal};
use crate::game::collections::{OrderedMap, OrderedSet};
use crate::game::ids::PlaneId;
use crate::game::layout::{BitLayout, PlaneBit};

/// The most stacks that a gate is compared with.
const MAX_STACKS: usize = 64;

epilog_term::ids! {
    struct PlaneStackId;
}

/// A gate which says that one bit is clear in each of some planes of the position.
struct EmptySquare {
    gate: GateId,
    planes: OrderedSet<PlaneId>,
    bit: StripBit,
}

/// A *stack*: planes that some gates all find empty, each gate at its own bit.
#[derive(Default)]
struct PlaneStack {
    planes: OrderedSet<PlaneId>,
    /// The planes that have an atom at the bit of one of the gates, which that gate does not read. They must stay
    /// out of the stack.
    ignored: OrderedSet<PlaneId>,
}

impl PlaneStack {
    fn can_join(&self, other: &Self) -> bool {
        let overlaps = !self.planes.is_disjoint(&other.planes);
        overlaps && self.planes.is_disjoint(&other.ignored) && self.ignored.is_disjoint(&other.planes)
    }
}

/// The stack of each gate that tests for an empty square.
#[derive(Default)]
pub struct Vacancies {
    stacks: IdVec<PlaneStackId, PlaneStack>,
    stack_of: OrderedMap<GateId, PlaneStackId>,
}

impl Vacancies {
    pub fn new(circuit: &Circuit, layout: &BitLayout, gates: &[GateId]) -> Self {
        let mut vacancies = Self::default();
        let mut squares: Vec<EmptySquare> =
            gates.iter().filter_map(|&gate| EmptySquare::of(gate, circuit, layout)).collect();
        if squares.is_empty() {
            return vacancies;
        }
        let mut planes_at: OrderedMap<StripBit, Vec<PlaneId>> = OrderedMap::default();
        for place in layout.places.values() {
            planes_at.entry(place.bit).or_default().push(place.plane);
        }
        squares.sort_by_key(|square| Reverse(square.planes.len()));
        for EmptySquare { gate, planes, bit } in squares {
            let ignored = planes_at[&bit].iter().copied().filter(|plane| !planes.contains(plane)).collect();
            vacancies.add(gate, PlaneStack { planes, ignored });
        }
        vacancies
    }

    fn add(&mut self, gate: GateId, own: PlaneStack) {
        if let Some(id) = self.stacks.position(|stack| stack.can_join(&own)) {
            self.stacks[id].planes.extend(own.planes);
            self.stacks[id].ignored.extend(own.ignored);
            self.stack_of.insert(gate, id);
        } else if self.stacks.len() < MAX_STACKS {
            self.stack_of.insert(gate, self.stacks.push_and_get_key(own));
        }
    }

    /// The planes of a gate's stack, if it has one.
    pub fn planes(&self, gate: GateId) -> Option<&OrderedSet<PlaneId>> {
        self.stack_of.get(&gate).map(|&id| &self.stacks[id].planes)
    }
}

impl EmptySquare {
    fn of(gate: GateId, circuit: &Circuit, layout: &BitLayout) -> Option<Self> {
        let Gate::And(inputs) = &circuit[gate] else { return None };
        let bit = place_of_absent_fact(inputs[0], circuit, layout)?.bit;
        let mut planes = OrderedSet::default();
        for &input in inputs.iter() {
            let place = place_of_absent_fact(input, circuit, layout)?;
            if place.bit != bit {
                return None;
            }
            planes.insert(place.plane);
        }
        Some(Self { gate, planes, bit })
    }
}

/// Where a fact lies, if the signal says that it does not hold.
fn place_of_absent_fact(signal: Signal, circuit: &Circuit, layout: &BitLayout) -> Option<PlaneBit> {
    let Gate::Atom(atom) = *circuit.gate(signal) else { return None };
    let is_absent_fact = signal.is_negated() && layout.position_bit(atom).is_some();
    is_absent_fact.then(|| layout.places[&atom])
}
