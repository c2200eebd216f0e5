//! Replacing a file in one step: the new contents go to a *draft* beside it, which then takes its name.

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use super::destination::folder_of;
use super::signals::HeldSignals;
use super::{Contents, ownership};

/// Replaces a file, or creates it. It gives a clause for each thing that the old file had and the new one lacks.
///
/// After an error or a signal to stop, the old file is whole and the draft is gone.
pub(super) fn replace(path: &Path, contents: Contents<'_>) -> io::Result<Vec<String>> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    // The name is hidden, so a draft that a kill leaves behind is not read with its folder.
    let draft_path = path.with_file_name(format!(".epilog-{:016x}.tmp", RandomState::new().hash_one(0)));

    let signals = HeldSignals::hold();
    let draft = ownership::create(&draft_path, old.as_ref())?;
    let filled = fill(DraftWriter { draft, signals: &signals }, old.as_ref(), contents);
    let replaced = filled.and_then(|losses| fs::rename(&draft_path, path).map(|()| losses));
    if replaced.is_ok() {
        // This hastens the new name to the disk where the system allows it. The file is whole either way.
        File::open(folder_of(path)).and_then(|folder| folder.sync_all()).ok();
    } else {
        // The error that matters is the first.
        fs::remove_file(&draft_path).ok();
    }
    replaced
}

/// Makes the draft all that the file is to be, on the disk, and closes it.
fn fill(
    mut writer: DraftWriter<'_>,
    old: Option<&Metadata>,
    contents: Contents<'_>,
) -> io::Result<Vec<String>> {
    contents(&mut writer)?;
    // This comes after the writing, which would clear some bits of the mode.
    let losses = match old {
        Some(old) => ownership::hand_over(old, &writer.draft)?,
        None => Vec::new(),
    };
    writer.draft.sync_all()?;
    writer.signals.check()?;
    Ok(losses)
}

/// Writes to a draft until a signal says to stop.
struct DraftWriter<'a> {
    draft: File,
    signals: &'a HeldSignals,
}

impl Write for DraftWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.signals.check()?;
        self.draft.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}
