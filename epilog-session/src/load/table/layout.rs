//! Finding a table's separator, header and columns from its first rows.

use epilog_runtime::{Dialect, PredicateInfo, Schema};

use super::rows::{Row, Rows, SEPARATORS};
use crate::load::Options;
use crate::load::spelling::column_key;
use crate::mistake::counted;

/// How many rows are looked at.
const SAMPLE: usize = 30;

/// How a table is laid out.
pub(super) struct Layout<'a> {
    /// The rows below the header.
    pub(super) data: Rows<'a>,
    pub(super) header: Option<Row<'a>>,
    /// For each argument, its cell in a row.
    pub(super) columns: Vec<usize>,
    /// The most cells that a row may have.
    pub(super) width: usize,
    /// The line of a row above the header that may be data.
    pub(super) skipped: Option<usize>,
}

impl<'a> Layout<'a> {
    /// An error begins with its line.
    pub(super) fn find(
        text: &'a str,
        usual: u8,
        relation: &str,
        schema: &Schema,
        options: &Options,
    ) -> Result<Self, String> {
        let known: Vec<_> = schema.predicates.iter().filter(|info| info.name == relation).collect();
        let (declared, text, line) = separator_line(text);
        let separator =
            options.separator.or(declared).unwrap_or_else(|| guess_separator(text, usual, &known));
        let rows = Rows::new(text, separator, line);
        let flag = options.has_header(relation);
        if flag != Some(false)
            && let Some(layout) = Self::under_named_header(&rows, &known)?
        {
            return Ok(layout);
        }
        let sample: Vec<_> = rows.clone().map_while(Result::ok).take(SAMPLE).collect();
        let arity = match known[..] {
            [only] if schema.dialect == Dialect::Textbook => only.arity,
            _ => arity_of(&sample, &known),
        };
        let mut layout =
            Self { data: rows, header: None, columns: (0..arity).collect(), width: arity, skipped: None };
        if flag == Some(true) {
            // A title is narrower than the table, and is one cell or has an empty line below it.
            let is_title = |title: &Row<'_>, next: &Row<'_>| {
                title.cells.len() < arity && (title.cells.len() == 1 || next.line > title.line + 1)
            };
            let above = sample.windows(2).take_while(|pair| is_title(&pair[0], &pair[1])).count();
            layout.header = layout.data.nth(above).transpose()?;
        }
        if let Some(first) = layout.header.as_ref().or(sample.first()).filter(|_| flag != Some(false)) {
            known.iter().try_for_each(|info| check_partial_header(first, info, arity))?;
        }
        Ok(layout)
    }

    /// The layout, if one of the first rows has all the names that a declaration gives the columns.
    fn under_named_header(rows: &Rows<'a>, known: &[&PredicateInfo]) -> Result<Option<Self>, String> {
        let (mut data, mut above) = (rows.clone(), Vec::<Row<'_>>::new());
        while above.len() < SAMPLE
            && let Some(Ok(row)) = data.next()
        {
            let named = known.iter().filter(|info| !info.columns.is_empty());
            let found = named.filter_map(|info| places(&row, info).into_iter().collect::<Option<Vec<_>>>());
            if let Some(columns) = found.max_by_key(Vec::len) {
                let mut others = (0..row.cells.len()).filter(|at| !columns.contains(at));
                let same = |a: usize, b: usize| column_key(&row.cells[a]) == column_key(&row.cells[b]);
                if let Some(twice) = others.find(|&other| columns.iter().any(|&column| same(column, other))) {
                    return Err(format!(
                        "{}: the header has two columns named `{}`",
                        row.line, row.cells[twice]
                    ));
                }
                // A line or two of words is a title even when the table is no wider.
                let like_data = |title: &&Row<'_>| {
                    title.filled() >= row.filled() && (title.filled() > 1 || above.len() > 2)
                };
                let skipped = above.iter().find(like_data).map(|title| title.line);
                return Ok(Some(Self { data, width: row.cells.len(), header: Some(row), columns, skipped }));
            }
            above.push(row);
        }
        Ok(None)
    }

    /// Whether each row is just the arguments in order.
    pub(super) fn is_direct(&self) -> bool {
        self.width > 0 && self.columns.iter().copied().eq(0..self.width)
    }
}

/// For each named column, the cell of this row that has its name.
fn places(row: &Row<'_>, info: &PredicateInfo) -> Vec<Option<usize>> {
    let mut keys: Vec<_> = row.cells.iter().map(|cell| Some(column_key(cell))).collect();
    let place = |column: &String| {
        let at = keys.iter().position(|key| *key == Some(column_key(column)))?;
        keys[at].take().map(|_| at)
    };
    info.columns.iter().map(place).collect()
}

/// Refuses a first row that has most of the names, but would be misread by position.
fn check_partial_header(row: &Row<'_>, info: &PredicateInfo, arity: usize) -> Result<(), String> {
    let places = places(row, info);
    let moved = places.iter().enumerate().any(|(at, place)| place.is_some_and(|place| place != at));
    match places.iter().position(Option::is_none) {
        Some(missing)
            if 2 * places.iter().flatten().count() >= info.arity && (moved || row.cells.len() != arity) =>
        {
            Err(format!(
                "{}: this looks like a header, but it has no column `{}`; `{}` has the {} {}. \
                 If the row is data, pass `--no-header`",
                row.line,
                info.columns[missing],
                info.name,
                counted(info.arity, "column"),
                info.columns.join(", ")
            ))
        }
        _ => Ok(()),
    }
}

/// The separator that a first line such as `sep=;` names, the rest of the text, and its first line.
fn separator_line(text: &str) -> (Option<u8>, &str, usize) {
    match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] if SEPARATORS.contains(separator) => {
            (Some(*separator), &text[5..], 1)
        }
        _ => (None, text, 1),
    }
}

/// The commonest number of cells, the greatest on a tie, and how many rows have it.
fn commonest(widths: impl Iterator<Item = usize> + Clone) -> (usize, usize) {
    let count = |width| widths.clone().filter(|other| *other == width).count();
    widths.clone().map(|width| (count(width), width)).max().map_or((0, 0), |(count, width)| (width, count))
}

fn arity_of(sample: &[Row<'_>], known: &[&PredicateInfo]) -> usize {
    let (filled, _) = commonest(sample.iter().map(|row| row.cells.len()));
    let (width, _) = commonest(sample.iter().map(|row| row.width));
    let fitting =
        known.iter().map(|info| info.arity).filter(|arity| (filled..=width).contains(arity) || width == 0);
    fitting.min().unwrap_or(filled)
}

fn guess_separator(text: &str, usual: u8, known: &[&PredicateInfo]) -> u8 {
    let merit = |separator| {
        let rows = Rows::new(text, separator, 1);
        let sample: Vec<_> = rows.clone().map_while(Result::ok).take(SAMPLE).collect();
        let (width, count) = commonest(sample.iter().map(|row| row.width));
        let named = !matches!(Layout::under_named_header(&rows, known), Ok(None));
        let fits = |row: &&Row<'_>| known.iter().any(|info| row.cells.len() == info.arity);
        // In `a;1,5` the comma is a decimal mark.
        let only_in_numbers = separator == b','
            && sample.iter().flat_map(|row| row.cells.windows(2)).all(|pair| {
                pair[0].ends_with(|c: char| c.is_ascii_digit())
                    && pair[1].starts_with(|c: char| c.is_ascii_digit())
            });
        let splits = width > 1;
        let fitting = sample.iter().filter(fits).count();
        (
            named,
            splits || separator == usual,
            fitting,
            if splits { count } else { 0 },
            !only_in_numbers,
            separator == usual,
        )
    };
    SEPARATORS.into_iter().rev().max_by_key(|&separator| merit(separator)).unwrap_or(usual)
}
