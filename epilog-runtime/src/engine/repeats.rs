//! Costly parts of a rule that would otherwise run again and again for the same inputs.
//!
//! A rule may aggregate over a group once for each of its members, or go on from many rows that differ only in their
//! blanks. Either would cost the square of the data. Each such part has a number, its `place`.

use std::sync::Arc;

use super::context::Cx;
use super::store::Strategy;
use crate::Value;
use crate::relation::Rows;

/// What took less work than this is cheaper to repeat than to keep.
const WORTH_KEEPING: usize = 128;
/// Keys may never come again, so a place that has kept this much starts afresh. It then needs no memory limit.
const MOST_BYTES: usize = 16 << 20;

impl Cx<'_> {
    #[inline]
    fn is_worth_keeping(&self, work_before: usize) -> bool {
        self.session.meter.work - work_before > WORTH_KEEPING || self.store.strategy() != Strategy::Best
    }

    /// The number of a place's table in the memo. Those of the calls come first.
    #[inline]
    fn table_of(&self, place: usize) -> usize {
        self.store.program.calls.len() + place
    }

    /// The kept value of an expression, or else the work so far, to hand to [`Cx::keep`].
    pub fn recall(&self, place: usize, key: &[Value]) -> Result<Option<Value>, usize> {
        let kept = self.session.memo.get(self.table_of(place), key, 1);
        kept.map(|rows| rows.values().first().copied()).ok_or(self.session.meter.work)
    }

    /// Keeps a value that has taken real work, until one of the strata that it reads changes.
    pub fn keep(
        &mut self,
        place: usize,
        key: &[Value],
        strata: &[usize],
        work_before: usize,
        value: Option<Value>,
    ) {
        if self.is_worth_keeping(work_before) {
            let (table, mut rows) = (self.table_of(place), Rows::new(1));
            rows.append(value.as_slice(), value.iter().len());
            let memo = &mut self.session.memo;
            memo.limit(table, MOST_BYTES.min(self.store.settings.max_memory / 64));
            memo.put(self.store.program, table, strata, key, Arc::new(rows), true);
        }
    }

    /// The work so far, to hand to [`Cx::finish`], unless the rest of the rule is known to have run for this key.
    #[inline]
    pub fn begin(&self, place: usize, key: &[Value]) -> Option<usize> {
        let done = self.session.finished.iter().any(|(other, keys)| *other == place && keys.contains(key));
        (!done).then_some(self.session.meter.work)
    }

    /// Notes that the rest of the rule has run, if that has taken real work.
    #[inline]
    pub fn finish(&mut self, place: usize, key: &[Value], work_before: usize) {
        if self.is_worth_keeping(work_before) {
            self.note_finished(place, key);
        }
    }

    fn note_finished(&mut self, place: usize, key: &[Value]) {
        let finished = &mut self.session.finished;
        let number = finished.iter().position(|(other, _)| *other == place).unwrap_or_else(|| {
            finished.push((place, Rows::new(key.len())));
            finished.len() - 1
        });
        let keys = &mut finished[number].1;
        if keys.bytes() > MOST_BYTES {
            keys.clear();
        }
        keys.insert(key);
    }
}
