//! Meetings: points of a rule that are reached from elsewhere, by way of a row of values.
//!
//! The branches of a disjunction meet after it, the solutions of an `if`'s condition meet at its value, and the
//! answers of a recursive call meet at the rest of the rule. A meeting learns what is true whichever way it is reached.

use super::scope::{BlockScope, KnownValue, PostponedSame, SameSides, ValueOrigin};
use crate::ir::VariableId;
use crate::plan::data::{Groundness, Operand, Register};

/// What a meeting's row holds: a value for each variable, and then a flag for each `same`.
pub(super) struct Meeting<'a> {
    variables: Vec<CarriedVariable>,
    sames: Vec<CarriedSame<'a>>,
}

/// A variable, with the worst that any arrival so far has made of it.
struct CarriedVariable {
    variable: VariableId,
    groundness: Groundness,
    origin: ValueOrigin,
}

/// A `same` that may be postponed on some of the ways here.
struct CarriedSame<'a> {
    sides: SameSides<'a>,
    is_ever_postponed: bool,
}

impl<'a> Meeting<'a> {
    pub fn new(variables: &[VariableId], sames: &[SameSides<'a>]) -> Self {
        let carried_variable = |&variable| CarriedVariable {
            variable,
            groundness: Groundness::Ground,
            origin: ValueOrigin::Data,
        };
        let carried_same = |&sides| CarriedSame { sides, is_ever_postponed: false };
        Self {
            variables: variables.iter().map(carried_variable).collect(),
            sames: sames.iter().map(carried_same).collect(),
        }
    }

    /// The variables that its row starts with.
    pub fn variables(&self) -> Vec<VariableId> {
        self.variables.iter().map(|carried| carried.variable).collect()
    }

    /// The length of its row.
    pub fn width(&self) -> usize {
        self.variables.len() + self.sames.len()
    }

    /// Notes one way here, and gives the row that carries its scope.
    pub fn arrive(&mut self, scope: &BlockScope<'a>) -> Vec<Operand> {
        let mut row = Vec::new();
        for carried in &mut self.variables {
            if !scope.is_bound(carried.variable) {
                carried.groundness = Groundness::Unsure;
            }
            carried.origin = carried.origin.max(scope.origin_of(&[carried.variable]));
            row.push(scope.operand(carried.variable));
        }
        for carried in &mut self.sames {
            let postponed = scope.postponed.iter().find(|same| same.sides.is(carried.sides));
            carried.is_ever_postponed |= postponed.is_some();
            row.push(postponed.map_or(Operand::ANY, |same| same.active));
        }
        row
    }

    /// Takes the row into a scope, once every way here has been noted.
    pub fn depart(self, row: &[Register], scope: &mut BlockScope<'a>) {
        assert_eq!(row.len(), self.width(), "a meeting's row has a register for each thing that it carries");
        let (values, flags) = row.split_at(self.variables.len());
        for (carried, &register) in self.variables.iter().zip(values) {
            scope.set(carried.variable, KnownValue::in_register(register, carried.groundness));
            scope.set_origin(carried.variable, carried.origin);
        }
        scope.postponed.clear();
        for (carried, &flag) in self.sames.iter().zip(flags) {
            if carried.is_ever_postponed {
                scope.postponed.push(PostponedSame { sides: carried.sides, active: Operand::Register(flag) });
            }
        }
    }
}
