//! Work on files and folders that may be in any state.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Adds what was being done to an error.
pub fn cannot(action: &str, path: &Path) -> impl FnOnce(io::Error) -> io::Error + use<> {
    let action = format!("cannot {action} {}", path.display());
    move |error| io::Error::other(format!("{action}: {error}"))
}

/// Removes whatever is at a path, if anything is. Of a link, only the link goes.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

/// Makes sure of a folder, in place of anything else of that name.
pub fn make_folder(path: &Path) -> io::Result<()> {
    if !path.is_dir() {
        remove(path)?;
        fs::create_dir(path)?;
    }
    Ok(())
}

/// The bytes in the files under a folder, as far as they can be read.
pub fn size(folder: &Path) -> u64 {
    let mut bytes = 0;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if let Ok(found) = entry.metadata() {
            bytes += if found.is_dir() { size(&entry.path()) } else { found.len() };
        }
    }
    bytes
}

/// A file to be written.
pub struct SourceFile<'a> {
    /// Its path in the crate.
    pub name: &'a str,
    pub contents: &'a [u8],
}

/// Makes a folder hold these files and nothing else.
///
/// A file that is already right is left alone, since Cargo rebuilds whatever is newer.
pub fn mirror(folder: &Path, files: &[SourceFile]) -> io::Result<()> {
    let mut missing = files.iter().map(|file| (folder.join(file.name), file.contents)).collect();
    make_folder(folder)?;
    remove_unwanted(folder, &mut missing)?;
    for (path, contents) in missing {
        fs::create_dir_all(path.parent().expect("a file is in a folder"))?;
        fs::write(path, contents)?;
    }
    Ok(())
}

/// Removes what a folder should not hold, and strikes what it rightly holds from `missing`.
fn remove_unwanted(folder: &Path, missing: &mut BTreeMap<PathBuf, &[u8]>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let kind = entry.file_type()?;
        let holds = |wanted: &[u8]| fs::read(&path).is_ok_and(|found| found == wanted);
        match missing.get(&path) {
            Some(wanted) if kind.is_file() && holds(wanted) => {
                missing.remove(&path);
            }
            None if kind.is_dir() && missing.keys().any(|file| file.starts_with(&path)) => {
                remove_unwanted(&path, missing)?;
            }
            _ => remove(&path)?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn a_mirror_mends_what_is_wrong_and_touches_nothing_that_is_right() -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        let names = ["right", "emptied", "now_a_folder", "now_a_file/inner", "absent/inner"];
        fs::write(folder.join("right"), "text")?;
        fs::File::options().write(true).open(folder.join("right"))?.set_modified(SystemTime::UNIX_EPOCH)?;
        fs::create_dir(folder.join("now_a_folder"))?;
        for name in ["emptied", "now_a_file", "stray"] {
            fs::write(folder.join(name), "")?;
        }

        mirror(folder, &names.map(|name| SourceFile { name, contents: b"text" }))?;

        for name in names {
            assert_eq!(fs::read_to_string(folder.join(name))?, "text");
        }
        assert!(!folder.join("stray").exists());
        assert_eq!(fs::metadata(folder.join("right"))?.modified()?, SystemTime::UNIX_EPOCH);
        Ok(())
    }
}
