//! The predefined tests, and the functions that pick one of their arguments.

use std::cmp::Ordering;

use super::context::{Attempt, Context, Outcome, exactly, outcome};
use super::text::text_of;
use crate::term::first_difference;
use crate::term::spelling::Digits;
use crate::{Node, Terms, Text, Value};

/// The outcome of a test.
#[inline(always)]
fn verdict(holds: bool) -> Outcome {
    Ok(holds.then_some(Value::NIL))
}

/// Compares two terms by value, if they are numbers. It is exact for any length.
#[inline(always)]
fn by_value(terms: &Terms, left: Value, right: Value) -> Option<Ordering> {
    if left.is_small() && right.is_small() { Some(left.cmp(&right)) } else { by_digits(terms, left, right) }
}

#[inline(never)]
fn by_digits(terms: &Terms, left: Value, right: Value) -> Option<Ordering> {
    let mut left_buffer = itoa::Buffer::new();
    let mut right_buffer = itoa::Buffer::new();
    let left = digits_of(terms.node(left), &mut left_buffer)?;
    let right = digits_of(terms.node(right), &mut right_buffer)?;
    Some(left.cmp(&right))
}

fn digits_of<'a>(node: Node<'a>, buffer: &'a mut itoa::Buffer) -> Option<Digits<'a>> {
    match node {
        Node::Small(integer) => Some(Digits::new(buffer.format(integer))),
        Node::Text(Text::Number, text) => Some(Digits::new(text)),
        _ => None,
    }
}

/// Whether the first number is at most the second.
#[inline]
pub fn leq(context: Context<'_>, arguments: &[Value]) -> Outcome {
    let &[left, right] = arguments else { return verdict(false) };
    verdict(by_value(context.terms, left, right).is_some_and(Ordering::is_le))
}

/// Whether the first number is less than the second.
#[inline]
pub fn less(context: Context<'_>, arguments: &[Value]) -> Outcome {
    let &[left, right] = arguments else { return verdict(false) };
    verdict(by_value(context.terms, left, right).is_some_and(Ordering::is_lt))
}

/// Whether no two arguments are the same.
#[inline]
pub fn mutex(_: Context<'_>, arguments: &[Value]) -> Outcome {
    let is_new = |place: usize| arguments[..place].iter().all(|&earlier| earlier != arguments[place]);
    verdict((1..arguments.len()).all(is_new))
}

/// The last of the numbers that no other beats. One beats another if it compares so with it.
#[inline(always)]
fn best(terms: &Terms, arguments: &[Value], beats: Ordering) -> Option<Value> {
    let mut best = *arguments.first()?;
    // The first is compared with itself too, which finds out whether it is a number.
    for &next in arguments {
        if by_value(terms, best, next)? != beats {
            best = next;
        }
    }
    Some(best)
}

/// The least number as it was spelled, the last on a tie.
#[inline]
pub fn min(context: Context<'_>, arguments: &[Value]) -> Outcome {
    Ok(best(context.terms, arguments, Ordering::Less))
}

/// The greatest number as it was spelled, the last on a tie.
#[inline]
pub fn max(context: Context<'_>, arguments: &[Value]) -> Outcome {
    Ok(best(context.terms, arguments, Ordering::Greater))
}

/// Compares two terms as text, with strings before all else. Compound terms go by the standard order of their
/// names and arities, and then by their first arguments that differ.
fn by_text(context: Context<'_>, arguments: &[Value]) -> Attempt<Ordering> {
    let [mut left, mut right] = exactly(arguments)?;
    let terms = context.terms;
    loop {
        match (terms.node(left), terms.node(right)) {
            (Node::Compound(left_name, left_parts), Node::Compound(right_name, right_parts))
                if left_name == right_name && left_parts.len() == right_parts.len() =>
            {
                let Some(place) = first_difference(left_parts, right_parts) else {
                    return Ok(Ordering::Equal);
                };
                left = left_parts[place];
                right = right_parts[place];
            }
            (Node::Compound(..), _) | (_, Node::Compound(..)) => return Ok(terms.compare(left, right)),
            (left_node, right_node) => {
                let is_string = |node| matches!(node, Node::Text(Text::String, _));
                let strings_first = is_string(right_node).cmp(&is_string(left_node));
                let by_spelling = text_of(context, left)?.cmp(&text_of(context, right)?);
                return Ok(strings_first.then(by_spelling));
            }
        }
    }
}

/// Whether the first term comes no later than the second, as text.
pub fn symleq(context: Context<'_>, arguments: &[Value]) -> Outcome {
    verdict(by_text(context, arguments).is_ok_and(Ordering::is_le))
}

/// Whether the first term comes before the second, as text.
pub fn symless(context: Context<'_>, arguments: &[Value]) -> Outcome {
    verdict(by_text(context, arguments).is_ok_and(Ordering::is_lt))
}

/// Whichever of two terms comes first as text.
pub fn stringmin(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringmin", || {
        let [left, right] = exactly(arguments)?;
        Ok(if by_text(context, arguments)?.is_gt() { right } else { left })
    })
}
