//! Putting off the freeing of outgrown storage while threads work side by side.
//!
//! A set often grows on another thread than the one that allocated it. Freeing it there takes that thread's lock in
//! the system's allocator, and both would spend much of a merge asleep.

use std::cell::RefCell;

use super::Set;

thread_local!(static RETIRED: RefCell<Option<Vec<Set>>> = const { RefCell::new(None) });

/// Does some work, and returns with its result the storage that sets outgrew, to be dropped when threads are idle.
pub(crate) fn retiring<T>(work: impl FnOnce() -> T) -> (T, Vec<Set>) {
    let outer = RETIRED.replace(Some(Vec::new()));
    let result = work();
    (result, RETIRED.replace(outer).unwrap_or_default())
}

impl Set {
    /// Drops it, now or after [`retiring`].
    pub(crate) fn retire(self) {
        if self.bytes() > 0 {
            // While a thread ends, the list may be gone.
            let _ =
                RETIRED.try_with(|retired| retired.borrow_mut().as_mut().map(|retired| retired.push(self)));
        }
    }
}
