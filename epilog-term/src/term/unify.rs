//! Matching terms that have unbound parts. Each unbound part is a blank of its own.

use super::node::Node;
use super::table::Terms;
use super::value::Value;
use crate::with_stack;

/// Two compound terms that have the same constructor and number of arguments.
struct AlikeCompounds<'a> {
    constructor: Value,
    left: &'a [Value],
    right: &'a [Value],
}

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
        let AlikeCompounds { constructor, left, right } = self.alike_compounds(left, right)?;
        with_stack(|| {
            let mut arguments = Vec::with_capacity(left.len());
            for (&left, &right) in left.iter().zip(right) {
                arguments.push(self.unify(left, right)?);
            }
            Some(self.compound(constructor, &arguments))
        })
    }

    /// Whether [`Terms::unify`] would succeed. It makes no terms.
    #[inline]
    pub fn matches(&self, left: Value, right: Value) -> bool {
        if left == right || left.is_unbound() || right.is_unbound() {
            return true;
        }
        let are_both_ground = self.is_ground(left) && self.is_ground(right);
        !are_both_ground && self.compounds_match(left, right)
    }

    fn compounds_match(&self, left: Value, right: Value) -> bool {
        let Some(AlikeCompounds { left, right, .. }) = self.alike_compounds(left, right) else {
            return false;
        };
        with_stack(|| left.iter().zip(right).all(|(&left, &right)| self.matches(left, right)))
    }

    fn alike_compounds(&self, left: Value, right: Value) -> Option<AlikeCompounds<'_>> {
        let Node::Compound(constructor, left) = self.node(left) else { return None };
        let Node::Compound(other_constructor, right) = self.node(right) else { return None };
        let are_alike = constructor == other_constructor && left.len() == right.len();
        are_alike.then_some(AlikeCompounds { constructor, left, right })
    }

    /// The term with a rule named as the cause of each blank in it.
    #[inline]
    pub fn sign(&self, value: Value, rule: u32) -> Value {
        if self.is_ground(value) { value } else { self.sign_open(value, rule) }
    }

    fn sign_open(&self, value: Value, rule: u32) -> Value {
        match self.node(value) {
            Node::Compound(constructor, arguments) => with_stack(|| {
                let mut signed = arguments.to_vec();
                for argument in &mut signed {
                    *argument = self.sign(*argument, rule);
                }
                self.compound(constructor, &signed)
            }),
            Node::Unbound if value == Value::ANY => Value::left_by(rule),
            // An earlier rule has signed it.
            Node::Unbound => value,
            Node::Small(_) | Node::Text(..) => unreachable!("a constant is ground"),
        }
    }

    /// The first unbound value in a term, if it has any.
    #[inline]
    pub fn first_unbound(&self, value: Value) -> Option<Value> {
        if self.is_ground(value) { None } else { Some(self.first_unbound_in_open(value)) }
    }

    fn first_unbound_in_open(&self, mut value: Value) -> Value {
        while let Node::Compound(_, arguments) = self.node(value) {
            let open = arguments.iter().find(|&&argument| !self.is_ground(argument));
            value = *open.expect("a compound term that is not ground has an argument that is not");
        }
        value
    }
}
