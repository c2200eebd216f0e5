//! Showing how far a build has got.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar on a terminal. Anywhere else it is one line, and only if the build will be long.
pub struct Progress {
    bar: ProgressBar,
    /// How many crates Cargo had to compile.
    compiled: usize,
}

impl Progress {
    pub fn say(line: &str) {
        let _ = writeln!(io::stderr(), "{line}");
    }

    /// Starts a build of this many crates, the last of which is the checker.
    pub fn start(crates: u64) -> Self {
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} {elapsed}");
        let bar = ProgressBar::new(crates)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
            .with_message("Compiling dependencies")
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, compiled: 0 }
    }

    /// Counts a crate, which is `fresh` if an earlier build compiled it.
    pub fn compiled(&mut self, fresh: bool) {
        self.bar.inc(1);
        let done = self.bar.length().is_some_and(|crates| self.bar.position() + 1 >= crates);
        if done {
            self.bar.set_message("Compiling the rules");
        }
        self.compiled += usize::from(!fresh);
        if !fresh && !done && self.compiled == 1 {
            self.bar
                .suspend(|| Self::say("Compiling the checker's dependencies; later builds will reuse them"));
        }
    }
}
