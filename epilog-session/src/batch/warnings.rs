//! The warnings of a batch, in which a million requests may have the same slip.

use std::collections::HashSet;

use crate::warning::Warning;

/// How many different warnings a batch gives.
const MOST_WARNINGS: usize = 100;

/// A warning that a request drew.
#[derive(Clone, Debug)]
pub struct LineWarning {
    /// The number of the request's line.
    pub line: u64,
    /// The warning.
    pub warning: Warning,
}

/// Lets each warning through once, and only so many of them.
#[derive(Default)]
pub struct FirstWarnings {
    given: HashSet<String>,
}

impl FirstWarnings {
    /// Empties a list of warnings, and gives the text of those that are to be shown.
    pub fn sift(&mut self, warnings: &mut Vec<LineWarning>) -> Vec<String> {
        let mut shown = Vec::new();
        for LineWarning { line, warning } in warnings.drain(..) {
            let message = warning.message;
            if self.given.len() == MOST_WARNINGS || self.given.contains(&message) {
                continue;
            }
            shown.push(format!("request on line {line}: {message}"));
            self.given.insert(message);
            if self.given.len() == MOST_WARNINGS {
                shown.push("further warnings are not shown".into());
            }
        }
        shown
    }
}
