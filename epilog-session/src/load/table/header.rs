//! Finding the row that has the names which a declaration gives the columns.

use epilog_term::PredicateInfo;

use super::rows::{LAYOUT_SAMPLE, TableError, TableRow, TableRows};
use super::shapes::{CellShape, DataShapes};
use crate::load::spelling::column_key;
use crate::mistake::counted;

/// How the cells of a row become arguments.
#[derive(Clone)]
pub(super) struct Arrangement<'a> {
    pub(super) header: Option<TableRow<'a>>,
    /// For each argument, its cell in a row.
    pub(super) places: Vec<usize>,
    /// The most cells that a row may have.
    pub(super) width: usize,
}

impl<'a> Arrangement<'a> {
    /// Each cell is an argument, in order.
    pub(super) fn by_position(arity: usize) -> Self {
        Self { header: None, places: (0..arity).collect(), width: arity }
    }

    /// The arrangement that a header gives, which has the name of each argument at its place.
    pub(super) fn under(header: TableRow<'a>, places: Vec<usize>) -> Result<Self, TableError> {
        let keys: Vec<_> = header.cells.iter().map(|cell| column_key(cell)).collect();
        for other in (0..keys.len()).filter(|other| !places.contains(other)) {
            if places.iter().any(|&place| keys[place] == keys[other]) {
                let message = format!("the header has two columns named `{}`", header.cells[other]);
                return Err(TableError::new(header.line, message));
            }
        }
        Ok(Self { width: header.cells.len(), header: Some(header), places })
    }

    /// Whether each row is just the arguments in order.
    pub(super) fn is_by_position(&self) -> bool {
        self.places.iter().copied().eq(0..self.width)
    }
}

/// A row with all the declared names, and what is around it.
pub(super) struct NamedHeader<'a> {
    above: Vec<TableRow<'a>>,
    pub(super) arrangement: Arrangement<'a>,
    pub(super) below: TableRows<'a>,
}

/// What to make of the rows above a [`NamedHeader`].
pub(super) enum RowsAbove {
    /// They are a title, or there are none.
    Title,
    /// They are probably a title, but the one on this line may be data.
    Doubtful { line: usize },
    /// They are data, and the header, which is on this line, is only a value that is spelled like its column.
    Data { header_line: usize },
}

impl<'a> NamedHeader<'a> {
    /// The first of the first few rows that has all the names of one of these predicates.
    pub(super) fn find(rows: &TableRows<'a>, known: &[&PredicateInfo]) -> Result<Option<Self>, TableError> {
        let mut declared: Vec<_> = known.iter().map(|info| declared_keys(info)).collect();
        declared.retain(|keys| !keys.is_empty());
        let mut below = rows.clone();
        let mut above = Vec::new();
        while above.len() < LAYOUT_SAMPLE
            && let Some(Ok(row)) = below.next()
        {
            let complete = declared.iter().filter_map(|keys| all_places(&row, keys));
            if let Some(places) = complete.max_by_key(Vec::len) {
                return Ok(Some(Self { above, arrangement: Arrangement::under(row, places)?, below }));
            }
            above.push(row);
        }
        Ok(None)
    }

    pub(super) fn rows_above(&self) -> RowsAbove {
        let Some(last_above) = self.above.last() else { return RowsAbove::Title };
        let header = self.arrangement.header.as_ref().expect("a named header has its row");
        let places = &self.arrangement.places;
        let below = self.below.sample();
        let data = DataShapes::new(&below, places);
        if header.filled() > 1 {
            let is_like_data = |row: &&TableRow<'_>| {
                let is_more_than_words =
                    row.filled() > 1 || CellShape::of(row.cell(places[0])) != CellShape::Words;
                row.filled() >= header.filled() || (is_more_than_words && data.fit(row, places))
            };
            return match self.above.iter().find(is_like_data) {
                Some(row) => RowsAbove::Doubtful { line: row.line },
                None => RowsAbove::Title,
            };
        }
        // In a list, a title is as wide as the data, and one word makes a header.
        let is_header_like_data = below.is_empty()
            || data.fit(header, places)
            || DataShapes::new(&self.above, places).fit(header, places);
        let is_plain_name = |row: &TableRow<'_>| CellShape::of(row.cell(places[0])) == CellShape::Name;
        if is_header_like_data && is_plain_name(header) && self.above.iter().any(is_plain_name) {
            return RowsAbove::Data { header_line: header.line };
        }
        let is_set_off = last_above.is_set_off_from(header)
            && below.first().is_some_and(|first| !header.is_set_off_from(first));
        let stands_out = !below.is_empty()
            && !data.fit(header, places)
            && !self.above.iter().any(|row| data.fit(row, places))
            && !self.above.iter().any(is_plain_name);
        if self.above.len() <= 2 && (is_set_off || stands_out) {
            return RowsAbove::Title;
        }
        RowsAbove::Doubtful { line: self.above[0].line }
    }
}

/// The column keys of the names that a declaration gives the columns.
pub(super) fn declared_keys(info: &PredicateInfo) -> Vec<String> {
    info.columns.iter().map(|name| column_key(name)).collect()
}

/// For each column key, the cell of the row that has it. No cell serves twice.
pub(super) fn places_of(row: &TableRow<'_>, keys: &[String]) -> Vec<Option<usize>> {
    let mut unused: Vec<_> = row.cells.iter().map(|cell| Some(column_key(cell))).collect();
    let mut places = Vec::new();
    for key in keys {
        let place = unused.iter().position(|found| found.as_ref() == Some(key));
        if let Some(place) = place {
            unused[place] = None;
        }
        places.push(place);
    }
    places
}

/// As [`places_of`], if the row has every key.
pub(super) fn all_places(row: &TableRow<'_>, keys: &[String]) -> Option<Vec<usize>> {
    places_of(row, keys).into_iter().collect()
}

/// Refuses a first row that has most of the declared names, but would be misread by position.
pub(super) fn refuse_partial_header(
    row: &TableRow<'_>,
    info: &PredicateInfo,
    arity: usize,
) -> Result<(), TableError> {
    let places = places_of(row, &declared_keys(info));
    let Some(missing) = places.iter().position(Option::is_none) else { return Ok(()) };
    let has_most = 2 * places.iter().flatten().count() >= info.arity;
    let has_moved =
        places.iter().enumerate().any(|(argument, place)| place.is_some_and(|place| place != argument));
    if !has_most || (!has_moved && row.cells.len() == arity) {
        return Ok(());
    }
    let message = format!(
        "this looks like a header, but it has no column `{}`; `{}` has the {} {}. If the row is data, pass \
         `--no-header`",
        info.columns[missing],
        info.name,
        counted(info.arity, "column"),
        info.columns.join(", ")
    );
    Err(TableError::new(row.line, message))
}
