//! Giving a new file the owner, the group and the permissions of the one that it replaces.

use std::fs::{File, Metadata};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

/// Creates a draft. One that is to replace a file is private until it gets that file's permissions.
pub(super) fn create(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if old.is_some() {
        #[cfg(unix)]
        options.mode(0o600);
    }
    options.open(path)
}

/// Gives a draft what the old file had, and says in a clause each what it could not.
#[cfg(unix)]
pub(super) fn hand_over(old: &Metadata, draft: &File) -> io::Result<Vec<String>> {
    let new = draft.metadata()?;
    let mut losses = Vec::new();
    let mut mode = old.mode() & 0o7777;

    // A user may give a file to any group that they are in. Only an administrator may give it to another owner.
    if new.gid() != old.gid() && fchown(draft, None, Some(old.gid())).is_err() {
        mode = without_group(mode);
        losses.push(format!(
            "it could not be given back to the group {}; its new group has only the rights that everyone has",
            old.gid()
        ));
    }
    if new.uid() != old.uid() && fchown(draft, Some(old.uid()), None).is_err() {
        mode &= !SET_USER_ID;
        losses.push(format!("it could not be given back to the user {}, and is now yours", old.uid()));
    }
    // Some file systems have one mode for all files, and refuse to set it.
    if new.mode() & 0o7777 != mode {
        draft.set_permissions(PermissionsExt::from_mode(mode))?;
    }
    if old.nlink() > 1 {
        losses.push("its other names (hard links) still have the old facts".into());
    }
    Ok(losses)
}

#[cfg(not(unix))]
pub(super) fn hand_over(old: &Metadata, draft: &File) -> io::Result<Vec<String>> {
    draft.set_permissions(old.permissions())?;
    Ok(Vec::new())
}

#[cfg(unix)]
const SET_USER_ID: u32 = 0o4000;

/// A mode under which the group may do only what everyone may, since its rights were meant for another group.
#[cfg(unix)]
fn without_group(mode: u32) -> u32 {
    const GROUP_RIGHTS_AND_ID: u32 = 0o2070;
    let rights_of_everyone = mode & 0o007;
    (mode & !GROUP_RIGHTS_AND_ID) | (rights_of_everyone << 3)
}
