//! Adding many rows at once.
//!
//! A search in a large table waits for memory twice: for its slot, and for the row that it finds there. Rows go in
//! groups, and each pass over a group asks for what the next will read.

use super::super::{map_apart, prefetch};
use super::table::Table;
use super::{Rows, hash_row, nth, same};
use crate::Value;
use crate::threads::Threads;

/// How many rows are searched for side by side.
const ABREAST: usize = 32;

/// Hashes a group of rows, and asks for their slots.
#[inline(always)]
fn hashes(table: &Table, group: &[Value], width: usize) -> [u64; ABREAST] {
    let mut hashes = [0; ABREAST];
    for (hash, row) in hashes.iter_mut().zip(group.chunks_exact(width)) {
        *hash = hash_row(row);
        table.prefetch(*hash);
    }
    hashes
}

impl Rows {
    /// A table of the rows, with room for so many in all.
    #[cold]
    pub(super) fn build_table(&self, room: usize) -> Box<Table> {
        let (mut table, width) = (Table::with_room(room), self.width().max(1));
        for (first, group) in (0..).step_by(ABREAST).zip(self.values.chunks(ABREAST * width)) {
            for (number, &hash) in (first..self.len).zip(&hashes(&table, group, width)) {
                table.set(table.search(hash, |_| false).0, hash, number);
            }
        }
        Box::new(table)
    }

    /// Takes the values out, with room for so many more.
    fn take_values(&mut self, more: usize) -> Vec<Value> {
        let mut all = std::mem::take(&mut self.values).into_vec();
        map_apart(&mut all, more);
        all
    }

    /// Adds `count` rows that are known to be new. Most of the time goes on touching new memory, which threads share.
    pub(crate) fn append_many(&mut self, values: &[Value], count: usize, threads: Threads) {
        let mut all = self.take_values(values.len());
        threads.for_work(values.len()).extend(&mut all, values);
        self.values = all.into();
        self.append(&[], count);
    }

    /// Adds those that are new of some rows, which are laid end to end and have a width above zero.
    pub(crate) fn insert_many(&mut self, values: &[Value]) {
        match self.width() {
            3 => self.insert_of_width(values, 3),
            4 => self.insert_of_width(values, 4),
            width => self.insert_of_width(values, width),
        }
    }

    #[inline(always)]
    fn insert_of_width(&mut self, values: &[Value], width: usize) {
        for stretch in values.chunks(width << 12) {
            self.make_room(stretch.len() / width);
            let mut all = self.take_values(stretch.len());
            let Some(table) = self.table.get_mut() else { unreachable!("room has just been made") };
            for group in stretch.chunks(ABREAST * width) {
                let hashes = hashes(table, group, width);
                for &hash in &hashes[..group.len() / width] {
                    let likely = table.search(hash, |_| true).1.unwrap_or(0);
                    prefetch(all.as_ptr().wrapping_add(likely as usize * width));
                }
                for (row, hash) in group.chunks_exact(width).zip(hashes) {
                    if let (place, None) = table.search(hash, |other| same(nth(&all, width, other), row)) {
                        table.set(place, hash, self.len);
                        all.extend_from_slice(row);
                        self.len += 1;
                    }
                }
            }
            self.values = all.into();
        }
    }
}
