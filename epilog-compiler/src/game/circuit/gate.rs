//! Gates, and the signals that join them.

use std::ops::Not;
use std::rc::Rc;

use crate::game::collections::OrderedMap;
use crate::game::ids::{AtomId, MoveId};
use crate::game::network::ConstraintNetwork;

epilog_term::ids! {
    /// A gate of a circuit. It is greater than the ids of the gate's inputs.
    pub struct GateId;
}

/// A gate's output or its negation: twice the gate's id, plus one if it is negated.
///
/// So in a sorted list the constants come first, and a signal lies next to its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(gate: GateId) -> Self {
        Self((gate.index() as u32) << 1)
    }

    pub fn constant(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn gate(self) -> GateId {
        GateId::new((self.0 >> 1) as usize)
    }

    pub fn is_constant(self) -> bool {
        self.gate() == Self::TRUE.gate()
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The output of its gate, without negation.
    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    /// This signal, negated if `model` is a negation.
    pub fn signed_like(self, model: Self) -> Self {
        Self(self.0 ^ (model.0 & 1))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Moves in rising order.
pub type MoveSet = Rc<[MoveId]>;

/// When each *derived* atom holds: an atom of a recursive view or of an action, which is no part of the position.
/// The definitions may form cycles, and then mean their least solution.
pub type Definitions = OrderedMap<AtomId, Signal>;

/// A node of a circuit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    True,
    /// The atom holds.
    Atom(AtomId),
    /// The move being made is one of these.
    Move(MoveSet),
    /// All of these hold. They are sorted, and there are at least two.
    And(Rc<[Signal]>),
    /// How many of these hold. That is a number, so only [`Gate::Exactly`] reads it.
    Tally(Rc<[Signal]>),
    /// The tally comes to this count.
    Exactly {
        tally: Signal,
        count: usize,
    },
    /// The first input holds and the network has a solution. The other inputs say, for each constraint in turn and
    /// each tuple of values in lexicographic order, whether the tuple is allowed.
    Search {
        network: Rc<ConstraintNetwork>,
        inputs: Rc<[Signal]>,
    },
}

impl Gate {
    pub fn inputs(&self) -> &[Signal] {
        match self {
            Self::True | Self::Atom(_) | Self::Move(_) => &[],
            Self::And(inputs) | Self::Tally(inputs) | Self::Search { inputs, .. } => inputs,
            Self::Exactly { tally, .. } => std::slice::from_ref(tally),
        }
    }
}
