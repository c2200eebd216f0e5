//! Signs that a table which was read may not mean what its author thinks.

use epilog_term::{Node, Terms, Text, Value};
use foldhash::HashMap;

use super::signs::TEXT_SIGNS;
use super::values::{TableDoubts, TableValues};
use crate::load::doubts::{Expectations, fold, hidden_difference};
use crate::load::spelling::{column_key, has_column_key};
use crate::mistake::excerpt;
use crate::warning::{Warning, WarningKind};

/// How many rows tell what a column is like.
const SAMPLE: usize = 1000;
/// Words that head columns in any field.
const HEADINGS: &str = "age amount category child claim code cost count date description destination dst end from id \
                        item key kind label name node number parent person price source src start target to type value";
const TOTALS: [&str; 7] = ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt"];

/// The values of a table, with at least one row and one column.
pub(super) struct TableReview<'a> {
    pub(super) terms: &'a Terms,
    pub(super) table: &'a TableValues,
    /// The first row that the checks of columns look at.
    pub(super) first_row: usize,
    /// Whether a point was taken for the decimal mark only since that is usual.
    pub(super) assumes_point: bool,
}

#[derive(Clone, Copy)]
struct ReviewedCell<'a> {
    row: usize,
    value: Value,
    kind: Text,
    /// A small integer has none, and `0` stands in for it.
    text: &'a str,
}

impl ReviewedCell<'_> {
    fn is_number(&self) -> bool {
        self.kind == Text::Number
    }

    fn has_digit(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
    }
}

/// A cell, and what to say after showing it.
struct OddCell<'a> {
    cell: ReviewedCell<'a>,
    kind: WarningKind,
    remark: String,
}

impl<'a> OddCell<'a> {
    fn new(cell: ReviewedCell<'a>, kind: WarningKind, remark: impl Into<String>) -> Self {
        Self { cell, kind, remark: remark.into() }
    }
}

impl<'a> TableReview<'a> {
    fn row_count(&self) -> usize {
        self.table.values.len() / self.table.arity
    }

    #[inline]
    fn cell(&self, row: usize, column: usize) -> ReviewedCell<'a> {
        let value = self.table.values[row * self.table.arity + column];
        match self.terms.node(value) {
            Node::Text(kind, text) => ReviewedCell { row, value, kind, text },
            _ => ReviewedCell { row, value, kind: Text::Number, text: "0" },
        }
    }

    fn row(&self, row: usize) -> Vec<ReviewedCell<'a>> {
        (0..self.table.arity).map(|column| self.cell(row, column)).collect()
    }

    fn sample(&self, column: usize, first_row: usize) -> Vec<ReviewedCell<'a>> {
        (first_row..self.row_count()).take(SAMPLE).map(|row| self.cell(row, column)).collect()
    }

    /// `own_keys` are the column keys of the relation's name and of its declared columns.
    pub(super) fn begins_with_header(&self, own_keys: &[String], expectations: &Expectations) -> bool {
        let first = self.row(0);
        if first.iter().any(ReviewedCell::is_number) {
            return false;
        }
        let mut stands_out = false;
        for (column, top) in first.iter().enumerate() {
            let below = self.sample(column, 1);
            if below.iter().any(|cell| cell.value == top.value) {
                return false;
            }
            stands_out |= stands_out_from(top, &below);
        }
        let headings = first.iter().filter(|cell| is_heading(cell.text, own_keys, expectations)).count();
        stands_out || 2 * headings > self.table.arity
    }

    /// Gives each column at most one warning. `unusable` judges a value by what the rules do with its column.
    pub(super) fn check_columns(
        &self,
        unusable: &mut dyn FnMut(usize, Value) -> Option<Warning>,
        doubts: &mut TableDoubts,
    ) {
        // Without an early exit, the processor tests many values at once.
        let all_small = self.table.values.iter().fold(true, |all, value| all & value.as_small().is_some());
        for column in 0..self.table.arity {
            let sample = self.sample(column, self.first_row);
            if !all_small && let Some(OddCell { cell, kind, remark }) = self.odd_cell(column, &sample) {
                let shown = excerpt(&self.terms.show(cell.value));
                doubts.say(self.table.line(cell.row), kind, format!("{shown} {remark}"));
                continue;
            }
            for cell in sample {
                if let Some(warning) = unusable(column, cell.value) {
                    doubts.add(self.table.line(cell.row), warning);
                    break;
                }
            }
        }
    }

    pub(super) fn check_for_totals(&self, doubts: &mut TableDoubts) {
        let last = self.row_count() - 1;
        let row = self.row(last);
        if last > 1 && is_total(row[0].text) && row.iter().any(ReviewedCell::is_number) {
            let message = "this looks like a row of totals, but was read as a fact; remove it if it is one";
            doubts.say(self.table.line(last), WarningKind::Row, message);
        }
    }

    fn odd_cell(&self, column: usize, sample: &[ReviewedCell<'a>]) -> Option<OddCell<'a>> {
        let numbers = sample.iter().filter(|cell| cell.is_number()).count();
        if numbers > 0 && 2 * numbers >= sample.len() {
            return self.odd_among_numbers(column, sample);
        }
        for sign in &TEXT_SIGNS {
            if let Some(&cell) = sample.iter().find(|cell| (sign.is_in)(cell.text)) {
                return Some(OddCell::new(cell, sign.kind, sign.remark));
            }
        }
        self.respelled(sample)
    }

    fn odd_among_numbers(&self, column: usize, sample: &[ReviewedCell<'a>]) -> Option<OddCell<'a>> {
        let mut whole_column = (self.first_row..self.row_count()).map(|row| self.cell(row, column));
        if let Some(cell) = whole_column.find(|cell| !cell.is_number()) {
            return Some(OddCell::new(
                cell,
                WarningKind::Number,
                "is not a number, unlike most of its column",
            ));
        }
        if sample.iter().all(|cell| cell.text.ends_with(".0")) {
            let remark = "and the rest of its column end in `.0`, so none is the same as a whole number";
            return Some(OddCell::new(sample[0], WarningKind::Number, remark));
        }
        let &decimal = sample.iter().find(|cell| cell.text.contains('.'))?;
        let remark = "was read as a decimal, though its column looks like thousands; `--decimal point` or \
                      `--decimal comma` settles it";
        if self.assumes_point && looks_grouped(sample) {
            Some(OddCell::new(decimal, WarningKind::Number, remark))
        } else {
            None
        }
    }

    /// A string that differs from a symbol of its column only in case or gaps, or from another string only in
    /// what cannot be seen.
    fn respelled(&self, sample: &[ReviewedCell<'a>]) -> Option<OddCell<'a>> {
        let of_kind = |kind| sample.iter().filter(move |cell| cell.kind == kind);
        of_kind(Text::String).next()?;
        let mut first_spellings: HashMap<_, _> =
            of_kind(Text::Symbol).map(|cell| (cell.text.to_owned(), cell)).collect();
        for cell in of_kind(Text::String) {
            let other = *first_spellings.entry(fold(cell.text)).or_insert(cell);
            if other.value == cell.value {
                continue;
            }
            let difference = hidden_difference(cell.text, other.text);
            if other.kind == Text::Symbol || !difference.is_empty() {
                let other = excerpt(&self.terms.show(other.value));
                let remark = format!("is not the same as {other}, which its column also has{difference}");
                return Some(OddCell::new(*cell, WarningKind::TwoSpellings, remark));
            }
        }
        None
    }
}

/// Whether a cell is a word above codes and numbers, or is the only one with a capital.
fn stands_out_from(top: &ReviewedCell<'_>, below: &[ReviewedCell<'_>]) -> bool {
    let lacks_digits =
        !top.has_digit() && below.iter().all(|cell| cell.has_digit() && !cell.text.contains(' '));
    let is_capitalised = top.kind == Text::String && top.text.starts_with(char::is_uppercase);
    let is_only_string = below.iter().all(|cell| cell.kind != Text::String);
    !below.is_empty() && (lacks_digits || (is_capitalised && is_only_string))
}

/// Whether a cell is a common name for a column, or one that the rules use, perhaps with `id` or `name` after it.
fn is_heading(cell: &str, own_keys: &[String], expectations: &Expectations) -> bool {
    let is_known = |key: &str| {
        HEADINGS.split(' ').any(|word| word == key) || (key.len() > 2 && expectations.has_variable(key))
    };
    let key = column_key(cell);
    let without_suffix = key.strip_suffix("id").or(key.strip_suffix("name"));
    own_keys.contains(&key) || is_known(&key) || without_suffix.is_some_and(is_known)
}

pub(super) fn is_total(cell: &str) -> bool {
    TOTALS.iter().any(|total| has_column_key(cell, total))
}

/// Whether the points in some numbers could all mark thousands, and one is as round as `15.000`.
fn looks_grouped(numbers: &[ReviewedCell<'_>]) -> bool {
    let mut decimals =
        numbers.iter().filter_map(|number| number.text.trim_start_matches('-').split_once('.'));
    decimals.clone().all(|(whole, rest)| whole.len() <= 3 && !whole.starts_with('0') && rest.len() == 3)
        && decimals.any(|(_, rest)| rest.ends_with("00"))
}
