//! Where the solver finds its facts.

mod copier;
mod dataset;
mod oracle;
mod relation;

use epilog_term::PredicateId;
use epilog_term::{Terms, Value};

pub(crate) use copier::Copier;
pub(crate) use dataset::Dataset;
pub(crate) use oracle::Oracle;

use crate::Result;

/// Rows of one arity, laid end to end. They are counted apart, since a row may have no arguments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub count: usize,
    pub cells: smallvec::SmallVec<[Value; 4]>,
}

impl Rows {
    pub fn push(&mut self, row: &[Value]) {
        self.count += 1;
        self.cells.extend_from_slice(row);
    }

    pub fn get(&self, n: usize, arity: usize) -> &[Value] {
        &self.cells[n * arity..][..arity]
    }

    pub fn iter(&self, arity: usize) -> impl Iterator<Item = &[Value]> {
        (0..self.count).map(move |n| self.get(n, arity))
    }
}

/// A supply of facts.
pub(crate) trait Source {
    fn terms(&self) -> &Terms;

    /// The facts that match a pattern, whether stored or written among the rules. One may come twice.
    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Rows;

    /// Up to `limit` distinct answers that match a pattern, or nothing if the solver must work them out.
    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Rows>>;
}
