//! Arguments, and lists of them.

use epilog_term::Value;
use smallvec::SmallVec;

/// The arguments of a fact, a call or an action.
pub(crate) type Tuple = SmallVec<[Value; 4]>;

/// Tuples of one arity, laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Tuples {
    arity: usize,
    /// It is kept apart, since a tuple may have no arguments.
    len: usize,
    values: SmallVec<[Value; 4]>,
}

impl Tuples {
    pub fn new(arity: usize) -> Self {
        Self { arity, len: 0, values: SmallVec::new() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn push(&mut self, tuple: &[Value]) {
        debug_assert_eq!(tuple.len(), self.arity, "all tuples of a list have one arity");
        self.len += 1;
        self.values.extend_from_slice(tuple);
    }

    pub fn get(&self, place: usize) -> &[Value] {
        &self.values[place * self.arity..][..self.arity]
    }

    pub fn set(&mut self, place: usize, tuple: &[Value]) {
        self.values[place * self.arity..][..self.arity].copy_from_slice(tuple);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|place| self.get(place))
    }

    /// The arguments of all the tuples.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    pub fn into_values(self) -> Vec<Value> {
        self.values.into_vec()
    }
}
