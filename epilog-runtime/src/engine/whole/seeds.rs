//! The seeds of one run of a variant, which threads take a few at a time.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use epilog_term::shapes::RelationId;

use crate::engine::code::{VariantSpec, WholeRuleSpec};
use crate::engine::halt::Flow;
use crate::engine::reading::ReadAccess;
use crate::engine::rule::Cx;
use crate::engine::spec::RelationHome;
use crate::relation::{Batch, Set, Sink};

/// Where seeds come from.
#[derive(Clone, Copy)]
pub(super) enum SeedSource<'a> {
    /// One empty row.
    Once,
    /// Tuples of some arity that are held apart, such as those that are new in a round.
    Batch { batch: &'a Batch, arity: usize },
    /// Each key and group of a relation of two arguments.
    Groups(RelationHome),
    /// Each row of a relation that is stored as rows.
    Rows(RelationHome),
}

impl<'a> SeedSource<'a> {
    /// Some tuples of a relation.
    pub(super) fn batch(reading: &ReadAccess<'_>, relation: RelationId, batch: &'a Batch) -> Self {
        Self::Batch { batch, arity: reading.facts.spec.relations[relation].layout.arity }
    }

    pub(super) fn count(self, reading: &ReadAccess<'_>) -> usize {
        let relation_at = |home| reading.caches.views.relation_at(reading.facts, home);
        match self {
            Self::Once => 1,
            Self::Batch { batch, .. } => batch.len(),
            Self::Groups(home) => relation_at(home).slots(),
            Self::Rows(home) => relation_at(home).rows().len(),
        }
    }
}

/// How far one thread goes in one turn at the seeds.
#[derive(Clone, Copy)]
pub(super) struct TurnLimits {
    /// How many seeds it takes at a time.
    pub(super) step: usize,
    /// The size of its sink that ends the turn, for all threads.
    pub(super) sink_size: usize,
    /// The count of work that ends the turn.
    pub(super) work: usize,
}

/// One variant's progress through its seeds.
pub(super) struct SeedQueue<'a> {
    pub(super) rule: &'a WholeRuleSpec,
    variant: &'a VariantSpec,
    source: SeedSource<'a>,
    count: usize,
    /// The first seed that no thread has taken. It may pass the count.
    next: AtomicUsize,
    /// Whether a sink is full, so that the other threads should not keep its own waiting.
    is_paused: AtomicBool,
}

impl<'a> SeedQueue<'a> {
    pub(super) fn new(
        rule: &'a WholeRuleSpec,
        variant: &'a VariantSpec,
        source: SeedSource<'a>,
        count: usize,
    ) -> Self {
        Self { rule, variant, source, count, next: AtomicUsize::new(0), is_paused: AtomicBool::new(false) }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The number of seeds that no thread has taken.
    pub(super) fn left(&self) -> usize {
        self.count.saturating_sub(self.next.load(Ordering::Relaxed))
    }

    /// Lets the threads go on, once the sinks are empty.
    pub(super) fn resume(&self) {
        self.is_paused.store(false, Ordering::Relaxed);
    }

    /// Runs the variant on seeds until a limit is reached or there are no more.
    pub(super) fn take_turn(&self, cx: &mut Cx<'_>, sink: &mut Sink, limits: TurnLimits) -> Flow {
        while !self.is_paused.load(Ordering::Relaxed) && cx.work() < limits.work {
            let first = self.next.fetch_add(limits.step, Ordering::Relaxed);
            if first >= self.count {
                break;
            }
            let size_before = sink.size();
            for seed in first..self.count.min(first + limits.step) {
                self.run_seed(cx, sink, seed)?;
            }
            cx.spend(limits.step + sink.size().saturating_sub(size_before))?;
            if sink.size() >= limits.sink_size {
                self.is_paused.store(true, Ordering::Relaxed);
            }
        }
        Ok(())
    }

    #[inline]
    fn run_seed(&self, cx: &mut Cx<'_>, sink: &mut Sink, seed: usize) -> Flow {
        let run = self.variant.run;
        match self.source {
            SeedSource::Once => run(cx, &[], Set::empty(), sink),
            SeedSource::Batch { batch, arity } => {
                batch.seed(seed, arity, |row, group| run(cx, row, group, sink))
            }
            SeedSource::Groups(home) => {
                let (key, group) = cx.relation_at(home).slot(seed);
                if group.is_empty() { Ok(()) } else { run(cx, &[key], group, sink) }
            }
            SeedSource::Rows(home) => {
                let row = cx.relation_at(home).rows().row(seed);
                run(cx, row, Set::empty(), sink)
            }
        }
    }
}
