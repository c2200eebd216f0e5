//! The folder in which compiled dependencies are kept between builds.

use std::fs::{self, File, TryLockError};
use std::path::{self, Path, PathBuf};
use std::{env, io};

use super::files::{self, cannot};
use super::progress::say;

/// The size past which a cache is trimmed. One set of dependencies takes a small part of it.
const MAX_BYTES: u64 = 1 << 30;

/// How Cargo's names for the files of our own crates begin.
const OUR_PREFIXES: [&str; 3] = ["epilog", "libepilog", "checker-"];

/// The cache for one kind of processor. Only one build at a time holds it.
pub struct Cache {
    root: PathBuf,
    _lock: File,
}

impl Cache {
    /// Opens the cache with this name, after any other build has finished with it.
    pub fn open(name: &str) -> io::Result<Self> {
        let root = path::absolute(location()?)?.join(name);
        let cache = Self::lock(&root).map_err(|error| {
            let advice = format!("{error}; set EPILOG_CACHE_DIR to a folder that you can write to");
            cannot("use the cache folder", &root)(io::Error::other(advice))
        })?;
        cache.trim(MAX_BYTES).map_err(|error| cache.cannot_empty(&error))?;
        Ok(cache)
    }

    fn lock(root: &Path) -> io::Result<Self> {
        fs::create_dir_all(root)?;
        let path = root.join("epilog.lock");
        if path.is_dir() {
            files::remove(&path)?;
        }
        let lock = File::create(path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                say("Waiting for another `epilog build` to finish");
                lock.lock()?;
            }
            Err(TryLockError::Error(error)) => return Err(error),
        }
        Ok(Self { root: root.to_owned(), _lock: lock })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where our crates are unpacked.
    pub fn sources(&self) -> PathBuf {
        self.root.join("epilog-sources")
    }

    /// Cargo's target folder.
    pub fn target(&self) -> PathBuf {
        self.root.join("epilog-target")
    }

    /// Where the target folder waits while a build is tried without it.
    fn suspect_target(&self) -> PathBuf {
        self.root.join("epilog-target-suspect")
    }

    pub fn empty_target(&self) -> io::Result<()> {
        files::remove(&self.target()).map_err(|error| self.cannot_empty(&error))
    }

    /// Runs a build with an empty target folder, which replaces the old one if the build succeeds.
    ///
    /// If it fails, the old one was not to blame and comes back. So a missing linker, say, does not cost the cache.
    pub fn try_with_empty_target<T>(&self, build: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let cannot_empty = |error| self.cannot_empty(&error);
        fs::rename(self.target(), self.suspect_target()).map_err(cannot_empty)?;
        let outcome = build();
        if outcome.is_ok() {
            files::remove(&self.suspect_target()).map_err(cannot_empty)?;
        } else {
            self.empty_target()?;
            fs::rename(self.suspect_target(), self.target()).map_err(cannot_empty)?;
        }
        outcome
    }

    /// Other versions of this command, of Rust and of `RUSTFLAGS` each leave a set of files. When they are too
    /// many, our own crates go, and the others too if that frees little. The next build makes what it needs.
    fn trim(&self, max_bytes: u64) -> io::Result<()> {
        // An interrupted build may have left it.
        files::remove(&self.suspect_target())?;
        if files::size(&self.target()) <= max_bytes {
            return Ok(());
        }
        files::remove(&self.sources())?;
        remove_our_crates(&self.target())?;
        if files::size(&self.target()) > max_bytes / 2 {
            files::remove(&self.target())?;
        }
        Ok(())
    }

    fn cannot_empty(&self, error: &io::Error) -> io::Error {
        let advice = format!("{error}; it is safe to delete the folder yourself");
        cannot("empty the cache folder", &self.root)(io::Error::other(advice))
    }
}

fn remove_our_crates(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        let is_ours = OUR_PREFIXES.iter().any(|prefix| name.to_string_lossy().starts_with(prefix));
        if is_ours {
            files::remove(&entry.path())?;
        } else if entry.file_type()?.is_dir() {
            remove_our_crates(&entry.path())?;
        }
    }
    Ok(())
}

/// `EPILOG_CACHE_DIR`, or else a folder where this system keeps caches.
fn location() -> io::Result<PathBuf> {
    if let Some(chosen) = path_in("EPILOG_CACHE_DIR") {
        return Ok(chosen);
    }
    match system_caches() {
        Some(caches) => Ok(caches.join("epilog")),
        None => Err(io::Error::other("there is no cache folder; set EPILOG_CACHE_DIR to one")),
    }
}

fn system_caches() -> Option<PathBuf> {
    if cfg!(windows) {
        return path_in("LOCALAPPDATA");
    }
    // Its specification says to ignore a relative path.
    if let Some(folder) = path_in("XDG_CACHE_HOME").filter(|folder| folder.is_absolute()) {
        return Some(folder);
    }
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    Some(env::home_dir()?.join(in_home))
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_loses_our_crates_first_and_never_a_file_beside_it() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let cache = Cache::lock(folder.path())?;
        let deps = cache.target().join("checker/deps");
        let files =
            [deps.join("libepilog_runtime-1.rlib"), deps.join("libpest-1.rlib"), folder.path().join("notes")];
        fs::create_dir_all(deps)?;
        for (file, size) in files.iter().zip([200, 100, 100]) {
            fs::write(file, vec![0; size])?;
        }
        for (limit, kept) in [(300, [true; 3]), (299, [false, true, true]), (99, [false, false, true])] {
            cache.trim(limit)?;
            assert_eq!(files.each_ref().map(|file| file.exists()), kept);
        }
        Ok(())
    }
}
