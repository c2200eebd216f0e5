//! Costly parts of a rule that would otherwise run again and again for the same inputs.
//!
//! A rule may aggregate over a group once for each of its members, or go on from many rows that differ only in their
//! blanks. Either would cost the square of the data. The planner gives each such step a [`ReuseId`], and its *key* is
//! all the values that it depends on.

use std::sync::Arc;

use epilog_term::shapes::{ReuseId, StratumId};

use super::context::Cx;
use crate::Value;
use crate::engine::kept::{Completeness, KeptAnswers, MemoTableId};
use crate::engine::strategy::ForcedStrategy;
use crate::relation::Rows;

/// What took less work than this is cheaper to repeat than to keep.
const WORTH_KEEPING: usize = 128;
/// Keys may never come again, so a step that has kept this much starts afresh. It then needs no memory limit.
const MOST_BYTES: usize = 16 << 20;
/// Under a low limit on memory, an expression keeps no more than one part in so many of that.
const SHARE_OF_MEMORY: usize = 64;

/// What is known of an expression for a key.
pub enum Recalled {
    /// Its value, or that it has none.
    Kept(Option<Value>),
    /// Nothing. This is the work so far, to hand to [`Cx::keep`].
    Unknown(usize),
}

impl Cx<'_> {
    #[inline]
    fn is_worth_keeping(&self, work_before: usize) -> bool {
        self.work() - work_before > WORTH_KEEPING || self.facts.strategy() != ForcedStrategy::Nothing
    }

    /// Looks for the kept value of an expression.
    pub fn recall(&self, step: ReuseId, key: &[Value]) -> Recalled {
        match self.workspace.memo.get(MemoTableId::Expression(step), key, 1) {
            Some(rows) => Recalled::Kept(rows.values().first().copied()),
            None => Recalled::Unknown(self.work()),
        }
    }

    /// Keeps a value that has taken real work, until one of the strata that it reads changes.
    pub fn keep(
        &mut self,
        step: ReuseId,
        key: &[Value],
        strata: &[StratumId],
        work_before: usize,
        value: Option<Value>,
    ) {
        if !self.is_worth_keeping(work_before) {
            return;
        }
        let mut rows = Rows::new(1);
        if let Some(value) = value {
            rows.append(&[value], 1);
        }
        let answers = KeptAnswers { rows: Arc::new(rows), completeness: Completeness::Complete };
        let table = MemoTableId::Expression(step);
        let memo = &mut self.workspace.memo;
        memo.cap(table, MOST_BYTES.min(self.facts.settings().max_memory / SHARE_OF_MEMORY));
        memo.put(self.facts.spec, table, strata, key, answers);
    }

    /// The work so far, to hand to [`Cx::finish`], unless the rest of the rule is known to have run for this key.
    #[inline]
    pub fn begin(&self, step: ReuseId, key: &[Value]) -> Option<usize> {
        if self.workspace.finished.contains(step, key) { None } else { Some(self.work()) }
    }

    /// Notes that the rest of the rule has run, if that has taken real work.
    #[inline]
    pub fn finish(&mut self, step: ReuseId, key: &[Value], work_before: usize) {
        if self.is_worth_keeping(work_before) {
            self.workspace.finished.insert(step, key, MOST_BYTES);
        }
    }
}
