//! Finding what stands between the cells of a table.

use epilog_term::PredicateInfo;

use super::header::NamedHeader;
use super::rows::{TableRow, TableRows};

/// The separators that a table is tried with. On a tie, the earlier wins.
const SEPARATORS: [u8; 4] = *b",;\t|";

/// The separator that a first line such as `sep=;` names, and the text from the end of that line.
pub(super) fn named_separator(text: &str) -> Option<(u8, &str)> {
    let named = text.strip_prefix("sep=")?;
    match named.as_bytes() {
        [separator, b'\r' | b'\n', ..] if SEPARATORS.contains(separator) => Some((*separator, &named[1..])),
        _ => None,
    }
}

/// The separator with which the first rows best fit one of the `known` predicates.
pub(super) fn guess_separator(text: &str, usual: u8, known: &[&PredicateInfo]) -> u8 {
    let merit = |&separator: &u8| SeparatorMerit::of(&TableRows::new(text, separator), usual, known);
    SEPARATORS.into_iter().rev().max_by_key(merit).expect("there are separators")
}

/// What speaks for a separator, from the weightiest down.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SeparatorMerit {
    finds_header: bool,
    is_plausible: bool,
    /// How many rows have as many cells as the relation has arguments.
    fitting_rows: usize,
    /// How many rows have the commonest number of cells, if that is more than one.
    regular_rows: usize,
    /// In `a;1,5` the comma is a decimal mark.
    is_more_than_decimal_mark: bool,
    is_usual: bool,
}

impl SeparatorMerit {
    fn of(rows: &TableRows<'_>, usual: u8, known: &[&PredicateInfo]) -> Self {
        let sample = rows.sample();
        let width = commonest(&sample, |row| row.width);
        let splits = width > 1;
        let is_usual = rows.separator == usual;
        let fits = |row: &&TableRow<'_>| known.iter().any(|info| row.cells.len() == info.arity);
        let is_digit = |character: char| character.is_ascii_digit();
        let mut neighbours = sample.iter().flat_map(|row| row.cells.windows(2));
        let only_between_digits =
            neighbours.all(|pair| pair[0].ends_with(is_digit) && pair[1].starts_with(is_digit));
        Self {
            finds_header: !matches!(NamedHeader::find(rows, known), Ok(None)),
            is_plausible: splits || is_usual,
            fitting_rows: sample.iter().filter(fits).count(),
            regular_rows: if splits { sample.iter().filter(|row| row.width == width).count() } else { 0 },
            is_more_than_decimal_mark: rows.separator != b',' || !only_between_digits,
            is_usual,
        }
    }
}

/// The commonest measure of the rows, the greatest on a tie, and 0 without rows.
pub(super) fn commonest(rows: &[TableRow<'_>], measure: fn(&TableRow<'_>) -> usize) -> usize {
    let frequency = |found: usize| rows.iter().filter(|row| measure(row) == found).count();
    rows.iter().map(measure).max_by_key(|&found| (frequency(found), found)).unwrap_or(0)
}
