//! Moves terms between tables.

use epilog_term::{Node, Terms, Value};

use crate::tuples::Tuple;

/// Copies terms from one table to another, each once.
pub(crate) struct Copier<'a> {
    from: &'a Terms,
    copies: foldhash::HashMap<Value, Value>,
}

impl<'a> Copier<'a> {
    pub fn new(from: &'a Terms) -> Self {
        Self { from, copies: foldhash::HashMap::default() }
    }

    /// The value that a term has in `to`. It keeps a list of its own in place of recursing, since terms may be deep.
    pub fn copy(&mut self, value: Value, to: &mut Terms) -> Value {
        let mut waiting = vec![value];
        while let Some(&next) = waiting.last() {
            let copy = match self.from.node(next) {
                Node::Compound(constructor, arguments) => {
                    let count_before = waiting.len();
                    let parts = arguments.iter().chain([&constructor]);
                    waiting.extend(parts.filter(|part| !self.copies.contains_key(part)));
                    if waiting.len() > count_before {
                        continue;
                    }
                    let arguments: Tuple = arguments.iter().map(|argument| self.copies[argument]).collect();
                    to.add(Node::Compound(self.copies[&constructor], &arguments))
                }
                constant => to.add(constant),
            };
            self.copies.insert(next, copy);
            waiting.pop();
        }
        self.copies[&value]
    }
}
