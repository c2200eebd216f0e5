//! A rule between lowering and its place in the program.

use crate::analysis::modes::{Cause, Modes, Stage};
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Callee, Definition, Effect, Expression, OperationRule, Program, Rule, VariableId};
use crate::sources::Span;

/// A view rule, an operation rule or a definition, with the places that messages need.
#[derive(Clone)]
pub struct Draft {
    pub owner: Callee,
    pub rule: Rule,
    pub effects: Vec<Effect>,
    pub value: Option<Expression>,
    pub places: Places,
    /// Whether it is a fact with variables.
    pub is_fact: bool,
    /// Whether part of it could not be lowered, so that its variables should not be judged.
    pub is_flawed: bool,
    /// Whether it must run from left to right.
    pub is_ordered: bool,
}

/// Where the parts of a rule are written.
#[derive(Clone, Default)]
pub struct Places {
    pub head: Span,
    /// One for each effect.
    pub effects: Vec<Span>,
    /// Each variable wherever it is written, as it was numbered before its locals were numbered apart.
    pub variables: Vec<Written<VariableId>>,
    /// The name of each predicate, function or operation wherever it is called.
    pub calls: Vec<Written<Callee>>,
}

/// One place where something is written.
#[derive(Clone, Copy)]
pub struct Written<T> {
    pub what: T,
    pub span: Span,
}

/// The drafts in the form that the analysis reads.
pub fn rules(drafts: &[Draft]) -> Vec<AnyRule<'_>> {
    drafts.iter().map(Draft::as_rule).collect()
}

impl Draft {
    pub fn as_rule(&self) -> AnyRule<'_> {
        AnyRule {
            owner: self.owner,
            rule: &self.rule,
            effects: &self.effects,
            value: self.value.as_ref(),
            ordered: self.is_ordered,
        }
    }

    pub fn name_of(&self, variable: VariableId) -> &str {
        &self.rule.variables[variable]
    }

    /// The names of all its variables.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.rule.variables.iter().map(String::as_str)
    }

    /// Each place where a variable of this name is written.
    pub fn places_of(&self, name: &str) -> Vec<Span> {
        let named = self.places.variables.iter().filter(|written| self.name_of(written.what) == name);
        named.map(|written| written.span).collect()
    }

    /// Where a variable is first written inside `within`, if it is.
    pub fn first_place(&self, variable: VariableId, within: Span) -> Option<Span> {
        let name = self.name_of(variable);
        // A local that was numbered apart is found by its name.
        let is_it = |other: VariableId| other == variable || (name != "_" && self.name_of(other) == name);
        let found = self
            .places
            .variables
            .iter()
            .filter(|written| is_it(written.what) && within.contains(written.span));
        found.map(|written| written.span).min()
    }

    /// The place to blame for a variable inside `within`. One that the compiler made up is written nowhere.
    pub fn blame(&self, variable: VariableId, within: Span) -> Span {
        self.first_place(variable, within).unwrap_or(within)
    }

    /// Whether a variable is written at or after this offset.
    pub fn is_written_from(&self, variable: VariableId, offset: usize) -> bool {
        self.places.variables.iter().any(|written| written.what == variable && written.span.start >= offset)
    }

    /// The first argument of the head that holds a variable.
    pub fn column_of(&self, variable: VariableId) -> Option<usize> {
        self.rule.head.iter().position(|argument| Part::term(argument).variables().contains(&variable))
    }

    /// Its subgoals as written, and then what needs their values: the head, the effects and the value.
    pub fn stages<'r>(&'r self, modes: &Modes<'r>) -> Vec<Stage> {
        let mut stages = modes.of_conjunction(&self.rule.body);
        let head = Modes::of_terms(Part::Terms(&self.rule.head), Cause::Head);
        stages.push(Stage { flow: head, span: self.places.head });
        for (effect, &span) in self.effects.iter().zip(&self.places.effects) {
            stages.push(Stage { flow: Modes::of_terms(Part::Terms(&effect.arguments), Cause::Effect), span });
        }
        if let Some(value) = &self.value {
            let span = Span { start: self.places.head.end, ..self.rule.span };
            stages.push(Stage { flow: modes.of_value(value), span });
        }
        stages
    }

    /// Puts the rule where it belongs.
    pub fn file(self, program: &mut Program) {
        let Self { owner, rule, effects, value, is_ordered, .. } = self;
        match owner {
            Callee::Predicate(view) => program.predicates[view].rules.push(rule),
            Callee::Operation(operation) => {
                program.operations[operation].push(OperationRule { rule, effects, ordered: is_ordered });
            }
            Callee::Function(function) => {
                let value = value.expect("a function is defined only by `:=`");
                program.functions[function].definitions.push(Definition { rule, value });
            }
        }
    }
}
