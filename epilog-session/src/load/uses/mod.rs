//! Values that the rules cannot use in their column: text where they compute, and a date that they cannot read.

mod flow;

use std::cell::OnceCell;

use epilog_compiler::ir::Program;
use epilog_runtime::functions::{Context, World, matches};
use epilog_runtime::{Database, Node, Terms, Text, Value};
use flow::{Flow, Use};
use foldhash::HashMap;

use super::spelling::{is_iso_date, local_date_mark, looks_like_amount, serial_date};
use crate::mistake::excerpt;
use crate::rules::RuleSet;

/// How many values of one column are tried against patterns.
const MAX_TRIES: usize = 1000;

/// What is known of one column.
#[derive(Clone)]
struct Column {
    uses: Vec<Use>,
    tries: usize,
    warned: bool,
}

/// Checks values against their columns. The rules are read only once a value looks as if it may not fit.
#[derive(Clone)]
pub(super) struct Uses {
    rules: RuleSet,
    /// How many terms came with the rules, which therefore expect them.
    expected: usize,
    reads_dates: OnceCell<bool>,
    flow: OnceCell<Flow>,
    columns: HashMap<(usize, usize), Column>,
}

impl Uses {
    /// `terms` is the table of a database that has read no data yet.
    pub(super) fn new(rules: RuleSet, terms: &Terms) -> Self {
        let (reads_dates, flow, columns) = Default::default();
        Self { rules, expected: terms.values().len(), reads_dates, flow, columns }
    }

    /// The doubt about a value in a column, unless the column has had one.
    pub(super) fn doubt(
        &mut self,
        database: &dyn Database,
        predicate: usize,
        at: usize,
        value: Value,
    ) -> Option<String> {
        let terms = database.terms();
        let digits;
        let (kind, text) = match terms.node(value) {
            Node::Small(number @ 10_000..100_000) => {
                digits = number.to_string();
                (Text::Number, &*digits)
            }
            Node::Text(kind, text) if (value.0 - Value::NIL.0) as usize >= self.expected => (kind, text),
            _ => return None,
        };
        let named_date = || {
            database.schema().predicates[epilog_runtime::PredicateId::new(predicate)]
                .columns
                .get(at)
                .is_some_and(|name| names_date(name))
        };
        let amount = kind != Text::Number && looks_like_amount(text);
        let serial = (kind == Text::Number).then(|| serial_date(text)).flatten();
        let date = serial.is_some()
            || (kind == Text::String && text.starts_with(char::is_numeric) && !is_iso_date(text));
        if !(amount || (date && (self.reads_dates() || named_date()))) {
            return None;
        }
        let program = self.rules.program().ok()?;
        let column = self.columns.entry((predicate, at)).or_insert_with(|| Column {
            uses: self.flow.get_or_init(|| Flow::new(&program)).uses(predicate, at),
            tries: 0,
            warned: false,
        });
        if column.warned {
            return None;
        }
        let shown = || excerpt(&terms.show(value));
        let computed = column
            .uses
            .iter()
            .find_map(|found| if let Use::Arithmetic(rule) = found { Some(*rule) } else { None });
        let doubt = match (computed, serial) {
            (Some(rule), _) if amount => format!(
                "{} is not a number, but {} computes with its column; a number is written like 1250.50",
                shown(),
                program.labels[epilog_runtime::RuleId::new(rule)]
            ),
            (_, Some(day))
                if column.unread(&program, database, text).is_some()
                    || (computed.is_none() && (named_date() || column.uses.contains(&Use::Spelling))) =>
            {
                format!(
                    "{} was read as a number, but may be the date {day} as a spreadsheet counts it; if so, save \
                     its column as dates",
                    shown()
                )
            }
            (_, None) if date => {
                let (rule, pattern) = column.unread(&program, database, text)?;
                // A date with a mark that the rules lack has a warning of its own.
                local_date_mark(text).is_none_or(|mark| pattern.contains(mark)).then_some(())?;
                let (pattern, rule) = (excerpt(pattern), &program.labels[epilog_runtime::RuleId::new(rule)]);
                format!("{} does not match {pattern}, with which {rule} reads its column", shown())
            }
            _ => return None,
        };
        column.warned = true;
        Some(doubt)
    }

    fn reads_dates(&self) -> bool {
        let reads = |text: &&str| ["matches", "symle"].iter().any(|name| text.contains(name));
        *self.reads_dates.get_or_init(|| self.rules.texts().iter().any(reads))
    }
}

impl Column {
    /// A rule and its pattern for a date, if the column meets such patterns and the text matches none of its own.
    fn unread<'p>(
        &mut self,
        program: &'p Program,
        database: &dyn Database,
        text: &str,
    ) -> Option<(usize, &'p str)> {
        let patterns = self.uses.iter().filter_map(|found| match *found {
            Use::Pattern(rule, pattern) => match program.terms.node(pattern) {
                Node::Text(_, pattern) => Some((rule, pattern)),
                _ => None,
            },
            _ => None,
        });
        let for_date = |(_, pattern): &(usize, &str)| {
            pattern.matches("\\d").count() + pattern.matches("0-9").count() > 2
        };
        let first = patterns.clone().find(for_date).filter(|_| self.tries < MAX_TRIES)?;
        self.tries += 1;
        let (terms, world) = (Terms::new(), World::new(program.schema.dialect, database.settings()));
        let string = |text| terms.intern(Node::Text(Text::String, text));
        let fails = |(_, pattern)| {
            let found = matches(Context { terms: &terms, world: &world }, &[string(text), string(pattern)]);
            found.is_ok_and(|groups| groups.is_none())
        };
        patterns.clone().all(fails).then_some(first)
    }
}

/// Whether a column's name is like `Date`, `StartDate` or `Born`.
fn names_date(name: &str) -> bool {
    let lower = name.to_lowercase();
    name.contains("Date")
        || lower.split('_').any(|word| ["date", "dob", "born", "birthdate", "birthday"].contains(&word))
}
