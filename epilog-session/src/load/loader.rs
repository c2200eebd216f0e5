//! Reading one file after another into a database.

use epilog_term::Database;
use epilog_term::reader::Reader;
use epilog_term::text::{describe, find_control, unix_lines};

use super::decode::decode;
use super::doubts::Twins;
use super::error::LoadError;
use super::intake::{Harvest, Intake, MAX_WARNINGS, TextSighting};
use super::json::JsonFacts;
use super::options::LoadOptions;
use super::source::{DataSource, FileForm, stem};
use super::table::TableReader;
use crate::mistake::excerpt;
use crate::warning::{DataPlace, Warning, WarningKind};

/// Reads files into a database. After the last, call [`Loader::finish`].
pub struct Loader<'a> {
    database: &'a mut dyn Database,
    intake: &'a mut Intake,
    options: &'a LoadOptions,
    warn: &'a mut dyn FnMut(Warning),
    twins: Twins,
}

impl<'a> Loader<'a> {
    /// `intake` must be that of the database. `warn` is given the warnings about each file as soon as it is read.
    pub(crate) fn new(
        database: &'a mut dyn Database,
        intake: &'a mut Intake,
        options: &'a LoadOptions,
        warn: &'a mut dyn FnMut(Warning),
    ) -> Self {
        Self { database, intake, options, warn, twins: Twins::default() }
    }

    /// Passes on a warning of the host's, such as one about a file that it skipped.
    pub fn warn(&mut self, warning: Warning) {
        (self.warn)(warning);
    }

    /// Adds the facts of a file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is not facts of the program. Some of its facts may have been added.
    pub fn read(&mut self, source: &dyn DataSource) -> Result<(), LoadError> {
        self.twins.begin_file(source.name());
        self.intake.clear_warnings();
        let mut warnings = Vec::new();
        let harvest = self.read_source(source, &mut warnings);
        if warnings.len() > MAX_WARNINGS {
            let kind = warnings[MAX_WARNINGS].kind;
            warnings.truncate(MAX_WARNINGS);
            warnings.push(
                Warning::new(kind, "further warnings are not shown").at(DataPlace::file(source.name())),
            );
        }
        for warning in warnings {
            self.warn(warning);
        }
        let has_predicates = !self.database.schema().predicates.is_empty();
        let remark = match harvest? {
            Harvest::NoFacts => "the file holds no facts",
            Harvest::OnlyUnmentioned if has_predicates => "the rules mention none of its facts",
            Harvest::OnlyUnmentioned | Harvest::Mentioned => return Ok(()),
        };
        self.warn(Warning::new(WarningKind::SkippedFile, remark).at(DataPlace::file(source.name())));
        Ok(())
    }

    /// Warns of what shows only in all the files together.
    pub fn finish(mut self) {
        for warning in self.twins.warnings(self.database, &self.intake.expectations) {
            self.warn(warning);
        }
        for name in self.options.header.iter().flatten() {
            if !self.intake.knows(name) {
                let message = format!("`--header` names {}, which is not a relation", excerpt(name));
                self.warn(Warning::new(WarningKind::Relation, message));
            }
        }
    }

    fn read_source(
        &mut self,
        source: &dyn DataSource,
        warnings: &mut Vec<Warning>,
    ) -> Result<Harvest, LoadError> {
        let file = source.name();
        let form = FileForm::of(file);
        if let FileForm::Table { usual_separator } = form
            && let Some(harvest) = self.table_reader(file, warnings).stream(source, usual_separator)?
        {
            return Ok(harvest);
        }
        let bytes = source.read_all().map_err(|cause| LoadError::Unreadable { file: file.into(), cause })?;
        let decoded = decode(file, &bytes, self.options.encoding)?;
        warnings.extend(decoded.doubt);
        match form {
            FileForm::Table { usual_separator } => {
                self.table_reader(file, warnings).read(&decoded.text, usual_separator)
            }
            FileForm::Epilog | FileForm::Json => {
                self.read_text(file, form, &unix_lines(&decoded.text), warnings)
            }
        }
    }

    fn table_reader<'t>(&'t mut self, file: &'t str, warnings: &'t mut Vec<Warning>) -> TableReader<'t> {
        let Self { database, intake, options, twins, .. } = self;
        TableReader { file, database: &mut **database, intake, options, twins, warnings }
    }

    /// Reads Epilog facts or JSON.
    fn read_text(
        &mut self,
        file: &str,
        form: FileForm,
        text: &str,
        warnings: &mut Vec<Warning>,
    ) -> Result<Harvest, LoadError> {
        self.intake.begin_file(self.database.schema());
        let outcome = if form == FileForm::Json {
            JsonFacts::file(self.intake, self.database, text, stem(file))
        } else {
            let mut reader = Reader::new(self.database.schema().dialect);
            self.intake.read_facts(self.database, &mut reader, text)
        };
        let facts = self.intake.end_file(self.database);
        warnings.extend(self.intake.take_warnings(&|offset| DataPlace::in_text(file, text, offset)));
        if let Err(mistake) = outcome {
            let hint = if form == FileForm::Json { "" } else { hint_at_other_form(text) };
            return Err(LoadError::invalid(
                DataPlace::in_text(file, text, mistake.offset),
                mistake.message + hint,
            ));
        }
        // Only a string can take a control character into a fact, and in JSON it must be written as an escape.
        if form == FileForm::Epilog
            && facts.has_new_strings
            && let Some((offset, control)) = find_control(text)
        {
            let message = format!("there is {} here, so the file may be damaged", describe(control));
            warnings.push(
                Warning::new(WarningKind::Encoding, message).at(DataPlace::in_text(file, text, offset)),
            );
        }
        self.note_sightings(&facts.sightings, text);
        Ok(facts.harvest)
    }

    fn note_sightings(&mut self, sightings: &[TextSighting], text: &str) {
        let mut line = 1;
        let mut counted_to = 0;
        for sighting in sightings {
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted_to..sighting.offset]).count();
            counted_to = sighting.offset;
            self.twins.note(sighting.value, line);
        }
    }
}

/// The end of the message about a file that failed as Epilog facts, if it looks like another form.
fn hint_at_other_form(text: &str) -> &'static str {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let Some(first_line) = lines.next() else { return "" };
    if first_line.starts_with(['{', '[']) {
        let has_value_a_line = first_line.ends_with(['}', ']']) && lines.next().is_some();
        return if has_value_a_line {
            "; JSON Lines cannot be read, so put the rows in one array, in a file whose name ends in `.json`"
        } else {
            "; a file is read as JSON only if its name ends in `.json`"
        };
    }
    let is_like_facts = first_line.starts_with('%') || first_line.contains('(');
    if !is_like_facts && first_line.contains([',', ';', '\t']) {
        return "; a file is read as a table only if it is named RELATION.csv or RELATION.tsv";
    }
    ""
}
