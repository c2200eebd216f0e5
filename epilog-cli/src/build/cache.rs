//! The folder in which compiled dependencies are kept between builds.

use std::env;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::cannot;

/// The size past which a cache is trimmed. One set of dependencies takes a small part of it.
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
    /// many, our own crates go, and the others too if that frees little. The next build makes what it needs.
    fn trim(&self, max_bytes: u64) -> io::Result<()> {
        if size(&self.target()) > max_bytes {
            remove(&self.sources(), &|_| true)?;
            let ours =
                |name: &str| ["epilog", "libepilog", "checker-"].iter().any(|ours| name.starts_with(ours));
            remove(&self.target(), &ours)?;
            if size(&self.target()) > max_bytes / 2 {
                remove(&self.target(), &|_| true)?;
            }
        }
        Ok(())
    }
}

/// Removes the files and folders under `folder` that have such a name.
fn remove(folder: &Path, chosen: &dyn Fn(&str) -> bool) -> io::Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match (chosen(&entry.file_name().to_string_lossy()), entry.file_type()?.is_dir()) {
            (true, true) => fs::remove_dir_all(entry.path())?,
            (true, false) => fs::remove_file(entry.path())?,
            (false, true) => remove(&entry.path(), chosen)?,
            (false, false) => {}
        }
    }
    Ok(())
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
    fn a_full_cache_loses_our_crates_first_and_never_a_file_beside_it() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let cache = Cache::lock(folder.path())?;
        let deps = cache.target().join("checker/deps");
        let files =
            [deps.join("libepilog_runtime-1.rlib"), deps.join("libpest-1.rlib"), folder.path().join("notes")];
        fs::create_dir_all(deps)?;
        files.iter().zip([200, 100, 100]).try_for_each(|(file, size)| fs::write(file, vec![0; size]))?;
        for (limit, kept) in [(300, [true; 3]), (299, [false, true, true]), (99, [false, false, true])] {
            cache.trim(limit)?;
            assert_eq!(files.each_ref().map(|file| file.exists()), kept);
        }
        Ok(())
    }
}
