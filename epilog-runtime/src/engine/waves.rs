//! Running one variant of a rule over its seeds, on as many threads as pay.
//!
//! Work goes in waves. During a wave every relation stands still and each thread fills its own sink; between waves
//! the sinks are merged. So nothing is locked, and the memory for repeats stays bounded.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::Engine;
use super::context::{Cx, Flow, Halt, Session};
use super::spec::{Variant, WholeRule};
use super::store::Strategy;
use crate::relation::{Batch, Relation, Set, Sink};
use crate::threads::Threads;
use crate::{Fault, Value};

/// The size at which a sink is merged. Groups gain from merging many runs at once, and rows do not.
const GROUPS_WAVE: usize = 1 << 19;
const ROWS_WAVE: usize = 1 << 15;
/// One thread does this much work alone, and only then are the others called in.
const TRIAL: usize = 1 << 13;
/// New terms are made under a lock. With less work than this for each, threads would only queue for it.
const WORK_FOR_A_TERM: usize = 16;

/// Where seeds come from.
#[derive(Clone, Copy)]
pub(super) enum Seeds<'a> {
    /// One empty row.
    Once,
    Batch(&'a Batch, usize),
    /// A whole relation of no arguments, or of more than one.
    Relation(usize),
}

/// Where derived tuples go.
pub(super) struct Target<'a> {
    /// A relation to use in place of the rule's head.
    pub(super) instead: Option<&'a mut Relation>,
    /// Where to note the tuples that are new.
    pub(super) fresh: Option<&'a mut Batch>,
}

/// One variant's progress through its seeds.
struct Job<'a> {
    rule: &'a WholeRule,
    variant: &'a Variant,
    seeds: Seeds<'a>,
    count: usize,
    next: AtomicUsize,
    /// Whether a sink is full, so that the other threads should not keep its own waiting.
    full: AtomicBool,
    wave: usize,
    /// See [`Sink::wary`].
    wary: bool,
}

impl Job<'_> {
    /// Runs seeds, `step` at a time, until the sink is full, the work reaches `until` or there are no more.
    fn run(&self, cx: &mut Cx<'_>, sink: &mut Sink, (step, wave): (usize, usize), until: usize) -> Flow {
        (sink.head, sink.wary) = (self.rule.head, self.wary);
        while !self.full.load(Ordering::Relaxed) && cx.session.meter.work < until {
            let first = self.next.fetch_add(step, Ordering::Relaxed);
            if first >= self.count {
                break;
            }
            let before = sink.size();
            for number in first..self.count.min(first + step) {
                self.run_seed(cx, sink, number)?;
            }
            cx.spend(step + sink.size().saturating_sub(before))?;
            if sink.size() >= wave {
                self.full.store(true, Ordering::Relaxed);
            }
        }
        Ok(())
    }

    #[inline]
    fn run_seed(&self, cx: &mut Cx<'_>, sink: &mut Sink, number: usize) -> Flow {
        let (key, set): (Value, &Set) = match self.seeds {
            Seeds::Once => return (self.variant.run)(cx, &[], Set::empty(), sink),
            Seeds::Batch(batch, arity) => {
                return batch.seed(number, arity, |row, set| (self.variant.run)(cx, row, set, sink));
            }
            Seeds::Relation(relation) => match cx.store.relation(relation) {
                relation if relation.layout().arity == 2 => relation.slot(number),
                relation => return (self.variant.run)(cx, relation.rows().row(number), Set::empty(), sink),
            },
        };
        if set.is_empty() { Ok(()) } else { (self.variant.run)(cx, &[key], set, sink) }
    }

    fn left(&self) -> usize {
        self.count.saturating_sub(self.next.load(Ordering::Relaxed))
    }
}

impl Engine {
    /// Runs a variant on each seed, and merges what it derives into the target.
    pub(super) fn run_variant(
        &mut self,
        rule: &WholeRule,
        variant: &Variant,
        seeds: Seeds<'_>,
        mut target: Target<'_>,
    ) -> Flow {
        let (program, start) =
            (self.store.program, self.session.profile.as_ref().map(|profile| profile.start()));
        let (head, meter) = (&program.relations[rule.head], &mut self.session.meter);
        (meter.rule, meter.endless) =
            (rule.number, program.strata[head.stratum].endless.then_some(rule.number));
        let count = match seeds {
            Seeds::Once => 1,
            Seeds::Batch(batch, _) => batch.len(),
            Seeds::Relation(relation) => {
                self.store.relation(relation).slots() + self.store.relation(relation).rows().len()
            }
        };
        if self.store.scans.is_none() {
            self.prepare_indexes(variant, self.store.threads().for_work(count));
        }
        let wave = match (self.store.strategy(), head.layout.arity) {
            (Strategy::Threads, _) => 8,
            (_, 1 | 2) => GROUPS_WAVE,
            _ => ROWS_WAVE,
        };
        // A rule that joins a view with itself derives each tuple many times over.
        let wary = target.instead.is_none()
            && target.fresh.is_some()
            && rule.is_nonlinear(&program.strata[head.stratum]);
        let job = Job {
            rule,
            variant,
            seeds,
            count,
            next: AtomicUsize::new(0),
            full: AtomicBool::new(false),
            wave,
            wary,
        };
        let mut sinks = std::mem::take(&mut self.sinks);
        sinks.iter_mut().for_each(|sink| sink.reuse(&head.layout, self.store.settings.max_memory));
        self.session.finished.clear();
        let mut derived = 0;
        let flow = self.run_waves(&job, &mut sinks, &mut target, &mut derived);
        self.sinks = sinks;
        if let (Some(profile), Some(start)) = (&mut self.session.profile, start) {
            profile.stop(start, rule.number, derived);
        }
        let flow =
            if flow == Err(Halt::Full) { Err(self.cx().fail(Fault::Memory, rule.number)) } else { flow };
        self.session.meter.endless = None;
        flow
    }

    /// Lets threads share the building of the indexes that a variant reads. On first use, one would do it all.
    fn prepare_indexes(&mut self, variant: &Variant, threads: Threads) {
        for &(relation, index) in variant.indexes.iter().filter(|_| !threads.is_one()) {
            if let Some(relation) = self.store.relations.get_mut(relation) {
                relation.prepare_index(index, threads);
            }
        }
    }

    fn run_waves(
        &mut self,
        job: &Job<'_>,
        sinks: &mut Vec<Sink>,
        target: &mut Target<'_>,
        derived: &mut usize,
    ) -> Flow {
        let (layout, max_bytes) =
            (&self.store.program.relations[job.rule.head].layout, self.store.settings.max_memory);
        let (threads, before) = (self.store.threads(), self.session.meter.work);
        let terms = self.store.terms.values().len();
        if sinks.is_empty() {
            sinks.push(Sink::new(layout, max_bytes));
        }
        if self.store.strategy() != Strategy::Threads {
            job.run(&mut self.cx(), &mut sinks[0], (1, job.wave), before + TRIAL)?;
        }
        loop {
            let left = job.left();
            let work = self.session.meter.work - before;
            let made = self.store.terms.values().len() - terms;
            let queues = made * WORK_FOR_A_TERM > work && self.store.strategy() != Strategy::Threads;
            let sharing = if job.rule.parallel && left > 1 && !queues {
                threads.for_work(work.saturating_mul(left) / (job.count - left).max(1))
            } else {
                Threads::ONE
            };
            if sharing.is_one() {
                job.run(&mut self.cx(), &mut sinks[0], (left.clamp(1, 4), job.wave), usize::MAX)?;
                sinks[0].trim_rows(2 * job.wave);
            } else {
                sinks.resize_with(sharing.count().max(sinks.len()), || Sink::new(layout, max_bytes));
                self.share(job, sinks, sharing)?;
            }
            let relation = target.instead.as_deref_mut().unwrap_or(&mut self.store.relations[job.rule.head]);
            let (bytes, distinct) = (relation.bytes(), job.rule.distinct && target.fresh.is_none());
            *derived += relation.merge(sinks, target.fresh.as_deref_mut(), distinct, threads);
            self.session.meter.bytes += relation.bytes().saturating_sub(bytes);
            job.full.store(false, Ordering::Relaxed);
            self.cx().spend(1)?;
            if self.session.meter.work > self.allowance {
                return Err(Halt::Spent);
            } else if job.left() == 0 {
                return Ok(());
            }
        }
    }

    /// One wave on several threads.
    fn share(&mut self, job: &Job<'_>, sinks: &mut [Sink], threads: Threads) -> Flow {
        let step = (job.count / (sinks.len() * 256)).clamp(1, 64);
        // Threads meet after each wave, so they get longer ones where the relation dwarfs the sinks anyway.
        let wave = job.wave.max((self.store.relation(job.rule.head).len() / 8).min(GROUPS_WAVE));
        let meter = self.session.meter.clone();
        let mut workers: Vec<_> = sinks.iter_mut().map(|sink| (sink, None)).collect();
        threads.for_each(&mut workers, |_, (sink, outcome)| {
            // On its own stack, a thread's sink and counters share no cache line with another's.
            let mut session = Session { meter: meter.clone(), ..Session::default() };
            let mut own = std::mem::replace(*sink, Sink::new(sink.layout(), 0));
            let flow = job.run(
                &mut Cx { store: &self.store, session: &mut session },
                &mut own,
                (step, wave),
                usize::MAX,
            );
            **sink = own;
            *outcome = Some((flow, session.meter, session.error));
        });
        let mut work = meter.work;
        for (flow, theirs, error) in workers.into_iter().filter_map(|(_, outcome)| outcome) {
            work += theirs.work - meter.work;
            (self.session.meter, self.session.error) = (theirs, error);
            flow?;
        }
        self.session.meter.work = work;
        Ok(())
    }
}
