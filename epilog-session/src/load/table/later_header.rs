//! Headers in the middle of a table, where two exports were joined end to end.

use super::header::{Arrangement, all_places};
use super::rows::{TableRow, TableRows};
use super::shapes::{CellShape, DataShapes};
use crate::load::spelling::{column_key, has_column_key};

/// What a row below the first header is.
pub(super) enum LaterRow {
    Data,
    /// It is read as data, but has some of the names of the columns.
    DataLikeHeader,
    /// It is the same as the header before it.
    Repeat,
    /// It is a header with the arguments at these places.
    Header(Vec<usize>),
    /// It is read as a header, but looks no different from the data.
    HeaderLikeData(Vec<usize>),
}

/// Knows the names of a table's columns, and watches the rows for them.
pub(super) struct HeaderWatch {
    /// The column key of each argument.
    argument_keys: Vec<String>,
    /// Those, and the keys of the first header's other cells, if they have a letter. A year may as well be data.
    keys: Vec<String>,
    /// For each first byte of a name, a bit for each last byte. See [`byte_class`].
    ends: [u64; 64],
    data: DataShapes,
}

impl HeaderWatch {
    /// Watches for the names in the header, or without one for the `declared` keys, which may be none.
    pub(super) fn new(arrangement: &Arrangement<'_>, declared: Vec<String>, data: &TableRows<'_>) -> Self {
        let places = &arrangement.places;
        let mut watch = Self {
            argument_keys: Vec::new(),
            keys: Vec::new(),
            ends: [0; 64],
            data: DataShapes::new(&[], places),
        };
        match &arrangement.header {
            Some(header) => {
                watch.argument_keys = places.iter().map(|&place| column_key(header.cell(place))).collect();
                for cell in &header.cells {
                    watch.add_name(cell);
                }
            }
            // One word in a list without a header is no sign of one.
            None if declared.len() < 2 => {}
            None => {
                for key in &declared {
                    watch.add_name(key);
                }
                watch.argument_keys = declared;
            }
        }
        let mut sample = data.sample();
        if let Some(first_header) = sample.iter().position(|row| watch.has_names(row)) {
            sample.truncate(first_header);
        }
        watch.data = DataShapes::new(&sample, places);
        watch
    }

    fn add_name(&mut self, name: &str) {
        let key = column_key(name);
        if !key.contains(char::is_alphabetic) || self.keys.contains(&key) {
            return;
        }
        for spelling in [name, &key, &key.to_uppercase()].map(str::as_bytes) {
            self.ends[byte_class(spelling[0])] |= 1 << byte_class(spelling[spelling.len() - 1]);
        }
        self.keys.push(key);
    }

    /// A quick test that few cells of data pass. It looks only at the first and the last byte.
    #[inline(always)]
    pub(super) fn may_be_name(&self, cell: &[u8]) -> bool {
        match (cell.first(), cell.last()) {
            (Some(&first), Some(&last)) => self.ends[byte_class(first)] >> byte_class(last) & 1 == 1,
            _ => false,
        }
    }

    pub(super) fn is_name(&self, cell: &str) -> bool {
        self.keys.iter().any(|key| has_column_key(cell, key))
    }

    /// Whether the row has two names of columns, or as many as it can. No other row is taken for a header.
    pub(super) fn has_names(&self, row: &TableRow<'_>) -> bool {
        if !row.cells.iter().any(|cell| self.may_be_name(cell.as_bytes()) && self.is_name(cell)) {
            return false;
        }
        let is_in_row = |key: &&String| row.cells.iter().any(|cell| has_column_key(cell, key));
        self.keys.iter().filter(is_in_row).count() >= row.filled().min(self.keys.len()).min(2)
    }

    /// `current` is how the row before it was read.
    pub(super) fn judge(&self, row: &TableRow<'_>, current: &Arrangement<'_>) -> LaterRow {
        if !self.has_names(row) {
            return LaterRow::Data;
        }
        let is_list = row.filled() == 1;
        if current.header.as_ref().is_some_and(|header| header.cells == row.cells) {
            let may_be_value = is_list && self.data.fit(row, &current.places);
            return if may_be_value {
                LaterRow::HeaderLikeData(current.places.clone())
            } else {
                LaterRow::Repeat
            };
        }
        // Names such as `a` and `b` are as likely to be values.
        let may_be_values = is_list || self.keys.iter().all(|key| key.chars().count() == 1);
        let is_foreign_figure = |cell: &str| {
            CellShape::of(cell) == CellShape::Figure && !self.argument_keys.contains(&column_key(cell))
        };
        let has_figure = row.cells.iter().any(|cell| is_foreign_figure(cell));
        let places = all_places(row, &self.argument_keys).filter(|_| !has_figure);
        let stands_out = places.as_ref().is_some_and(|places| !self.data.fit(row, places));
        match places {
            Some(places) if stands_out && !may_be_values => LaterRow::Header(places),
            // The sample may have missed its like, so it is not passed over in silence.
            _ if stands_out => LaterRow::DataLikeHeader,
            _ if may_be_values => LaterRow::Data,
            Some(places) => LaterRow::HeaderLikeData(places),
            None => LaterRow::DataLikeHeader,
        }
    }
}

/// One of 64 classes, in which a small and a capital letter are alike and no digit is like a letter.
#[inline(always)]
fn byte_class(byte: u8) -> usize {
    usize::from((byte & 0x1f) | (byte & 0x40) >> 1)
}
