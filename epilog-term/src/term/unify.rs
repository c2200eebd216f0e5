//! Matching terms that have unbound parts. Each unbound part is a blank of its own.

use super::{Node, Terms, Value};
use crate::with_stack;

impl Terms {
    /// The most specific term that matches both, if there is one. What is unbound matches anything.
    ///
    /// Where both are unbound, the result keeps the rule that left either so.
    #[inline]
    pub fn unify(&self, left: Value, right: Value) -> Option<Value> {
        if left == right || right == Value::ANY {
            Some(left)
        } else if left.is_unbound() {
            Some(right)
        } else if right.is_unbound() {
            Some(left)
        } else if self.is_ground(left) && self.is_ground(right) {
            None
        } else {
            self.unify_compounds(left, right)
        }
    }

    fn unify_compounds(&self, left: Value, right: Value) -> Option<Value> {
        let (constructor, pairs) = self.pair_up(left, right)?;
        let arguments: Option<Vec<_>> = with_stack(|| pairs.map(|(a, b)| self.unify(a, b)).collect());
        Some(self.compound(constructor, &arguments?))
    }

    /// Whether [`Terms::unify`] would succeed. It makes no terms.
    #[inline]
    pub fn matches(&self, left: Value, right: Value) -> bool {
        left == right
            || left.is_unbound()
            || right.is_unbound()
            || (!(self.is_ground(left) && self.is_ground(right)) && self.compounds_match(left, right))
    }

    fn compounds_match(&self, left: Value, right: Value) -> bool {
        self.pair_up(left, right)
            .is_some_and(|(_, mut pairs)| with_stack(|| pairs.all(|(a, b)| self.matches(a, b))))
    }

    /// The constructor and the pairs of arguments, if both terms have the same constructor and arity.
    fn pair_up(&self, left: Value, right: Value) -> Option<(Value, impl Iterator<Item = (Value, Value)>)> {
        match (self.node(left), self.node(right)) {
            (Node::Compound(f, a), Node::Compound(g, b)) if f == g && a.len() == b.len() => {
                Some((f, a.iter().copied().zip(b.iter().copied())))
            }
            _ => None,
        }
    }

    /// The term with a rule named as the cause of each blank in it.
    pub fn sign(&self, value: Value, rule: u32) -> Value {
        if self.is_ground(value) {
            return value;
        }
        match self.node(value) {
            Node::Compound(constructor, inner) => {
                let inner: Vec<_> = with_stack(|| inner.iter().map(|&part| self.sign(part, rule)).collect());
                self.compound(constructor, &inner)
            }
            _ if value == Value::ANY => Value::left_by(rule),
            _ => value,
        }
    }

    /// The first unbound value in a term, if it has any.
    pub fn first_unbound(&self, mut value: Value) -> Option<Value> {
        while let Node::Compound(_, arguments) = self.node(value) {
            value = *arguments.iter().find(|&&argument| !self.is_ground(argument))?;
        }
        value.is_unbound().then_some(value)
    }
}
