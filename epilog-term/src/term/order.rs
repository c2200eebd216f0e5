//! The standard order: numbers by value and then spelling, symbols, strings, and compound terms by name, arity
//! and arguments.

use std::cmp::Ordering;

use super::spelling::Digits;
use super::tree::{Forest, Layer};
use super::{Node, Terms, Text, Value};

/// Up to this many values, sorting by comparison is quicker than ranking them first.
const FEW: usize = 64;

fn compare_numbers(left: &str, right: &str) -> Ordering {
    Digits::new(left).cmp(&Digits::new(right)).then_with(|| left.cmp(right))
}

/// The first arguments that differ decide, so this needs no stack.
pub(super) fn compare<'a, F: Forest>(
    forest: &'a F,
    mut left: &'a F::Tree,
    mut right: &'a F::Tree,
) -> Ordering {
    use Layer::{Compound, Integer};
    loop {
        return match (forest.layer(left), forest.layer(right)) {
            (Integer(a), Integer(b)) => a.cmp(&b),
            (Layer::Text(Text::Number, a), Layer::Text(Text::Number, b)) => compare_numbers(a, b),
            (Integer(a), Layer::Text(Text::Number, b)) => compare_numbers(itoa::Buffer::new().format(a), b),
            (Layer::Text(Text::Number, a), Integer(b)) => compare_numbers(a, itoa::Buffer::new().format(b)),
            (Layer::Text(this, a), Layer::Text(that, b)) => (this, a).cmp(&(that, b)),
            (Compound(f, a), Compound(g, b)) if f != g || a.len() != b.len() => {
                (f, a.len()).cmp(&(g, b.len()))
            }
            (Compound(_, a), Compound(_, b)) => match a.iter().zip(b).find(|(a, b)| a != b) {
                Some(pair) => {
                    (left, right) = pair;
                    continue;
                }
                None => Ordering::Equal,
            },
            (Integer(_), _) | (_, Compound(..)) => Ordering::Less,
            (_, Integer(_)) | (Compound(..), _) => Ordering::Greater,
        };
    }
}

impl Terms {
    /// Compares two terms in the standard order.
    #[inline]
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        if left == right || (left.as_small().is_some() && right.as_small().is_some()) {
            left.cmp(&right)
        } else {
            self.compare_entries(left, right)
        }
    }

    fn compare_entries(&self, left: Value, right: Value) -> Ordering {
        compare(self, &left, &right)
    }

    /// Compares two rows by their length, and then value by value in the standard order.
    #[inline]
    pub fn compare_rows(&self, left: &[Value], right: &[Value]) -> Ordering {
        let difference = left.iter().zip(right).find(|(a, b)| a != b);
        left.len()
            .cmp(&right.len())
            .then_with(|| difference.map_or(Ordering::Equal, |(&a, &b)| self.compare(a, b)))
    }

    /// Sorts rows of `width` values, laid end to end, in the standard order.
    pub fn sort_rows(&self, rows: &mut [Value], width: usize) {
        if width == 0 || rows.len() <= width {
            return;
        }
        if rows.len() <= FEW {
            return sort_by(rows, width, |a, b| self.compare_rows(a, b));
        }
        if rows.iter().all(|value| value.as_small().is_some()) {
            return sort_bits(rows, width);
        }
        let ranked = self.rank(rows);
        sort_bits(rows, width);
        rows.iter_mut().for_each(|rank| *rank = ranked[rank.0 as usize]);
    }

    /// Replaces each value by its rank, and returns the value of each rank.
    fn rank(&self, values: &mut [Value]) -> Vec<Value> {
        let mut numbers = foldhash::HashMap::default();
        let mut distinct = Vec::new();
        for value in values.iter_mut() {
            value.0 = *numbers.entry(*value).or_insert_with(|| {
                distinct.push((self.sort_key(*value), *value, distinct.len() as u32));
                distinct.len() as u32 - 1
            });
        }
        distinct.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| self.compare(a.1, b.1)));
        let mut ranks = vec![0; distinct.len()];
        for (rank, &(_, _, number)) in (0..).zip(&distinct) {
            ranks[number as usize] = rank;
        }
        values.iter_mut().for_each(|value| value.0 = ranks[value.0 as usize]);
        distinct.into_iter().map(|(_, value, _)| value).collect()
    }

    /// The kind and first bytes of a term. Where two keys differ, the terms order as they do.
    fn sort_key(&self, value: Value) -> [u64; 2] {
        let (kind, text) = match self.node(value) {
            Node::Small(_) | Node::Text(Text::Number, _) => (0, ""),
            Node::Unbound => (1, super::tree::BLANK),
            Node::Text(Text::Symbol, text) => (1, text),
            Node::Text(Text::String, text) => (2, text),
            Node::Compound(..) => (3, ""),
        };
        let mut key = [0; 16];
        let length = text.len().min(key.len() - 1);
        key[0] = kind;
        key[1..=length].copy_from_slice(&text.as_bytes()[..length]);
        let key = u128::from_be_bytes(key);
        [(key >> 64) as u64, key as u64]
    }
}

/// Sorts rows by the bits of their values.
fn sort_bits(rows: &mut [Value], width: usize) {
    match width {
        1 => rows.sort_unstable(),
        2 => rows.as_chunks_mut().0.sort_unstable_by_key(|[a, b]| u64::from(a.0) << 32 | u64::from(b.0)),
        3 => rows.as_chunks_mut::<3>().0.sort_unstable(),
        _ => sort_by(rows, width, <[Value]>::cmp),
    }
}

fn sort_by(rows: &mut [Value], width: usize, compare: impl Fn(&[Value], &[Value]) -> Ordering) {
    if width == 1 {
        return rows.sort_unstable_by(|a, b| compare(&[*a], &[*b]));
    }
    let mut sorted: Vec<&[Value]> = rows.chunks(width).collect();
    sorted.sort_unstable_by(|a, b| compare(a, b));
    let sorted = sorted.concat();
    rows.copy_from_slice(&sorted);
}
