//! The last answers of each call within one query.
//!
//! Rules about one claim ask the same few things again and again. Those calls are too cheap for the memo, which
//! allocates and must follow changes; this does neither.

use epilog_term::shapes::CallId;

use crate::Value;
use crate::engine::kept::Completeness;
use crate::relation::Rows;

/// The most values in a key.
const KEY_VALUES: usize = 4;
/// The most values in all the answers for a key.
const ANSWER_VALUES: usize = Rows::INLINE;

/// Stands for the time between queries, when relations may change. No entry has it.
const NO_QUERY: u64 = 0;
/// Marks an entry that was never written. No query has it.
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy, Default)]
struct RecentEntry {
    /// The number of the query that wrote it. So a new query need not clear anything.
    query: u64,
    key: [Value; KEY_VALUES],
    answers: [Value; ANSWER_VALUES],
    len: u32,
    completeness: Completeness,
}

/// For each call, one key and its few answers.
#[derive(Default)]
pub(crate) struct RecentAnswers {
    /// By call. A workspace that has never started a query has none.
    entries: Vec<RecentEntry>,
    queries_so_far: u64,
    /// The number of the query in progress, or [`NO_QUERY`].
    query: u64,
}

impl RecentAnswers {
    /// Forgets everything, as a query starts in a program of this many calls.
    #[inline]
    pub(crate) fn start(&mut self, calls: usize) {
        if self.entries.len() < calls {
            self.entries.resize(calls, RecentEntry { query: NEVER, ..RecentEntry::default() });
        }
        self.queries_so_far += 1;
        self.query = self.queries_so_far;
    }

    /// Keeps nothing until the next start.
    #[inline]
    pub(crate) fn suspend(&mut self) {
        self.query = NO_QUERY;
    }

    /// The answers for a key, if they are all there or at least `limit`.
    #[inline(always)]
    pub(crate) fn get(&self, call: CallId, key: &[Value], width: usize, limit: usize) -> Option<Rows> {
        let entry = self.entries.get(call.index()).filter(|entry| entry.query == self.query)?;
        let len = entry.len as usize;
        let has_key = entry.key.iter().zip(key).all(|(old, new)| old == new);
        (has_key && entry.completeness.suffices(len, limit)).then(|| Rows::inline(width, len, entry.answers))
    }

    /// Keeps the answers for a key, if both are small.
    #[inline(always)]
    pub(crate) fn put(&mut self, call: CallId, key: &[Value], answers: &Rows, completeness: Completeness) {
        let fits = key.len() <= KEY_VALUES && answers.values().len() <= ANSWER_VALUES;
        if self.query != NO_QUERY && fits {
            self.entries[call.index()] = RecentEntry {
                query: self.query,
                key: padded(key),
                answers: padded(answers.values()),
                len: answers.len() as u32,
                completeness,
            };
        }
    }
}

/// Some values and then padding. A copy of fixed length beats a call to `memcpy`.
#[inline(always)]
fn padded<const N: usize>(values: &[Value]) -> [Value; N] {
    std::array::from_fn(|place| values.get(place).copied().unwrap_or_default())
}
