//! The last answers of each call within one query.
//!
//! Rules about one claim ask the same few things again and again. Those calls are too cheap for the memo, which
//! allocates and must follow changes; this does neither.

use crate::Value;
use crate::relation::Rows;

/// The most values in a key, and in all the answers.
const KEY: usize = 4;
const ANSWERS: usize = Rows::INLINE;

#[derive(Clone, Copy, Default)]
struct Entry {
    query: u64,
    key: [Value; KEY],
    values: [Value; ANSWERS],
    len: u32,
    complete: bool,
}

#[derive(Default)]
pub(super) struct Recent {
    /// One for each call.
    entries: Vec<Entry>,
    queries: u64,
    /// The number of the query in progress. It is zero while relations may change.
    query: u64,
}

impl Recent {
    /// Forgets everything, as a query starts in a program of this many calls.
    #[inline]
    pub(super) fn start(&mut self, calls: usize) {
        if self.entries.len() < calls {
            self.entries.resize(calls, Entry { query: u64::MAX, ..Entry::default() });
        }
        self.queries += 1;
        self.query = self.queries;
    }

    /// Keeps nothing until the next start.
    pub(super) fn suspend(&mut self) {
        self.query = 0;
    }

    /// The answers for a key, if they are all there or at least `limit`.
    #[inline(always)]
    pub(super) fn get(&self, call: usize, key: &[Value], width: usize, limit: usize) -> Option<Rows> {
        let entry = self.entries.get(call).filter(|entry| entry.query == self.query)?;
        let fits = entry.key.iter().zip(key).all(|(old, new)| old == new);
        (fits && (entry.complete || entry.len as usize >= limit))
            .then(|| Rows::inline(width, entry.len as usize, entry.values))
    }

    #[inline(always)]
    pub(super) fn put(&mut self, call: usize, key: &[Value], answers: &Rows, complete: bool) {
        let values = answers.values();
        if self.query != 0 && key.len() <= KEY && values.len() <= ANSWERS {
            let entry = &mut self.entries[call];
            (entry.query, entry.len, entry.complete) = (self.query, answers.len() as u32, complete);
            entry.key = std::array::from_fn(|at| key.get(at).copied().unwrap_or_default());
            entry.values = std::array::from_fn(|at| values.get(at).copied().unwrap_or_default());
        }
    }
}
