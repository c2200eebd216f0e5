//! Standard error: messages, and a line of progress when it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use epilog_session::game::SearchProgress;

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(200);
const ERASE: &str = "\r\x1b[K";

/// Whether a line of progress is on the screen.
static SHOWING: Mutex<bool> = Mutex::new(false);

/// Erases the line of progress. None is drawn while the guard lives.
fn erase() -> MutexGuard<'static, bool> {
    let mut showing = SHOWING.lock().unwrap_or_else(PoisonError::into_inner);
    if *showing {
        write(ERASE);
        *showing = false;
    }
    showing
}

fn write(text: &str) {
    // There is nowhere left to report that standard error failed.
    io::stderr().write_all(text.as_bytes()).ok();
}

/// Writes a line to standard error.
pub fn say(message: impl Display) {
    let _screen = erase();
    write(&format!("{message}\n"));
}

/// Writes an error to standard error.
pub fn error(message: &str) {
    // A mistake in a query comes with its own label.
    let label = if message.starts_with("error[") { "" } else { "error: " };
    say(format_args!("{label}{message}"));
}

/// Writes a warning to standard error.
pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Work whose progress shows on a terminal until it is dropped.
pub(crate) struct ProgressLine {
    steps: Arc<StepCounts>,
    painter: Option<Painter>,
}

#[derive(Default)]
struct StepCounts {
    done: AtomicU64,
    /// It is 0 while it is not known.
    total: AtomicU64,
}

/// The thread that draws a line of progress.
struct Painter {
    /// The thread ends when this is dropped.
    keep_going: Sender<()>,
    thread: JoinHandle<()>,
}

impl ProgressLine {
    /// Starts the work with this label.
    pub(crate) fn start(label: impl Display) -> Self {
        let mut line = Self::hidden();
        let can_redraw =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        if can_redraw {
            line.painter = Painter::start(label.to_string(), Arc::clone(&line.steps));
        }
        line
    }

    /// Work that shows nothing.
    pub(crate) fn hidden() -> Self {
        Self { steps: Arc::default(), painter: None }
    }

    /// Counts more steps as done.
    pub(crate) fn advance(&self, steps: u64) {
        self.steps.done.fetch_add(steps, Ordering::Relaxed);
    }

    /// Follows the progress of a search.
    pub(crate) fn follow(&self, progress: SearchProgress) {
        self.steps.done.fetch_max(progress.done, Ordering::Relaxed);
        self.steps.total.store(progress.total.unwrap_or(0), Ordering::Relaxed);
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if let Some(Painter { keep_going, thread }) = self.painter.take() {
            drop(keep_going);
            thread.join().expect("drawing the progress does not panic");
        }
    }
}

impl Painter {
    /// If no thread can be had, the work goes on unseen.
    fn start(label: String, steps: Arc<StepCounts>) -> Option<Self> {
        let (keep_going, told_to_stop) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || paint(&label, &steps, &told_to_stop)).ok()?;
        Some(Self { keep_going, thread })
    }
}

fn paint(label: &str, steps: &StepCounts, told_to_stop: &Receiver<()>) {
    // A line that wraps cannot be erased.
    let label: String = label.chars().filter(|character| !character.is_control()).take(50).collect();
    let start = Instant::now();
    let mut wait = PATIENCE;
    while told_to_stop.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let line = steps.describe(&label, start.elapsed());
        let mut showing = erase();
        write(&line);
        *showing = true;
        wait = REDRAW;
    }
    drop(erase());
}

impl StepCounts {
    fn describe(&self, label: &str, elapsed: Duration) -> String {
        let done = self.done.load(Ordering::Relaxed);
        let total = self.total.load(Ordering::Relaxed);
        let seconds = elapsed.as_secs_f64();
        match (done, total) {
            (0, _) => format!("{label}: {seconds:.0} s"),
            (_, 0) => format!("{label}: {done}, {seconds:.0} s"),
            _ => format!("{label}: {:.0}%, {seconds:.0} s", 100.0 * done as f64 / total as f64),
        }
    }
}
