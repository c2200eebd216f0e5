//! Comparing and hashing datasets, each of which has its own table of terms.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::base::FactBase;
use super::per_term::{PerTerm, Translation};
use crate::{Node, Value};

/// Whether two datasets of one program hold the same facts.
pub(crate) fn same_facts(ours: &FactBase, theirs: &FactBase) -> bool {
    assert!(std::ptr::eq(ours.spec, theirs.spec), "only datasets of one program are compared");
    let pairs = || ours.relations().iter().zip(theirs.relations());
    if pairs().any(|(our_tuples, their_tuples)| our_tuples.len() != their_tuples.len()) {
        return false;
    }
    // No fact holds a blank, so that can stand for a term which our table lacks.
    let find_ours = |node: Node<'_>| ours.terms.find(node).unwrap_or(Value::ANY);
    let to_ours = Translation::new(theirs, |so_far, _, node| so_far.node(node, find_ours));
    let mut same = true;
    for (our_tuples, their_tuples) in pairs() {
        their_tuples.for_each(&mut |row| same &= our_tuples.contains(&to_ours.row(row)));
    }
    same
}

/// A hash of the facts, which depends neither on their order nor on the table.
pub(crate) fn fingerprint(facts: &FactBase) -> u64 {
    let hasher = FixedState::default();
    let hashes = PerTerm::new(facts, |so_far, _, node| match node {
        Node::Compound(name, arguments) => hash_row(so_far, hash_row(so_far, 1, &[name]), arguments),
        Node::Text(kind, text) => hasher.hash_one((kind, text)),
        Node::Small(_) | Node::Unbound => unreachable!("a table holds neither small integers nor blanks"),
    });
    let mut sum = 0_u64;
    for (predicate, relation) in facts.spec.stored_predicates() {
        let start = hasher.hash_one(predicate);
        facts.relation(relation).for_each(&mut |row| sum = sum.wrapping_add(hash_row(&hashes, start, row)));
    }
    sum
}

fn hash_row(hashes: &PerTerm<u64>, start: u64, row: &[Value]) -> u64 {
    let mut hash = start;
    for &value in row {
        let of_value = hashes.get(value).unwrap_or(value.0.into());
        hash = FixedState::default().hash_one((hash, of_value));
    }
    hash
}
