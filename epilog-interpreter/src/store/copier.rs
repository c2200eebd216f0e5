//! Moves terms between tables.

use epilog_term::{Node, Terms, Value};

use crate::Row;

/// Copies terms from one table to another.
pub(crate) struct Copier<'a> {
    from: &'a Terms,
    copies: foldhash::HashMap<Value, Value>,
}

impl<'a> Copier<'a> {
    pub fn new(from: &'a Terms) -> Self {
        Self { from, copies: foldhash::HashMap::default() }
    }

    pub fn copy(&mut self, value: Value, to: &mut Terms) -> Value {
        let mut waiting = vec![value];
        while let Some(&next) = waiting.last() {
            let node = self.from.node(next);
            let copy = if let Node::Compound(constructor, inner) = node {
                let before = waiting.len();
                waiting.extend(inner.iter().chain([&constructor]).filter(|v| !self.copies.contains_key(v)));
                if waiting.len() > before {
                    continue;
                }
                let inner: Row = inner.iter().map(|part| self.copies[part]).collect();
                to.add(Node::Compound(self.copies[&constructor], &inner))
            } else {
                to.add(node)
            };
            self.copies.insert(next, copy);
            waiting.pop();
        }
        self.copies[&value]
    }
}
