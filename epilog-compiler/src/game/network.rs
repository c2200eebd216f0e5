//! A constraint network: what generated code searches through, where a rule has too many instances to list.

use epilog_term::IdVec;

use super::bits::WORD_BITS;

epilog_term::ids! {
    /// A variable of a network. The search gives them values in this order.
    pub struct UnknownId;
}

/// Unknowns with small domains, and the constraints on them. Which tuples a constraint allows depends on the
/// position, so that is no part of the network.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ConstraintNetwork {
    /// How many values each unknown has: from 1 to 64, so that a set of them is a word.
    pub domains: IdVec<UnknownId, usize>,
    /// The unknowns of each constraint: at least one, in rising order.
    pub constraints: Vec<Vec<UnknownId>>,
}

/// How the tuples that a constraint allows are stored in words. A row is the set of values allowed for its last
/// unknown, given values for the others. Each constraint starts a new word.
#[derive(Clone, Copy)]
pub struct ConstraintRows {
    pub count: usize,
    /// The bits in use in each row.
    pub values: usize,
    /// The bits from one row to the next: a power of two, so that no row straddles two words.
    pub stride: usize,
}

impl ConstraintRows {
    pub fn words(self) -> usize {
        (self.count * self.stride).div_ceil(WORD_BITS)
    }
}

impl ConstraintNetwork {
    pub fn rows(&self, constraint: &[UnknownId]) -> ConstraintRows {
        let (&last, earlier) = constraint.split_last().expect("a constraint has an unknown");
        let values = self.domains[last];
        ConstraintRows {
            count: earlier.iter().map(|&unknown| self.domains[unknown]).product(),
            values,
            stride: values.next_power_of_two(),
        }
    }
}
