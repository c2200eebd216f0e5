//! The files and folders of `--facts`.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use epilog_session::load::{DataSource, LoadError, Loader};
use epilog_session::{DataPlace, Warning, WarningKind};

use crate::progress::ProgressLine;

/// The extensions of workbooks, documents and the like.
const DOCUMENTS: [&str; 14] =
    ["doc", "docx", "gz", "html", "ini", "jpg", "jsonl", "md", "ods", "pdf", "png", "xls", "xlsx", "zip"];
/// The extensions of copies that other programs leave behind.
const LEFTOVERS: [&str; 2] = ["bak", "tmp"];

/// Whether the name is that of a workbook, a document or the like.
pub(crate) fn is_document(path: &Path) -> bool {
    has_extension(path, &DOCUMENTS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

/// Whether reading a folder would read this file in it.
fn is_data(file: &Path) -> bool {
    let is_readme = file.file_stem().is_some_and(|stem| stem == "README");
    !(file.is_dir() || is_document(file) || has_extension(file, &LEFTOVERS) || is_readme)
}

/// What a folder holds, in order, without hidden files and editors' backups.
fn listing(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_hidden = name.starts_with(['.', '~']) || name.ends_with('~') || name == "Thumbs.db";
        if !is_hidden {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

/// Whether reading a folder would read this file and others.
pub(crate) fn is_one_of_several(file: &Path, folder: &Path) -> bool {
    let Ok(mut files) = listing(folder) else { return false };
    let Ok(real) = file.canonicalize() else { return false };
    files.retain(|file| is_data(file));
    files.len() > 1 && files.iter().any(|other| other.canonicalize().is_ok_and(|other| other == real))
}

/// Reads the files and folders of `--facts`.
pub(crate) fn load_all(mut loader: Loader<'_>, paths: &[PathBuf]) -> Result<(), LoadError> {
    for path in paths {
        if path.is_dir() {
            load_folder(&mut loader, path)?;
        } else {
            load_file(&mut loader, path)?;
        }
    }
    loader.finish();
    Ok(())
}

fn load_folder(loader: &mut Loader<'_>, folder: &Path) -> Result<(), LoadError> {
    let files = listing(folder).map_err(|cause| unreadable(folder, cause))?;
    if files.is_empty() {
        loader.warn(skipped(folder, "the folder holds no files"));
    }
    for file in files {
        if is_data(&file) {
            load_file(loader, &file)?;
        } else {
            loader.warn(skipped(&file, "skipped, since it is not a file of facts"));
        }
    }
    Ok(())
}

fn load_file(loader: &mut Loader<'_>, path: &Path) -> Result<(), LoadError> {
    let stem = path.file_stem().unwrap_or(path.as_os_str());
    let _progress = ProgressLine::start(format_args!("reading {}", stem.display()));
    let file = DataFile::open(path).map_err(|cause| unreadable(path, cause))?;
    loader.read(&file)
}

fn skipped(path: &Path, message: &str) -> Warning {
    Warning::new(WarningKind::SkippedFile, message).at(DataPlace::file(path.to_string_lossy()))
}

fn unreadable(path: &Path, cause: io::Error) -> LoadError {
    LoadError::Unreadable { file: path.display().to_string(), cause }
}

/// An open file or pipe.
struct DataFile {
    name: String,
    /// The threads that split a table take turns at reading it.
    file: Mutex<File>,
    /// A pipe has none.
    size: Option<u64>,
}

impl DataFile {
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let about = file.metadata()?;
        let size = if about.is_file() { Some(about.len()) } else { None };
        Ok(Self { name: path.display().to_string(), file: Mutex::new(file), size })
    }
}

impl DataSource for DataFile {
    fn name(&self) -> &str {
        &self.name
    }

    fn read_all(&self) -> io::Result<Cow<'_, [u8]>> {
        let mut file = self.file.lock().expect("reading does not panic");
        // Parts of it may have been read.
        if self.size.is_some() {
            file.rewind()?;
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Cow::Owned(bytes))
    }

    fn size(&self) -> Option<u64> {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock().expect("reading does not panic");
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(buffer)
    }
}
