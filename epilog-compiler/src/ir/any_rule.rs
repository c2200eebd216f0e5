//! One shape for the three kinds of rule.

use epilog_term::{OperationId, PredicateId};

use super::program::Program;
use super::rule::{Callee, Definition, Effect, Expression, FunctionId, OperationRule, Rule, VariableId};
use super::walk::Part;

/// A view rule, an operation rule or a definition, with all that belongs to it.
#[derive(Clone, Copy, Debug)]
pub struct AnyRule<'a> {
    /// What it defines.
    pub owner: Callee,
    /// Its head and body.
    pub rule: &'a Rule,
    /// Its effects, if it is an operation rule.
    pub effects: &'a [Effect],
    /// Its value, if it is a definition.
    pub value: Option<&'a Expression>,
    /// Whether it must run from left to right.
    pub ordered: bool,
}

impl<'a> AnyRule<'a> {
    /// A rule of a view.
    pub fn of_view(program: &Program, view: PredicateId, rule: &'a Rule) -> Self {
        let ordered = program.predicates[view].ordered;
        Self { owner: Callee::Predicate(view), rule, effects: &[], value: None, ordered }
    }

    /// A rule of an operation.
    pub fn of_operation(operation: OperationId, rule: &'a OperationRule) -> Self {
        let OperationRule { rule, effects, ordered } = rule;
        Self { owner: Callee::Operation(operation), rule, effects, value: None, ordered: *ordered }
    }

    /// A definition of a function.
    pub fn of_function(program: &Program, function: FunctionId, definition: &'a Definition) -> Self {
        let Definition { rule, value } = definition;
        let ordered = program.functions[function].ordered;
        Self { owner: Callee::Function(function), rule, effects: &[], value: Some(value), ordered }
    }

    /// Every rule of a program.
    pub fn all(program: &'a Program) -> Vec<Self> {
        let mut all = Vec::new();
        for (view, predicate) in program.predicates.iter_enumerated() {
            all.extend(predicate.rules.iter().map(|rule| Self::of_view(program, view, rule)));
        }
        for (id, function) in program.functions.iter_enumerated() {
            all.extend(
                function.definitions.iter().map(|definition| Self::of_function(program, id, definition)),
            );
        }
        for (operation, rules) in program.operations.iter_enumerated() {
            all.extend(rules.iter().map(|rule| Self::of_operation(operation, rule)));
        }
        all
    }

    /// The parts that are run: its body, and its value.
    pub fn work(self) -> impl Iterator<Item = Part<'a>> {
        [Part::Conjunction(&self.rule.body)].into_iter().chain(self.value.map(Part::Expression))
    }

    /// All its parts: its head, its work, and the arguments of its effects.
    pub fn parts(self) -> impl Iterator<Item = Part<'a>> {
        let effects = self.effects.iter().map(|effect| Part::Terms(&effect.arguments));
        [Part::Terms(&self.rule.head)].into_iter().chain(self.work()).chain(effects)
    }

    /// The variables that every caller supplies: those of a view's given arguments, or else the whole head.
    pub fn supplied(self, program: &Program) -> Vec<VariableId> {
        let Callee::Predicate(view) = self.owner else {
            return Part::Terms(&self.rule.head).variables();
        };
        let given = &program.schema.predicates[view].given;
        given.iter().flat_map(|&column| Part::term(&self.rule.head[column]).variables()).collect()
    }
}
