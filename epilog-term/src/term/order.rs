//! The standard order: numbers by value and then spelling, symbols, strings, and compound terms by name, arity
//! and arguments.

use std::cmp::Ordering;

use super::form::{TermForm, TermLayer};
use super::node::Text;
use super::spelling::Digits;
use super::table::Terms;
use super::value::Value;

/// The first arguments that differ decide, so this needs no stack.
pub(super) fn compare<'a, F: TermForm>(
    form: &'a F,
    mut left: &'a F::Term,
    mut right: &'a F::Term,
) -> Ordering {
    loop {
        let left_layer = form.layer(left);
        let right_layer = form.layer(right);
        let outermost = compare_layers(&left_layer, &right_layer);
        if outermost.is_eq()
            && let TermLayer::Compound(_, left_arguments) = left_layer
            && let TermLayer::Compound(_, right_arguments) = right_layer
            && let Some(place) = first_difference(left_arguments, right_arguments)
        {
            left = &left_arguments[place];
            right = &right_arguments[place];
        } else {
            return outermost;
        }
    }
}

/// The first place at which two lists differ, as far as both go.
#[inline]
pub(crate) fn first_difference<T: PartialEq>(left: &[T], right: &[T]) -> Option<usize> {
    left.iter().zip(right).position(|(left, right)| left != right)
}

/// Compares two terms as far as can be done without looking at arguments.
#[inline(always)]
fn compare_layers<T>(left: &TermLayer<'_, T>, right: &TermLayer<'_, T>) -> Ordering {
    use TermLayer::{Compound, Integer};
    match (left, right) {
        (Integer(left), Integer(right)) => left.cmp(right),
        (Integer(left), TermLayer::Text(Text::Number, right)) => compare_integer_with_number(*left, right),
        (TermLayer::Text(Text::Number, left), Integer(right)) => {
            compare_integer_with_number(*right, left).reverse()
        }
        (TermLayer::Text(Text::Number, left), TermLayer::Text(Text::Number, right)) => {
            compare_numbers(left, right)
        }
        (TermLayer::Text(left_kind, left), TermLayer::Text(right_kind, right)) => {
            left_kind.cmp(right_kind).then_with(|| left.cmp(right))
        }
        (Compound(left_name, left), Compound(right_name, right)) => {
            left_name.cmp(right_name).then(left.len().cmp(&right.len()))
        }
        (Integer(_), _) | (_, Compound(..)) => Ordering::Less,
        (_, Integer(_)) | (Compound(..), _) => Ordering::Greater,
    }
}

fn compare_numbers(left: &str, right: &str) -> Ordering {
    Digits::new(left).cmp(&Digits::new(right)).then_with(|| left.cmp(right))
}

fn compare_integer_with_number(integer: i64, number: &str) -> Ordering {
    compare_numbers(itoa::Buffer::new().format(integer), number)
}

impl Terms {
    /// Compares two terms in the standard order.
    #[inline]
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        let bits_decide = left == right || (left.is_small() && right.is_small());
        if bits_decide { left.cmp(&right) } else { self.compare_entries(left, right) }
    }

    fn compare_entries(&self, left: Value, right: Value) -> Ordering {
        compare(self, &left, &right)
    }

    /// Compares two rows by their length, and then value by value in the standard order.
    #[inline]
    pub fn compare_rows(&self, left: &[Value], right: &[Value]) -> Ordering {
        if left.len() != right.len() {
            return left.len().cmp(&right.len());
        }
        match first_difference(left, right) {
            Some(column) => self.compare(left[column], right[column]),
            None => Ordering::Equal,
        }
    }
}
