//! How far apart some values lie, which decides whether they can index an array.

use crate::Value;

/// The least and the greatest of some values, in the order of their bits.
#[derive(Clone, Copy)]
pub(super) struct ValueRange {
    pub(super) least: u32,
    pub(super) greatest: u32,
}

impl ValueRange {
    /// The range of no values. Every range covers it.
    pub(super) const EMPTY: Self = Self { least: u32::MAX, greatest: 0 };

    #[inline]
    pub(super) fn of(values: impl Iterator<Item = Value>) -> Self {
        values.fold(Self::EMPTY, Self::with)
    }

    #[inline]
    pub(super) fn of_slice(values: &[Value]) -> Self {
        Self::of(values.iter().copied())
    }

    /// The range with one more value.
    #[inline]
    pub(super) fn with(self, Value(bits): Value) -> Self {
        Self { least: self.least.min(bits), greatest: self.greatest.max(bits) }
    }

    /// The smallest range that covers both.
    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.least > self.greatest
    }

    #[inline]
    pub(super) fn covers(self, other: Self) -> bool {
        self.least <= other.least && other.greatest <= self.greatest
    }

    /// The greatest less the least.
    #[inline]
    pub(super) fn span(self) -> usize {
        debug_assert!(!self.is_empty(), "only a range with values has a span");
        (self.greatest - self.least) as usize
    }
}
