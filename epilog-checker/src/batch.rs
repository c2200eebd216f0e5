//! `batch`: the threads that carry lines of JSON between the standard streams and the session.
//!
//! Each thread takes a block of the input, replies to it, and waits for its turn to write. A block holds only
//! lines that have arrived, so replies never wait for more input, and memory does not grow with their number.

use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use epilog_session::batch::{BlockReplies, FirstWarnings, LineBlock, MAX_BLOCK, RequestLines, Responder};

use crate::console::Console;
use crate::failure::{CommandResult, Failure, Verdict};
use crate::progress::{self, ProgressLine};

/// Blocks are sized to take about this long: long enough to pay for the turns, short enough to share out evenly.
const BLOCK_TIME: Duration = Duration::from_millis(2);
/// More threads start once one has been busy for this long.
const WORTH_THREADS: Duration = Duration::from_millis(10);
/// As much as a main thread has, so that a request runs alike on any.
const THREAD_STACK: usize = 8 << 20;

/// What the threads share.
struct Pipeline {
    input: Mutex<RequestLines>,
    output: Mutex<OutputTurn>,
    /// Notified whenever `output` changes.
    turn_passed: Condvar,
    progress: ProgressLine,
}

/// Whose turn it is to write.
struct OutputTurn {
    /// The line whose reply comes next.
    next_line: u64,
    warnings: FirstWarnings,
    /// Why all threads must stop.
    failure: Option<Failure>,
}

pub(crate) fn run(console: &mut Console) -> CommandResult {
    let is_conversation = io::stdin().is_terminal() || io::stdout().is_terminal();
    let pipeline = Pipeline {
        input: Mutex::new(RequestLines::new(Box::new(io::stdin()))),
        output: Mutex::new(OutputTurn { next_line: 1, warnings: FirstWarnings::default(), failure: None }),
        turn_passed: Condvar::new(),
        progress: if is_conversation { ProgressLine::hidden() } else { ProgressLine::start("requests") },
    };
    // A profile is that of one database.
    let helpers = if console.options.profile { 0 } else { console.options.thread_count() - 1 };
    thread::scope(|scope| pipeline.work(Responder::new(&mut console.session), helpers, scope));
    match lock(&pipeline.output).failure.take() {
        Some(failure) => Err(failure),
        None => Ok(Verdict::Yes),
    }
}

/// A thread that panics stops the others through `StopOnPanic`, so they may still take its locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pipeline {
    /// Replies to blocks until none is left. If the work proves long, it starts this many more threads.
    fn work<'s>(&'s self, mut responder: Responder<'_>, mut helpers: usize, scope: &'s Scope<'s, '_>) {
        let _guard = StopOnPanic(self);
        let mut block = LineBlock::default();
        let mut replies = BlockReplies::default();
        let mut block_size = 1;
        let mut busy = Duration::ZERO;
        while self.take(block_size, &mut block) {
            let start = Instant::now();
            responder.reply_to_block(&block, &mut replies);
            let time = start.elapsed();
            block_size = if time < BLOCK_TIME {
                MAX_BLOCK.min(2 * block_size.max(block.size()))
            } else {
                block_size / 2
            };
            busy += time;
            if !self.send(&block, &mut replies) {
                return;
            }
            if helpers > 0 && busy > WORTH_THREADS && lock(&self.input).has_backlog() {
                self.start_helpers(&mut responder, helpers, scope);
                helpers = 0;
            }
        }
    }

    fn start_helpers<'s>(&'s self, responder: &mut Responder<'_>, count: usize, scope: &'s Scope<'s, '_>) {
        for _ in 0..count {
            let mut session = responder.fork_session();
            let work = move || self.work(Responder::new(&mut session), 0, scope);
            if thread::Builder::new().stack_size(THREAD_STACK).spawn_scoped(scope, work).is_err() {
                // The system has no more threads to give, so those that there are do the work.
                return;
            }
        }
    }

    /// Refills a block, and says whether to go on.
    fn take(&self, size: usize, block: &mut LineBlock) -> bool {
        let taken = lock(&self.input).take(size, block);
        taken.unwrap_or_else(|error| {
            self.stop(Failure::new(format!("cannot read the requests: {error}")));
            false
        })
    }

    /// Writes the replies to a block in their turn, and says whether to go on.
    fn send(&self, block: &LineBlock, replies: &mut BlockReplies) -> bool {
        let lines = block.numbers();
        let is_early = |output: &mut OutputTurn| output.next_line != lines.start && output.failure.is_none();
        let waited = self.turn_passed.wait_while(lock(&self.output), is_early);
        let mut output = waited.unwrap_or_else(PoisonError::into_inner);
        if output.failure.is_none() {
            for warning in output.warnings.sift(&mut replies.warnings) {
                progress::warn(warning);
            }
            output.failure = write_now(&replies.lines).err().map(Failure::from);
            output.next_line = lines.end;
        }
        replies.lines.clear();
        self.progress.advance(lines.end - lines.start);
        self.turn_passed.notify_all();
        output.failure.is_none()
    }

    fn stop(&self, failure: Failure) {
        lock(&self.output).failure.get_or_insert(failure);
        self.turn_passed.notify_all();
    }
}

fn write_now(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()
}

/// Keeps the other threads from waiting for ever on one that has panicked.
struct StopOnPanic<'a>(&'a Pipeline);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        let Self(pipeline) = self;
        if thread::panicking() {
            pipeline.stop(Failure::new("a thread failed"));
        }
    }
}
