//! Gives gates places, so that gates which are shifts of one another can be computed as one word.
//!
//! A *strip* is a row of bits of any length, such as a plane. The *shape* of a conjunction is the strips that its
//! inputs lie in, their signs and the distances between them. The conjunctions of one shape make a strip of their
//! own: `cell(1,1,x) & cell(1,2,x)` and `cell(2,1,x) & cell(2,2,x)` are two bits of `X & (X >> 1)`.

use std::cmp::Reverse;

use epilog_term::IdVec;

use super::vacancy::Vacancies;
use crate::game::bits::{BitPlace, Lane, StripBit};
use crate::game::circuit::{Circuit, Definitions, Gate, GateId, Signal};
use crate::game::collections::{Numbered, OrderedMap, OrderedSet};
use crate::game::ids::{AtomId, PlaneId};
use crate::game::layout::BitLayout;

epilog_term::ids! {
    /// A shape of conjunctions.
    pub struct GateShapeId;
}

/// A row of bits, of any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strip {
    Plane(PlaneId),
    /// The conjunctions that have one shape.
    Shape(GateShapeId),
    /// The values of a tally. Only the bit of the one that it has is set.
    Tally(GateId),
}

/// A signal as seen from some bit: the strip that it lies in, how far to the left, and its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShiftedStrip {
    pub strip: Strip,
    pub offset: i32,
    pub is_negated: bool,
}

/// A summary of the planes under a signal: a bit for each, modulo 128. Signals that agree in it often have parts in
/// common. It only guides choices, so a collision does no harm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaneSignature {
    plain: u128,
    negated: u128,
}

impl PlaneSignature {
    /// For reading the plane or the tally with this number plainly.
    fn reading(number: usize) -> Self {
        Self { plain: 1 << (number % u128::BITS as usize), negated: 0 }
    }

    fn opposite(self) -> Self {
        Self { plain: self.negated, negated: self.plain }
    }

    fn union(self, other: Self) -> Self {
        Self { plain: self.plain | other.plain, negated: self.negated | other.negated }
    }
}

/// Where a gate lies. A conjunction lies at the bit of its *anchor*: its weightiest input.
#[derive(Clone, Copy, Debug)]
pub struct GatePlace {
    pub strip: Strip,
    pub bit: StripBit,
    /// The logarithm of the size of the largest plane under the gate. Boards outweigh flags.
    pub weight: u32,
    signature: PlaneSignature,
}

impl GatePlace {
    /// How the gate's `signal` looks from another bit.
    pub fn seen_from(self, origin: StripBit, signal: Signal) -> ShiftedStrip {
        ShiftedStrip {
            strip: self.strip,
            offset: self.bit.offset_from(origin),
            is_negated: signal.is_negated(),
        }
    }

    /// How the gate's `signal` looks from a lane of a word.
    pub fn seen_from_lane(self, lane: Lane, signal: Signal) -> ShiftedStrip {
        self.seen_from(StripBit::at(0, lane), signal)
    }

    pub fn is_conjunction(self) -> bool {
        matches!(self.strip, Strip::Shape(_))
    }
}

/// An input of a conjunction, as its shape records it.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum ShapeInput {
    Placed(ShiftedStrip),
    /// A signal without a place, such as a test of the move, is the same for the whole strip.
    Unplaced(Signal),
}

/// A conjunction and its bit in the strip of its shape.
#[derive(Clone, Copy)]
pub struct ShapeMember {
    pub bit: StripBit,
    pub signal: Signal,
}

/// The part of a circuit that one routine computes, with the places of its gates.
pub struct PlacedCircuit<'g> {
    pub circuit: &'g Circuit,
    pub layout: &'g BitLayout,
    pub definitions: &'g Definitions,
    /// How many gates the routine may read.
    pub gate_count: usize,
    places: OrderedMap<GateId, GatePlace>,
    shapes: Numbered<GateShapeId, Vec<ShapeInput>>,
    members: IdVec<GateShapeId, Vec<ShapeMember>>,
}

impl<'g> PlacedCircuit<'g> {
    pub fn new(
        circuit: &'g Circuit,
        layout: &'g BitLayout,
        definitions: &'g Definitions,
        roots: &[Signal],
    ) -> Self {
        let gates = gates_needed(circuit, definitions, roots);
        let vacancies = Vacancies::new(circuit, layout, &gates);
        let mut placement = Self {
            circuit,
            layout,
            definitions,
            gate_count: gates.len(),
            places: OrderedMap::default(),
            shapes: Numbered::default(),
            members: IdVec::new(),
        };
        for gate in gates {
            let place = match &circuit[gate] {
                Gate::Atom(atom) => Some(place_of_atom(layout, *atom)),
                Gate::Exactly { tally, count } => Some(place_of_count(tally.gate(), *count)),
                Gate::And(inputs) => placement.place_conjunction(gate, inputs, &vacancies),
                Gate::True | Gate::Move(_) | Gate::Tally(_) | Gate::Search { .. } => None,
            };
            if let Some(place) = place {
                placement.places.insert(gate, place);
            }
        }
        placement
    }

    /// The place of a signal's gate, if it has one.
    pub fn place(&self, signal: Signal) -> Option<GatePlace> {
        self.places.get(&signal.gate()).copied()
    }

    pub fn members(&self, shape: GateShapeId) -> &[ShapeMember] {
        &self.members[shape]
    }

    pub fn signature(&self, signal: Signal) -> PlaneSignature {
        let Some(place) = self.place(signal) else { return PlaneSignature::default() };
        if signal.is_negated() { place.signature.opposite() } else { place.signature }
    }

    /// The place of the weightiest of some signals. If they all shift, it shifts with them.
    pub fn anchor(&self, signals: &[Signal]) -> Option<GatePlace> {
        let placed = signals.iter().filter_map(|&signal| Some((self.place(signal)?, signal.is_negated())));
        let (anchor, _) = placed
            .min_by_key(|&(place, is_negated)| (Reverse(place.weight), is_negated, place.strip, place.bit))?;
        Some(anchor)
    }

    fn place_conjunction(
        &mut self,
        gate: GateId,
        inputs: &[Signal],
        vacancies: &Vacancies,
    ) -> Option<GatePlace> {
        let anchor = self.anchor(inputs)?;
        let (shape, signature) = match vacancies.planes(gate) {
            Some(planes) => shape_of_vacancy(planes),
            None => self.shape_of(inputs, anchor.bit),
        };
        let shape = self.shapes.intern(shape);
        self.members.resize(self.shapes.len(), Vec::new());
        self.members[shape].push(ShapeMember { bit: anchor.bit, signal: Signal::of(gate) });
        Some(GatePlace { strip: Strip::Shape(shape), signature, ..anchor })
    }

    fn shape_of(&self, inputs: &[Signal], origin: StripBit) -> (Vec<ShapeInput>, PlaneSignature) {
        let mut shape = Vec::with_capacity(inputs.len());
        let mut signature = PlaneSignature::default();
        for &input in inputs {
            shape.push(match self.place(input) {
                Some(place) => ShapeInput::Placed(place.seen_from(origin, input)),
                None => ShapeInput::Unplaced(input),
            });
            signature = signature.union(self.signature(input));
        }
        shape.sort_unstable();
        (shape, signature)
    }
}

/// The cone of the roots. A word of a derived plane is defined whole, so one derived atom brings in all the others.
fn gates_needed(circuit: &Circuit, definitions: &Definitions, roots: &[Signal]) -> Vec<GateId> {
    let cone = circuit.cone(roots.iter().copied(), definitions);
    let is_derived =
        |&gate: &GateId| matches!(&circuit[gate], Gate::Atom(atom) if definitions.contains_key(atom));
    if !cone.iter().any(is_derived) {
        return cone;
    }
    circuit.cone(roots.iter().chain(definitions.values()).copied(), definitions)
}

fn place_of_atom(layout: &BitLayout, atom: AtomId) -> GatePlace {
    let place = layout.places.get(&atom).expect("an atom that a routine reads has a bit");
    GatePlace {
        strip: Strip::Plane(place.plane),
        bit: place.bit,
        weight: layout.planes[place.plane].atoms.len().next_power_of_two().ilog2(),
        signature: PlaneSignature::reading(place.plane.index()),
    }
}

fn place_of_count(tally: GateId, count: usize) -> GatePlace {
    let plain = PlaneSignature::reading(tally.index());
    GatePlace {
        strip: Strip::Tally(tally),
        bit: StripBit::new(count),
        weight: 0,
        signature: plain.union(plain.opposite()),
    }
}

/// The shape of a gate which says that a square is empty in all these planes.
fn shape_of_vacancy(planes: &OrderedSet<PlaneId>) -> (Vec<ShapeInput>, PlaneSignature) {
    let mut shape = Vec::with_capacity(planes.len());
    let mut signature = PlaneSignature::default();
    for &plane in planes {
        shape.push(ShapeInput::Placed(ShiftedStrip {
            strip: Strip::Plane(plane),
            offset: 0,
            is_negated: true,
        }));
        signature = signature.union(PlaneSignature::reading(plane.index()).opposite());
    }
    (shape, signature)
}
