//! Showing how far a build has got.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Prints a line on standard error. A build goes on even if nobody can read it.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// How Cargo came by a crate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    Compiled,
    /// An earlier build compiled it.
    Reused,
}

/// A bar on a terminal. Anywhere else it is one line, and only if the build will be long.
pub struct BuildProgress {
    bar: ProgressBar,
    /// The number of crates, the last of which is the checker.
    crates: u64,
    has_announced_wait: bool,
}

impl BuildProgress {
    pub fn start(crates: u64) -> Self {
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} {elapsed}")
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::new(crates)
            .with_style(style)
            .with_message("Compiling dependencies")
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, crates, has_announced_wait: false }
    }

    /// Counts a crate that is ready.
    pub fn count(&mut self, provenance: Provenance) {
        self.bar.inc(1);
        let has_all_dependencies = self.bar.position() + 1 >= self.crates;
        if has_all_dependencies {
            self.bar.set_message("Compiling the rules");
        } else if provenance == Provenance::Compiled && !self.has_announced_wait {
            self.has_announced_wait = true;
            self.bar.suspend(|| say("Compiling the checker's dependencies; later builds will reuse them"));
        }
    }
}
