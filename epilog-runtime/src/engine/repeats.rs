//! Costly parts of a rule that would otherwise run again and again for the same inputs.
//!
//! A rule may aggregate over a group once for each of its members, or go on from many rows that differ only in their
//! blanks. Either would cost the square of the data. A key is a place in the rules followed by the inputs there.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::context::Cx;
use super::store::Strategy;
use crate::Value;
use crate::relation::Row;

/// What took less work than this is cheaper to repeat than to keep.
const WORTH_KEEPING: usize = 64;
/// With this many keys, a table starts again.
const MOST: usize = 1 << 18;

/// Something under each of some keys. It costs nothing until it has one.
#[derive(Default)]
pub(super) struct Kept<T>(Option<HashMap<Row, T, RandomState>>);

impl<T: Copy> Kept<T> {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.0 = None;
    }

    #[inline]
    fn get(&self, key: &[Value]) -> Option<T> {
        self.0.as_ref()?.get(key).copied()
    }

    fn put(&mut self, key: &[Value], item: T) {
        let table = self.0.get_or_insert_default();
        if table.len() == MOST {
            table.clear();
        }
        table.insert(Row::from_slice(key), item);
    }
}

impl Cx<'_> {
    #[inline]
    fn is_worth_keeping(&self, work_before: usize) -> bool {
        self.session.meter.work - work_before > WORTH_KEEPING || self.store.strategy() != Strategy::Best
    }

    /// The value of an expression that this query has kept, or else the work so far, to hand to [`Cx::keep`].
    #[inline]
    pub fn recall(&self, key: &[Value]) -> Result<Option<Value>, usize> {
        self.session.values.get(key).ok_or(self.session.meter.work)
    }

    /// Keeps a value if it has taken real work, and returns it.
    pub fn keep(&mut self, key: &[Value], work_before: usize, value: Option<Value>) -> Option<Value> {
        if self.is_worth_keeping(work_before) {
            self.session.values.put(key, value);
        }
        value
    }

    /// The work so far, to hand to [`Cx::finish`], unless the rest of the rule is known to have run for this key.
    #[inline]
    pub fn begin(&self, key: &[Value]) -> Option<usize> {
        self.session.finished.get(key).is_none().then_some(self.session.meter.work)
    }

    /// Notes that the rest of the rule has run, if that has taken real work.
    #[inline]
    pub fn finish(&mut self, key: &[Value], work_before: usize) {
        if self.is_worth_keeping(work_before) {
            self.session.finished.put(key, ());
        }
    }
}
