//! Sets of variables.

use fixedbitset::FixedBitSet;

use crate::ir::VariableId;

/// A set of the variables of one rule.
#[derive(Clone, Debug, Default)]
pub struct VariableSet(FixedBitSet);

impl VariableSet {
    /// Whether it has this variable.
    pub fn contains(&self, variable: VariableId) -> bool {
        self.0.contains(variable.index())
    }

    /// Adds a variable.
    pub fn insert(&mut self, variable: VariableId) {
        self.0.grow_and_insert(variable.index());
    }

    /// Its variables, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = VariableId> {
        self.0.ones().map(VariableId::new)
    }

    /// Whether the other set has all its variables.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    /// Adds the variables of the other set.
    pub fn union_with(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    /// Keeps only the variables that the other set has too.
    pub fn intersect_with(&mut self, other: &Self) {
        self.0.intersect_with(&other.0);
    }
}

impl Extend<VariableId> for VariableSet {
    fn extend<I: IntoIterator<Item = VariableId>>(&mut self, variables: I) {
        for variable in variables {
            self.insert(variable);
        }
    }
}

impl FromIterator<VariableId> for VariableSet {
    fn from_iter<I: IntoIterator<Item = VariableId>>(variables: I) -> Self {
        let mut set = Self::default();
        set.extend(variables);
        set
    }
}
