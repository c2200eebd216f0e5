//! Putting off the freeing of outgrown storage while threads work side by side.
//!
//! A set often grows on another thread than the one that allocated it. Freeing it there takes that thread's lock in
//! the system's allocator, and both would spend much of a merge asleep.

use std::cell::RefCell;

use super::Set;

thread_local! {
    /// What this thread has retired, while it is inside [`retiring`].
    static RETIRED: RefCell<Option<Vec<Set>>> = const { RefCell::new(None) };
}

/// Does some work, and returns with its result the storage that sets outgrew, to be dropped when threads are idle.
pub(crate) fn retiring<T>(work: impl FnOnce() -> T) -> (T, Vec<Set>) {
    let outer = RETIRED.replace(Some(Vec::new()));
    let result = work();
    let retired = RETIRED.replace(outer).expect("the list stays until the work is done");
    (result, retired)
}

impl Set {
    /// Drops it: after [`retiring`] if that is under way, and otherwise at once.
    pub(super) fn retire(self) {
        if self.is_inline() {
            return;
        }
        let keep = |retired: &RefCell<Option<Vec<Set>>>| {
            if let Some(retired) = &mut *retired.borrow_mut() {
                retired.push(self);
            }
        };
        // While a thread ends, its list may be gone. The set is then dropped with the closure.
        RETIRED.try_with(keep).ok();
    }
}
