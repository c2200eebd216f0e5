//! The values of a rule's variables.

use epilog_compiler::ir::{Pattern, Rule};
use epilog_term::{Node, Terms, Value, with_stack};
use smallvec::{SmallVec, smallvec};

use crate::Row;

/// A rule in progress.
#[derive(Clone)]
pub(crate) struct Scope<'a> {
    pub rule: &'a Rule,
    /// The value of each variable. Only in an ordered rule may one be partly bound.
    pub values: SmallVec<[Value; 8]>,
    /// The `same` subgoals that wait for a side to be bound.
    postponed: Vec<(&'a Pattern, &'a Pattern)>,
}

impl<'a> Scope<'a> {
    /// Starts a rule, if its head matches the call.
    pub fn enter(terms: &Terms, rule: &'a Rule, ordered: bool, call: &[Value]) -> Option<Self> {
        let mut scope =
            Self { rule, values: smallvec![Value::ANY; rule.variables.len()], postponed: Vec::new() };
        if !scope.bind_all(terms, &rule.head, call) {
            return None;
        }
        if !ordered {
            scope.values.iter_mut().filter(|value| !terms.is_ground(**value)).for_each(|v| *v = Value::ANY);
        }
        Some(scope)
    }

    /// The term that a pattern stands for so far.
    pub fn term(&self, terms: &Terms, pattern: &Pattern) -> Value {
        match pattern {
            Pattern::Variable(variable) => self.values[variable.index()],
            Pattern::Ground(value) => *value,
            Pattern::Compound(constructor, inner) => {
                terms.compound(*constructor, &with_stack(|| self.row(terms, inner)))
            }
        }
    }

    pub fn row(&self, terms: &Terms, patterns: &[Pattern]) -> Row {
        patterns.iter().map(|pattern| self.term(terms, pattern)).collect()
    }

    /// The arguments of a call. Who left one unbound is of no concern to the callee.
    pub fn call(&self, terms: &Terms, patterns: &[Pattern]) -> Row {
        let mut call = self.row(terms, patterns);
        call.iter_mut().filter(|value| value.is_unbound()).for_each(|value| *value = Value::ANY);
        call
    }

    /// The term that a pattern stands for as it leaves the rule, which is named in any unbound part.
    pub fn result(&self, terms: &Terms, pattern: &Pattern) -> Value {
        terms.sign(self.term(terms, pattern), self.rule.id.index() as u32)
    }

    /// This scope with the patterns matched against the values, if they match.
    pub fn matched(&self, terms: &Terms, patterns: &[Pattern], values: &[Value]) -> Option<Self> {
        let mut scope = self.clone();
        (scope.bind_all(terms, patterns, values) && scope.wake(terms)).then_some(scope)
    }

    /// This scope with two terms made the same, if they can be.
    pub fn unified(&self, terms: &Terms, left: &'a Pattern, right: &'a Pattern) -> Option<Self> {
        let mut scope = self.clone();
        (scope.unify(terms, left, right) && scope.wake(terms)).then_some(scope)
    }

    pub fn has_postponed(&self) -> bool {
        !self.postponed.is_empty()
    }

    fn unify(&mut self, terms: &Terms, left: &'a Pattern, right: &'a Pattern) -> bool {
        let matched = self.bind(terms, left, self.term(terms, right))
            && self.bind(terms, right, self.term(terms, left))
            && self.bind(terms, left, self.term(terms, right));
        if matched && !terms.is_ground(self.term(terms, left)) {
            self.postponed.push((left, right));
        }
        matched
    }

    /// Tries the postponed subgoals again, for as long as that settles one.
    fn wake(&mut self, terms: &Terms) -> bool {
        while self.has_postponed() {
            let waiting = std::mem::take(&mut self.postponed);
            if !waiting.iter().all(|(left, right)| self.unify(terms, left, right)) {
                return false;
            }
            if self.postponed.len() == waiting.len() {
                break;
            }
        }
        true
    }

    fn bind_all(&mut self, terms: &Terms, patterns: &[Pattern], values: &[Value]) -> bool {
        patterns.iter().zip(values).all(|(pattern, &value)| self.bind(terms, pattern, value))
    }

    fn bind(&mut self, terms: &Terms, pattern: &Pattern, value: Value) -> bool {
        match pattern {
            Pattern::Variable(variable) => {
                let slot = &mut self.values[variable.index()];
                terms.unify(*slot, value).map(|merged| *slot = merged).is_some()
            }
            Pattern::Ground(ground) => terms.matches(*ground, value),
            Pattern::Compound(constructor, patterns) => match terms.node(value) {
                Node::Compound(found, inner) => {
                    found == *constructor
                        && inner.len() == patterns.len()
                        && with_stack(|| self.bind_all(terms, patterns, inner))
                }
                node => node == Node::Unbound,
            },
        }
    }
}
