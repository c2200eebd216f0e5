//! Functions of lists.

use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::{Dialect, Node, Text, Value};

/// About what one new cell of a list costs.
const CELL_BYTES: usize = 144;

/// Visits the items of a list that ends in `[]`.
fn walk(context: Context<'_>, mut list: Value, mut visit: impl FnMut(Value)) -> Step<()> {
    while list != Value::NIL {
        let [item, rest] = context.terms.arguments(list, Value::CONS).ok_or(Stop::NoValue)?;
        visit(item);
        list = rest;
    }
    Ok(())
}

/// The items of a list that ends in `[]`.
pub(super) fn items(context: Context<'_>, list: Value) -> Step<Vec<Value>> {
    let mut items = Vec::new();
    walk(context, list, |item| items.push(item)).map(|()| items)
}

/// Checks that there is room for a list of this length.
pub(super) fn reserve_cells(context: Context<'_>, length: usize) -> Step<()> {
    context.reserve(length.saturating_mul(CELL_BYTES))
}

/// The list of these items, ending in `rest`.
pub(super) fn list(context: Context<'_>, items: &[Value], rest: Value) -> Step {
    reserve_cells(context, items.len())?;
    Ok(context.terms.list(items, rest))
}

/// The items of all the lists, in order. The last argument is the tail of the result, whatever it is.
pub fn append(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("append", || {
        let (&last, others) = arguments.split_last().ok_or(Stop::NoValue)?;
        let mut items = Vec::new();
        for &other in others {
            walk(context, other, |item| items.push(item))?;
            reserve_cells(context, items.len())?;
        }
        list(context, &items, last)
    })
}

fn reversed_onto(context: Context<'_>, [front, rest]: [Value; 2]) -> Step {
    let mut items = items(context, front)?;
    items.reverse();
    list(context, &items, rest)
}

/// A list backwards.
pub fn reverse(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("reverse", || exactly(arguments).and_then(|[list]| reversed_onto(context, [list, Value::NIL])))
}

/// The first list backwards, and then the second.
pub fn revappend(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("revappend", || reversed_onto(context, exactly(arguments)?))
}

/// The number of items in a list.
pub fn length(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("length", || {
        let ([list], mut length) = (exactly(arguments)?, 0);
        walk(context, list, |_| length += 1).map(|()| context.terms.integer(length))
    })
}

/// The name of the constructor of lists, which only the dialect has.
fn cons(context: Context<'_>) -> Option<Value> {
    (context.world.dialect == Dialect::EpilogJs)
        .then(|| context.terms.intern(Node::Text(Text::Symbol, "cons")))
}

/// The list of a term's constructor and arguments. A constant gives the list of itself.
pub fn listify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("listify", || {
        let [term] = exactly(arguments)?;
        let (first, others) = match context.terms.node(term) {
            Node::Compound(Value::CONS, inner) => (cons(context).ok_or(Stop::NoValue)?, inner),
            Node::Compound(constructor, inner) => (constructor, inner),
            _ => (term, &[][..]),
        };
        list(context, &[first], list(context, others, Value::NIL)?)
    })
}

/// The term whose constructor and arguments are the items of a list.
pub fn delistify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("delistify", || {
        let ([list], terms) = (exactly(arguments)?, context.terms);
        match &items(context, list)?[..] {
            &[only] if !matches!(terms.node(only), Node::Compound(..)) => Ok(only),
            [first, inner @ ..] if inner.len() == 2 && Some(*first) == cons(context) => {
                Ok(terms.compound(Value::CONS, inner))
            }
            [first, inner @ ..] if *first != Value::NIL && terms.symbol(*first).is_some() => {
                Ok(terms.compound(*first, inner))
            }
            _ => Err(Stop::NoValue),
        }
    })
}
