//! Keeps a query within its limits, and measures what each rule costs.

use std::time::Duration;

use epilog_term::clock::Moment;
use epilog_term::{Fault, IdSlice, RuleId, Settings, Terms};

/// How many steps pass between looks at the clock and the table of terms.
const STEPS_PER_CHECK: u64 = 256;
/// A longer distance between two levels of recursion means that the stack has moved to a new piece.
const LARGEST_LEVEL: usize = 128 << 10;

/// What a rule has cost.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RuleTally {
    pub time: Duration,
    /// The new tuples that it derived.
    pub tuples: u64,
}

/// Where the work is.
#[derive(Clone, Copy, Default)]
pub(super) struct Whereabouts {
    /// The innermost rule.
    rule: Option<RuleId>,
    /// The innermost rule that may never end.
    endless_rule: Option<RuleId>,
    /// An address in the stack at the start of `rule`.
    stack_address: usize,
    /// The bytes of stack in use above that.
    stack_bytes: usize,
}

/// A limit that has been passed.
pub(super) struct Overrun {
    pub fault: Fault,
    /// The rule to blame.
    pub rule: RuleId,
}

/// What one query or action may use, and has used.
pub(crate) struct Budget<'a> {
    max_time: Duration,
    max_memory: usize,
    max_steps: u64,
    /// The bytes filled by tables, waiting rules, aggregates and expansions.
    pub(super) bytes: usize,
    term_bytes_at_start: usize,
    whereabouts: Whereabouts,
    steps: u64,
    /// When the last check was, if it found an endless rule running.
    last_endless_check: Option<Moment>,
    endless_time: Duration,
    profiler: Option<Profiler<'a>>,
}

struct Profiler<'a> {
    tallies: &'a mut IdSlice<RuleId, RuleTally>,
    /// Up to when the time has been charged.
    charged_until: Moment,
}

fn term_bytes(terms: &Terms) -> usize {
    terms.bytes() + terms.young_bytes()
}

impl<'a> Budget<'a> {
    pub fn new(settings: &Settings, terms: &Terms) -> Self {
        Self {
            max_time: settings.max_time,
            max_memory: settings.max_memory,
            max_steps: u64::MAX,
            bytes: 0,
            term_bytes_at_start: term_bytes(terms),
            whereabouts: Whereabouts::default(),
            steps: 0,
            last_endless_check: None,
            endless_time: Duration::ZERO,
            profiler: None,
        }
    }

    /// Makes the work give up after about this many steps, whether or not it has an end.
    pub fn limit_steps(&mut self, max_steps: u64) {
        self.max_steps = max_steps;
    }

    /// Adds what each rule costs to these tallies.
    pub fn profile_into(&mut self, tallies: &'a mut IdSlice<RuleId, RuleTally>) {
        self.profiler = Some(Profiler { tallies, charged_until: Moment::now() });
    }

    /// Starts work in a rule. Hand the result to [`Budget::leave`] afterwards.
    pub(super) fn enter(&mut self, rule: RuleId, is_endless: bool) -> Whereabouts {
        self.charge_rule();
        let outer = self.whereabouts;
        let stack_address = std::ptr::from_ref(&outer).addr();
        let level = outer.stack_address.abs_diff(stack_address);
        self.whereabouts = Whereabouts {
            rule: Some(rule),
            endless_rule: if is_endless { Some(rule) } else { outer.endless_rule },
            stack_address,
            stack_bytes: outer.stack_bytes + if level < LARGEST_LEVEL { level } else { 0 },
        };
        outer
    }

    pub(super) fn leave(&mut self, outer: Whereabouts) {
        self.charge_rule();
        self.whereabouts = outer;
    }

    fn charge_rule(&mut self) {
        let Some(profiler) = &mut self.profiler else {
            return;
        };
        let start = std::mem::replace(&mut profiler.charged_until, Moment::now());
        if let Some(rule) = self.whereabouts.rule {
            profiler.tallies[rule].time += profiler.charged_until.since(start);
        }
    }

    /// Counts a new tuple for the current rule.
    pub(super) fn count_tuple(&mut self) {
        if let (Some(profiler), Some(rule)) = (&mut self.profiler, self.whereabouts.rule) {
            profiler.tallies[rule].tuples += 1;
        }
    }

    /// Counts a small step, and says whether it is time for a [`Budget::check`].
    pub(super) fn step(&mut self) -> bool {
        self.steps += 1;
        self.steps.is_multiple_of(STEPS_PER_CHECK)
    }

    /// The limit that has been passed, if any.
    pub(super) fn check(&mut self, terms: &Terms) -> Option<Overrun> {
        let Whereabouts { rule, endless_rule, stack_bytes, .. } = self.whereabouts;
        let now = endless_rule.map(|_| Moment::now());
        if let (Some(now), Some(before)) = (now, self.last_endless_check) {
            self.endless_time += now.since(before);
        }
        self.last_endless_check = now;

        let rule = endless_rule.or(rule)?;
        let is_out_of_time = endless_rule.is_some() && self.endless_time > self.max_time;
        if is_out_of_time || self.steps > self.max_steps {
            return Some(Overrun { fault: Fault::Time, rule });
        }
        let new_term_bytes = term_bytes(terms).saturating_sub(self.term_bytes_at_start);
        let is_out_of_memory = self.bytes + new_term_bytes + stack_bytes > self.max_memory;
        is_out_of_memory.then_some(Overrun { fault: Fault::Memory, rule })
    }
}
