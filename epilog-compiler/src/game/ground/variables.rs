//! The variables of a rule: sets of them, and their values.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use epilog_term::{IdVec, Value};

use crate::ir::walk::Part;
use crate::ir::{Subgoal, VariableId};

/// A value for each variable of a rule. One that is not bound has [`Value::ANY`], and the others are ground.
pub type RowValues = IdVec<VariableId, Value>;

/// A set of a rule's variables that is as cheap to copy and hash as a number. Grounding refuses a rule with more
/// than fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VariableMask(u128);

impl VariableMask {
    pub const CAPACITY: usize = u128::BITS as usize;
    pub const NONE: Self = Self(0);

    pub fn only(variable: VariableId) -> Self {
        assert!(variable.index() < Self::CAPACITY, "a rule with too many variables is refused first");
        Self(1 << variable.index())
    }

    /// The variables that occur in a part of a rule.
    pub fn of(part: Part<'_>) -> Self {
        let mut mask = Self::NONE;
        part.walk(&mut |inner| {
            if let Part::Variable(variable) = inner {
                mask |= Self::only(variable);
            }
        });
        mask
    }

    /// The variables that occur in more than one of the subgoals.
    pub fn joining(body: &[Subgoal]) -> Self {
        let mut seen = Self::NONE;
        let mut repeated = Self::NONE;
        for subgoal in body {
            let own = Self::of(Part::Goal(&subgoal.goal));
            repeated |= seen & own;
            seen |= own;
        }
        repeated
    }

    /// The variables that are bound.
    pub fn bound_in(values: &RowValues) -> Self {
        let mut mask = Self::NONE;
        for (variable, &value) in values.iter_enumerated() {
            if value != Value::ANY {
                mask |= Self::only(variable);
            }
        }
        mask
    }

    pub fn contains(self, variable: VariableId) -> bool {
        (self.0 >> variable.index()) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn is_subset(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// Takes away the values of all other variables.
    pub fn forget_others(self, values: &mut RowValues) {
        for (variable, value) in values.iter_mut_enumerated() {
            if !self.contains(variable) {
                *value = Value::ANY;
            }
        }
    }
}

impl FromIterator<VariableId> for VariableMask {
    fn from_iter<I: IntoIterator<Item = VariableId>>(variables: I) -> Self {
        variables.into_iter().map(Self::only).fold(Self::NONE, Self::bitor)
    }
}

impl BitOr for VariableMask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for VariableMask {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for VariableMask {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for VariableMask {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
