//! What the name of a saved dataset stands for.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A longer chain of links is a circle, which the system then reports.
const MOST_LINKS: usize = 40;

pub(super) enum SaveDestination {
    /// A device, a pipe, or a file that a process has open. It can only be written to, after what it has had.
    Stream(File),
    /// An ordinary file, which need not exist. It is replaced. This is its own path, not that of a link to it.
    File(PathBuf),
}

impl SaveDestination {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        for name in chain_of_links(path) {
            if let Some(stream) = open_descriptor(&name) {
                return stream.map(Self::Stream);
            }
        }
        match fs::metadata(path) {
            Ok(about) if !about.is_file() => File::options().write(true).open(path).map(Self::Stream),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => Ok(Self::File(through_links(path))),
        }
    }
}

/// A path, and each that it leads to as a symbolic link.
fn chain_of_links(path: &Path) -> Vec<PathBuf> {
    let mut chain = Vec::new();
    let mut current = path.to_path_buf();
    while chain.len() < MOST_LINKS
        && let Ok(target) = fs::read_link(&current)
    {
        let next = folder_of(&current).join(target);
        chain.push(current);
        current = next;
    }
    chain.push(current);
    chain
}

/// The file that a link leads to, which need not exist.
pub(super) fn through_links(path: &Path) -> PathBuf {
    chain_of_links(path).pop().expect("a chain has at least its start")
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The open file behind a name such as `/dev/fd/1`, if this is one. Whoever opened it may have written there, and
/// may go on to, so it must be neither replaced nor emptied.
#[cfg(unix)]
fn open_descriptor(name: &Path) -> Option<io::Result<File>> {
    let number = name.file_name()?.to_str()?.parse().ok()?;
    let folder = folder_of(name).canonicalize().ok()?;
    let own_folders = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    if own_folders.iter().any(|own| Path::new(own).canonicalize().is_ok_and(|own| own == folder)) {
        // Opening the name would give a second place in the file, and later output would overwrite the dataset.
        return Some(duplicate(number));
    }
    let is_of_other_process = folder.starts_with("/proc") && folder.ends_with("fd");
    is_of_other_process.then(|| File::options().append(true).open(name))
}

#[cfg(not(unix))]
fn open_descriptor(_name: &Path) -> Option<io::Result<File>> {
    None
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no safe way to a descriptor from its number")]
fn duplicate(descriptor: std::os::fd::RawFd) -> io::Result<File> {
    // SAFETY: `dup` takes any number, and touches no memory.
    let copy = unsafe { libc::dup(descriptor) };
    if copy < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the copy is open, and nothing else owns it.
    Ok(unsafe { std::os::fd::FromRawFd::from_raw_fd(copy) })
}
