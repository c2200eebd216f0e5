//! `batch`: requests and replies as JSON Lines.
//!
//! Each thread takes a piece of the input, replies to it, and waits for its turn to write. A piece holds only
//! lines that have arrived, so replies never wait for more input, and memory does not grow with their number.

mod input;
mod request;
mod worker;

use std::collections::HashSet;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use input::{Input, MAX_PIECE, Piece, decoded};
pub(crate) use worker::Worker;

use crate::failure::{Failure, Outcome, Verdict};
use crate::progress::{self, Task};
use crate::session::Session;

/// Pieces are sized to take about this long: long enough to pay for the turns, short enough to share out evenly.
const PIECE_TIME: Duration = Duration::from_millis(2);
/// More threads start once one has been busy for this long.
const WORTH_THREADS: Duration = Duration::from_millis(10);
/// How many different warnings a batch gives.
const MAX_WARNINGS: usize = 100;

struct Batch<R, W> {
    input: Mutex<Input<R>>,
    output: Mutex<Output<W>>,
    turn: Condvar,
    task: Task,
}

struct Output<W> {
    sink: W,
    /// The line whose reply comes next.
    line: u64,
    warned: HashSet<String>,
    /// Why all threads must stop.
    failure: Option<Failure>,
}

pub(crate) fn run(session: &mut Session) -> Outcome {
    let watched = io::stdin().is_terminal() || io::stdout().is_terminal();
    let batch = Batch {
        input: Mutex::new(Input::new(decoded(io::stdin()))),
        output: Mutex::new(Output { sink: io::stdout(), line: 1, warned: HashSet::new(), failure: None }),
        turn: Condvar::new(),
        task: if watched { Task::hidden() } else { Task::start("requests", None) },
    };
    // A profile is that of one database.
    let mut helpers = if session.options.profile { 0 } else { session.threads() - 1 };
    thread::scope(|scope| {
        batch.work(Worker::new(session), |worker, busy| {
            if helpers > 0 && busy > WORTH_THREADS && lock(&batch.input).is_waiting() {
                let forks: Vec<_> =
                    (0..std::mem::take(&mut helpers)).map(|_| worker.session().fork()).collect();
                for mut fork in forks {
                    let batch = &batch;
                    let work = move || batch.work(Worker::new(&mut fork), |_, _| {});
                    // If the system has no more threads to give, those that there are do the work.
                    let _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work);
                }
            }
        });
    });
    let failure = lock(&batch.output).failure.take();
    failure.map_or(Ok(Verdict::Yes), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<R: Read, W: Write> Batch<R, W> {
    /// Replies to pieces until none is left. `after_piece` is told how long this thread has been busy.
    fn work(&self, mut worker: Worker<'_>, mut after_piece: impl FnMut(&Worker<'_>, Duration)) {
        let _guard = StopOnPanic(self);
        let (mut piece, mut size, mut busy) = (Piece::default(), 1, Duration::ZERO);
        loop {
            let taken = lock(&self.input).take(size, &mut piece);
            match taken {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => return self.stop(Failure::new(format!("cannot read the requests: {error}"))),
            }
            let start = Instant::now();
            worker.reply_to_all(&piece.lines, piece.first);
            let time = start.elapsed();
            size = if time < PIECE_TIME { MAX_PIECE.min(2 * size.max(piece.lines.len())) } else { size / 2 };
            busy += time;
            if !self.send(&piece, &mut worker) {
                return;
            }
            after_piece(&worker, busy);
        }
    }

    /// Writes the replies to a piece in their turn, and says whether to go on.
    fn send(&self, piece: &Piece, worker: &mut Worker<'_>) -> bool {
        let early = |output: &mut Output<W>| output.line != piece.first && output.failure.is_none();
        let mut output =
            self.turn.wait_while(lock(&self.output), early).unwrap_or_else(PoisonError::into_inner);
        if output.failure.is_none() {
            worker.warnings.drain(..).for_each(|(line, warning)| output.warn(line, warning));
            let written = output.sink.write_all(worker.replies.as_bytes()).and_then(|()| output.sink.flush());
            (output.line, output.failure) = (piece.end, written.err().map(Failure::from));
        }
        worker.replies.clear();
        self.task.advance(piece.end - piece.first);
        self.turn.notify_all();
        output.failure.is_none()
    }
}

impl<R, W> Batch<R, W> {
    fn stop(&self, failure: Failure) {
        lock(&self.output).failure.get_or_insert(failure);
        self.turn.notify_all();
    }
}

impl<W> Output<W> {
    fn warn(&mut self, line: u64, warning: String) {
        if self.warned.len() < MAX_WARNINGS && !self.warned.contains(&warning) {
            progress::warn(format_args!("request on line {line}: {warning}"));
            self.warned.insert(warning);
            if self.warned.len() == MAX_WARNINGS {
                progress::warn("further warnings are not shown");
            }
        }
    }
}

/// Keeps the other threads from waiting for ever on one that has panicked.
struct StopOnPanic<'a, R, W>(&'a Batch<R, W>);

impl<R, W> Drop for StopOnPanic<'_, R, W> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(Failure::new("a thread failed"));
        }
    }
}
