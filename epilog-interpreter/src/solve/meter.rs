//! Keeps a query within its limits, and measures what each rule costs.

use std::time::{Duration, Instant};

use epilog_term::{Fault, Settings, Terms};

/// How many steps pass between looks at the clock and the table of terms.
const STEPS_PER_CHECK: u64 = 256;
/// A longer distance between two levels of recursion means that the stack has moved to a new piece.
const LARGEST_LEVEL: usize = 128 << 10;

/// The time spent in a rule and the tuples that it derived.
pub(crate) type Cost = (Duration, u64);

/// Where the work is.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The innermost rule.
    rule: Option<usize>,
    /// The innermost rule that might never end.
    timed: Option<usize>,
    /// An address in the stack at that rule's start, and the bytes of stack above it.
    stack: (usize, usize),
}

pub(super) struct Meter<'a> {
    max_time: Duration,
    max_memory: usize,
    /// The bytes filled by tables, waiting rules, aggregates and expansions.
    pub bytes: usize,
    terms_at_start: usize,
    position: Position,
    steps: u64,
    pub max_steps: u64,
    last_check: Instant,
    spent: Duration,
    profile: Option<(&'a mut [Cost], Instant)>,
}

impl<'a> Meter<'a> {
    pub fn new(settings: &Settings, terms: &Terms, profile: Option<&'a mut [Cost]>) -> Self {
        let now = Instant::now();
        Self {
            max_time: settings.max_time,
            max_memory: settings.max_memory,
            bytes: 0,
            terms_at_start: terms.bytes() + terms.young_bytes(),
            position: Position::default(),
            steps: 0,
            max_steps: u64::MAX,
            last_check: now,
            spent: Duration::ZERO,
            profile: profile.map(|costs| (costs, now)),
        }
    }

    /// Starts work in a rule. Hand the result to [`Meter::leave`] afterwards.
    pub fn enter(&mut self, rule: usize, timed: bool) -> Position {
        self.charge_rule();
        let outer = self.position;
        let here = std::ptr::from_ref(&outer).addr();
        let level = outer.stack.0.abs_diff(here);
        let stack = (here, outer.stack.1 + if level < LARGEST_LEVEL { level } else { 0 });
        self.position = Position { rule: Some(rule), timed: timed.then_some(rule).or(outer.timed), stack };
        outer
    }

    pub fn leave(&mut self, outer: Position) {
        self.charge_rule();
        self.position = outer;
    }

    fn charge_rule(&mut self) {
        if let Some((costs, since)) = &mut self.profile {
            let start = std::mem::replace(since, Instant::now());
            if let Some(rule) = self.position.rule {
                costs[rule].0 += *since - start;
            }
        }
    }

    /// Counts a new tuple for the current rule.
    pub fn derived(&mut self) {
        if let (Some((costs, _)), Some(rule)) = (&mut self.profile, self.position.rule) {
            costs[rule].1 += 1;
        }
    }

    /// Counts a small step, and says whether it is time for a [`Meter::check`].
    pub fn step(&mut self) -> bool {
        self.steps += 1;
        self.steps.is_multiple_of(STEPS_PER_CHECK)
    }

    /// The limit that has been passed, if any, and the rule to blame.
    pub fn check(&mut self, terms: &Terms) -> Option<(Fault, usize)> {
        let start = std::mem::replace(&mut self.last_check, Instant::now());
        if let Some(rule) = self.position.timed {
            self.spent += self.last_check - start;
            if self.spent > self.max_time {
                return Some((Fault::Time, rule));
            }
        }
        let made = (terms.bytes() + terms.young_bytes()).saturating_sub(self.terms_at_start);
        let rule = self.position.timed.or(self.position.rule)?;
        if self.steps > self.max_steps {
            return Some((Fault::Time, rule));
        }
        (self.bytes + made + self.position.stack.1 > self.max_memory).then_some((Fault::Memory, rule))
    }
}
