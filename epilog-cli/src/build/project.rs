//! The crate of a checker, and the libraries that it links against, written into the cache.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::cache::Cache;

/// One of our crates, as the build script embedded it.
struct Library {
    /// Its name and a hash of its contents, so that different versions never share files.
    folder: &'static str,
    files: &'static [EmbeddedFile],
}

struct EmbeddedFile {
    /// Its path in the crate.
    name: &'static str,
    contents: &'static [u8],
}

include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// The variable that holds a hash of the checker's code. Cargo sees that it has changed, even where the times of
/// files are too coarse to show that the code has.
pub const STAMP: &str = "EPILOG_CHECKER_HASH";

/// Crates that run only for a moment as a checker starts, and are not worth optimising fully.
const COLD: [&str; 6] = ["annotate-snippets", "clap_builder", "epilog-compiler", "jiff", "pest", "petgraph"];

/// A profile of our own, which states everything that matters so that a user's `release` settings do not.
///
/// Link-time optimisation is off: it saves a few percent of the instructions, and makes a build ten times as long.
const PROFILE: &str = r#"
[profile.checker]
inherits = "release"
opt-level = 3
codegen-units = 16
lto = false
panic = "abort"
debug = false
debug-assertions = false
overflow-checks = false
incremental = false
strip = true
"#;

/// Writes the crate whose `main.rs` is `main`, and returns its folder.
pub fn write(cache: &Cache, main: &str) -> io::Result<PathBuf> {
    for library in LIBRARIES {
        let folder = cache.sources().join(library.folder);
        for file in library.files {
            update(&folder.join(file.name), file.contents)?;
        }
    }
    let project = cache.sources().join("checker");
    update(&project.join("Cargo.toml"), manifest().as_bytes())?;
    update(&project.join("Cargo.lock"), LOCK_FILE.as_bytes())?;
    let main = format!("{main}const _: &str = env!(\"{STAMP}\");\n");
    update(&project.join("src/main.rs"), main.as_bytes())?;
    Ok(project)
}

fn manifest() -> String {
    let mut manifest = format!(
        r#"[package]
name = "checker"
version = "0.0.0"
edition = "2024"

[dependencies]
epilog-checker = {{ path = "../{CHECKER_FOLDER}" }}

[workspace]
{PROFILE}"#
    );
    for name in COLD {
        let _ = writeln!(manifest, "package.{name}.opt-level = 1");
    }
    manifest
}

/// Writes a file unless it already holds these bytes, since Cargo rebuilds whatever is newer.
fn update(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}
