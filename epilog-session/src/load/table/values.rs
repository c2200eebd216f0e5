//! What reading a table gives.

use epilog_term::Value;

use crate::load::intake::MAX_WARNINGS;
use crate::warning::{Warning, WarningKind};

/// The rows of a table as values.
pub(super) struct TableValues {
    pub(super) arity: usize,
    /// The rows, end to end.
    pub(super) values: Vec<Value>,
    /// The line of each row. Rows past the end of this list follow on consecutive lines.
    pub(super) lines: Vec<usize>,
}

impl TableValues {
    pub(super) fn line(&self, row: usize) -> usize {
        let known = row.min(self.lines.len() - 1);
        self.lines[known] + (row - known)
    }

    /// The line on which each of these values first stands, if it does.
    pub(super) fn first_lines(&self, wanted: &[Value]) -> Vec<Option<usize>> {
        // New terms have neighbouring numbers, so one pass finds them all. Small integers are sought singly.
        let indices = || wanted.iter().filter(|value| value.as_small().is_none()).map(|value| value.index());
        let lowest = indices().min().unwrap_or(0);
        let span = indices().max().map_or(0, |highest| highest + 1 - lowest);
        let mut first_places = vec![None; span];
        let mut missing = span;
        for (place, value) in self.values.iter().enumerate() {
            if missing == 0 {
                break;
            }
            if let Some(first @ None) = first_places.get_mut(value.index().wrapping_sub(lowest)) {
                *first = Some(place);
                missing -= 1;
            }
        }
        let first_line = |&value: &Value| {
            let place = match value.as_small() {
                Some(_) => self.values.iter().position(|&found| found == value),
                None => first_places[value.index() - lowest],
            };
            place.map(|place| self.line(place / self.arity))
        };
        wanted.iter().map(first_line).collect()
    }
}

/// A warning about a line of a table.
pub(super) struct LineDoubt {
    pub(super) line: usize,
    pub(super) warning: Warning,
}

/// The warnings about a table, of which only so many are kept.
#[derive(Default)]
pub(super) struct TableDoubts {
    pub(super) found: Vec<LineDoubt>,
}

impl TableDoubts {
    pub(super) fn add(&mut self, line: usize, warning: Warning) {
        if self.found.len() <= MAX_WARNINGS {
            self.found.push(LineDoubt { line, warning });
        }
    }

    pub(super) fn say(&mut self, line: usize, kind: WarningKind, message: impl Into<String>) {
        self.add(line, Warning::new(kind, message));
    }
}
