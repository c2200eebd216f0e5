//! The clock and the random numbers.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::{Dialect, Settings};

/// The dialect, the clock and the random numbers of one state.
#[derive(Debug)]
pub struct World {
    pub(super) dialect: Dialect,
    pub(super) max_memory: usize,
    clock: Option<i64>,
    now: OnceLock<i64>,
    random: AtomicU64,
}

impl World {
    /// A world with the clock and seed of these settings.
    pub fn new(dialect: Dialect, settings: &Settings) -> Self {
        let seed = settings.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
        let (max_memory, clock) = (settings.max_memory, settings.clock);
        Self { dialect, max_memory, clock, now: OnceLock::new(), random: AtomicU64::new(seed) }
    }

    /// Starts a query or an action. The clock stands still until the next.
    #[inline]
    pub fn begin(&mut self) {
        self.now.take();
    }

    /// A random number below `count`, which must not be zero.
    pub fn pick(&self, count: usize) -> usize {
        ((u128::from(self.random_bits()) * count as u128) >> 64) as usize
    }

    /// The next output of SplitMix64.
    pub(super) fn random_bits(&self) -> u64 {
        const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = self.random.fetch_add(STEP, Ordering::Relaxed).wrapping_add(STEP);
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// Milliseconds since 1970.
    pub(super) fn now(&self) -> i64 {
        let read = || match SystemTime::now().duration_since(UNIX_EPOCH) {
            Ok(since) => since.as_millis() as i64,
            Err(before) => -(before.duration().as_millis() as i64),
        };
        self.clock.unwrap_or_else(|| *self.now.get_or_init(read))
    }
}

/// The copy goes on with the same random numbers.
impl Clone for World {
    fn clone(&self) -> Self {
        Self { now: self.now.clone(), random: self.random.load(Ordering::Relaxed).into(), ..*self }
    }
}
