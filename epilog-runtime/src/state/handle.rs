//! A state's hold on its engine.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Database;
use crate::engine::Engine;

/// An engine that belongs to one state, and that the state's unread answers keep alive.
///
/// A state has one set of caches, so the threads that share it take turns under a lock. That is safe among the tasks
/// of a thread pool too, since the holder never takes up another task: see [`Threads`](crate::threads::Threads).
#[derive(Clone)]
pub(super) struct EngineHandle(Arc<Mutex<Engine>>);

impl EngineHandle {
    pub(super) fn new(mut engine: Engine) -> Self {
        engine.expects_changes = true;
        Self(Arc::new(Mutex::new(engine)))
    }

    /// Waits for the engine.
    pub(super) fn lock(&self) -> MutexGuard<'_, Engine> {
        // A user's iterator may panic in `State::extend`, which leaves the engine as it was.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_unread_answers(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Waits for the engine, and readies it for a query.
    pub(super) fn lock_to_read(&self) -> MutexGuard<'_, Engine> {
        let mut engine = self.lock();
        // Unread answers hold values from this table of terms, and tidying would renumber them.
        engine.has_unread_answers = self.has_unread_answers();
        if !engine.has_unread_answers {
            engine.tidy();
        }
        engine
    }

    /// Readies the engine for a change. If there are unread answers, they keep it as it is, and this goes on with a copy.
    pub(super) fn lock_to_write(&mut self) -> MutexGuard<'_, Engine> {
        if self.has_unread_answers() {
            *self = self.copy();
        }
        let mut engine = self.lock();
        engine.has_unread_answers = false;
        engine
    }

    /// A handle to a new engine with the same facts and settings.
    pub(super) fn copy(&self) -> Self {
        Self::new(self.lock().copy())
    }

    pub(super) fn has_same_facts(&self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        // Locking in the order of the addresses keeps two comparisons from waiting on each other.
        let is_in_order = Arc::as_ptr(&self.0) < Arc::as_ptr(&other.0);
        let [first, second] = if is_in_order { [self, other] } else { [other, self] };
        first.lock().has_same_facts(&second.lock())
    }
}
