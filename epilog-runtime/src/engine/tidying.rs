//! Freeing the terms and the kept answers that are of no more use.

use super::caches::Caches;
use super::facts::{FactBase, collect_garbage};

/// Garbage may take this many bytes, and more for each stored fact, which pays for collecting it.
const SLACK: usize = 96 << 10;
const SLACK_FOR_A_FACT: usize = 64;
/// Kept answers may take this many times as much.
const SLACKS_FOR_ANSWERS: usize = 16;
/// Collecting drops the whole views, so there must be this many bytes of garbage for each tuple.
const GARBAGE_FOR_A_TUPLE: usize = 4;

/// How things stood before some changes. If those are taken back, the terms that came with them can go at once.
pub(crate) struct TermCheckpoint {
    terms: usize,
    /// See [`Memo::puts`](super::kept::Memo::puts).
    memo_puts: u64,
    /// Whether any whole view has been worked on since.
    pub(crate) has_derived: bool,
}

impl TermCheckpoint {
    pub(crate) fn new(facts: &mut FactBase, caches: &Caches) -> Self {
        facts.terms.settle();
        Self {
            terms: facts.terms.values().len(),
            memo_puts: caches.workspace.memo.puts(),
            has_derived: false,
        }
    }

    /// Frees the terms that have come since, unless a cache may hold one, and says whether it did. The facts must be
    /// as they were then.
    #[inline]
    pub(crate) fn free_later_terms(self, facts: &mut FactBase, caches: &Caches) -> bool {
        let may_be_in_views = self.has_derived && caches.holds_derived_tuples();
        let are_unused = !may_be_in_views && !caches.workspace.memo.has_any_after(self.memo_puts);
        if are_unused {
            facts.terms.truncate(self.terms);
        }
        are_unused
    }
}

fn slack(facts: &FactBase) -> usize {
    SLACK + SLACK_FOR_A_FACT * facts.len()
}

/// Drops the kept answers if they have come to dwarf the facts.
#[inline]
pub(crate) fn trim_answers(facts: &FactBase, caches: &mut Caches) {
    let memo = &mut caches.workspace.memo;
    if memo.bytes() > SLACKS_FOR_ANSWERS * slack(facts) {
        memo.drop_answers();
    }
}

/// Frees the terms that no fact uses, if there are likely to be many, and says whether it did.
///
/// `live_bytes` is the size that the table of terms had when it was last known to hold no garbage.
#[inline]
pub(crate) fn collect_if_worthwhile(facts: &mut FactBase, caches: &mut Caches, live_bytes: usize) -> bool {
    let garbage = facts.terms.bytes().saturating_sub(2 * live_bytes + slack(facts));
    let is_worthwhile = garbage > 0 && garbage >= GARBAGE_FOR_A_TUPLE * (facts.len() + caches.views.len());
    if is_worthwhile {
        caches.forget_all();
        collect_garbage(facts);
    }
    is_worthwhile
}
