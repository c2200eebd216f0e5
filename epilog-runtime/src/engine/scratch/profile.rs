//! Measuring what each rule costs.

use std::time::Duration;

use epilog_term::clock::Moment;
use epilog_term::{IdVec, RuleId};

use crate::RuleCost;
use crate::engine::spec::ProgramSpec;

/// The time and the tuples of each rule.
pub(crate) struct RuleProfile {
    costs: IdVec<RuleId, RuleCost>,
    /// The time of all rules so far, by which a rule's own is told from that of the rules it calls.
    total: Duration,
}

/// The start of one run of a rule.
pub(crate) struct RuleTimer {
    start: Moment,
    total_before: Duration,
}

impl RuleProfile {
    pub(crate) fn new(spec: &ProgramSpec) -> Self {
        let no_cost = |&label: &&str| RuleCost { rule: label.to_owned(), ..RuleCost::default() };
        Self { costs: spec.labels.iter().map(no_cost).collect(), total: Duration::ZERO }
    }

    pub(crate) fn start(&self) -> RuleTimer {
        RuleTimer { start: Moment::now(), total_before: self.total }
    }

    /// Charges a rule with its own time since the start, and credits it with new tuples.
    pub(crate) fn stop(&mut self, timer: RuleTimer, rule: RuleId, tuples: usize) {
        let in_other_rules = self.total - timer.total_before;
        let own = timer.start.elapsed().saturating_sub(in_other_rules);
        self.total += own;
        self.costs[rule].time += own;
        self.costs[rule].tuples += tuples as u64;
    }

    /// The rules that have run, the dearest first.
    pub(crate) fn dearest_first(&self) -> Vec<RuleCost> {
        let mut sorted: Vec<RuleCost> = Vec::new();
        for cost in self.costs.iter().filter(|cost| !cost.time.is_zero()) {
            let place = sorted.partition_point(|other| other.time >= cost.time);
            sorted.insert(place, cost.clone());
        }
        sorted
    }
}
