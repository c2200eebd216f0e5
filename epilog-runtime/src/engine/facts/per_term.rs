//! Something for each term of a dataset, such as its hash or its value in another table.
//!
//! Every table of a program starts with the program's constants. Those, like small integers, have the same value in
//! all of them, and so need nothing.

use super::base::FactBase;
use crate::relation::Row;
use crate::{Node, Value};

/// An item for each value in a dataset's table after the program's constants.
pub(super) struct PerTerm<T> {
    constants: usize,
    items: Vec<T>,
}

impl<T: Copy> PerTerm<T> {
    /// Computes the item of each term, after those of the terms inside it.
    pub(super) fn new(facts: &FactBase, mut item: impl FnMut(&Self, Value, Node<'_>) -> T) -> Self {
        let constants = facts.loaded.terms.values().len();
        let mut all = Self { constants, items: Vec::new() };
        for value in facts.terms.values().skip(constants) {
            let item = item(&all, value, facts.terms.node(value));
            all.items.push(item);
        }
        all
    }

    /// The item of a value, unless that value means the same in every table.
    pub(super) fn get(&self, value: Value) -> Option<T> {
        let place = value.index().checked_sub(self.constants)?;
        self.items.get(place).copied()
    }
}

/// For each value of one table, that of the same term in another.
pub(super) type Translation = PerTerm<Value>;

impl Translation {
    fn value(&self, value: Value) -> Value {
        self.get(value).unwrap_or(value)
    }

    pub(super) fn row(&self, row: &[Value]) -> Row {
        row.iter().map(|&value| self.value(value)).collect()
    }

    /// Translates the parts of a node, and lets `look_up` give its value in the other table.
    pub(super) fn node(&self, node: Node<'_>, look_up: impl FnOnce(Node<'_>) -> Value) -> Value {
        match node {
            Node::Compound(name, arguments) => {
                look_up(Node::Compound(self.value(name), &self.row(arguments)))
            }
            Node::Small(_) | Node::Text(..) | Node::Unbound => look_up(node),
        }
    }
}
