//! Freeing the terms that no fact uses.

use super::base::FactBase;
use super::per_term::Translation;
use crate::relation::Relation;
use crate::{Node, Value};

/// Moves the facts to a new table that holds only the terms they use. Values from before mean nothing afterwards.
pub(crate) fn collect_garbage(facts: &mut FactBase) {
    let used = used_terms(facts);
    let mut terms = facts.loaded.terms.clone();
    let to_new = Translation::new(facts, |so_far, value, node| {
        if used[value.index()] { so_far.node(node, |node| terms.add(node)) } else { Value::ANY }
    });
    for (_, relation) in facts.spec.stored_predicates() {
        let old = facts.relation(relation);
        let holds_values = old.layout().arity > 0 && !old.is_empty();
        if holds_values {
            let mut values = Vec::new();
            old.for_each(&mut |row| values.extend(to_new.row(row)));
            let mut new = Relation::new(old.layout());
            new.extend(values, facts.threads());
            facts.replace(relation, new);
        }
    }
    facts.terms = terms;
}

/// For each entry of the table, whether it is in some fact, at any depth.
fn used_terms(facts: &FactBase) -> Vec<bool> {
    let mut used = vec![false; facts.terms.values().len()];
    for relation in facts.relations() {
        relation.for_each(&mut |row| mark(&mut used, row));
    }
    // A term comes after those inside it, so one pass from the end reaches them all.
    for index in (0..used.len()).rev() {
        if used[index]
            && let Node::Compound(name, arguments) = facts.terms.node(Value::entry(index as u32))
        {
            mark(&mut used, &[name]);
            mark(&mut used, arguments);
        }
    }
    used
}

fn mark(used: &mut [bool], values: &[Value]) {
    for value in values {
        let has_entry = value.as_small().is_none();
        if has_entry {
            used[value.index()] = true;
        }
    }
}
