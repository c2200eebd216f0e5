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
use std::path::Path;

use epilog_runtime::Database;
use epilog_runtime::reader::Reader;
pub use intake::{Intake, Target, predicate_names, wrong_arity};
pub use json::JsonFacts;
pub use options::{Decimal, Empty, Options, encoding, separator};
pub use slips::nearest;

/// The form of a data file, which its name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Epilog,
    Json,
    /// A table, with the separator that its name suggests.
    Table(u8),
}

impl Form {
    pub fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            "csv" => Self::Table(b','),
            "tsv" => Self::Table(b'\t'),
            "json" => Self::Json,
            _ => Self::Epilog,
        }
    }
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Reads files into a database.
pub struct Loader<'a> {
    pub database: &'a mut dyn Database,
    pub intake: &'a mut Intake,
    pub options: &'a Options,
    pub warn: &'a mut dyn FnMut(String),
}

impl Loader<'_> {
    /// Reads a file.
    pub fn file(&mut self, path: &Path) -> Result<(), String> {
        self.intake.seen = (false, false);
        let streamed = match Form::of(path) {
            Form::Table(separator) => self.plain_table(path, separator)?,
            Form::Epilog | Form::Json => false,
        };
        if !streamed {
            self.bytes(
                path,
                &fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?,
            )?;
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
    pub fn bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<(), String> {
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
            mistake.placed(&origin, &text) + hint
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
