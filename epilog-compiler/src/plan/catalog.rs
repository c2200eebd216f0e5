//! The relations that a program needs, and the rules of each in the form that is planned.

use super::rewrite;
use super::tables::{Relation, Storage};
use crate::ir::{Goal, Pattern, Program, Rule};

pub(super) struct Catalog<'a> {
    pub program: &'a Program,
    pub relations: Vec<Relation>,
    /// The rules of each relation. Their atoms name relations.
    pub rules: Vec<Vec<Rule>>,
}

impl<'a> Catalog<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut catalog = Self { program, relations: Vec::new(), rules: Vec::new() };
        let predicates = || program.predicates.iter().zip(&program.schema.predicates).enumerate();
        for (_, (predicate, info)) in predicates() {
            let storage = match (info.view, info.stored || !predicate.rules.is_empty()) {
                (false, _) => Storage::Stored,
                (true, false) => Storage::Fixed,
                (true, true) => Storage::Derived,
            };
            let number = catalog.add(info.name.clone(), info.arity, storage);
            catalog.rules[number] = if predicate.ordered {
                predicate.rules.clone()
            } else {
                predicate.rules.iter().flat_map(rewrite::alternatives).collect()
            };
            catalog.relations[number].key = key_column(number, &catalog.rules[number]);
        }
        for (number, (predicate, info)) in predicates() {
            let facts: Vec<_> = predicate.facts.iter().map(|fact| fact.arguments.clone()).collect();
            let mut holder = number;
            if catalog.relations[number].storage == Storage::Derived {
                if info.stored {
                    catalog.add_source(number, "stored", Storage::Stored);
                }
                if !facts.is_empty() {
                    holder = catalog.add_source(number, "written", Storage::Fixed);
                }
            }
            catalog.relations[holder].facts = facts;
        }
        catalog
    }

    pub fn add(&mut self, name: String, arity: usize, storage: Storage) -> usize {
        self.relations.push(Relation {
            name,
            arity,
            storage,
            key: 0,
            facts: Vec::new(),
            sources: Vec::new(),
        });
        self.rules.push(Vec::new());
        self.relations.len() - 1
    }

    fn add_source(&mut self, view: usize, kind: &str, storage: Storage) -> usize {
        let Relation { ref name, arity, key, .. } = self.relations[view];
        let source = self.add(format!("{name}'{kind}"), arity, storage);
        self.relations[source].key = key;
        self.relations[view].sources.push(source);
        source
    }

    /// The arguments of a relation that callers supply.
    pub fn given(&self, relation: usize) -> &'a [usize] {
        self.program
            .schema
            .predicates
            .get(epilog_term::PredicateId::new(relation))
            .map_or(&[], |info| &info.given)
    }

    /// The variables of the key and the member of an atom, if its arguments are two different variables.
    pub fn edge(&self, relation: usize, arguments: &[Pattern]) -> Option<[usize; 2]> {
        let &[Pattern::Variable(first), Pattern::Variable(second)] = arguments else { return None };
        (first != second)
            .then(|| if self.relations[relation].key == 0 { [first, second] } else { [second, first] })
            .map(|ends| ends.map(usize::from))
    }

    pub fn is_derived(&self, relation: usize) -> bool {
        self.relations[relation].storage == Storage::Derived
    }

    /// Whether the rules of a relation run from left to right.
    pub fn is_ordered(&self, relation: usize) -> bool {
        self.is_derived(relation)
            && self
                .program
                .predicates
                .get(epilog_term::PredicateId::new(relation))
                .is_some_and(|view| view.ordered)
    }
}

/// The column to group a view by. If its recursion hands one column on untouched, that should be the members, so
/// that a step moves whole groups.
fn key_column(view: usize, rules: &[Rule]) -> usize {
    let passes = |rule: &Rule, column: usize| {
        rule.body.iter().any(|subgoal| {
            matches!(&subgoal.goal, Goal::Atom(other, arguments) if *other == view.into()
                && arguments.len() == 2
                && matches!(arguments[column], Pattern::Variable(_))
                && arguments[column] == rule.head[column])
        })
    };
    let count = |column| rules.iter().filter(|rule| passes(rule, column)).count();
    usize::from(count(0) > count(1))
}
