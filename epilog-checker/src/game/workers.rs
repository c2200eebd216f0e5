//! Numbered jobs, shared among threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use epilog_runtime::Error;

use crate::progress::Task;

/// A thread takes more jobs at a time until they last this long.
const SLICE: Duration = Duration::from_millis(10);

struct Queue {
    waiting: Range<u64>,
    /// The error of the earliest job to fail, after the first job of its range.
    failed: Option<(u64, Error)>,
}

/// Runs the jobs below `count`, a range at a time. Whatever the number of threads, the error is that of the
/// first job to fail.
pub(super) fn share(
    label: &str,
    count: u64,
    threads: usize,
    work: &(dyn Fn(Range<u64>) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    let (task, queue) =
        (Task::start(label, Some(count)), Mutex::new(Queue { waiting: 0..count, failed: None }));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let take = |size: u64| {
        let mut queue = lock();
        let jobs = queue.waiting.start..queue.waiting.start.saturating_add(size).min(count);
        queue.waiting.start = jobs.end;
        (queue.failed.is_none() && !jobs.is_empty()).then_some(jobs)
    };
    let worker = || {
        let mut size = 1_u64;
        while let Some(jobs) = take(size) {
            let start = Instant::now();
            if let Err(error) = work(jobs.clone()) {
                let failed = &mut lock().failed;
                if failed.as_ref().is_none_or(|earlier| jobs.start < earlier.0) {
                    *failed = Some((jobs.start, error));
                }
            }
            task.advance(jobs.end - jobs.start);
            size = if start.elapsed() < SLICE { size.saturating_mul(2) } else { size };
        }
    };
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        (1..count.min(threads as u64)).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, worker)));
        worker();
    });
    lock().failed.take().map_or(Ok(()), |failed| Err(failed.1))
}
