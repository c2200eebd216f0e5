//! Ground tuples, and the matching of patterns against them.

use std::rc::Rc;

use epilog_term::{Node, Terms, Value, with_stack};

use super::Rows;
use crate::game::Map;
use crate::game::circuit::Signal;
use crate::ir::Pattern;

/// Tuples, each with when it holds, indexed on every argument.
#[derive(Default)]
pub struct Relation {
    rows: Map<Rc<[Value]>, Signal>,
    index: Map<(usize, Value), Vec<usize>>,
}

impl Relation {
    pub fn get(&self, tuple: &[Value]) -> Option<Signal> {
        self.rows.get(tuple).copied()
    }

    pub fn tuples(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.rows.keys().map(|tuple| &tuple[..])
    }

    pub fn insert(&mut self, tuple: Rc<[Value]>, signal: Signal) {
        if !self.rows.contains_key(&tuple) {
            for (column, &value) in tuple.iter().enumerate() {
                self.index.entry((column, value)).or_default().push(self.rows.len());
            }
            self.rows.insert(tuple, signal);
        }
    }

    /// The rows that fit a call.
    pub fn select(&self, terms: &Terms, call: &[Value]) -> Rows {
        let bound: Vec<_> = call.iter().copied().enumerate().filter(|key| terms.is_ground(key.1)).collect();
        if bound.len() == call.len() {
            return self.get(call).map(|signal| (call.to_vec(), signal)).into_iter().collect();
        }
        let candidates = bound.iter().map(|key| self.index.get(key).map_or(&[][..], Vec::as_slice));
        let fitting = |(tuple, &signal): (&Rc<[Value]>, &Signal)| {
            all_fit(terms, call, tuple).then(|| (tuple.to_vec(), signal))
        };
        match candidates.min_by_key(|rows| rows.len()) {
            Some(rows) => {
                rows.iter().filter_map(|&row| self.rows.get_index(row)).filter_map(fitting).collect()
            }
            None => self.rows.iter().filter_map(fitting).collect(),
        }
    }
}

/// Whether ground values are instances of values that may hold blanks.
pub fn all_fit(terms: &Terms, call: &[Value], tuple: &[Value]) -> bool {
    let fits = |(&wanted, &found): (&Value, &Value)| {
        wanted == found
            || wanted == Value::ANY
            || !terms.is_ground(wanted)
                && matches!((terms.node(wanted), terms.node(found)), (Node::Compound(f, xs), Node::Compound(g, ys))
                    if f == g && with_stack(|| all_fit(terms, xs, ys)))
    };
    call.len() == tuple.len() && call.iter().zip(tuple).all(fits)
}

/// The pattern with the values of its variables, and blanks for those that have none.
pub fn fill(terms: &Terms, pattern: &Pattern, values: &[Value]) -> Value {
    match pattern {
        Pattern::Variable(variable) => values[variable.index()],
        Pattern::Ground(value) => *value,
        Pattern::Compound(constructor, inner) => {
            terms.compound(*constructor, &with_stack(|| fill_all(terms, inner, values)))
        }
    }
}

pub fn fill_all(terms: &Terms, patterns: &[Pattern], values: &[Value]) -> Vec<Value> {
    patterns.iter().map(|pattern| fill(terms, pattern, values)).collect()
}

/// Matches a pattern against a value and binds its variables, to ground values only. Where the value holds a
/// blank this may succeed wrongly, so the caller checks the finished tuple with [`all_fit`].
pub fn bind(terms: &Terms, pattern: &Pattern, value: Value, values: &mut [Value]) -> bool {
    match pattern {
        Pattern::Variable(_) | Pattern::Ground(_) if !terms.is_ground(value) => true,
        Pattern::Variable(variable) if values[variable.index()] == Value::ANY => {
            values[variable.index()] = value;
            true
        }
        Pattern::Variable(variable) => values[variable.index()] == value,
        Pattern::Ground(ground) => *ground == value,
        Pattern::Compound(constructor, inner) => match terms.node(value) {
            Node::Compound(found, arguments) => {
                found == *constructor && with_stack(|| bind_all(terms, inner, arguments, values))
            }
            node => node == Node::Unbound,
        },
    }
}

pub fn bind_all(terms: &Terms, patterns: &[Pattern], tuple: &[Value], values: &mut [Value]) -> bool {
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
