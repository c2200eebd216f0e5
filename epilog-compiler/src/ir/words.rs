//! The words of a program that neither its schema nor its table of terms holds.

use std::collections::BTreeSet;

use epilog_term::{Node, Text, Value};

use super::any_rule::AnyRule;
use super::program::Program;
use super::rule::{Expression, Goal, Pattern};
use super::walk::Part;

impl Program {
    /// The names of its variables, its numbers, and the predefined functions and tests that it calls.
    ///
    /// Compiled rules carry this list, so that data can be held against it without checking the rules again.
    pub fn words(&self) -> BTreeSet<String> {
        let mut words = WordCollector { program: self, found: BTreeSet::new() };
        for fact in self.predicates.iter().flat_map(|predicate| &predicate.facts) {
            words.add_numbers(&fact.arguments);
        }
        for any_rule in AnyRule::all(self) {
            words.found.extend(any_rule.rule.variables.iter().cloned());
            for part in any_rule.parts() {
                words.add_part(part);
            }
        }
        for value in self.terms.values() {
            if let Node::Compound(_, arguments) = self.terms.node(value) {
                words.add_numbers(arguments);
            }
        }
        words.found
    }
}

struct WordCollector<'p> {
    program: &'p Program,
    found: BTreeSet<String>,
}

impl WordCollector<'_> {
    fn add_part(&mut self, whole: Part<'_>) {
        whole.walk(&mut |part| {
            if let Part::Goal(Goal::Test(called, _)) | Part::Expression(Expression::Predefined(called, _)) =
                part
            {
                self.found.insert(called.name.into());
            }
            let Part::Terms(patterns) = part else { return };
            for pattern in patterns {
                if let Pattern::Ground(value) = pattern {
                    self.add_numbers(&[*value]);
                }
            }
        });
    }

    fn add_numbers(&mut self, values: &[Value]) {
        let terms = &self.program.terms;
        for &value in values {
            if matches!(terms.node(value), Node::Small(_) | Node::Text(Text::Number, _)) {
                self.found.insert(terms.show(value));
            }
        }
    }
}
