//! The crate of a checker, and the libraries that it links against, written into the cache.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::PathBuf;

use super::cache::Cache;
use super::files::{self, SourceFile};
use super::profile;

/// One of our crates, as the build script embedded it.
struct Library {
    /// Its name and a hash of its contents, so that different versions never share files.
    folder: &'static str,
    files: &'static [SourceFile<'static>],
}

// Defines `LIBRARIES`, `CHECKER_FOLDER` and `LOCK_FILE`.
include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// The variable through which a checker's code reads its own [hash](Project::hash). Cargo sees that it has changed,
/// even where the times of files are too coarse to show that the code has.
pub const HASH_VARIABLE: &str = "EPILOG_CHECKER_HASH";

/// The crate of a checker.
pub struct Project {
    pub folder: PathBuf,
    /// A hash of its code.
    pub hash: u64,
}

/// Writes the crate whose `main.rs` is `main`.
pub fn write(cache: &Cache, main: &str) -> io::Result<Project> {
    files::make_folder(&cache.sources())?;
    for library in LIBRARIES {
        files::mirror(&cache.sources().join(library.folder), library.files)?;
    }
    let folder = cache.sources().join("checker");
    let manifest = manifest();
    let main = format!("{main}const _: &str = env!(\"{HASH_VARIABLE}\");\n");
    let sources = [
        SourceFile { name: "Cargo.toml", contents: manifest.as_bytes() },
        SourceFile { name: "Cargo.lock", contents: LOCK_FILE.as_bytes() },
        SourceFile { name: "src/main.rs", contents: main.as_bytes() },
    ];
    files::mirror(&folder, &sources)?;
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&main);
    Ok(Project { folder, hash })
}

fn manifest() -> String {
    let profile = profile::section();
    format!(
        r#"[package]
name = "checker"
version = "0.0.0"
edition = "2024"

[dependencies]
epilog-checker = {{ path = "../{CHECKER_FOLDER}" }}

[workspace]

{profile}"#
    )
}
