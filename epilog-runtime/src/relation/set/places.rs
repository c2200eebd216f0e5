//! Arrays of values in which some places are free, used as lists or as hash tables.

use crate::Value;
use crate::relation::hash::GOLDEN;

/// Marks a free place. It is never a member, since relations hold only ground terms.
pub(super) const FREE: Value = Value::ANY;

/// How many places a vector instruction or two can compare with a value.
pub(super) const LANES: usize = 8;

/// A search without early exit, which compiles to vector instructions.
#[inline(always)]
pub(super) fn is_among<const N: usize>(places: &[Value; N], value: Value) -> bool {
    places.iter().fold(false, |found, &place| found | (place == value))
}

/// Whether a list has a value. Its number of places is a multiple of [`LANES`].
#[inline(always)]
pub(super) fn list_has(places: &[Value], value: Value) -> bool {
    let (chunks, rest) = places.as_chunks::<LANES>();
    debug_assert!(rest.is_empty(), "a list has whole chunks of places");
    chunks.iter().fold(false, |found, chunk| found | is_among(chunk, value))
}

/// Takes one of a list's members out, and moves the last member to its place.
#[inline]
pub(super) fn remove_from_list(members: &mut [Value], value: Value) {
    let place = members.iter().position(|&member| member == value).expect("the value is a member");
    let last = members.len() - 1;
    members[place] = members[last];
    members[last] = FREE;
}

/// Where the search for a value starts, in a hash table of this many places.
#[inline]
fn home(Value(bits): Value, capacity: usize) -> usize {
    debug_assert!(capacity.is_power_of_two(), "a hash table's size is a power of two");
    (u64::from(bits).wrapping_mul(GOLDEN) >> 32) as usize & (capacity - 1)
}

/// The place of a value in a hash table, or the free place where it belongs.
#[inline]
pub(super) fn probe(places: &[Value], value: Value) -> usize {
    let mut place = home(value, places.len());
    while places[place] != value && places[place] != FREE {
        place = (place + 1) & (places.len() - 1);
    }
    place
}

/// A hash table of distinct values, with room for `room` of them.
pub(super) fn new_table(values: impl Iterator<Item = Value>, room: usize) -> Box<[Value]> {
    let mut places = vec![FREE; (room + room / 2).next_power_of_two()];
    for value in values {
        add_to_table(&mut places, value);
    }
    places.into()
}

/// Whether a hash table may hold this many values: it is at most three quarters full.
#[inline]
pub(super) fn table_has_room(places: &[Value], len: usize) -> bool {
    len <= places.len() / 4 * 3
}

#[inline]
pub(super) fn add_to_table(places: &mut [Value], value: Value) {
    places[probe(places, value)] = value;
}

/// Looks at several places at once, which nearly always settles it without a branch that is hard to predict.
#[inline(always)]
pub(super) fn table_has(places: &[Value], value: Value) -> bool {
    match places[home(value, places.len())..].first_chunk::<LANES>() {
        Some(window) if is_among(window, FREE) => is_among(window, value),
        _ => places[probe(places, value)] == value,
    }
}

/// Takes a member out of a hash table, and puts back those that follow it so that no search meets a gap.
pub(super) fn remove_from_table(places: &mut [Value], value: Value) {
    let mut place = probe(places, value);
    debug_assert_eq!(places[place], value, "the value is a member");
    places[place] = FREE;
    loop {
        place = (place + 1) & (places.len() - 1);
        let follower = std::mem::replace(&mut places[place], FREE);
        if follower == FREE {
            return;
        }
        add_to_table(places, follower);
    }
}
