//! The recursive calls that running rules have asked for, and that no agenda has taken on yet.

use epilog_term::shapes::CallId;

use crate::Value;

/// A pending call without its values. Its key and its saved variables follow those of the call before.
struct PendingHeader<Rest> {
    call: CallId,
    key_len: usize,
    saved_len: usize,
    rest: Option<Rest>,
}

/// A recursive call that a rule has asked for.
pub(crate) struct PendingCall<'a, Rest> {
    pub(crate) call: CallId,
    pub(crate) key: &'a [Value],
    /// The variables that the rest of the rule needs.
    pub(crate) saved: &'a [Value],
    /// The rest of the rule. Without one it is a *tail call*, whose answers are the caller's own.
    pub(crate) rest: Option<Rest>,
}

/// A place in a list of pending calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PendingMark {
    calls: usize,
    values: usize,
}

/// A stack of pending calls. Whoever runs rules marks its end first, and afterwards owns all that lies past the mark.
///
/// `Rest` stands for the rest of a rule.
pub(crate) struct PendingCalls<Rest> {
    headers: Vec<PendingHeader<Rest>>,
    values: Vec<Value>,
}

impl<Rest> Default for PendingCalls<Rest> {
    fn default() -> Self {
        Self { headers: Vec::new(), values: Vec::new() }
    }
}

impl<Rest: Copy> PendingCalls<Rest> {
    #[inline]
    pub(crate) fn push(&mut self, call: CallId, key: &[Value], saved: &[Value], rest: Option<Rest>) {
        self.headers.push(PendingHeader { call, key_len: key.len(), saved_len: saved.len(), rest });
        self.values.extend_from_slice(key);
        self.values.extend_from_slice(saved);
    }

    /// The end of the list.
    #[inline]
    pub(crate) fn mark(&self) -> PendingMark {
        PendingMark { calls: self.headers.len(), values: self.values.len() }
    }

    /// The number of calls past a mark.
    #[inline]
    pub(crate) fn count_after(&self, mark: PendingMark) -> usize {
        self.headers.len() - mark.calls
    }

    /// The call at a place, unless that is the end. It moves the place on to the next.
    #[inline]
    pub(crate) fn next(&self, cursor: &mut PendingMark) -> Option<PendingCall<'_, Rest>> {
        let &PendingHeader { call, key_len, saved_len, rest } = self.headers.get(cursor.calls)?;
        let (key, saved) = self.values[cursor.values..][..key_len + saved_len].split_at(key_len);
        cursor.calls += 1;
        cursor.values += key_len + saved_len;
        Some(PendingCall { call, key, saved, rest })
    }

    /// Drops the calls past a mark.
    #[inline]
    pub(crate) fn rewind(&mut self, mark: PendingMark) {
        self.headers.truncate(mark.calls);
        self.values.truncate(mark.values);
    }
}
