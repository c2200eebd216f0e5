//! Functions of lists.

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use crate::{Dialect, Node, Text, Value};

/// About what one new cell of a list costs.
const CELL_BYTES: usize = 144;

/// Visits the items of a list that ends in `[]`.
fn walk(context: Context<'_>, mut list: Value, mut visit: impl FnMut(Value)) -> Attempt<()> {
    while list != Value::NIL {
        let [item, rest] = context.terms.arguments(list, Value::CONS).ok_or(Setback::NoValue)?;
        visit(item);
        list = rest;
    }
    Ok(())
}

fn push_items(context: Context<'_>, list: Value, items: &mut Vec<Value>) -> Attempt<()> {
    walk(context, list, |item| items.push(item))
}

/// The items of a list that ends in `[]`.
pub(super) fn items(context: Context<'_>, list: Value) -> Attempt<Vec<Value>> {
    let mut items = Vec::new();
    push_items(context, list, &mut items)?;
    Ok(items)
}

/// Checks that there is room for a list of this length.
pub(super) fn reserve_cells(context: Context<'_>, length: usize) -> Attempt<()> {
    context.reserve(length.saturating_mul(CELL_BYTES))
}

/// The list of these items, ending in `rest`.
pub(super) fn list_of(context: Context<'_>, items: &[Value], rest: Value) -> Attempt {
    reserve_cells(context, items.len())?;
    Ok(context.terms.list(items, rest))
}

/// The items of all the lists, in order. The last argument is the tail of the result, whatever it is.
pub fn append(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("append", || {
        let (&tail, lists) = arguments.split_last().ok_or(Setback::NoValue)?;
        let mut items = Vec::new();
        for &list in lists {
            push_items(context, list, &mut items)?;
            reserve_cells(context, items.len())?;
        }
        list_of(context, &items, tail)
    })
}

fn reversed_onto(context: Context<'_>, list: Value, rest: Value) -> Attempt {
    let mut items = items(context, list)?;
    items.reverse();
    list_of(context, &items, rest)
}

/// A list backwards.
pub fn reverse(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("reverse", || {
        let [list] = exactly(arguments)?;
        reversed_onto(context, list, Value::NIL)
    })
}

/// The first list backwards, and then the second.
pub fn revappend(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("revappend", || {
        let [list, rest] = exactly(arguments)?;
        reversed_onto(context, list, rest)
    })
}

/// The number of items in a list.
pub fn length(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("length", || {
        let [list] = exactly(arguments)?;
        let mut length = 0;
        walk(context, list, |_| length += 1)?;
        Ok(context.terms.integer(length))
    })
}

/// The name of the constructor of lists, which only the EpilogJS dialect has.
fn name_of_cons(context: Context<'_>) -> Option<Value> {
    if context.world.dialect() != Dialect::EpilogJs {
        return None;
    }
    Some(context.terms.intern(Node::Text(Text::Symbol, "cons")))
}

/// The list of a term's constructor and arguments. A constant gives the list of itself.
pub fn listify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("listify", || {
        let [term] = exactly(arguments)?;
        let Node::Compound(constructor, parts) = context.terms.node(term) else {
            return list_of(context, &[term], Value::NIL);
        };
        let name = match constructor {
            Value::CONS => name_of_cons(context).ok_or(Setback::NoValue)?,
            name => name,
        };
        list_of(context, &[name], list_of(context, parts, Value::NIL)?)
    })
}

/// The term whose constructor and arguments are the items of a list.
pub fn delistify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("delistify", || {
        let [list] = exactly(arguments)?;
        let items = items(context, list)?;
        let (&first, parts) = items.split_first().ok_or(Setback::NoValue)?;
        let terms = context.terms;
        let is_constant = !matches!(terms.node(first), Node::Compound(..));
        let is_name = first != Value::NIL && terms.symbol(first).is_some();
        if parts.is_empty() && is_constant {
            Ok(first)
        } else if parts.len() == 2 && Some(first) == name_of_cons(context) {
            Ok(terms.compound(Value::CONS, parts))
        } else if is_name {
            Ok(terms.compound(first, parts))
        } else {
            Err(Setback::NoValue)
        }
    })
}
