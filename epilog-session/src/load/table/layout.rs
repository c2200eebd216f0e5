//! Finding a table's separator, header and columns from its first rows.

use epilog_term::{Dialect, PredicateInfo, Schema};

use super::header::{Arrangement, NamedHeader, RowsAbove, declared_keys, refuse_partial_header};
use super::later_header::HeaderWatch;
use super::rows::{TableError, TableRow, TableRows};
use super::separator::{commonest, guess_separator, named_separator};
use super::values::TableDoubts;
use crate::load::options::{FirstRow, LoadOptions};
use crate::warning::WarningKind;

/// How a table is laid out.
pub(super) struct TableLayout<'a> {
    /// The rows below the header.
    pub(super) data: TableRows<'a>,
    /// It holds until a later header gives another.
    pub(super) arrangement: Arrangement<'a>,
    pub(super) watch: HeaderWatch,
}

impl<'a> TableLayout<'a> {
    pub(super) fn find(
        text: &'a str,
        usual_separator: u8,
        relation: &str,
        schema: &Schema,
        options: &LoadOptions,
        doubts: &mut TableDoubts,
    ) -> Result<Self, TableError> {
        let known: Vec<_> = schema.predicates.iter().filter(|info| info.name == relation).collect();
        let rows = split(text, usual_separator, &known, options);
        let first_row = options.first_row(relation);
        if first_row != FirstRow::Data
            && let Some(named) = NamedHeader::find(&rows, &known)?
        {
            match named.rows_above() {
                RowsAbove::Data { header_line } if first_row == FirstRow::Unknown => {
                    let message = "this row is spelled like the name of its column, but has data above it, so it \
                                   was read as a fact; pass `--header` if it is a header, or `--no-header` if \
                                   it is not";
                    doubts.say(header_line, WarningKind::Header, message);
                    return Ok(Self::new(rows, Arrangement::by_position(1), Vec::new()));
                }
                RowsAbove::Data { .. } => {
                    doubts.say(rows.sample()[0].line, WarningKind::Row, SKIPPED_AS_TITLE)
                }
                RowsAbove::Doubtful { line } => doubts.say(line, WarningKind::Row, SKIPPED_AS_TITLE),
                RowsAbove::Title => {}
            }
            return Ok(Self::new(named.below, named.arrangement, Vec::new()));
        }
        Self::by_position(rows, first_row, &known, schema.dialect)
    }

    fn new(data: TableRows<'a>, arrangement: Arrangement<'a>, declared_keys: Vec<String>) -> Self {
        let watch = HeaderWatch::new(&arrangement, declared_keys, &data);
        Self { data, arrangement, watch }
    }

    /// The layout of a table in which no row has the declared names.
    fn by_position(
        mut rows: TableRows<'a>,
        first_row: FirstRow,
        known: &[&PredicateInfo],
        dialect: Dialect,
    ) -> Result<Self, TableError> {
        let sample = rows.sample();
        let arity = match known {
            [only] if dialect == Dialect::Textbook => only.arity,
            _ => arity_of(&sample, known),
        };
        let mut arrangement = Arrangement::by_position(arity);
        if first_row == FirstRow::Data {
            return Ok(Self::new(rows, arrangement, Vec::new()));
        }
        if first_row == FirstRow::Header {
            let titles = sample.windows(2).take_while(|pair| is_title(&pair[0], &pair[1], arity)).count();
            arrangement.header = rows.nth(titles).transpose()?;
        }
        if let Some(first) = arrangement.header.as_ref().or(sample.first()) {
            for info in known {
                refuse_partial_header(first, info, arity)?;
            }
        }
        let declared = known.iter().find(|info| info.arity == arity);
        Ok(Self::new(rows, arrangement, declared.map_or_else(Vec::new, |info| declared_keys(info))))
    }

    pub(super) fn arity(&self) -> usize {
        self.arrangement.places.len()
    }
}

const SKIPPED_AS_TITLE: &str = "this row is above the header, so it was skipped as a title";

fn split<'a>(
    text: &'a str,
    usual_separator: u8,
    known: &[&PredicateInfo],
    options: &LoadOptions,
) -> TableRows<'a> {
    match named_separator(text) {
        Some((named, rest)) => TableRows::new(rest, options.separator.unwrap_or(named)),
        None => TableRows::new(
            text,
            options.separator.unwrap_or_else(|| guess_separator(text, usual_separator, known)),
        ),
    }
}

/// A title is narrower than the table, and is one cell or has an empty line below it.
fn is_title(row: &TableRow<'_>, next: &TableRow<'_>, arity: usize) -> bool {
    row.cells.len() < arity && (row.cells.len() == 1 || row.is_set_off_from(next))
}

/// The least known arity that most rows fit, with or without their empty cells, and otherwise their length.
fn arity_of(sample: &[TableRow<'_>], known: &[&PredicateInfo]) -> usize {
    let length = commonest(sample, |row| row.cells.len());
    let width = commonest(sample, |row| row.width);
    let fits = |arity: &usize| sample.is_empty() || (length..=width).contains(arity);
    known.iter().map(|info| info.arity).filter(fits).min().unwrap_or(length)
}
