//! Numbered jobs, shared among threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use epilog_term::Error;
use epilog_term::clock::Moment;

use super::search::{SearchProgress, Watcher};

/// A thread takes more jobs at a time until they last this long.
const SLICE: Duration = Duration::from_millis(10);

/// Runs the jobs below `count`, a range at a time. Whatever the number of threads, the error is that of the
/// first job to fail.
pub(super) fn share(
    count: u64,
    threads: usize,
    watcher: Watcher<'_>,
    work: &(dyn Fn(Range<u64>) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    let queue = Mutex::new(JobQueue { waiting: 0..count, done: 0, failure: None });
    let worker = || {
        let mut size = 1_u64;
        loop {
            let Some(jobs) = lock(&queue).take(size) else { return };
            let start = Moment::now();
            let result = work(jobs.clone());
            let done = lock(&queue).finish(jobs, result);
            watcher(SearchProgress { done, total: Some(count) });
            if start.elapsed() < SLICE {
                size = size.saturating_mul(2);
            }
        }
    };
    on_threads(count.min(threads as u64), &worker);
    match lock(&queue).failure.take() {
        Some(failure) => Err(failure.error),
        None => Ok(()),
    }
}

#[cfg(feature = "threads")]
fn on_threads(threads: u64, worker: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If a thread cannot start, the others do its share.
            std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        }
        worker();
    });
}

#[cfg(not(feature = "threads"))]
fn on_threads(_threads: u64, worker: &(dyn Fn() + Sync)) {
    worker();
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no job panics while it holds a lock")
}

struct JobQueue {
    waiting: Range<u64>,
    done: u64,
    /// The earliest so far.
    failure: Option<JobFailure>,
}

struct JobFailure {
    /// The first job of the range that failed.
    first_job: u64,
    error: Error,
}

impl JobQueue {
    /// At most `size` jobs, unless none is left or one has failed.
    fn take(&mut self, size: u64) -> Option<Range<u64>> {
        if self.failure.is_some() || self.waiting.is_empty() {
            return None;
        }
        let first = self.waiting.start;
        self.waiting.start = first.saturating_add(size).min(self.waiting.end);
        Some(first..self.waiting.start)
    }

    /// Notes how some jobs went, and gives the number done so far.
    fn finish(&mut self, jobs: Range<u64>, result: Result<(), Error>) -> u64 {
        if let Err(error) = result
            && self.failure.as_ref().is_none_or(|known| jobs.start < known.first_job)
        {
            self.failure = Some(JobFailure { first_job: jobs.start, error });
        }
        self.done += jobs.end - jobs.start;
        self.done
    }
}
