//! Work across two tables of terms: comparing datasets, hashing them, and moving one to a table without garbage.
//!
//! Every table of a program starts with its constants, so only the values after those need translating.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::Engine;
use super::store::Store;
use crate::relation::{Relation, Row};
use crate::{Node, Value};

/// Something for each value in a table after the program's constants.
struct PerTerm<T> {
    constants: usize,
    items: Vec<T>,
}

impl<T: Copy> PerTerm<T> {
    /// Computes the item of each term, after those of the terms inside it.
    fn new(store: &Store, mut item: impl FnMut(&Self, Value, Node<'_>) -> T) -> Self {
        let mut all = Self { constants: store.shared.terms.values().len(), items: Vec::new() };
        for value in store.terms.values().skip(all.constants) {
            all.items.push(item(&all, value, store.terms.node(value)));
        }
        all
    }

    fn get(&self, value: Value) -> Option<T> {
        self.items.get(value.index().checked_sub(self.constants)?).copied()
    }
}

impl PerTerm<Value> {
    fn row(&self, row: &[Value]) -> Row {
        row.iter().map(|&value| self.get(value).unwrap_or(value)).collect()
    }

    /// Hands `place` a node whose parts are translated.
    fn translate(&self, node: Node<'_>, place: impl FnOnce(Node<'_>) -> Value) -> Value {
        match node {
            Node::Compound(name, inner) => {
                place(Node::Compound(self.get(name).unwrap_or(name), &self.row(inner)))
            }
            _ => place(node),
        }
    }
}

impl Engine {
    /// Whether two engines of one program hold the same facts.
    pub(crate) fn same_facts(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.store, &other.store);
        if ours
            .stored()
            .any(|(_, relation)| ours.relations[relation].len() != theirs.relations[relation].len())
        {
            return false;
        }
        // No fact holds a value that a rule left unbound, so that stands for a term that we lack.
        let absent = Value::left_by(0);
        let map = PerTerm::new(theirs, |map, _, node| {
            map.translate(node, |n| ours.terms.find(n).unwrap_or(absent))
        });
        let mut same = true;
        for (_, relation) in ours.stored() {
            theirs.relations[relation]
                .for_each(&mut |row| same &= ours.relations[relation].contains(&map.row(row)));
        }
        same
    }

    /// A hash of the facts, which depends neither on their order nor on the table.
    pub(crate) fn fingerprint(&self) -> u64 {
        let hasher = FixedState::default();
        let of_row = |hashes: &PerTerm<u64>, start: u64, row: &[Value]| {
            row.iter().fold(start, |hash, &value| {
                hasher.hash_one((hash, hashes.get(value).unwrap_or(value.0.into())))
            })
        };
        let hashes = PerTerm::new(&self.store, |hashes, _, node| match node {
            Node::Compound(name, inner) => of_row(hashes, of_row(hashes, 1, &[name]), inner),
            Node::Text(kind, text) => hasher.hash_one((kind, text)),
            Node::Small(_) | Node::Unbound => 0,
        });
        let mut sum = 0_u64;
        for (predicate, relation) in self.store.stored() {
            let start = hasher.hash_one(predicate);
            self.store.relations[relation]
                .for_each(&mut |row| sum = sum.wrapping_add(of_row(&hashes, start, row)));
        }
        sum
    }

    /// Moves the facts to a new table that holds only the terms they use.
    pub(super) fn collect_garbage(&mut self) {
        self.drop_caches();
        let store = &mut self.store;
        let mut used = vec![false; store.terms.values().len()];
        let mark = |used: &mut [bool], values: &[Value]| {
            for value in values {
                if let Some(flag) = used.get_mut(value.index()) {
                    *flag = true;
                }
            }
        };
        store
            .stored()
            .for_each(|(_, relation)| store.relations[relation].for_each(&mut |row| mark(&mut used, row)));
        for index in (0..used.len()).rev() {
            if used[index]
                && let Node::Compound(name, inner) = store.terms.node(Value::entry(index as u32))
            {
                mark(&mut used, &[name]);
                mark(&mut used, inner);
            }
        }
        let mut terms = store.shared.terms.clone();
        let map = PerTerm::new(store, |map, value, node| {
            if used[value.index()] { map.translate(node, |node| terms.add(node)) } else { Value::ANY }
        });
        for (_, relation) in store.stored() {
            let old = &store.relations[relation];
            if old.layout().arity > 0 && !old.is_empty() {
                let (mut new, mut values) = (Relation::new(old.layout()), Vec::new());
                old.for_each(&mut |row| values.extend(map.row(row)));
                new.extend(values, store.threads());
                store.relations[relation] = new;
            }
        }
        store.terms = terms;
    }
}
