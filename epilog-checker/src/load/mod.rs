//! Reading datasets from files.

mod decode;
mod intake;
mod json;
mod options;
mod slips;
mod spelling;
mod table;
#[cfg(test)]
mod tests;
mod uses;

use std::fs;
use std::path::{Path, PathBuf};

use epilog_runtime::Database;
use epilog_runtime::reader::Reader;
pub(crate) use intake::{Intake, Target, predicate_names, wrong_arity};
pub(crate) use json::JsonFacts;
pub(crate) use options::{Decimal, Empty, Options};
pub(crate) use slips::nearest;

use crate::failure::{Failure, excerpt};
use crate::progress::Task;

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

/// The form of a data file, which its name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Epilog,
    Json,
    /// A table, with the separator that its name suggests.
    Table(u8),
}

impl Form {
    pub(crate) fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            "csv" => Self::Table(b','),
            "tsv" => Self::Table(b'\t'),
            "json" => Self::Json,
            _ => Self::Epilog,
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn unreadable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::new(format!("cannot read {}: {error}", path.display()))
}

/// What a folder holds, in order, without hidden files and backups.
fn listing(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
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

/// Reads files into a database.
pub(crate) struct Loader<'a> {
    pub(crate) database: &'a mut dyn Database,
    pub(crate) intake: &'a mut Intake,
    pub(crate) options: &'a Options,
    pub(crate) warn: &'a mut dyn FnMut(String),
}

impl Loader<'_> {
    /// Reads the files and folders of `--facts`.
    pub(crate) fn load_all(&mut self, paths: &[PathBuf]) -> Result<(), Failure> {
        paths.iter().try_for_each(|path| self.load(path))?;
        for name in self.options.header.iter().flatten().filter(|name| !self.intake.knows(name)) {
            (self.warn)(format!("`--header` names {}, which is not a relation", excerpt(name)));
        }
        Ok(())
    }

    /// Reads a file, or the files in a folder.
    fn load(&mut self, path: &Path) -> Result<(), Failure> {
        if !path.is_dir() {
            return self.file(path);
        }
        let files = listing(path).map_err(|error| unreadable(path, &error))?;
        if files.is_empty() {
            (self.warn)(format!("{}: the folder holds no files", path.display()));
        }
        for file in files {
            if is_data(&file) {
                self.file(&file)?;
            } else {
                (self.warn)(format!("{}: skipped, since it is not a file of facts", file.display()));
            }
        }
        Ok(())
    }

    fn file(&mut self, path: &Path) -> Result<(), Failure> {
        let _task = Task::start(format_args!("reading {}", stem(path)), None);
        self.intake.seen = (false, false);
        let streamed = match Form::of(path) {
            Form::Table(separator) => self.plain_table(path, separator)?,
            Form::Epilog | Form::Json => false,
        };
        if !streamed {
            self.bytes(path, &fs::read(path).map_err(|error| unreadable(path, &error))?)?;
        }
        let remark = match self.intake.seen {
            (false, _) => "the file holds no facts",
            (true, false) if !self.database.schema().predicates.is_empty() => {
                "the rules mention none of its facts"
            }
            (true, _) => return Ok(()),
        };
        (self.warn)(format!("{}: {remark}", path.display()));
        Ok(())
    }

    /// Reads the contents of a file of this name.
    pub(crate) fn bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let origin = path.display().to_string();
        let (text, doubt) =
            decode::decode(bytes, self.options.encoding).map_err(|e| format!("{origin}:{e}"))?;
        doubt.into_iter().for_each(|doubt| (self.warn)(format!("{origin}:{doubt}")));
        let form = Form::of(path);
        if let Form::Table(separator) = form {
            return self.any_table(path, &text, separator);
        }
        let text = decode::unix_lines(&text);
        let mut reader = Reader::new(self.database.schema().dialect);
        let result = self.intake.in_bulk(self.database, |intake, database| match form {
            Form::Json => JsonFacts::file(intake, database, &text, &stem(path)),
            _ => intake.read_facts(database, &mut reader, &text),
        });
        let warnings = self.intake.warnings.drain(..).map(|warning| warning.placed(&origin, &text)).collect();
        self.report(&origin, warnings);
        result.map_err(|mistake| {
            let first_line = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
            let hint = match first_line.trim_start() {
                line if form == Form::Json || line.starts_with('%') || line.contains('(') => "",
                line if line.starts_with(['{', '[']) => {
                    "; a file is read as JSON only if its name ends in `.json`"
                }
                line if line.contains([',', ';', '\t']) => {
                    "; a file is read as a table only if it is named RELATION.csv or RELATION.tsv"
                }
                _ => "",
            };
            (mistake.placed(&origin, &text) + hint).into()
        })
    }

    fn report(&mut self, origin: &str, mut warnings: Vec<String>) {
        if warnings.len() > intake::MAX_WARNINGS {
            warnings.truncate(intake::MAX_WARNINGS);
            warnings.push(format!("{origin}: further warnings are not shown"));
        }
        warnings.into_iter().for_each(&mut self.warn);
    }
}
