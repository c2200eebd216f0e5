//! An atom that may hold variables.

use crate::{Node, Terms, Value};

/// An atom with a blank for each variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadGoal {
    /// The name of its predicate or operation.
    pub name: String,
    /// Its arguments, with [`Value::ANY`] for each variable.
    pub arguments: Vec<Value>,
    /// For each blank from left to right, the first blank that stands for the same variable. It is empty if no
    /// variable is repeated.
    firsts: Vec<usize>,
    ground: bool,
}

impl ReadGoal {
    pub(super) fn set<'t>(
        &mut self,
        name: &str,
        arguments: &[Value],
        variables: impl ExactSizeIterator<Item = &'t str>,
    ) {
        name.clone_into(&mut self.name);
        arguments.clone_into(&mut self.arguments);
        self.ground = variables.len() == 0;
        self.firsts.clear();
        if variables.len() > 1 {
            let mut seen = foldhash::HashMap::default();
            for (place, name) in variables.enumerate() {
                self.firsts.push(if name == "_" { place } else { *seen.entry(name).or_insert(place) });
            }
            let all_differ = self.firsts.iter().enumerate().all(|(place, &first)| place == first);
            if all_differ {
                self.firsts.clear();
            }
        }
    }

    /// Whether it has no variables.
    pub fn is_ground(&self) -> bool {
        self.ground
    }

    /// Whether a variable occurs twice, so that answers must pass [`ReadGoal::admits`].
    pub fn repeats(&self) -> bool {
        !self.firsts.is_empty()
    }

    /// Whether an answer that matches the arguments gives each variable a single value.
    #[inline]
    pub fn admits(&self, terms: &Terms, answer: &[Value]) -> bool {
        !self.repeats() || self.agrees(terms, answer)
    }

    fn agrees(&self, terms: &Terms, answer: &[Value]) -> bool {
        let mut values = Vec::with_capacity(self.firsts.len());
        let mut pending: Vec<_> = self.arguments.iter().zip(answer).rev().collect();
        while let Some((&pattern, &value)) = pending.pop() {
            match (terms.node(pattern), terms.node(value)) {
                _ if terms.is_ground(pattern) => {}
                (Node::Unbound, _) => values.push(value),
                (Node::Compound(_, patterns), Node::Compound(_, inner)) => {
                    pending.extend(patterns.iter().zip(inner).rev());
                }
                _ => return false,
            }
        }
        values.len() == self.firsts.len()
            && self.firsts.iter().zip(&values).all(|(&first, &value)| values[first] == value)
    }
}
