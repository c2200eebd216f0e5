//! The clock and the random numbers.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Dialect, Settings, clock};

/// The dialect, the clock and the random numbers of one state.
#[derive(Debug)]
pub struct World {
    dialect: Dialect,
    max_memory: usize,
    /// The time, if the settings fix it.
    fixed_time: Option<i64>,
    /// Otherwise what the clock said, once this query or action has asked. It says nothing if there is none.
    clock_reading: OnceLock<Option<i64>>,
    random_state: AtomicU64,
}

impl World {
    /// A world with the clock and seed of these settings.
    pub fn new(dialect: Dialect, settings: &Settings) -> Self {
        Self {
            dialect,
            max_memory: settings.max_memory,
            fixed_time: settings.clock,
            clock_reading: OnceLock::new(),
            random_state: AtomicU64::new(settings.seed.unwrap_or_else(fresh_seed)),
        }
    }

    /// A world on a host that has no clock.
    #[cfg(test)]
    pub(super) fn without_clock() -> Self {
        Self { clock_reading: OnceLock::from(None), ..Self::new(Dialect::Textbook, &Settings::default()) }
    }

    /// Starts a query or an action. The clock stands still until the next.
    #[inline]
    pub fn begin(&mut self) {
        self.clock_reading.take();
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(super) fn max_memory(&self) -> usize {
        self.max_memory
    }

    /// Milliseconds since 1970, unless there is no clock and the settings fix no time.
    pub(super) fn now(&self) -> Option<i64> {
        self.fixed_time.or_else(|| *self.clock_reading.get_or_init(clock::calendar))
    }

    /// A random number below `count`, which must not be zero.
    #[inline]
    pub fn pick(&self, count: usize) -> usize {
        debug_assert!(count > 0, "there is something to pick");
        self.random_below(count as u64) as usize
    }

    /// The random bits are read as a fraction of the bound.
    #[inline]
    pub(super) fn random_below(&self, bound: u64) -> u64 {
        ((u128::from(self.random_bits()) * u128::from(bound)) >> 64) as u64
    }

    /// The next output of SplitMix64.
    #[inline]
    fn random_bits(&self) -> u64 {
        const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = self.random_state.fetch_add(STEP, Ordering::Relaxed).wrapping_add(STEP);
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}

/// A seed that differs from run to run.
fn fresh_seed() -> u64 {
    // Bare WebAssembly has no source of randomness, and there the keys of a `RandomState` are the same in each run.
    let time =
        if cfg!(all(target_family = "wasm", target_os = "unknown")) { clock::calendar() } else { None };
    RandomState::new().hash_one(time)
}

/// The copy goes on with the same random numbers.
impl Clone for World {
    fn clone(&self) -> Self {
        Self {
            clock_reading: self.clock_reading.clone(),
            random_state: AtomicU64::new(self.random_state.load(Ordering::Relaxed)),
            ..*self
        }
    }
}
