//! Running one variant of a rule over its seeds, on as many threads as pay.
//!
//! Work goes in *waves*. During a wave every relation stands still and each thread fills its own sink; between waves
//! the sinks are merged. So nothing is locked, and the memory for repeats stays bounded.

use super::seeds::{SeedQueue, SeedSource, TurnLimits};
use crate::Error;
use crate::engine::code::{VariantSpec, WholeRuleSpec};
use crate::engine::halt::{Flow, Halt};
use crate::engine::reading::ReadAccess;
use crate::engine::rule::{Cx, Workspace};
use crate::engine::spec::{ProgramSpec, StratumSpec};
use crate::engine::strategy::ForcedStrategy;
use crate::relation::{Batch, Layout, Relation, Sink};
use crate::threads::Threads;

/// The size at which a sink is merged. Groups gain from merging many runs at once, and rows do not.
const GROUPS_WAVE: usize = 1 << 19;
const ROWS_WAVE: usize = 1 << 15;
/// The same when threads are forced, so that small data has many waves.
const FORCED_WAVE: usize = 8;
/// One thread does this much work alone, which shows whether the others are worth calling in.
const TRIAL_WORK: usize = 1 << 13;
/// New terms are made under a lock. With less work than this for each, threads would only queue for it.
const WORK_FOR_A_TERM: usize = 16;

/// Where derived tuples go.
#[derive(Default)]
pub(super) struct DerivedTarget<'a> {
    /// A relation to use in place of the rule's head.
    pub(super) instead: Option<&'a mut Relation>,
    /// Where to note the tuples that are new.
    pub(super) fresh: Option<&'a mut Batch>,
}

/// Whether a rule reads its own stratum more than once.
pub(super) fn is_nonlinear(rule: &WholeRuleSpec, stratum: &StratumSpec) -> bool {
    rule.variants.iter().filter_map(|variant| stratum.member(variant.seed?)).count() > 1
}

/// Runs a variant on each seed, and merges what it derives into the target.
pub(super) fn run_variant(
    reading: &mut ReadAccess<'_>,
    rule: &WholeRuleSpec,
    variant: &VariantSpec,
    seeds: SeedSource<'_>,
    target: DerivedTarget<'_>,
) -> Flow {
    let endless = stratum_of(reading.facts.spec, rule).endless;
    let workspace = &mut reading.caches.workspace;
    let timer = workspace.start_timer();
    workspace.meter.rule = rule.rule;
    workspace.meter.endless_rule = rule.rule.filter(|_| endless);
    workspace.finished.clear();

    let queue = SeedQueue::new(rule, variant, seeds, seeds.count(reading));
    prepare_indexes(reading, variant, queue.count());
    let mut waves = Waves::new(reading, &queue, target);
    let flow = waves.run();
    let Waves { sinks, derived, .. } = waves;
    reading.caches.sinks = sinks;

    let flow = reading.cx().blame_if_full(flow);
    let workspace = &mut reading.caches.workspace;
    if let Some(rule) = rule.rule {
        workspace.stop_timer(timer, rule, derived);
    }
    workspace.meter.endless_rule = None;
    flow
}

fn stratum_of(spec: &ProgramSpec, rule: &WholeRuleSpec) -> &'static StratumSpec {
    &spec.strata[spec.relations[rule.head].stratum]
}

/// Lets threads share the building of the indexes that a variant reads. On first use, one would do it all.
fn prepare_indexes(reading: &ReadAccess<'_>, variant: &VariantSpec, seed_count: usize) {
    if reading.caches.views.is_updating() {
        return;
    }
    let threads = reading.facts.threads().for_work(seed_count);
    if !threads.is_one() {
        for used in variant.indexes {
            reading.relation(used.relation).prepare_index(used.index, threads);
        }
    }
}

/// One run of a variant.
struct Waves<'w, 'r, 'd> {
    reading: &'w mut ReadAccess<'r>,
    queue: &'w SeedQueue<'w>,
    target: DerivedTarget<'d>,
    /// One for each thread that has had work, and at least one.
    sinks: Vec<Sink>,
    /// That of the rule's head.
    layout: &'static Layout,
    /// The size at which the sink of a thread that works alone is merged.
    wave_size: usize,
    /// Whether so many of the derived tuples are known already that it pays to look before logging them.
    is_wary: bool,
    work_at_start: usize,
    terms_at_start: usize,
    /// The number of new tuples so far.
    derived: usize,
}

/// One thread's part in a wave.
struct WaveShare<'a> {
    sink: &'a mut Sink,
    work: usize,
    flow: Flow,
    error: Option<Error>,
}

impl<'w, 'r, 'd> Waves<'w, 'r, 'd> {
    fn new(reading: &'w mut ReadAccess<'r>, queue: &'w SeedQueue<'w>, target: DerivedTarget<'d>) -> Self {
        let facts = reading.facts;
        let layout = &facts.spec.relations[queue.rule.head].layout;
        let wave_size = match layout.arity {
            _ if facts.strategy() == ForcedStrategy::Threads => FORCED_WAVE,
            1 | 2 => GROUPS_WAVE,
            _ => ROWS_WAVE,
        };
        // A rule that joins a view with itself derives each tuple many times over.
        let is_round = target.instead.is_none() && target.fresh.is_some();
        let is_wary = is_round && is_nonlinear(queue.rule, stratum_of(facts.spec, queue.rule));
        let mut sinks = std::mem::take(&mut reading.caches.sinks);
        for sink in &mut sinks {
            sink.reuse(layout, facts.settings().max_memory);
        }
        let work_at_start = reading.work();
        let terms_at_start = facts.terms.values().len();
        Self {
            reading,
            queue,
            target,
            sinks,
            layout,
            wave_size,
            is_wary,
            work_at_start,
            terms_at_start,
            derived: 0,
        }
    }

    fn run(&mut self) -> Flow {
        self.provide_sinks(1);
        if !self.forces_threads() {
            self.work_alone(1, self.work_at_start + TRIAL_WORK)?;
        }
        loop {
            let threads = self.threads_for_the_rest();
            if threads.is_one() {
                self.work_alone(self.queue.left().clamp(1, 4), usize::MAX)?;
                self.sinks[0].trim_rows(2 * self.wave_size);
            } else {
                self.work_together(threads)?;
            }
            self.merge();
            self.queue.resume();
            self.reading.cx().spend(1)?;
            if self.reading.work() > self.reading.allowance {
                return Err(Halt::Spent);
            }
            if self.queue.left() == 0 {
                return Ok(());
            }
        }
    }

    fn forces_threads(&self) -> bool {
        self.reading.facts.strategy() == ForcedStrategy::Threads
    }

    /// Makes sure of at least so many sinks, and aims them all at the rule's head.
    fn provide_sinks(&mut self, count: usize) {
        while self.sinks.len() < count {
            self.sinks.push(Sink::new(self.layout, self.reading.facts.settings().max_memory));
        }
        for sink in &mut self.sinks {
            sink.head = self.queue.rule.head;
            sink.wary = self.is_wary;
        }
    }

    /// The threads that the remaining seeds are worth, judged by those that have run.
    fn threads_for_the_rest(&self) -> Threads {
        let facts = self.reading.facts;
        let seeds_left = self.queue.left();
        let seeds_done = self.queue.count() - seeds_left;
        let work_done = self.reading.work() - self.work_at_start;
        let terms_made = facts.terms.values().len() - self.terms_at_start;
        let would_queue_for_terms = terms_made * WORK_FOR_A_TERM > work_done && !self.forces_threads();
        if !self.queue.rule.parallel || seeds_left <= 1 || would_queue_for_terms {
            return Threads::ONE;
        }
        facts.threads().for_work(work_done.saturating_mul(seeds_left) / seeds_done.max(1))
    }

    /// Runs seeds on this thread, `step` at a time, until its sink is full or the count of work reaches `work`.
    fn work_alone(&mut self, step: usize, work: usize) -> Flow {
        let limits = TurnLimits { step, sink_size: self.wave_size, work };
        self.queue.take_turn(&mut self.reading.cx(), &mut self.sinks[0], limits)
    }

    /// Runs seeds on several threads, until one's sink is full.
    fn work_together(&mut self, threads: Threads) -> Flow {
        self.provide_sinks(threads.count());
        let queue = self.queue;
        // Threads meet after each wave, so they get longer ones where the relation dwarfs the sinks anyway.
        let head_len = self.reading.relation(queue.rule.head).len();
        let limits = TurnLimits {
            step: (queue.count() / (self.sinks.len() * 256)).clamp(1, 64),
            sink_size: self.wave_size.max((head_len / 8).min(GROUPS_WAVE)),
            work: usize::MAX,
        };
        let mut shares: Vec<_> = self
            .sinks
            .iter_mut()
            .map(|sink| WaveShare { sink, work: 0, flow: Ok(()), error: None })
            .collect();
        let cx = self.reading.cx();
        let Cx { program, facts, views, world, .. } = cx;
        let meter = &cx.workspace.meter;
        threads.for_each(&mut shares, |_, share| {
            let mut workspace = Workspace::default();
            workspace.meter = meter.clone();
            share.run(&mut Cx { program, facts, views, world, workspace: &mut workspace }, queue, limits);
        });
        for share in shares {
            cx.workspace.meter.work += share.work;
            if let Some(error) = share.error {
                return Err(cx.workspace.hold_error(error));
            }
            share.flow?;
        }
        Ok(())
    }

    /// Empties the sinks into the target.
    fn merge(&mut self) {
        let rule = self.queue.rule;
        let threads = self.reading.facts.threads();
        let caches = &mut *self.reading.caches;
        let relation = match &mut self.target.instead {
            Some(relation) => relation,
            None => caches.views.relation_mut(rule.head),
        };
        let bytes_before = relation.bytes();
        self.derived += match self.target.fresh.as_deref_mut() {
            None if rule.distinct => relation.append_distinct(&mut self.sinks, threads),
            fresh => relation.merge_sinks(&mut self.sinks, fresh, threads),
        };
        caches.workspace.meter.bytes += relation.bytes().saturating_sub(bytes_before);
    }
}

impl WaveShare<'_> {
    fn run(&mut self, cx: &mut Cx<'_>, queue: &SeedQueue<'_>, limits: TurnLimits) {
        // On the thread's own stack, its sink shares no cache line with another's.
        let stand_in = Sink::new(self.sink.layout(), 0);
        let mut sink = std::mem::replace(self.sink, stand_in);
        let work_before = cx.work();
        self.flow = queue.take_turn(cx, &mut sink, limits);
        self.work = cx.work() - work_before;
        if self.flow == Err(Halt::Failed) {
            self.error = Some(cx.workspace.take_error());
        }
        *self.sink = sink;
    }
}
