//! Where a call's rules, or an aggregate's subgoals, put their answers.

use crate::Value;
use crate::engine::halt::{Flow, Halt};
use crate::relation::Rows;

/// The number of new rows between two looks at the memory that they take.
const ROWS_BETWEEN_CHECKS: usize = 1 << 12;

/// Distinct rows, up to a limit on their number and one on their memory.
#[derive(Default)]
pub struct Out {
    pub(crate) rows: Rows,
    /// How many rows are enough.
    pub(crate) limit: usize,
    max_bytes: usize,
}

impl Out {
    #[inline]
    pub(crate) fn new(width: usize, limit: usize, max_bytes: usize) -> Self {
        Self { rows: Rows::new(width), limit, max_bytes }
    }

    /// Adds an answer. It halts the rule when no more are wanted.
    #[inline(never)]
    pub fn add<const N: usize>(&mut self, row: &[Value; N]) -> Flow {
        match self.rows.insert_among_few(row) {
            Some(is_new) => self.go_on_after(is_new),
            None => self.add_row(row),
        }
    }

    /// As [`Out::add`], for a row whose width is known only at run time.
    #[inline(never)]
    pub(crate) fn add_row(&mut self, row: &[Value]) -> Flow {
        let is_new = self.insert(row)?;
        self.go_on_after(is_new)
    }

    #[inline(always)]
    fn go_on_after(&self, was_new: bool) -> Flow {
        if was_new && self.rows.len() >= self.limit { Err(Halt::Enough) } else { Ok(()) }
    }

    /// Adds a row whatever the limit on their number, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, row: &[Value]) -> Result<bool, Halt> {
        let is_new = self.rows.insert(row);
        let is_due = is_new && self.rows.len().is_multiple_of(ROWS_BETWEEN_CHECKS);
        // Growing may double the memory before the next look.
        if is_due && self.rows.bytes() > self.max_bytes / 2 { Err(Halt::Full) } else { Ok(is_new) }
    }

    /// The rows so far, laid end to end.
    pub fn values(&self) -> &[Value] {
        self.rows.values()
    }

    /// The rows so far.
    #[inline]
    pub fn rows(&self) -> &Rows {
        &self.rows
    }
}
