//! Adding many rows at once.
//!
//! A search in a large table waits for memory twice: for its cell, and for the row that it finds there. Rows go
//! several abreast, and each pass over them asks for what the next will read.

use super::table::{RowId, RowSearch, RowTable};
use super::{Rows, row_in, same_row};
use crate::Value;
use crate::relation::hash::hash_row;
use crate::relation::memory::{map_apart, prefetch};
use crate::threads::Threads;

/// How many rows are searched for side by side.
const ABREAST: usize = 32;

/// Room is made for this many rows at a time, since most of those that come may be repeats.
const ROWS_PER_STRETCH: usize = 1 << 12;

/// Hashes up to [`ABREAST`] rows, and asks for their cells.
#[inline(always)]
fn hash_and_prefetch(table: &RowTable, rows: &[Value], width: usize) -> [u64; ABREAST] {
    let mut hashes = [0; ABREAST];
    for (hash, row) in hashes.iter_mut().zip(rows.chunks_exact(width)) {
        *hash = hash_row(row);
        table.prefetch(*hash);
    }
    hashes
}

/// Asks for the stored row that a search for each hash is likely to compare.
#[inline(always)]
fn prefetch_likely_rows(table: &RowTable, hashes: &[u64], stored: &[Value], width: usize) {
    for &hash in hashes {
        // Asking for the first row in vain is cheaper than a branch.
        let likely = table.search(hash, |_| true).found.unwrap_or(RowId::new(0));
        prefetch(stored.as_ptr().wrapping_add(likely.index() * width));
    }
}

impl Rows {
    /// A table of the rows, with room for so many in all.
    #[cold]
    pub(super) fn build_table(&self, room: usize) -> Box<RowTable> {
        let mut table = RowTable::with_room(room);
        // Rows of no width have no values to go through.
        let width = self.width().max(1);
        let mut ids = (0..self.len()).map(RowId::new);
        for abreast in self.values.chunks(ABREAST * width) {
            let hashes = hash_and_prefetch(&table, abreast, width);
            for (&hash, id) in hashes.iter().zip(&mut ids) {
                table.add_new(hash, id);
            }
        }
        Box::new(table)
    }

    /// Takes the values out, with room for so many more. A plain `Vec` is quicker to add to.
    fn take_values(&mut self, more: usize) -> Vec<Value> {
        let mut values = std::mem::take(&mut self.values).into_vec();
        map_apart(&mut values, more);
        values
    }

    /// Adds `count` rows that are known to be new. Most of the time goes on touching new memory, which threads share.
    pub(crate) fn append_many(&mut self, values: &[Value], count: usize, threads: Threads) {
        assert_eq!(values.len(), count * self.width(), "`append_many` takes whole rows");
        let mut stored = self.take_values(values.len());
        threads.for_work(values.len()).extend(&mut stored, values);
        self.values = stored.into();
        self.table.take();
        self.len = u32::try_from(self.len() + count).expect("each row has an id");
    }

    /// Adds those that are new of some rows, which are laid end to end.
    pub(crate) fn insert_many(&mut self, values: &[Value]) {
        let width = self.width();
        assert!(width > 0 && values.len().is_multiple_of(width), "`insert_many` takes whole rows");
        // The commonest widths get loops of their own, in which the width is a constant.
        match width {
            3 => self.insert_of_width(values, 3),
            4 => self.insert_of_width(values, 4),
            _ => self.insert_of_width(values, width),
        }
    }

    #[inline(always)]
    fn insert_of_width(&mut self, values: &[Value], width: usize) {
        for stretch in values.chunks(ROWS_PER_STRETCH * width) {
            self.make_room(stretch.len() / width);
            let mut stored = self.take_values(stretch.len());
            let table = self.table.get_mut().expect("room has just been made");
            for abreast in stretch.chunks(ABREAST * width) {
                let hashes = hash_and_prefetch(table, abreast, width);
                prefetch_likely_rows(table, &hashes[..abreast.len() / width], &stored, width);
                for (row, hash) in abreast.chunks_exact(width).zip(hashes) {
                    let is_row = |other| same_row(row_in(&stored, width, other), row);
                    if let RowSearch { place, found: None } = table.search(hash, is_row) {
                        table.set(place, hash, RowId::new(self.len as usize));
                        stored.extend_from_slice(row);
                        self.len += 1;
                    }
                }
            }
            self.values = stored.into();
        }
    }
}
