//! Two stray quotes, as in `"urgent` and a later `55"`, make one cell of all the rows between them.

use super::header::Arrangement;
use super::rows::{TableRow, is_padding};
use super::shapes::CellShape;

/// Whether a row that spans lines looks like several rows.
///
/// A note or an address may span lines too. It differs in that its lines have too few separators, or have them only
/// as prose does, or begin with nothing like the first cells of a row.
pub(super) fn has_swallowed_rows(row: &TableRow<'_>, arrangement: &Arrangement<'_>, separator: char) -> bool {
    let Some(quoted_place) = row.cells.iter().position(|cell| cell.contains('\n')) else { return false };
    if arrangement.width == 1 {
        return true;
    }
    let quoted = row.cell(quoted_place);
    if !quoted.contains(separator) || is_prose(quoted, row.text, separator) {
        return false;
    }
    // A row may leave out the cells after the last that is wanted.
    let shortest = arrangement.places.iter().map(|place| place + 1).fold(2, usize::max);
    let mut lines = row.text.lines().map(|line| bare_cells(line, separator));
    if lines.next().is_some_and(|first| first.len() < shortest) {
        return false;
    }
    let is_header = arrangement.header.as_ref().is_some_and(|header| header.line == row.line);
    let leading_cells = if is_header { &[] } else { &row.cells[..quoted_place] };
    let leading: Vec<_> = leading_cells.iter().map(|cell| CellShape::of(cell)).collect();
    let is_telling = leading.iter().any(|shape| shape.has_digit());
    lines.any(|cells| {
        let begins_alike =
            leading.iter().zip(&cells).all(|(&shape, cell)| is_alike(shape, CellShape::of(cell)));
        begins_alike && (cells.len() == arrangement.width || (is_telling && cells.len() >= shortest))
    })
}

/// Whether each separator in a cell has a space after it, unlike those between the cells of its row.
fn is_prose(cell: &str, row: &str, separator: char) -> bool {
    let is_spaced =
        |text: &str| text.split(separator).skip(1).all(|after| after.starts_with(char::is_whitespace));
    is_spaced(cell) && !is_spaced(row)
}

fn bare_cells(line: &str, separator: char) -> Vec<&str> {
    line.split(separator).map(|cell| cell.trim_matches(|c| is_padding(c) || c == '"')).collect()
}

fn is_alike(left: CellShape, right: CellShape) -> bool {
    let are_words = !left.has_digit() && !right.has_digit();
    left == right || are_words || left == CellShape::Empty || right == CellShape::Empty
}
