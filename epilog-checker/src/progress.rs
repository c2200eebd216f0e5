//! Standard error: messages, and a line of progress when it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(200);
const ERASE: &str = "\r\x1b[K";

/// Whether a line of progress is on the screen.
static SHOWING: Mutex<bool> = Mutex::new(false);

/// Erases the line of progress. None is drawn while the guard lives.
fn erase() -> MutexGuard<'static, bool> {
    let mut showing = SHOWING.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *showing) {
        write(ERASE);
    }
    showing
}

fn write(text: &str) {
    // There is nowhere left to report that standard error failed.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes a line to standard error.
pub(crate) fn say(message: impl Display) {
    let _screen = erase();
    write(&format!("{message}\n"));
}

/// Writes an error to standard error.
pub(crate) fn error(message: &str) {
    // A mistake in a query comes with its own label.
    say(format_args!("{}{message}", if message.starts_with("error[") { "" } else { "error: " }));
}

/// Writes a warning to standard error.
pub(crate) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Work whose progress shows on a terminal until it is dropped.
pub(crate) struct Task {
    done: Arc<AtomicU64>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Task {
    /// Starts a task of `total` steps, if their number is known.
    pub(crate) fn start(label: impl Display, total: Option<u64>) -> Self {
        let mut task = Self::hidden();
        if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb") {
            let (label, done) = (label.to_string(), Arc::clone(&task.done));
            let (stop, stopped) = mpsc::channel();
            let painter = thread::Builder::new().spawn(move || {
                let (start, mut wait) = (Instant::now(), PATIENCE);
                while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    let line = describe(&label, done.load(Ordering::Relaxed), total, start.elapsed());
                    let mut showing = erase();
                    write(&line);
                    (*showing, wait) = (true, REDRAW);
                }
                drop(erase());
            });
            task.painter = painter.ok().map(|painter| (stop, painter));
        }
        task
    }

    /// A task that shows nothing.
    pub(crate) fn hidden() -> Self {
        Self { done: Arc::default(), painter: None }
    }

    /// Counts more steps as done.
    pub(crate) fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Ordering::Relaxed);
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

fn describe(label: &str, done: u64, total: Option<u64>, elapsed: Duration) -> String {
    // A line that wraps cannot be erased.
    let label: String = label.chars().filter(|character| !character.is_control()).take(50).collect();
    let seconds = elapsed.as_secs_f64();
    match total {
        Some(total) if done > 0 => {
            format!("{label}: {:.0}%, {seconds:.0} s", 100.0 * done as f64 / total.max(done) as f64)
        }
        None if done > 0 => format!("{label}: {done}, {seconds:.0} s"),
        _ => format!("{label}: {seconds:.0} s"),
    }
}
