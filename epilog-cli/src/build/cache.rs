//! The folder in which compiled dependencies are kept between builds.

use std::env;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::cannot;

/// The size past which a cache is emptied. One set of dependencies takes a small part of it.
const MAX_BYTES: u64 = 1 << 30;

/// The cache for one kind of processor. Only one build at a time holds it.
pub struct Cache {
    root: PathBuf,
    _lock: File,
}

impl Cache {
    /// Opens the cache with this name, after any other build has finished with it.
    pub fn open(name: &str) -> io::Result<Self> {
        let root = std::path::absolute(location()?)?.join(name);
        let cache = Self::lock(&root).map_err(|error| {
            let advice = format!("{error}; set EPILOG_CACHE_DIR to a folder that you can write to");
            cannot("use the cache folder", &root)(io::Error::other(advice))
        })?;
        cache.trim(MAX_BYTES).map_err(cannot("empty the cache folder", &root))?;
        Ok(cache)
    }

    fn lock(root: &Path) -> io::Result<Self> {
        fs::create_dir_all(root)?;
        let lock = File::create(root.join("epilog.lock"))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                let _ = writeln!(io::stderr(), "Waiting for another `epilog build` to finish");
                lock.lock()?;
            }
            other => other.map_err(io::Error::from)?,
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

    /// Other versions of this command, of Rust and of `RUSTFLAGS` each leave a set of files. When they are too
    /// many, all go, and the next build makes the one set that it needs.
    fn trim(&self, max_bytes: u64) -> io::Result<()> {
        let folders = [self.target(), self.sources()];
        if folders.iter().map(|folder| size(folder)).sum::<u64>() > max_bytes {
            folders.iter().filter(|folder| folder.exists()).try_for_each(fs::remove_dir_all)?;
        }
        Ok(())
    }
}

fn size(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let size = |entry: fs::DirEntry| {
        entry.metadata().map_or(0, |found| if found.is_dir() { size(&entry.path()) } else { found.len() })
    };
    entries.map(size).sum()
}

/// `EPILOG_CACHE_DIR`, or else a folder where this system keeps caches.
fn location() -> io::Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let usual = || {
        if cfg!(windows) {
            return variable("LOCALAPPDATA");
        }
        let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        variable("XDG_CACHE_HOME")
            .filter(|folder| folder.is_absolute())
            .or_else(|| Some(env::home_dir()?.join(in_home)))
    };
    let found = variable("EPILOG_CACHE_DIR").or_else(|| Some(usual()?.join("epilog")));
    found.ok_or_else(|| io::Error::other("there is no cache folder; set EPILOG_CACHE_DIR to one"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cache_is_emptied_only_past_its_size() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let cache = Cache::lock(folder.path())?;
        let (ours, theirs) = (cache.target().join("old/library"), folder.path().join("notes"));
        fs::create_dir_all(cache.target().join("old"))?;
        fs::write(&ours, [0; 100])?;
        fs::write(&theirs, [0; 100])?;
        cache.trim(100)?;
        assert!(ours.exists());
        cache.trim(99)?;
        assert!(!ours.exists() && theirs.exists());
        Ok(())
    }
}
