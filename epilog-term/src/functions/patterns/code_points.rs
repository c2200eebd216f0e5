//! Sets of code points, which is what every literal and class of a pattern becomes.

use std::fmt;
use std::ops::RangeInclusive;

const LAST: u32 = char::MAX as u32;
const LAST_BEFORE_SURROGATES: u32 = 0xd7ff;
const FIRST_AFTER_SURROGATES: u32 = 0xe000;

/// What `\d` matches.
pub const DIGITS: &[RangeInclusive<char>] = &['0'..='9'];
/// What `\w` matches.
pub const WORD: &[RangeInclusive<char>] = &['0'..='9', 'A'..='Z', '_'..='_', 'a'..='z'];
/// What `.` does not match.
pub const LINE_ENDS: &[RangeInclusive<char>] = &['\n'..='\n', '\r'..='\r', '\u{2028}'..='\u{2029}'];
/// What `\s` matches.
pub const SPACE: &[RangeInclusive<char>] = &[
    '\t'..='\r',
    ' '..=' ',
    '\u{a0}'..='\u{a0}',
    '\u{1680}'..='\u{1680}',
    '\u{2000}'..='\u{200a}',
    '\u{2028}'..='\u{2029}',
    '\u{202f}'..='\u{202f}',
    '\u{205f}'..='\u{205f}',
    '\u{3000}'..='\u{3000}',
    '\u{feff}'..='\u{feff}',
];

/// The code points from `low` to `high`.
#[derive(Clone, Copy)]
struct PointRange {
    low: u32,
    high: u32,
}

/// It displays as a class in Rust's syntax.
#[derive(Default)]
pub struct CodePoints {
    /// In order, with no overlap.
    ranges: Vec<PointRange>,
}

impl CodePoints {
    pub fn of(ranges: &[RangeInclusive<char>]) -> Self {
        let mut points = Self::default();
        for range in ranges {
            points.add(PointRange { low: u32::from(*range.start()), high: u32::from(*range.end()) });
        }
        points
    }

    pub fn only(character: char) -> Self {
        Self::of(&[character..=character])
    }

    pub fn add_all(&mut self, other: &Self) {
        for &range in &other.ranges {
            self.add(range);
        }
    }

    /// Adds a range, which swallows those that it overlaps.
    fn add(&mut self, mut new: PointRange) {
        let start = self.ranges.partition_point(|old| old.high < new.low);
        let end = self.ranges.partition_point(|old| old.low <= new.high);
        for old in self.ranges.drain(start..end) {
            new = PointRange { low: new.low.min(old.low), high: new.high.max(old.high) };
        }
        self.ranges.insert(start, new);
    }

    pub fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut next = 0;
        for range in &self.ranges {
            if next < range.low {
                gaps.push(PointRange { low: next, high: range.low - 1 });
            }
            next = range.high + 1;
        }
        if next <= LAST {
            gaps.push(PointRange { low: next, high: LAST });
        }
        Self { ranges: gaps }
    }
}

impl fmt::Display for CodePoints {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("[")?;
        let mut is_empty = true;
        for range in &self.ranges {
            // In Rust's syntax no range may end among the surrogates.
            let before = PointRange { low: range.low, high: range.high.min(LAST_BEFORE_SURROGATES) };
            let after = PointRange { low: range.low.max(FIRST_AFTER_SURROGATES), high: range.high };
            for PointRange { low, high } in [before, after] {
                if low <= high {
                    write!(formatter, r"\x{{{low:x}}}-\x{{{high:x}}}")?;
                    is_empty = false;
                }
            }
        }
        // Nor may a class be written empty.
        formatter.write_str(if is_empty { r"^\s\S]" } else { "]" })
    }
}
