//! From a table's file to its facts and its warnings.

use std::borrow::Cow;

use epilog_term::text::unix_lines;
use epilog_term::{Database, PredicateId, Text, Value};

use super::careful::CarefulTable;
use super::header::declared_keys;
use super::layout::TableLayout;
use super::plain_rows::RowSplitter;
use super::review::TableReview;
use super::rows::TableError;
use super::signs::doubt_in_characters;
use super::streamed::{FileHead, StreamedTable};
use super::values::{TableDoubts, TableValues};
use crate::load::doubts::{DataColumn, MAX_SIGHTINGS, TermFinding, Twins, may_have_twin};
use crate::load::error::LoadError;
use crate::load::intake::{Harvest, Intake, MAX_WARNINGS};
use crate::load::options::{FirstRow, LoadOptions};
use crate::load::source::{DataSource, stem};
use crate::load::spelling::column_key;
use crate::load::targets::FactTarget;
use crate::warning::{DataPlace, Warning, WarningKind};

/// Reads one table into a database.
pub(in crate::load) struct TableReader<'a> {
    pub(in crate::load) file: &'a str,
    pub(in crate::load) database: &'a mut dyn Database,
    pub(in crate::load) intake: &'a mut Intake,
    pub(in crate::load) options: &'a LoadOptions,
    pub(in crate::load) twins: &'a mut Twins,
    pub(in crate::load) warnings: &'a mut Vec<Warning>,
}

/// A table whose layout is known.
struct OpenTable<'a> {
    relation: &'a str,
    layout: TableLayout<'a>,
    doubts: TableDoubts,
}

impl TableReader<'_> {
    /// Reads a large table in parts. It gives nothing, and has added no fact, if the table has anything unusual.
    pub(in crate::load) fn stream(
        &mut self,
        source: &dyn DataSource,
        usual_separator: u8,
    ) -> Result<Option<Harvest>, LoadError> {
        let relation = stem(self.file);
        if self.options.encoding.is_some() || !self.intake.knows(relation) {
            return Ok(None);
        }
        let Some(head) = FileHead::read(source) else { return Ok(None) };
        let Ok(table) = self.open(relation, &head.text, usual_separator) else { return Ok(None) };
        let Some(values) = self.stream_values(source, &head, &table) else { return Ok(None) };
        let target = self.target(&table)?;
        Ok(Some(self.store(table, target, values)))
    }

    fn stream_values(
        &mut self,
        source: &dyn DataSource,
        head: &FileHead,
        table: &OpenTable<'_>,
    ) -> Option<TableValues> {
        let layout = &table.layout;
        let has_long_header =
            layout.arrangement.header.as_ref().is_some_and(|header| header.text.contains('\n'));
        if layout.arity() == 0 || has_long_header {
            return None;
        }
        let streamed = StreamedTable {
            source,
            bytes: head.file_from(layout.data.rest),
            splitter: RowSplitter::new(layout, self.options.decimal),
            places: &layout.arrangement.places,
            dialect: self.database.schema().dialect,
        };
        let settings = self.database.settings().clone();
        let values = streamed.read(self.database.terms_mut(), &settings)?;
        if let Some(FactTarget::Stored(predicate)) = self.intake.find(table.relation, layout.arity()) {
            for (place, &cell) in streamed.places.iter().enumerate() {
                let column = DataColumn { predicate, place };
                if streamed.splitter.has_had_plus_sign(cell) && self.intake.columns.is_computed(column) {
                    return None;
                }
            }
        }
        Some(TableValues { arity: layout.arity(), values, lines: vec![layout.data.line] })
    }

    /// Reads any table.
    pub(in crate::load) fn read(&mut self, text: &str, usual_separator: u8) -> Result<Harvest, LoadError> {
        // Where every line ends in a carriage return, so does one inside a cell, and it means no more there.
        let every_line_has_return = text.matches('\n').count() == text.matches("\r\n").count();
        let text = if every_line_has_return { unix_lines(text) } else { Cow::Borrowed(text) };
        let relation = self.relation()?;
        let mut table = self.open(&relation, &text, usual_separator).map_err(|error| self.placed(error))?;
        let target = self.target(&table)?;
        let dialect = self.database.schema().dialect;
        let careful =
            CarefulTable { relation: &relation, layout: &table.layout, options: self.options, dialect };
        let mut is_computed = |place| match target {
            FactTarget::Stored(predicate) => self.intake.columns.is_computed(DataColumn { predicate, place }),
            _ => false,
        };
        let values = careful.read(self.database.terms_mut(), &mut is_computed, &mut table.doubts);
        let values = values.map_err(|error| self.placed(error))?;
        Ok(self.store(table, target, values))
    }

    /// The relation that the file is named after.
    fn relation(&mut self) -> Result<String, LoadError> {
        let schema = self.database.schema();
        let mistake = match self.intake.relation(schema, stem(self.file), 0) {
            Ok(relation) => {
                self.report_name();
                return Ok(relation);
            }
            Err(mistake) => mistake,
        };
        let label = stem(self.file).to_lowercase();
        let stored = schema.predicates.iter().filter(|info| info.stored).map(|info| &info.name);
        let in_label = stored.filter(|name| name.len() > 2 && label.contains(*name));
        let message = match in_label.max_by_key(|name| name.len()) {
            Some(name) => format!("a table is named after its relation alone, as in `{name}.csv`"),
            None => format!("a table is named RELATION.csv, and {}", mistake.message),
        };
        Err(LoadError::invalid(DataPlace::file(self.file), message))
    }

    fn open<'t>(
        &self,
        relation: &'t str,
        text: &'t str,
        usual_separator: u8,
    ) -> Result<OpenTable<'t>, TableError> {
        let mut doubts = TableDoubts::default();
        let schema = self.database.schema();
        let layout = TableLayout::find(text, usual_separator, relation, schema, self.options, &mut doubts)?;
        Ok(OpenTable { relation, layout, doubts })
    }

    fn target(&mut self, table: &OpenTable<'_>) -> Result<FactTarget, LoadError> {
        let target = self.intake.target(self.database.schema(), table.relation, table.layout.arity(), 0);
        self.report_name();
        target.map_err(|mistake| self.placed(TableError::new(table.layout.data.line, mistake.message)))
    }

    /// Takes what the intake had to say of the name of the relation.
    fn report_name(&mut self) {
        self.warnings.extend(self.intake.take_warnings(&|_| DataPlace::file(self.file)));
    }

    fn placed(&self, error: TableError) -> LoadError {
        LoadError::invalid(DataPlace::line(self.file, error.line), error.message)
    }

    /// Stores the rows, and warns of what is doubtful in them.
    fn store(&mut self, mut table: OpenTable<'_>, target: FactTarget, values: TableValues) -> Harvest {
        let mut harvest = Harvest::NoFacts;
        if !values.values.is_empty() {
            self.review(&mut table, target, &values);
            self.check_new_terms(&values, &mut table.doubts);
            self.intake.add_all(self.database, target, values.values);
            harvest = Harvest::of(target);
        }
        for doubt in table.doubts.found {
            self.warnings.push(doubt.warning.at(DataPlace::line(self.file, doubt.line)));
        }
        harvest
    }

    fn review(&mut self, table: &mut OpenTable<'_>, target: FactTarget, values: &TableValues) {
        let mut review = TableReview {
            terms: self.database.terms(),
            table: values,
            first_row: 0,
            assumes_point: self.options.decimal.is_none() && table.layout.data.separator != b';',
        };
        let has_header = table.layout.arrangement.header.is_some();
        let first_row = self.options.first_row(table.relation);
        let may_be_header = first_row == FirstRow::Header || (first_row == FirstRow::Unknown && !has_header);
        let declarations =
            self.database.schema().predicates.iter().filter(|info| info.name == table.relation);
        let own_keys: Vec<_> =
            declarations.flat_map(declared_keys).chain([column_key(table.relation)]).collect();
        let is_like_header = may_be_header && review.begins_with_header(&own_keys, &self.intake.expectations);
        if is_like_header {
            let remedy = if has_header {
                "remove it if it is a second one"
            } else {
                "pass `--header` if it is one, or `--no-header` if it is not"
            };
            let message = format!("this row looks like a header, but was read as a fact; {remedy}");
            table.doubts.say(values.line(0), WarningKind::Header, message);
        }
        // The options or the warning have dealt with a first row that is unlike the rest.
        review.first_row = usize::from(is_like_header || first_row == FirstRow::Data);
        if let FactTarget::Stored(predicate) = target {
            let columns = &mut self.intake.columns;
            let mut unusable =
                |place, value| columns.doubt(self.database, DataColumn { predicate, place }, value);
            review.check_columns(&mut unusable, &mut table.doubts);
            review.check_for_totals(&mut table.doubts);
            self.check_date_parts(predicate, values, &mut table.doubts);
        }
    }

    fn check_date_parts(&mut self, predicate: PredicateId, values: &TableValues, doubts: &mut TableDoubts) {
        let columns = &mut self.intake.columns;
        if !columns.may_have_date_parts(values.arity) {
            return;
        }
        for (number, row) in values.values.chunks_exact(values.arity).enumerate() {
            if let Some(doubt) = columns.doubt_in_date_parts(self.database.terms(), predicate, row) {
                doubts.add(values.line(number), doubt);
            }
        }
    }

    /// Checks the terms that the table has added, and notes those that may have twins.
    fn check_new_terms(&mut self, values: &TableValues, doubts: &mut TableDoubts) {
        let terms = self.database.terms();
        let mut doubtful: Vec<Value> = Vec::new();
        let mut warnings = Vec::new();
        let mut sighted = Vec::new();
        let mut has_warned_of_characters = false;
        self.intake.new_terms.check(terms, &values.values, |value, finding| {
            let warning = match finding {
                TermFinding::Doubt(warning) => Some(warning),
                TermFinding::Constant(kind, text) => {
                    if sighted.len() < MAX_SIGHTINGS && may_have_twin(kind, text) {
                        sighted.push(value);
                    }
                    let needs_look = kind == Text::String && !has_warned_of_characters;
                    let warning = if needs_look { doubt_in_characters(text) } else { None };
                    has_warned_of_characters |= warning.is_some();
                    warning
                }
            };
            if let Some(warning) = warning.filter(|_| warnings.len() <= MAX_WARNINGS) {
                doubtful.push(value);
                warnings.push(warning);
            }
        });
        // A term is in no row if only a stream that gave up has added it.
        for (warning, line) in warnings.into_iter().zip(values.first_lines(&doubtful)) {
            if let Some(line) = line {
                doubts.add(line, warning);
            }
        }
        for (&value, line) in sighted.iter().zip(values.first_lines(&sighted)) {
            if let Some(line) = line {
                self.twins.note(value, line);
            }
        }
    }
}
