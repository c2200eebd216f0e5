//! The tuples that a predicate is known to have in some position.

use std::rc::Rc;

use epilog_term::{PredicateId, Terms, Value};

use super::guarded::{Guarded, GuardedTuples};
use super::matching::all_fit;
use crate::game::circuit::Signal;
use crate::game::collections::OrderedMap;

/// A set of predicates, by their numbers modulo 128. It says what may have gone stale, so a collision only makes for
/// repeated work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PredicateMask(u128);

impl PredicateMask {
    fn only(predicate: PredicateId) -> Self {
        Self(1 << (predicate.index() % u128::BITS as usize))
    }

    pub fn insert(&mut self, predicate: PredicateId) {
        self.insert_all(Self::only(predicate));
    }

    pub fn insert_all(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn may_contain(self, predicate: PredicateId) -> bool {
        self.overlaps(Self::only(predicate))
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// Tuples, each with when it holds, indexed on every argument.
#[derive(Default)]
pub struct GroundRelation {
    tuples: OrderedMap<Rc<[Value]>, Signal>,
    /// For a column and a value, the places of the tuples that have it there.
    index: OrderedMap<(usize, Value), Vec<usize>>,
}

impl GroundRelation {
    /// When a tuple holds, if it is known.
    pub fn get(&self, tuple: &[Value]) -> Option<Signal> {
        self.tuples.get(tuple).copied()
    }

    pub fn contains(&self, tuple: &[Value]) -> bool {
        self.tuples.contains_key(tuple)
    }

    pub fn tuples(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.tuples.keys().map(|tuple| &tuple[..])
    }

    /// Adds a tuple, unless it is known.
    pub fn insert(&mut self, tuple: Rc<[Value]>, when: Signal) {
        if self.contains(&tuple) {
            return;
        }
        for (column, &value) in tuple.iter().enumerate() {
            self.index.entry((column, value)).or_default().push(self.tuples.len());
        }
        self.tuples.insert(tuple, when);
    }

    /// The tuples that fit a call.
    pub fn select(&self, terms: &Terms, call: &[Value]) -> GuardedTuples {
        if call.iter().all(|&value| terms.is_ground(value)) {
            return Vec::from_iter(self.get(call).map(|when| Guarded { item: call.to_vec(), when }));
        }
        let mut found = Vec::new();
        let mut consider = |place: usize| {
            let (tuple, &when) = self.tuples.get_index(place).expect("the place is that of a tuple");
            if all_fit(terms, call, tuple) {
                found.push(Guarded { item: tuple.to_vec(), when });
            }
        };
        if let Some(places) = self.fewest_candidates(terms, call) {
            for &place in places {
                consider(place);
            }
        } else {
            for place in 0..self.tuples.len() {
                consider(place);
            }
        }
        found
    }

    /// The shortest list in the index that a ground argument of the call leads to, if it has such an argument.
    fn fewest_candidates(&self, terms: &Terms, call: &[Value]) -> Option<&[usize]> {
        let keys = call.iter().copied().enumerate().filter(|&(_, value)| terms.is_ground(value));
        let lists = keys.map(|key| self.index.get(&key).map_or(&[][..], Vec::as_slice));
        lists.min_by_key(|places| places.len())
    }
}
