//! Gives gates places, so that gates which are shifts of one another can be computed as one word.

use super::stacks::Stacks;
use crate::game::circuit::{Circuit, Gate, Signal};
use crate::game::layout::Layout;
use crate::game::{Map, Set};

/// A row of bits, of any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Row {
    /// A plane of the layout.
    Plane(usize),
    /// The conjunctions that have one shape: the same rows, signs and distances between their inputs.
    Shape(usize),
    /// A tally, by its gate. Only the bit of its value is set.
    Tally(usize),
}

/// Where a gate lies. A conjunction lies at the bit of its weightiest input.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub row: Row,
    pub bit: i32,
    /// The size of the largest plane under the gate, to the nearest power of two. Boards outweigh flags.
    pub weight: u32,
    /// The planes under the gate, modulo 128: those that it reads plainly, and those that it reads negated.
    planes: [u128; 2],
}

pub struct Places {
    places: Map<usize, Place>,
    /// The gates of each shape, with their bits.
    pub members: Vec<Vec<(i32, Signal)>>,
}

impl Places {
    pub fn new(circuit: &Circuit, layout: &Layout, cone: &[usize]) -> Self {
        let mut this = Self { places: Map::default(), members: Vec::new() };
        let (mut shapes, stacks) = (Set::default(), Stacks::new(circuit, layout, cone));
        for &gate in cone {
            let place = match circuit.gate(Signal::of(gate)) {
                Gate::Atom(atom) => layout.places.get(atom).map(|&(plane, bit)| Place {
                    row: Row::Plane(plane),
                    bit: bit as i32,
                    weight: layout.planes[plane].atoms.len().next_power_of_two().ilog2(),
                    planes: [1 << (plane % 128), 0],
                }),
                Gate::Exactly(tally, count) => {
                    let planes = [1 << (tally.gate() % 128); 2];
                    Some(Place { row: Row::Tally(tally.gate()), bit: *count as i32, weight: 0, planes })
                }
                Gate::And(inputs) => this.anchor(inputs).map(|anchor| {
                    let (shape, planes) = match stacks.planes(gate) {
                        Some(planes) => stack_shape(planes),
                        None => this.shape(inputs, anchor.bit),
                    };
                    let shape = shapes.insert_full(shape).0;
                    this.members.resize(shapes.len(), Vec::new());
                    this.members[shape].push((anchor.bit, Signal::of(gate)));
                    Place { row: Row::Shape(shape), planes, ..anchor }
                }),
                _ => None,
            };
            this.places.extend(place.map(|place| (gate, place)));
        }
        this
    }

    pub fn get(&self, signal: Signal) -> Option<Place> {
        self.places.get(&signal.gate()).copied()
    }

    /// The planes that a signal reads plainly and negated. Signals that agree in this often have parts in common.
    pub fn planes(&self, signal: Signal) -> [u128; 2] {
        let [plain, negated] = self.get(signal).map_or([0; 2], |place| place.planes);
        if signal.is_negated() { [negated, plain] } else { [plain, negated] }
    }

    /// The place of the weightiest of some signals. It moves with them if they all shift.
    pub fn anchor(&self, signals: &[Signal]) -> Option<Place> {
        let placed = signals.iter().filter_map(|&signal| Some((self.get(signal)?, signal.is_negated())));
        placed
            .min_by_key(|&(place, negated)| (!place.weight, negated, place.row, place.bit))
            .map(|found| found.0)
    }

    fn shape(&self, inputs: &[Signal], bit: i32) -> (Vec<Part>, [u128; 2]) {
        let part = |&input: &Signal| match self.get(input) {
            Some(place) => Part::Placed(place.row, place.bit - bit, input.is_negated()),
            None => Part::Other(input),
        };
        let mut parts: Vec<Part> = inputs.iter().map(part).collect();
        parts.sort_unstable();
        let planes = inputs.iter().map(|&input| self.planes(input));
        (parts, planes.fold([0; 2], |all, own| [all[0] | own[0], all[1] | own[1]]))
    }
}

/// The shape of a gate which says that a square is empty in all these planes.
fn stack_shape(planes: &Set<usize>) -> (Vec<Part>, [u128; 2]) {
    let parts = planes.iter().map(|&plane| Part::Placed(Row::Plane(plane), 0, true));
    (parts.collect(), [0, planes.iter().fold(0, |all, plane| all | 1 << (plane % 128))])
}

/// An input of a conjunction, as its shape records it.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    Placed(Row, i32, bool),
    Other(Signal),
}
