//! Counting the work of one query, for its limits.

use std::time::Duration;

use epilog_term::RuleId;
use epilog_term::clock::Moment;

use crate::{Fault, Settings, Terms};

/// The work between two looks at the limits.
const POLL_INTERVAL: usize = 512;

/// What the current query has used, and on whose account.
#[derive(Clone, Default)]
pub(crate) struct WorkMeter {
    /// Roughly the tuples looked at.
    pub(crate) work: usize,
    /// Roughly the memory filled, apart from terms.
    pub(crate) bytes: usize,
    /// The rule that is running. There is none while facts are read or copied outside any rule.
    pub(crate) rule: Option<RuleId>,
    /// The innermost running rule of a recursion that may not end. Only while there is one does time count.
    pub(crate) endless_rule: Option<RuleId>,
    work_at_last_poll: usize,
    /// When the last poll was, if time counted then.
    last_timed_poll: Option<Moment>,
    endless_time: Duration,
}

impl WorkMeter {
    /// Whether it is time for [`WorkMeter::poll`].
    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.work - self.work_at_last_poll > POLL_INTERVAL
    }

    /// Checks the limits.
    pub(crate) fn poll(&mut self, settings: &Settings, terms: &Terms) -> Result<(), Fault> {
        self.work_at_last_poll = self.work;
        let now = self.endless_rule.map(|_| Moment::now());
        if let (Some(now), Some(before)) = (now, self.last_timed_poll) {
            self.endless_time += now.since(before);
        }
        self.last_timed_poll = now;
        if self.bytes + terms.young_bytes() > settings.max_memory {
            Err(Fault::Memory)
        } else if self.endless_time > settings.max_time {
            Err(Fault::Time)
        } else {
            Ok(())
        }
    }

    /// The rule to blame for passing a limit.
    pub(crate) fn culprit(&self) -> Option<RuleId> {
        self.endless_rule.or(self.rule)
    }
}
