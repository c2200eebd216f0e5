//! Patterns against values. A *blank* is [`Value::ANY`]: an argument of a call, or a part of one, that is left open.

use epilog_term::{Node, Terms, Value, with_stack};

use super::variables::RowValues;
use crate::ir::Pattern;

/// Whether a tuple is an instance of a call, which may hold blanks.
pub fn all_fit(terms: &Terms, call: &[Value], tuple: &[Value]) -> bool {
    call.len() == tuple.len() && call.iter().zip(tuple).all(|(&wanted, &found)| fits(terms, wanted, found))
}

fn fits(terms: &Terms, wanted: Value, found: Value) -> bool {
    if wanted == found || wanted == Value::ANY {
        return true;
    }
    if terms.is_ground(wanted) {
        return false;
    }
    match (terms.node(wanted), terms.node(found)) {
        (Node::Compound(constructor, call), Node::Compound(other, tuple)) => {
            constructor == other && with_stack(|| all_fit(terms, call, tuple))
        }
        _ => false,
    }
}

/// The pattern with the values of its variables, and blanks for those that have none.
pub fn fill(terms: &Terms, pattern: &Pattern, values: &RowValues) -> Value {
    match pattern {
        Pattern::Variable(variable) => values[*variable],
        Pattern::Ground(value) => *value,
        Pattern::Compound(constructor, inner) => {
            let arguments = with_stack(|| fill_all(terms, inner, values));
            terms.compound(*constructor, &arguments)
        }
    }
}

pub fn fill_all(terms: &Terms, patterns: &[Pattern], values: &RowValues) -> Vec<Value> {
    patterns.iter().map(|pattern| fill(terms, pattern, values)).collect()
}

/// Matches a pattern against a value and binds its variables, to ground values only. Where the value holds a
/// blank this may succeed wrongly, so the caller checks the finished tuple with [`all_fit`].
pub fn bind(terms: &Terms, pattern: &Pattern, value: Value, values: &mut RowValues) -> bool {
    match pattern {
        Pattern::Variable(_) | Pattern::Ground(_) if !terms.is_ground(value) => true,
        Pattern::Variable(variable) if values[*variable] == Value::ANY => {
            values[*variable] = value;
            true
        }
        Pattern::Variable(variable) => values[*variable] == value,
        Pattern::Ground(ground) => *ground == value,
        Pattern::Compound(constructor, inner) => match terms.node(value) {
            Node::Compound(found, arguments) => {
                found == *constructor && with_stack(|| bind_all(terms, inner, arguments, values))
            }
            node => node == Node::Unbound,
        },
    }
}

pub fn bind_all(terms: &Terms, patterns: &[Pattern], tuple: &[Value], values: &mut RowValues) -> bool {
    patterns.len() == tuple.len()
        && patterns.iter().zip(tuple).all(|(pattern, &value)| bind(terms, pattern, value, values))
}

/// Whether matching would give some variable a value with a blank inside, which [`bind`] passes over.
pub fn binds_partly(terms: &Terms, patterns: &[Pattern], tuple: &[Value]) -> bool {
    patterns.iter().zip(tuple).any(|(pattern, &value)| match (pattern, terms.node(value)) {
        (Pattern::Variable(_), Node::Compound(..)) => !terms.is_ground(value),
        (Pattern::Compound(_, inner), Node::Compound(_, arguments)) => {
            with_stack(|| binds_partly(terms, inner, arguments))
        }
        _ => false,
    })
}

/// The name and the arguments of a term that stands for a fact or an action, if it can.
pub fn name_and_arguments(terms: &Terms, term: Value) -> Option<(&str, &[Value])> {
    match terms.node(term) {
        Node::Compound(name, arguments) => Some((terms.symbol(name)?, arguments)),
        _ => Some((terms.symbol(term)?, &[])),
    }
}
