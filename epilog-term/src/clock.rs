//! The only door to the time. A host that has no system clock, such as a browser, installs its own.

use std::sync::OnceLock;
use std::time::Duration;

/// A source of the time.
pub trait Clock: Sync {
    /// The time since some fixed moment. It never goes back.
    fn steady(&self) -> Duration;
    /// Milliseconds since 1970, in UTC.
    fn calendar(&self) -> i64;
}

static CLOCK: OnceLock<&'static dyn Clock> = OnceLock::new();

/// Sets the clock of the whole process, and says whether that came before its first reading and so took effect.
pub fn install(clock: &'static dyn Clock) -> bool {
    CLOCK.set(clock).is_ok()
}

fn current() -> Option<&'static dyn Clock> {
    match system::CLOCK {
        Some(system) => Some(*CLOCK.get_or_init(|| system)),
        None => CLOCK.get().copied(),
    }
}

/// Milliseconds since 1970, in UTC, unless there is no clock.
pub fn calendar() -> Option<i64> {
    current().map(Clock::calendar)
}

/// A reading of the steady clock, for timing work. With no clock, time stands still and only memory limits work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(Duration);

impl Moment {
    /// The present.
    pub fn now() -> Self {
        Self(current().map_or(Duration::ZERO, Clock::steady))
    }

    /// The time from an earlier moment to this one.
    pub fn since(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }

    /// The time from this moment to the present.
    pub fn elapsed(self) -> Duration {
        Self::now().since(self)
    }
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod system {
    /// The standard library panics when asked for the time here.
    pub const CLOCK: Option<&dyn super::Clock> = None;
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[allow(clippy::disallowed_methods, reason = "this is the door")]
mod system {
    use std::sync::LazyLock;
    use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

    pub const CLOCK: Option<&dyn super::Clock> = Some(&SystemClock);

    struct SystemClock;

    impl super::Clock for SystemClock {
        fn steady(&self) -> Duration {
            static START: LazyLock<Instant> = LazyLock::new(Instant::now);
            START.elapsed()
        }

        fn calendar(&self) -> i64 {
            match SystemTime::now().duration_since(UNIX_EPOCH) {
                Ok(since) => since.as_millis() as i64,
                Err(before) => -(before.duration().as_millis() as i64),
            }
        }
    }
}
