//! The predefined tests, and the functions that pick one of their arguments.

use std::cmp::Ordering;

use super::text::text_of;
use super::{Context, Outcome, Step, exactly, outcome};
use crate::term::spelling::Digits;
use crate::{Node, Terms, Text, Value};

#[inline(always)]
fn verdict(holds: bool) -> Outcome {
    Ok(holds.then_some(Value::NIL))
}

/// Compares two numbers by value. It is exact for any length.
#[inline(always)]
fn by_value(terms: &Terms, left: Value, right: Value) -> Option<Ordering> {
    match (left.as_small(), right.as_small()) {
        (Some(_), Some(_)) => Some(left.cmp(&right)),
        _ => by_digits(terms, left, right),
    }
}

#[inline(never)]
fn by_digits(terms: &Terms, left: Value, right: Value) -> Option<Ordering> {
    fn digits<'a>(node: Node<'a>, buffer: &'a mut itoa::Buffer) -> Option<Digits<'a>> {
        match node {
            Node::Small(integer) => Some(Digits::new(buffer.format(integer))),
            Node::Text(Text::Number, text) => Some(Digits::new(text)),
            _ => None,
        }
    }
    let (mut first, mut second) = (itoa::Buffer::new(), itoa::Buffer::new());
    Some(digits(terms.node(left), &mut first)?.cmp(&digits(terms.node(right), &mut second)?))
}

/// Whether the first number is at most the second.
#[inline]
pub fn leq(context: Context<'_>, arguments: &[Value]) -> Outcome {
    verdict(matches!(*arguments, [a, b] if by_value(context.terms, a, b).is_some_and(Ordering::is_le)))
}

/// Whether the first number is less than the second.
#[inline]
pub fn less(context: Context<'_>, arguments: &[Value]) -> Outcome {
    verdict(matches!(*arguments, [a, b] if by_value(context.terms, a, b).is_some_and(Ordering::is_lt)))
}

/// Whether no two arguments are the same.
#[inline]
pub fn mutex(_: Context<'_>, arguments: &[Value]) -> Outcome {
    verdict(
        (1..arguments.len()).all(|next| arguments[..next].iter().all(|&earlier| earlier != arguments[next])),
    )
}

/// The last of the numbers that no other beats.
#[inline(always)]
fn best(terms: &Terms, arguments: &[Value], beats: Ordering) -> Option<Value> {
    let pick = |best, &next| Some(if by_value(terms, best, next)? == beats { best } else { next });
    arguments.iter().try_fold(*arguments.first()?, pick)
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
fn by_text(context: Context<'_>, arguments: &[Value]) -> Step<Ordering> {
    let [mut left, mut right] = exactly(arguments)?;
    let terms = context.terms;
    loop {
        match (terms.node(left), terms.node(right)) {
            (Node::Compound(f, a), Node::Compound(g, b)) if f == g && a.len() == b.len() => {
                match a.iter().zip(b).find(|(a, b)| a != b) {
                    Some((&a, &b)) => (left, right) = (a, b),
                    None => return Ok(Ordering::Equal),
                }
            }
            (Node::Compound(..), _) | (_, Node::Compound(..)) => return Ok(terms.compare(left, right)),
            (a, b) => {
                let bare = |node| !matches!(node, Node::Text(Text::String, _));
                return Ok((bare(a), text_of(context, left)?).cmp(&(bare(b), text_of(context, right)?)));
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
    outcome("stringmin", || Ok(arguments[usize::from(by_text(context, arguments)?.is_gt())]))
}
