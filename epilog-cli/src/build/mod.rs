//! `epilog build`: a small crate in the user's cache folder, compiled by Cargo.

mod cache;
mod cargo;
mod checksums;
mod environment;
mod files;
mod output;
mod profile;
mod progress;
mod project;

use std::io;
use std::path::{Path, PathBuf};

use cache::Cache;
use cargo::Cargo;
pub use cargo::Tuning;
use checksums::Checksums;
use files::cannot;
pub use output::check_output;
use progress::say;

/// Compiles `main` against the checker library, and puts the executable at `output`.
pub fn build(main: &str, output: &Path, tuning: Tuning) -> io::Result<()> {
    let cache = Cache::open(tuning.name())?;
    let project = project::write(&cache, main).map_err(cannot("write to the cache folder", cache.root()))?;
    let cargo = Cargo::new(project, cache.target(), tuning)?;
    let executable = compile(&cache, &cargo)?;
    output::install(&executable, output)
}

/// Runs Cargo, and runs it again on an empty target folder if the one from earlier builds may be damaged.
///
/// Damage can make Cargo fail in any way, so every failure is suspect.
fn compile(cache: &Cache, cargo: &Cargo) -> io::Result<PathBuf> {
    let is_first_build = !Checksums::exist(&cache.target());
    if is_first_build {
        // Nothing in it can be told from a damaged file.
        cache.empty_target()?;
    }
    let crates = cargo.fetch()?;
    let attempt = cargo.build(crates);
    if attempt.is_ok() || is_first_build {
        return attempt;
    }
    say("The build cache may be damaged; trying again with an empty one");
    cache.try_with_empty_target(|| cargo.build(crates))
}
