//! `epilog build`: a small crate in the user's cache folder, compiled by Cargo.

mod cache;
mod cargo;
mod progress;
mod project;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use cache::Cache;
use cargo::Cargo;

/// Adds what was being done to an error.
fn cannot(action: &str, path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    let action = format!("cannot {action} {}", path.display());
    move |error| io::Error::other(format!("{action}: {error}"))
}

/// Refuses an output that could not be written or would destroy something, before the time is spent.
pub fn check_output(output: &Path, rules: &[PathBuf]) -> io::Result<()> {
    let folder = output.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let is_rules =
        |output: PathBuf| rules.iter().any(|file| file.canonicalize().is_ok_and(|file| file == output));
    let reason = if output.exists() && !output.is_file() {
        "it is not a file; give the checker's own name"
    } else if output.canonicalize().is_ok_and(is_rules) {
        "it is one of the rule files"
    } else if !folder.is_dir() {
        "its folder does not exist"
    } else {
        return Ok(());
    };
    Err(cannot("write the checker to", output)(io::Error::other(reason)))
}

/// Compiles `main` against the checker library, and puts the executable at `output`.
pub fn build(main: &str, output: &Path, native: bool) -> io::Result<()> {
    let cache = Cache::open(if native { "native" } else { "portable" })?;
    let project = project::write(&cache, main).map_err(cannot("write to the cache folder", cache.root()))?;
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(main);
    let cargo = Cargo { project, target: cache.target(), native, hash };
    let executable = cargo.build(cargo.fetch()?)?;
    install(&executable, output).map_err(cannot("write the checker to", output))
}

/// Replaces `output` in one step, which also works while an older checker of that name is running.
fn install(executable: &Path, output: &Path) -> io::Result<()> {
    let partial = output.with_file_name(format!(".epilog-{}.partial", std::process::id()));
    fs::copy(executable, &partial).and_then(|_| fs::rename(&partial, output)).inspect_err(|_| {
        let _ = fs::remove_file(&partial);
    })
}
