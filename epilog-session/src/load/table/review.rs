//! Signs that a table which was read may not mean what its author thinks.

use epilog_runtime::{Node, Schema, Terms, Text, Value};
use foldhash::HashMap;

use crate::load::Intake;
use crate::load::slips::fold;
use crate::load::spelling::column_key;
use crate::mistake::excerpt;

/// How many rows tell what a column is like.
const SAMPLE: usize = 1000;

/// Words that head columns in any field.
const HEADINGS: [&str; 32] = [
    "age",
    "amount",
    "category",
    "child",
    "claim",
    "code",
    "cost",
    "count",
    "date",
    "description",
    "destination",
    "dst",
    "end",
    "from",
    "id",
    "item",
    "key",
    "kind",
    "label",
    "name",
    "node",
    "number",
    "parent",
    "person",
    "price",
    "source",
    "src",
    "start",
    "target",
    "to",
    "type",
    "value",
];
const TOTALS: [&str; 7] = ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt"];

/// The values of a table, with at least one row and one column.
pub(super) struct Review<'a> {
    pub(super) terms: &'a Terms,
    pub(super) rows: &'a [Value],
    pub(super) arity: usize,
    /// Whether a point was taken for the decimal mark only since that is usual.
    pub(super) assumes_point: bool,
}

pub(super) fn is_total(cell: &str) -> bool {
    TOTALS.contains(&column_key(cell).as_str())
}

impl Review<'_> {
    fn column(&self, column: usize) -> impl Iterator<Item = Value> + Clone {
        self.rows.iter().copied().skip(column).step_by(self.arity)
    }

    fn below_first(&self, column: usize) -> impl Iterator<Item = Value> + Clone {
        self.column(column).skip(1).take(SAMPLE)
    }

    fn kind(&self, value: Value) -> (Text, &str) {
        match self.terms.node(value) {
            Node::Text(kind, text) => (kind, text),
            _ => (Text::Number, "0"),
        }
    }

    fn is_number(&self, value: Value) -> bool {
        value.as_small().is_some() || self.kind(value).0 == Text::Number
    }

    pub(super) fn begins_with_header(&self, schema: &Schema, relation: &str, intake: &Intake) -> bool {
        let (first, columns) = (&self.rows[..self.arity], || 0..self.arity);
        let has_digit = |value| self.kind(value).1.contains(|c: char| c.is_ascii_digit());
        let recurs = |column| self.below_first(column).any(|value| value == first[column]);
        if first.iter().any(|&value| self.is_number(value)) || columns().any(recurs) {
            return false;
        }
        let stands_out = |column| {
            let mut below = self.below_first(column);
            let (kind, text) = self.kind(first[column]);
            let digits = !has_digit(first[column])
                && below.clone().all(|value| has_digit(value) && !self.kind(value).1.contains(' '));
            let capital = kind == Text::String && text.starts_with(char::is_uppercase);
            below.clone().next().is_some()
                && (digits || (capital && below.all(|v| self.kind(v).0 != Text::String)))
        };
        let declared =
            schema.predicates.iter().filter(|info| info.name == relation).flat_map(|info| &info.columns);
        let names: Vec<_> = declared.map(|name| column_key(name)).chain([column_key(relation)]).collect();
        let is_heading = |&value: &Value| {
            let key = column_key(self.kind(value).1);
            let known =
                |key: &str| HEADINGS.contains(&key) || (key.len() > 2 && intake.constants.is_word(key));
            names.contains(&key)
                || known(&key)
                || key.strip_suffix("id").or(key.strip_suffix("name")).is_some_and(known)
        };
        columns().any(stands_out) || 2 * first.iter().filter(|value| is_heading(value)).count() > self.arity
    }

    /// Each doubt with its row, leaving out the first `skip` rows. `unusable` judges a value in a column.
    pub(super) fn doubts(
        &self,
        skip: usize,
        mut unusable: impl FnMut(usize, Value) -> Option<String>,
    ) -> Vec<(usize, String)> {
        let all_small = self.rows.iter().fold(true, |all, value| all & value.as_small().is_some());
        let doubt = |column| {
            let mut sample = self.column(column).enumerate().skip(skip).take(SAMPLE);
            let odd = if all_small { None } else { self.doubt_in(column, skip) };
            odd.or_else(|| sample.find_map(|(row, value)| Some((row, unusable(column, value)?))))
        };
        let mut doubts: Vec<_> = (0..self.arity).filter_map(doubt).collect();
        let last = self.rows.len() / self.arity - 1;
        let row = &self.rows[last * self.arity..];
        if last > 1 && is_total(self.kind(row[0]).1) && row.iter().any(|&value| self.is_number(value)) {
            doubts.push((
                last,
                "this looks like a row of totals, but was read as a fact; remove it if it is one".into(),
            ));
        }
        doubts
    }

    fn doubt_in(&self, column: usize, skip: usize) -> Option<(usize, String)> {
        let cells = || self.column(column).enumerate().skip(skip);
        let sample = || cells().take(SAMPLE);
        let text = |value| self.kind(value).1;
        let numbers = sample().filter(|&(_, value)| self.is_number(value)).count();
        let ((row, value), remark) = if numbers > 0 && 2 * numbers >= sample().count() {
            match cells().find(|&(_, value)| !self.is_number(value)) {
                Some(cell) => (cell, "is not a number, unlike most of its column"),
                None if sample().all(|(_, value)| text(value).ends_with(".0")) => (
                    cells().next()?,
                    "and the rest of its column end in `.0`, so none is the same as a whole number",
                ),
                None if self.assumes_point && looks_grouped(sample().map(|(_, value)| text(value))) => (
                    sample().find(|&(_, value)| text(value).contains('.'))?,
                    "was read as a decimal, though its column looks like thousands; `--decimal point` or \
                     `--decimal comma` settles it",
                ),
                None => return None,
            }
        } else if let Some(cell) = sample().find(|&(_, value)| has_unit(text(value))) {
            (cell, "was read as text, not as a number, because of its unit")
        } else if let Some(cell) = sample().find(|&(_, value)| text(value).trim() != text(value)) {
            (cell, "keeps the spaces inside its quotes")
        } else if let Some((cell, other)) = self.respelled(sample()) {
            let (this, other) = (excerpt(&self.terms.show(cell.1)), excerpt(&self.terms.show(other)));
            return Some((cell.0, format!("{this} is not the same as {other}, which its column also has")));
        } else {
            let is_error = |text: &str| {
                text == "#N/A" || (text.starts_with('#') && text.ends_with(['!', '?', '#']) && text.len() > 2)
            };
            (sample().find(|&(_, value)| is_error(text(value)))?, "looks like an error in a spreadsheet")
        };
        Some((row, format!("{} {remark}", excerpt(&self.terms.show(value)))))
    }

    /// A string among the cells, and a symbol among them from which it differs only in case or gaps.
    fn respelled(
        &self,
        cells: impl Iterator<Item = (usize, Value)> + Clone,
    ) -> Option<((usize, Value), Value)> {
        let of_kind = |kind| cells.clone().filter(move |&(_, value)| self.kind(value).0 == kind);
        of_kind(Text::String).next()?;
        let symbols: HashMap<_, _> =
            of_kind(Text::Symbol).map(|(_, value)| (self.kind(value).1, value)).collect();
        of_kind(Text::String).find_map(|cell| Some((cell, *symbols.get(fold(self.kind(cell.1).1).as_str())?)))
    }
}

/// Whether the points in some numbers could all mark thousands, and one is as round as `15.000`.
fn looks_grouped<'a>(numbers: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut parts = numbers.filter_map(|number| number.trim_start_matches('-').split_once('.'));
    parts.clone().all(|(whole, rest)| whole.len() <= 3 && !whole.starts_with('0') && rest.len() == 3)
        && parts.any(|(_, rest)| rest.ends_with("00"))
}

/// Whether the text is like `$1,200`, `15%` or `12 kg`.
fn has_unit(text: &str) -> bool {
    let is_amount = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
    };
    let text = text.trim_start_matches('-');
    let bare = text.trim_matches(['$', '€', '£', '¥', '%']);
    let short_unit = |(amount, unit): (&str, &str)| {
        is_amount(amount) && unit.len() <= 3 && !unit.is_empty() && unit.chars().all(char::is_alphabetic)
    };
    (bare != text && is_amount(bare.trim())) || text.split_once(' ').is_some_and(short_unit)
}
