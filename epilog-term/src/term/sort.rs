//! Sorting rows of values in the standard order.
//!
//! Comparing terms is slow beside comparing integers. So among many rows, each distinct value is first given its
//! *rank*, which is its place in the standard order, and the rows are sorted by those.

use super::node::{BLANK, Node, Text};
use super::table::Terms;
use super::value::Value;

/// Up to this many values, sorting by comparison is quicker than ranking them first.
const FEW_VALUES: usize = 64;

/// A distinct value that is being ranked.
struct UnrankedValue {
    prefix: OrderPrefix,
    value: Value,
    /// Its place among the distinct values, in the order they came.
    arrival: u32,
}

/// The kind and first bytes of a term. Where two differ, the terms order as they do.
type OrderPrefix = [u64; 2];

impl Terms {
    /// Sorts rows of `width` values, laid end to end, in the standard order.
    pub fn sort_rows(&self, rows: &mut [Value], width: usize) {
        assert!(rows.len().is_multiple_of(width), "`sort_rows` takes whole rows");
        if rows.len() <= width {
            return;
        }
        if rows.len() <= FEW_VALUES {
            return self.sort_few_rows(rows, width);
        }
        if rows.iter().all(|value| value.is_small()) {
            return sort_by_bits(rows, width);
        }
        let value_of_rank = self.replace_by_ranks(rows);
        sort_by_bits(rows, width);
        for cell in rows {
            let Value(rank) = *cell;
            *cell = value_of_rank[rank as usize];
        }
    }

    /// An insertion sort, which finds each row's place by halving. It needs few comparisons and no memory.
    fn sort_few_rows(&self, rows: &mut [Value], width: usize) {
        for next in 1..rows.len() / width {
            let row = |place: usize| &rows[place * width..][..width];
            // Rows often come in order.
            if self.compare_rows(row(next - 1), row(next)).is_le() {
                continue;
            }
            let mut places = 0..next - 1;
            while !places.is_empty() {
                let middle = places.start.midpoint(places.end);
                if self.compare_rows(row(middle), row(next)).is_le() {
                    places.start = middle + 1;
                } else {
                    places.end = middle;
                }
            }
            let moved = &mut rows[places.start * width..(next + 1) * width];
            let mut held = [Value::ANY; FEW_VALUES / 2];
            held[..width].copy_from_slice(&moved[moved.len() - width..]);
            moved.copy_within(..moved.len() - width, width);
            moved[..width].copy_from_slice(&held[..width]);
        }
    }

    /// Replaces the bits of each value by its rank, and returns the value of each rank.
    fn replace_by_ranks(&self, values: &mut [Value]) -> Vec<Value> {
        let mut arrivals = foldhash::HashMap::default();
        let mut distinct = Vec::new();
        for cell in values.iter_mut() {
            let value = *cell;
            let arrival = arrivals.entry(value).or_insert_with(|| {
                let arrival = distinct.len() as u32;
                distinct.push(UnrankedValue { prefix: self.order_prefix(value), value, arrival });
                arrival
            });
            *cell = Value(*arrival);
        }
        distinct.sort_unstable_by(|left, right| {
            left.prefix.cmp(&right.prefix).then_with(|| self.compare(left.value, right.value))
        });
        let mut rank_of_arrival = vec![0; distinct.len()];
        for (rank, ranked) in (0..).zip(&distinct) {
            rank_of_arrival[ranked.arrival as usize] = rank;
        }
        for cell in values {
            let Value(arrival) = *cell;
            *cell = Value(rank_of_arrival[arrival as usize]);
        }
        distinct.iter().map(|ranked| ranked.value).collect()
    }

    fn order_prefix(&self, value: Value) -> OrderPrefix {
        const COMPOUND: u8 = Text::String as u8 + 1;
        // The first bytes of a number or a compound term say nothing of its place.
        let (kind, text) = match self.node(value) {
            Node::Small(_) | Node::Text(Text::Number, _) => (Text::Number as u8, ""),
            Node::Text(kind, text) => (kind as u8, text),
            Node::Unbound => (Text::Symbol as u8, BLANK),
            Node::Compound(..) => (COMPOUND, ""),
        };
        let mut bytes = [0; 16];
        let length = text.len().min(bytes.len() - 1);
        bytes[0] = kind;
        bytes[1..=length].copy_from_slice(&text.as_bytes()[..length]);
        // Two halves need less alignment than one `u128`, and so less room.
        let bits = u128::from_be_bytes(bytes);
        [(bits >> 64) as u64, bits as u64]
    }
}

/// Sorts rows by the bits of their values. The commonest widths are sorted in place.
fn sort_by_bits(rows: &mut [Value], width: usize) {
    match width {
        1 => rows.sort_unstable(),
        2 => {
            let (pairs, _) = rows.as_chunks_mut();
            pairs.sort_unstable_by_key(|&[Value(first), Value(second)]| {
                u64::from(first) << 32 | u64::from(second)
            });
        }
        3 => {
            let (triples, _) = rows.as_chunks_mut::<3>();
            triples.sort_unstable();
        }
        _ => {
            let mut slices: Vec<&[Value]> = rows.chunks(width).collect();
            slices.sort_unstable();
            let sorted = slices.concat();
            rows.copy_from_slice(&sorted);
        }
    }
}
