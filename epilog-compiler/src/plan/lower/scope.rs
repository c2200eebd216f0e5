//! What is known of each variable at one point of a rule.

use epilog_term::{IdVec, with_stack};

use crate::ir::walk::Part;
use crate::ir::{Pattern, VariableId};
use crate::plan::data::{Groundness, Operand, Register};

/// A value, and whether it is sure to be ground.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KnownValue {
    pub operand: Operand,
    pub groundness: Groundness,
}

impl KnownValue {
    pub fn ground(operand: Operand) -> Self {
        Self { operand, groundness: Groundness::Ground }
    }

    pub fn unsure(operand: Operand) -> Self {
        Self { operand, groundness: Groundness::Unsure }
    }

    pub fn in_register(register: Register, groundness: Groundness) -> Self {
        Self { operand: Operand::Register(register), groundness }
    }

    pub fn is_ground(self) -> bool {
        self.groundness == Groundness::Ground
    }
}

/// Where the value of a variable comes from, from the most trusted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ValueOrigin {
    /// A tuple, or a function of tuples. There are finitely many such values.
    Data,
    /// The key of the call in progress.
    Caller,
    /// A function of that key. Handing it to a recursive call could ask ever new questions of a finite view.
    Invented,
}

impl ValueOrigin {
    /// The origin of a new term made from one of this origin.
    pub fn built_on(self) -> Self {
        if self == Self::Caller { Self::Invented } else { self }
    }
}

/// The two sides of one `same` in a rule.
#[derive(Clone, Copy)]
pub(super) struct SameSides<'a> {
    pub left: &'a Pattern,
    pub right: &'a Pattern,
}

impl SameSides<'_> {
    /// The variables of both sides, with repeats.
    pub fn variables(self) -> Vec<VariableId> {
        let mut variables = Part::term(self.left).variables();
        variables.extend(Part::term(self.right).variables());
        variables
    }

    /// Whether these are the very same subgoal, and not just two that read alike.
    pub fn is(self, other: Self) -> bool {
        std::ptr::eq(self.left, other.left)
    }
}

/// A `same` of which neither side was sure to be bound. It is tried again whenever a side gains something.
#[derive(Clone, Copy)]
pub(super) struct PostponedSame<'a> {
    pub sides: SameSides<'a>,
    /// Unbound at run time if the branch of a disjunction that it stands in was not taken.
    pub active: Operand,
}

/// The value of each variable that has one.
pub(super) type ScopeValues = IdVec<VariableId, Option<KnownValue>>;

/// The variables of a rule at one point. Each is *fresh* (it has no value), *bound* (it has a ground one) or *unsure*
/// (it has one that may be unbound, wholly or in part).
#[derive(Clone)]
pub(super) struct BlockScope<'a> {
    values: ScopeValues,
    origins: IdVec<VariableId, Option<ValueOrigin>>,
    pub postponed: Vec<PostponedSame<'a>>,
}

impl BlockScope<'_> {
    /// A scope of so many fresh variables.
    pub fn new(variables: usize) -> Self {
        Self {
            values: vec![None; variables].into(),
            origins: vec![None; variables].into(),
            postponed: Vec::new(),
        }
    }

    /// Every variable of the rule, in ascending order.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.values.len()).map(VariableId::new)
    }

    pub fn values(&self) -> &ScopeValues {
        &self.values
    }

    pub fn value(&self, variable: VariableId) -> Option<KnownValue> {
        self.values[variable]
    }

    /// The value of a variable, which is a blank if it is fresh.
    pub fn operand(&self, variable: VariableId) -> Operand {
        self.values[variable].map_or(Operand::ANY, |value| value.operand)
    }

    pub fn operands(&self, variables: &[VariableId]) -> Vec<Operand> {
        variables.iter().map(|&variable| self.operand(variable)).collect()
    }

    pub fn is_fresh(&self, variable: VariableId) -> bool {
        self.values[variable].is_none()
    }

    pub fn is_bound(&self, variable: VariableId) -> bool {
        self.values[variable].is_some_and(KnownValue::is_ground)
    }

    pub fn any_is_unsure(&self, variables: &[VariableId]) -> bool {
        variables.iter().any(|&variable| !self.is_fresh(variable) && !self.is_bound(variable))
    }

    /// Those of some variables that are not bound.
    pub fn open(&self, variables: &[VariableId]) -> Vec<VariableId> {
        variables.iter().copied().filter(|&variable| !self.is_bound(variable)).collect()
    }

    /// Those of some variables that are not fresh.
    pub fn having_values(&self, variables: impl IntoIterator<Item = VariableId>) -> Vec<VariableId> {
        variables.into_iter().filter(|&variable| !self.is_fresh(variable)).collect()
    }

    /// Whether every variable of a pattern is bound.
    pub fn is_ground(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(variable) => self.is_bound(*variable),
            Pattern::Ground(_) => true,
            Pattern::Compound(_, parts) => with_stack(|| parts.iter().all(|part| self.is_ground(part))),
        }
    }

    /// The variable that a pattern is, if it is a fresh one.
    pub fn fresh_variable(&self, pattern: &Pattern) -> Option<VariableId> {
        match *pattern {
            Pattern::Variable(variable) if self.is_fresh(variable) => Some(variable),
            _ => None,
        }
    }

    /// The variables of every postponed `same`, with repeats.
    pub fn postponed_variables(&self) -> Vec<VariableId> {
        self.postponed.iter().flat_map(|same| same.sides.variables()).collect()
    }

    pub fn set(&mut self, variable: VariableId, value: KnownValue) {
        self.values[variable] = Some(value);
    }

    /// Makes a variable fresh again.
    pub fn forget(&mut self, variable: VariableId) {
        self.values[variable] = None;
        self.origins[variable] = None;
    }

    /// The least trusted origin of those variables that have one. A term without any is as good as data.
    pub fn origin_of(&self, variables: &[VariableId]) -> ValueOrigin {
        let origins = variables.iter().filter_map(|&variable| self.origins[variable]);
        origins.max().unwrap_or(ValueOrigin::Data)
    }

    pub fn set_origin(&mut self, variable: VariableId, origin: ValueOrigin) {
        self.origins[variable] = Some(origin);
    }

    /// Notes that those of these variables that have values could have come from this origin. Of several origins,
    /// the most trusted counts.
    pub fn trace(&mut self, variables: &[VariableId], origin: ValueOrigin) {
        for &variable in variables {
            if !self.is_fresh(variable) {
                let best = self.origins[variable].map_or(origin, |known| known.min(origin));
                self.set_origin(variable, best);
            }
        }
    }
}
