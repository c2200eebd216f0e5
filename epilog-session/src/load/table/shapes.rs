//! Telling data from titles and headers by its looks.

use super::rows::TableRow;

/// Roughly what a cell is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CellShape {
    Empty,
    /// Digits and signs, as in an amount or a date.
    Figure,
    /// One word with both letters and digits, as in `c17`.
    Code,
    /// One word that begins with a small letter, as in `storm`.
    Name,
    /// Anything else, as in `Old Mill`.
    Words,
}

impl CellShape {
    pub(super) fn of(cell: &str) -> Self {
        let has_digit = cell.contains(|c: char| c.is_ascii_digit());
        match cell {
            "" => Self::Empty,
            _ if has_digit && !cell.contains(char::is_alphabetic) => Self::Figure,
            _ if cell.contains(' ') => Self::Words,
            _ if has_digit => Self::Code,
            _ if cell.starts_with(char::is_lowercase) => Self::Name,
            _ => Self::Words,
        }
    }

    pub(super) fn has_digit(self) -> bool {
        matches!(self, Self::Figure | Self::Code)
    }
}

/// The shapes that some rows of data have for each argument.
#[derive(Clone)]
pub(super) struct DataShapes {
    by_argument: Vec<Vec<CellShape>>,
}

impl DataShapes {
    /// `places` has the cell of each argument.
    pub(super) fn new<'r>(rows: &[TableRow<'r>], places: &[usize]) -> Self {
        let shapes_at = |&place: &usize| rows.iter().map(|row| CellShape::of(row.cell(place))).collect();
        Self { by_argument: places.iter().map(shapes_at).collect() }
    }

    /// Whether a row, with its arguments at these places, could be one more of them.
    pub(super) fn fit(&self, row: &TableRow<'_>, places: &[usize]) -> bool {
        let fits =
            |(shapes, &place): (&Vec<CellShape>, &usize)| shapes.contains(&CellShape::of(row.cell(place)));
        self.by_argument.iter().zip(places).all(fits)
    }
}
