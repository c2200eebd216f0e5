//! Counting the work of one query, for the limits and the profile.

use std::time::{Duration, Instant};

use crate::{Fault, Settings, Terms};

/// The work between two looks at the limits.
const INTERVAL: usize = 512;

/// What the current query has used.
#[derive(Clone, Default)]
pub(super) struct Meter {
    /// Roughly the tuples looked at.
    pub(super) work: usize,
    /// Roughly the memory filled, apart from terms.
    pub(super) bytes: usize,
    /// The rule that is running.
    pub(super) rule: u32,
    /// The innermost running rule of a recursion that may not end.
    pub(super) endless: Option<u32>,
    last_poll: usize,
    last_look: Option<Instant>,
    endless_time: Duration,
}

impl Meter {
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.work - self.last_poll > INTERVAL
    }

    /// Checks the limits. A fault comes with the rule to blame.
    pub(super) fn poll(&mut self, settings: &Settings, terms: &Terms) -> Result<(), (Fault, u32)> {
        self.last_poll = self.work;
        let now = self.endless.map(|_| Instant::now());
        if let (Some(now), Some(before)) = (now, std::mem::replace(&mut self.last_look, now)) {
            self.endless_time += now - before;
        }
        let culprit = self.endless.unwrap_or(self.rule);
        if self.bytes + terms.young_bytes() > settings.max_memory {
            Err((Fault::Memory, culprit))
        } else if self.endless_time > settings.max_time {
            Err((Fault::Time, culprit))
        } else {
            Ok(())
        }
    }
}

/// The time and tuples of each rule.
pub(super) struct Profile {
    pub(super) costs: Vec<(Duration, u64)>,
    /// The time of all rules so far, by which a rule's own is told from that of the rules it calls.
    total: Duration,
}

impl Profile {
    pub(super) fn new(rules: usize) -> Self {
        Self { costs: vec![(Duration::ZERO, 0); rules], total: Duration::ZERO }
    }

    pub(super) fn start(&self) -> (Instant, Duration) {
        (Instant::now(), self.total)
    }

    pub(super) fn stop(&mut self, (start, total): (Instant, Duration), rule: u32, tuples: usize) {
        let own = start.elapsed().saturating_sub(self.total - total);
        self.total += own;
        if let Some(cost) = self.costs.get_mut(rule as usize) {
            *cost = (cost.0 + own, cost.1 + tuples as u64);
        }
    }
}
