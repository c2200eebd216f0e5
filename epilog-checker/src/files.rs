//! The files and folders of `--facts`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use epilog_session::load::{Loader, extension, stem};
use epilog_session::mistake::excerpt;

use crate::failure::Failure;
use crate::progress::{self, ProgressLine};

/// Files in a folder that are plainly not facts.
const NOT_DATA: [&str; 16] = [
    "bak", "doc", "docx", "gz", "html", "ini", "jpg", "jsonl", "md", "ods", "pdf", "png", "tmp", "xls",
    "xlsx", "zip",
];

/// Whether the name is that of a workbook, a document or the like.
pub(crate) fn is_document(path: &Path) -> bool {
    let extension = extension(path);
    NOT_DATA.contains(&extension.as_str()) && !["bak", "tmp"].contains(&extension.as_str())
}

/// What a folder holds, in order, without hidden files and backups.
fn listing(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        !(name.starts_with(['.', '~']) || name.ends_with('~') || name == "Thumbs.db")
    });
    files.sort();
    Ok(files)
}

fn is_data(file: &Path) -> bool {
    !(file.is_dir() || NOT_DATA.contains(&extension(file).as_str()) || stem(file) == "README")
}

/// Whether reading a folder would read this file and others.
pub(crate) fn is_one_of_several(file: &Path, folder: &Path) -> bool {
    let (mut files, real) = (listing(folder).unwrap_or_default(), file.canonicalize().ok());
    files.retain(|file| is_data(file));
    files.len() > 1 && files.iter().any(|other| other.canonicalize().ok() == real)
}

/// Reads the files and folders of `--facts`.
pub(crate) fn load_all(loader: &mut Loader<'_>, paths: &[PathBuf]) -> Result<(), Failure> {
    for path in paths {
        if path.is_dir() { load_folder(loader, path)? } else { load_file(loader, path)? }
    }
    for name in loader.options.header.iter().flatten().filter(|name| !loader.intake.knows(name)) {
        progress::warn(format_args!("`--header` names {}, which is not a relation", excerpt(name)));
    }
    Ok(())
}

fn load_folder(loader: &mut Loader<'_>, folder: &Path) -> Result<(), Failure> {
    let files = listing(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    if files.is_empty() {
        progress::warn(format_args!("{}: the folder holds no files", folder.display()));
    }
    for file in files {
        if is_data(&file) {
            load_file(loader, &file)?;
        } else {
            progress::warn(format_args!("{}: skipped, since it is not a file of facts", file.display()));
        }
    }
    Ok(())
}

fn load_file(loader: &mut Loader<'_>, path: &Path) -> Result<(), Failure> {
    let _progress = ProgressLine::start(format_args!("reading {}", stem(path)));
    Ok(loader.file(path)?)
}
