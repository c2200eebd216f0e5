//! The values of a rule's variables.

use std::ops::{Index, IndexMut};

use epilog_compiler::ir::{AnyRule, Pattern, Rule, VariableId};
use epilog_term::{IdSlice, Node, Terms, Value, with_stack};
use smallvec::{SmallVec, smallvec};

use crate::tuples::Tuple;

/// A rule in progress. It is indexed by its variables, and copied wherever the search branches.
#[derive(Clone)]
pub(crate) struct Bindings<'a> {
    pub rule: &'a Rule,
    /// The value of each variable. Only in an ordered rule may one be partly bound.
    values: SmallVec<[Value; 8]>,
    /// The two sides of each `same` that waits for one of them to be bound.
    postponed: Vec<[&'a Pattern; 2]>,
}

impl<'a> Bindings<'a> {
    /// Starts a rule, if its head matches the call.
    pub fn enter(terms: &Terms, AnyRule { rule, ordered, .. }: AnyRule<'a>, call: &[Value]) -> Option<Self> {
        let mut bindings =
            Self { rule, values: smallvec![Value::ANY; rule.variables.len()], postponed: Vec::new() };
        if !bindings.bind_all(terms, &rule.head, call) {
            return None;
        }
        if !ordered {
            // A schedule knows a variable only as bound or not. The answer is matched against the call again.
            for value in &mut bindings.values {
                if !terms.is_ground(*value) {
                    *value = Value::ANY;
                }
            }
        }
        Some(bindings)
    }

    pub fn values(&self) -> &IdSlice<VariableId, Value> {
        IdSlice::from_ref(&self.values)
    }

    /// Makes room for the variables that a schedule adds.
    pub fn widen(&mut self, variable_count: usize) {
        debug_assert!(variable_count >= self.values.len(), "a schedule keeps the variables of its rule");
        self.values.resize(variable_count, Value::ANY);
    }

    /// The term that a pattern stands for so far.
    pub fn term(&self, terms: &Terms, pattern: &Pattern) -> Value {
        match pattern {
            Pattern::Variable(variable) => self[*variable],
            Pattern::Ground(value) => *value,
            Pattern::Compound(constructor, inner) => {
                terms.compound(*constructor, &with_stack(|| self.tuple(terms, inner)))
            }
        }
    }

    pub fn tuple(&self, terms: &Terms, patterns: &[Pattern]) -> Tuple {
        patterns.iter().map(|pattern| self.term(terms, pattern)).collect()
    }

    /// The arguments of a call. Who left one unbound is of no concern to the callee.
    pub fn call(&self, terms: &Terms, patterns: &[Pattern]) -> Tuple {
        let mut call = self.tuple(terms, patterns);
        for value in &mut call {
            if value.is_unbound() {
                *value = Value::ANY;
            }
        }
        call
    }

    /// These bindings with the patterns matched against the values, if they match.
    pub fn matched(&self, terms: &Terms, patterns: &[Pattern], values: &[Value]) -> Option<Self> {
        let mut next = self.clone();
        let matches = next.bind_all(terms, patterns, values) && next.retry_postponed(terms);
        matches.then_some(next)
    }

    /// These bindings with two terms made the same, if they can be.
    pub fn unified(&self, terms: &Terms, left: &'a Pattern, right: &'a Pattern) -> Option<Self> {
        let mut next = self.clone();
        let unifies = next.unify(terms, left, right) && next.retry_postponed(terms);
        unifies.then_some(next)
    }

    pub fn has_postponed(&self) -> bool {
        !self.postponed.is_empty()
    }

    fn unify(&mut self, terms: &Terms, left: &'a Pattern, right: &'a Pattern) -> bool {
        // The left side is bound twice, since binding the right can tell more about it.
        let unifies = self.bind(terms, left, self.term(terms, right))
            && self.bind(terms, right, self.term(terms, left))
            && self.bind(terms, left, self.term(terms, right));
        if unifies && !terms.is_ground(self.term(terms, left)) {
            self.postponed.push([left, right]);
        }
        unifies
    }

    /// Tries the postponed subgoals again, for as long as that settles one. Says whether none has failed.
    fn retry_postponed(&mut self, terms: &Terms) -> bool {
        while self.has_postponed() {
            let waiting = std::mem::take(&mut self.postponed);
            if !waiting.iter().all(|[left, right]| self.unify(terms, left, right)) {
                return false;
            }
            if self.postponed.len() == waiting.len() {
                break;
            }
        }
        true
    }

    fn bind_all(&mut self, terms: &Terms, patterns: &[Pattern], values: &[Value]) -> bool {
        debug_assert_eq!(patterns.len(), values.len(), "there is a value for each pattern");
        patterns.iter().zip(values).all(|(pattern, &value)| self.bind(terms, pattern, value))
    }

    fn bind(&mut self, terms: &Terms, pattern: &Pattern, value: Value) -> bool {
        match pattern {
            Pattern::Variable(variable) => {
                let Some(merged) = terms.unify(self[*variable], value) else {
                    return false;
                };
                self[*variable] = merged;
                true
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

impl Index<VariableId> for Bindings<'_> {
    type Output = Value;

    fn index(&self, variable: VariableId) -> &Value {
        &self.values[variable.index()]
    }
}

impl IndexMut<VariableId> for Bindings<'_> {
    fn index_mut(&mut self, variable: VariableId) -> &mut Value {
        &mut self.values[variable.index()]
    }
}
