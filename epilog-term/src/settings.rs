//! How a state evaluates its rules.

use std::time::Duration;

const GIBIBYTE: usize = 1 << 30;

/// With 32-bit addresses no allocation can reach 2 GiB, so a list would fail to grow before it met that limit.
const DEFAULT_MAX_MEMORY: usize = if usize::BITS > 32 { 2 * GIBIBYTE } else { GIBIBYTE };

/// The limits, clock, random seed and threads of a state.
///
/// Start from [`Settings::default`] and set the fields that you need.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Settings {
    /// How long one query or action may spend on work that might never end: recursion that makes new terms or
    /// numbers, and functions or operations that call themselves. Other work is not timed. The default is 20 s.
    pub max_time: Duration,
    /// Roughly how many bytes one query or action may fill. The default is 2 GiB, or 1 GiB on a 32-bit target.
    pub max_memory: usize,
    /// What `timestamp()` gives, in milliseconds since 1970. By default it is the time at which the query began.
    pub clock: Option<i64>,
    /// Where `random()` and `choose` start from. By default they differ from run to run.
    pub seed: Option<u64>,
    /// Whether large evaluations may use the current rayon thread pool. The default is true; it has an effect
    /// only with the `threads` feature.
    pub parallel: bool,
    /// For tests: 1 to 4 force ways of evaluating that small data would not otherwise reach.
    #[doc(hidden)]
    pub strategy: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_time: Duration::from_secs(20),
            max_memory: DEFAULT_MAX_MEMORY,
            clock: None,
            seed: None,
            parallel: true,
            strategy: 0,
        }
    }
}
