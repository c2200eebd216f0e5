//! The ways of evaluating that tests force, since their small data would never call for them.

use crate::Settings;

/// What [`Settings::strategy`] forces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForcedStrategy {
    /// The engine chooses by the sizes and the work at hand.
    Nothing,
    /// Compute whole views, and follow every change.
    Whole,
    /// Answer by calls, and remember every answer.
    Calls,
    /// As `Whole`, with the last join order of each rule, and threads for the smallest work.
    Threads,
    /// Try the whole view after the first few steps of each recursive call.
    Impatient,
}

impl ForcedStrategy {
    pub(crate) fn of(settings: &Settings) -> Self {
        match settings.strategy {
            1 => Self::Whole,
            2 => Self::Calls,
            3 => Self::Threads,
            4 => Self::Impatient,
            _ => Self::Nothing,
        }
    }

    /// Whether whole views and their upkeep are used even where they do not pay.
    #[inline]
    pub(crate) fn insists_on_whole(self) -> bool {
        matches!(self, Self::Whole | Self::Threads)
    }
}
