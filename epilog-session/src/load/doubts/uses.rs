//! Values that the rules cannot use in their column: text where they compute, and a date that they cannot read.

use std::collections::BTreeSet;
use std::sync::Arc;

use epilog_compiler::ir::Program;
use epilog_term::functions::{Context, World, matches};
use epilog_term::{Database, Node, PredicateId, RuleId, Terms, Text, Value};
use foldhash::HashMap;

use super::expectations::Expectations;
use super::flow::{DataColumn, UseKind, ValueUse};
use super::new_terms::{missing_day, overrunning_day};
use crate::load::dates::{LocalDate, SERIAL_DATES, WrittenDay, is_date_pattern, is_iso_date, names_date};
use crate::load::spelling::looks_like_amount;
use crate::mistake::excerpt;
use crate::warning::{Warning, WarningKind};

/// How many values of one column are tried against regular expressions.
const MAX_TRIES: usize = 1000;

/// Checks values against what the rules do with their columns.
#[derive(Clone)]
pub(in crate::load) struct ColumnChecks {
    expectations: Arc<Expectations>,
    /// The columns that have been asked about.
    columns: HashMap<DataColumn, ColumnRecord>,
}

#[derive(Clone)]
struct ColumnRecord {
    /// In the order of the rules.
    uses: BTreeSet<ValueUse>,
    tries: usize,
    has_warned: bool,
}

/// A value that, by its looks, may not fit its column.
struct Suspect<'a> {
    value: Value,
    text: &'a str,
    is_like_amount: bool,
    /// Whether it may be a date that is not in the ISO form.
    is_like_date: bool,
    /// The day that it stands for if it is a spreadsheet's count of days.
    serial_day: Option<WrittenDay>,
    /// Whether a declaration names its column as a date.
    is_named_date: bool,
}

/// A regular expression, and the rule that reads a column with it.
#[derive(Clone, Copy)]
struct ColumnRegex<'p> {
    rule: RuleId,
    pattern: &'p str,
}

impl ColumnChecks {
    pub(in crate::load) fn new(expectations: Arc<Expectations>) -> Self {
        Self { expectations, columns: HashMap::default() }
    }

    fn record(&mut self, column: DataColumn) -> &mut ColumnRecord {
        self.columns.entry(column).or_insert_with(|| {
            let mut uses = BTreeSet::new();
            if let Some(flow) = self.expectations.flow() {
                uses.extend(flow.reach(column).uses());
            }
            ColumnRecord { uses, tries: 0, has_warned: false }
        })
    }

    /// Whether the rules compute with the values of a column.
    pub(in crate::load) fn is_computed(&mut self, column: DataColumn) -> bool {
        self.record(column).computing_rule().is_some()
    }

    /// The doubt about a value in a column, unless the column has had one.
    pub(in crate::load) fn doubt(
        &mut self,
        database: &dyn Database,
        column: DataColumn,
        value: Value,
    ) -> Option<Warning> {
        let digits;
        let (kind, text) = match database.terms().node(value) {
            Node::Small(number) if SERIAL_DATES.contains(&number) => {
                digits = number.to_string();
                (Text::Number, digits.as_str())
            }
            Node::Text(kind, text) if !self.expectations.has_term(value) => (kind, text),
            _ => return None,
        };
        let name = database.schema().predicates[column.predicate].columns.get(column.place);
        let is_like_amount = kind != Text::Number && looks_like_amount(text);
        let may_be_date = text.starts_with(char::is_numeric) && kind != Text::Symbol && !is_iso_date(text);
        let is_named_date = may_be_date && name.is_some_and(|name| names_date(name));
        let dates_matter = may_be_date && (is_named_date || self.expectations.may_read_dates());
        let suspect = Suspect {
            value,
            text,
            is_like_amount,
            is_like_date: dates_matter && kind == Text::String,
            serial_day: if dates_matter && kind == Text::Number { WrittenDay::of_serial(text) } else { None },
            is_named_date,
        };
        if !suspect.is_like_amount && !suspect.is_like_date && suspect.serial_day.is_none() {
            return None;
        }
        let program = self.expectations.program()?;
        let record = self.record(column);
        if record.has_warned {
            return None;
        }
        let doubt = record.doubt(&program, database, &suspect)?;
        record.has_warned = true;
        Some(doubt)
    }

    /// Whether [`ColumnChecks::doubt_in_date_parts`] can find anything in rows of this length.
    #[inline]
    pub(in crate::load) fn may_have_date_parts(&self, arity: usize) -> bool {
        arity >= 3 && self.expectations.makes_timestamps()
    }

    /// The doubt about a row with a year, a month and a day side by side, of which the rules make a timestamp.
    pub(in crate::load) fn doubt_in_date_parts(
        &mut self,
        terms: &Terms,
        predicate: PredicateId,
        row: &[Value],
    ) -> Option<Warning> {
        for (start, parts) in row.windows(3).enumerate() {
            let Some(day) = overrunning_day(terms, [parts[0], parts[1], parts[2]]) else { continue };
            let mut columns = (start..start + 3).map(|place| DataColumn { predicate, place });
            if columns.all(|column| self.record(column).has(UseKind::DatePart)) {
                return Some(missing_day(&day.to_string()));
            }
        }
        None
    }
}

impl ColumnRecord {
    fn has(&self, kind: UseKind) -> bool {
        self.uses.iter().any(|found| found.kind == kind)
    }

    fn computing_rule(&self) -> Option<RuleId> {
        self.uses.iter().find(|found| found.kind.needs_number()).map(|found| found.rule)
    }

    fn doubt(
        &mut self,
        program: &Program,
        database: &dyn Database,
        suspect: &Suspect<'_>,
    ) -> Option<Warning> {
        let shown = || excerpt(&database.terms().show(suspect.value));
        if let Some(rule) = self.computing_rule().filter(|_| suspect.is_like_amount) {
            let message = format!(
                "{} is not a number, but {} computes with its column; a number is written like 1250.50",
                shown(),
                program.labels[rule]
            );
            return Some(Warning::new(WarningKind::Number, message));
        }
        if let Some(day) = suspect.serial_day {
            let counts_days = self.has(UseKind::Number) || self.has(UseKind::NumberInList);
            let wants_text = !counts_days && (suspect.is_named_date || self.has(UseKind::Spelling));
            if !wants_text && self.failed_date_regex(program, database, suspect.text).is_none() {
                return None;
            }
            let message = format!(
                "{} was read as a number, but may be the date {day} as a spreadsheet counts it; if so, save its \
                 column as dates",
                shown()
            );
            return Some(Warning::new(WarningKind::Date, message));
        }
        if !suspect.is_like_date {
            return None;
        }
        let ColumnRegex { rule, pattern } = self.failed_date_regex(program, database, suspect.text)?;
        let has_own_warning = LocalDate::read(suspect.text).is_some_and(|date| !pattern.contains(date.mark));
        if has_own_warning {
            return None;
        }
        let rule = &program.labels[rule];
        let message =
            format!("{} does not match {}, with which {rule} reads its column", shown(), excerpt(pattern));
        Some(Warning::new(WarningKind::Date, message))
    }

    /// The column's first regular expression for a date, if the text matches none of those that the column meets.
    fn failed_date_regex<'p>(
        &mut self,
        program: &'p Program,
        database: &dyn Database,
        text: &str,
    ) -> Option<ColumnRegex<'p>> {
        if self.tries == MAX_TRIES {
            return None;
        }
        let mut regexes = Vec::new();
        for found in &self.uses {
            if let UseKind::Regex(value) = found.kind
                && let Node::Text(_, pattern) = program.terms.node(value)
            {
                regexes.push(ColumnRegex { rule: found.rule, pattern });
            }
        }
        let for_date = *regexes.iter().find(|regex| is_date_pattern(regex.pattern))?;
        self.tries += 1;
        // A table of their own keeps the groups of a match out of the dataset's.
        let terms = Terms::new();
        let world = World::new(program.schema.dialect, database.settings());
        let string = |text: &str| terms.intern(Node::Text(Text::String, text));
        let fails = |regex: &ColumnRegex<'_>| {
            let outcome =
                matches(Context { terms: &terms, world: &world }, &[string(text), string(regex.pattern)]);
            matches!(outcome, Ok(None))
        };
        if regexes.iter().all(fails) { Some(for_date) } else { None }
    }
}
