//! Getting help from rayon's pool without running its other tasks.
//!
//! Rayon's own `join`, `scope` and parallel iterators are not safe under a lock, in three ways. A pool thread that waits
//! in one takes up another task, which may want the lock that this very thread holds. A thread that helps may take up
//! such a task too, and block with its share unfinished. And a thread outside the pool waits for a pool thread to be
//! free, when all may be waiting for its lock.
//!
//! So here the caller works itself and makes an offer to the pool. It never waits for an offer to be taken up, only for
//! the helpers that are already at work, and it sleeps while it does.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

type Work<'a> = &'a (dyn Fn() + Sync);

/// Work that threads of the pool may join in.
struct Offer {
    /// The work, until the offer is withdrawn. A helper holds the read lock for as long as it helps.
    work: RwLock<Option<Work<'static>>>,
    /// What the first helper to panic did so with.
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Offer {
    fn help(&self) {
        // The lock is refused only while the offer is being withdrawn.
        let Ok(open) = self.work.try_read() else { return };
        let Some(work) = *open else { return };
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(work)) {
            self.panic.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(payload);
        }
    }
}

/// Withdraws an offer when it is dropped, which waits for the helpers that are at work.
struct Withdrawal<'a>(&'a Offer);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        *self.0.work.write().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

/// The number of threads in the current pool.
pub(super) fn size() -> usize {
    rayon_core::current_num_threads()
}

/// Runs `work` on this thread, and meanwhile on up to `helpers` threads of the current pool, if they are free.
///
/// Any one run must be able to do all there is. This returns when every run has ended, and panics if one did.
#[allow(unsafe_code)]
pub(super) fn run_with_helpers(helpers: usize, work: Work<'_>) {
    // SAFETY: only the lifetime changes. Helpers find the reference only in the offer, and use it only under its read
    // lock. `withdrawal` takes it out under the write lock before this function returns or unwinds, and so before the
    // true lifetime ends.
    let lent = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
    let offer = Arc::new(Offer { work: RwLock::new(Some(lent)), panic: Mutex::new(None) });
    let withdrawal = Withdrawal(&offer);
    for _ in 0..helpers {
        let offer = Arc::clone(&offer);
        rayon_core::spawn(move || offer.help());
    }
    work();
    drop(withdrawal);
    let helpers_panic = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(payload) = helpers_panic {
        panic::resume_unwind(payload);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::thread;

    use rayon_core::{ThreadPool, ThreadPoolBuilder};

    use super::*;

    fn pool(threads: usize) -> ThreadPool {
        ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
    }

    #[test]
    fn every_free_thread_helps_and_is_waited_for() {
        let all_here = Barrier::new(4);
        let ended = AtomicUsize::new(0);
        pool(4).install(|| {
            run_with_helpers(size() - 1, &|| {
                all_here.wait();
                ended.fetch_add(1, Ordering::Relaxed);
            });
        });
        assert_eq!(ended.into_inner(), 4);
    }

    #[test]
    fn with_no_free_thread_the_caller_works_alone() {
        let runs = AtomicUsize::new(0);
        let pool = pool(1);
        pool.install(|| {
            run_with_helpers(3, &|| {
                runs.fetch_add(1, Ordering::Relaxed);
            });
        });
        // The pool's thread comes to the withdrawn offers before it comes to this.
        pool.install(|| assert_eq!(runs.load(Ordering::Relaxed), 1));
    }

    #[test]
    #[should_panic = "in a helper"]
    fn the_panic_of_a_helper_reaches_the_caller() {
        let both_here = Barrier::new(2);
        pool(2).install(|| {
            let caller = thread::current().id();
            run_with_helpers(1, &|| {
                both_here.wait();
                assert!(thread::current().id() == caller, "in a helper");
            });
        });
    }
}
