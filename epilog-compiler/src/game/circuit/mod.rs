//! Boolean circuits over the atoms of a position and the move being made.
//!
//! A *gate* is a node of the circuit, and a *signal* is the output of a gate or its negation. There is no gate for
//! "or": a disjunction is a negated conjunction of negations.

mod gate;
mod rewrite;
mod store;

pub use self::gate::{Definitions, Gate, GateId, MoveSet, Signal};
pub use self::rewrite::GateSubstitution;
pub use self::store::Circuit;
