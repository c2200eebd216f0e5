//! The rules of a program, each with what grounding asks of it again and again.

use epilog_term::{IdVec, OperationId, PredicateId, RuleId, Value};

use super::variables::{RowValues, VariableMask};
use crate::analysis::modes::Modes;
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Callee, Effect, Expression, FunctionId, Pattern, Program, Subgoal};

/// A view rule, an operation rule or a definition.
pub struct GroundingRule<'p> {
    pub id: RuleId,
    pub head: &'p [Pattern],
    pub body: &'p [Subgoal],
    pub effects: &'p [Effect],
    /// Its value, if it is a definition.
    pub value: Option<&'p Expression>,
    /// Whether its subgoals must run as written. If so, its modes mean nothing.
    pub is_ordered: bool,
    pub modes: Modes<'p>,
    variable_count: usize,
    /// There are none if it has more variables than fit.
    masks: Option<RuleMasks>,
}

/// The variables in each part of a rule.
#[derive(Clone, Copy)]
pub struct RuleMasks {
    pub head: VariableMask,
    pub body: VariableMask,
    pub effects: VariableMask,
}

impl RuleMasks {
    fn of(rule: AnyRule<'_>) -> Self {
        Self {
            head: VariableMask::of(Part::Terms(&rule.rule.head)),
            body: VariableMask::of(Part::Conjunction(&rule.rule.body)),
            effects: rule
                .effects
                .iter()
                .flat_map(|effect| Part::Terms(&effect.arguments).variables())
                .collect(),
        }
    }
}

impl<'p> GroundingRule<'p> {
    fn new(program: &'p Program, rule: AnyRule<'p>) -> Self {
        let variable_count = rule.rule.variables.len();
        Self {
            id: rule.rule.id,
            head: &rule.rule.head,
            body: &rule.rule.body,
            effects: rule.effects,
            value: rule.value,
            is_ordered: rule.ordered,
            modes: Modes::new(&program.schema, rule),
            variable_count,
            masks: (variable_count <= VariableMask::CAPACITY).then(|| RuleMasks::of(rule)),
        }
    }

    /// Whether it has more variables than a [`VariableMask`] holds, and so cannot be ground.
    pub fn has_too_many_variables(&self) -> bool {
        self.masks.is_none()
    }

    pub fn masks(&self) -> RuleMasks {
        self.masks.expect("a rule with too many variables is refused first")
    }

    /// Its variables, none of them bound.
    pub fn unbound(&self) -> RowValues {
        vec![Value::ANY; self.variable_count].into()
    }
}

/// The rules of each view, operation and function, in their written order.
pub struct RuleBook<'p> {
    pub views: IdVec<PredicateId, Vec<GroundingRule<'p>>>,
    pub operations: IdVec<OperationId, Vec<GroundingRule<'p>>>,
    pub functions: IdVec<FunctionId, Vec<GroundingRule<'p>>>,
}

impl<'p> RuleBook<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut book = Self {
            views: program.predicates.iter().map(|_| Vec::new()).collect(),
            operations: program.operations.iter().map(|_| Vec::new()).collect(),
            functions: program.functions.iter().map(|_| Vec::new()).collect(),
        };
        for rule in AnyRule::all(program) {
            let siblings = match rule.owner {
                Callee::Predicate(view) => &mut book.views[view],
                Callee::Operation(operation) => &mut book.operations[operation],
                Callee::Function(function) => &mut book.functions[function],
            };
            siblings.push(GroundingRule::new(program, rule));
        }
        book
    }
}
