//! A set of rows of one width, in the order they came.

mod bulk;
mod table;

use std::sync::OnceLock;

use smallvec::SmallVec;
use table::Table;

use crate::Value;

/// Up to this many rows are searched one by one.
pub(super) const SCANNED: usize = 8;

/// Distinct rows, laid end to end. A few of them need no allocation, and no hash table is built until a search
/// among many needs it.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    width: u32,
    len: u32,
    values: SmallVec<[Value; Rows::INLINE]>,
    table: OnceLock<Box<Table>>,
}

#[inline]
pub(crate) fn hash(values: impl IntoIterator<Item = Value>) -> u64 {
    values.into_iter().fold(0x243f_6a88_85a3_08d3, |hash, value| {
        let product = u128::from(hash ^ u64::from(value.0)) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    })
}

#[inline]
fn hash_row(row: &[Value]) -> u64 {
    hash(row.iter().copied())
}

/// Rows are short, so a loop beats a call to `memcmp`.
#[inline]
fn same(left: &[Value], right: &[Value]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}

#[inline]
fn nth(values: &[Value], width: usize, number: u32) -> &[Value] {
    &values[number as usize * width..][..width]
}

impl Rows {
    /// How many values need no allocation.
    pub(crate) const INLINE: usize = 8;

    /// The first `len` rows in a buffer, which are distinct.
    #[inline]
    pub(crate) fn inline(width: usize, len: usize, values: [Value; Self::INLINE]) -> Self {
        let values = SmallVec::from_buf_and_len(values, width * len);
        Self { width: width as u32, len: len as u32, values, table: OnceLock::new() }
    }

    /// No rows, of this width.
    #[inline]
    pub fn new(width: usize) -> Self {
        Self { width: width as u32, len: 0, values: SmallVec::new(), table: OnceLock::new() }
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether there is no row.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// All the rows, end to end.
    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// The rows, given their width, which is not zero.
    #[inline(always)]
    pub fn arrays<const N: usize>(&self) -> &[[Value; N]] {
        self.values.as_chunks().0
    }

    pub(crate) fn width(&self) -> usize {
        self.width as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.values()) + self.table.get().map_or(0, |table| table.bytes())
    }

    #[inline]
    pub(crate) fn row(&self, number: usize) -> &[Value] {
        nth(&self.values, self.width as usize, number as u32)
    }

    /// The rows, oldest first unless some were removed.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[Value]> {
        let (values, width) = (self.values(), self.width as usize);
        (0..self.len).map(move |number| nth(values, width, number))
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| self.build_table(self.len()))
    }

    /// The number of a row.
    #[inline]
    pub(crate) fn find(&self, row: &[Value]) -> Option<usize> {
        if self.len() <= SCANNED {
            self.iter().position(|other| same(other, row))
        } else {
            self.find_hashed(row)
        }
    }

    fn find_hashed(&self, row: &[Value]) -> Option<usize> {
        let is_row = |other| same(self.row(other as usize), row);
        self.table().search(hash_row(row), is_row).1.map(|found| found as usize)
    }

    /// Whether the row is there.
    pub fn contains(&self, row: &[Value]) -> bool {
        self.find(row).is_some()
    }

    /// Adds a row, and says whether it was new.
    pub fn insert(&mut self, row: &[Value]) -> bool {
        let before = self.len();
        self.number(row) == before
    }

    /// As [`Rows::insert`], unless the rows are too many to be searched one by one.
    #[inline(always)]
    pub(crate) fn insert_among_few<const N: usize>(&mut self, row: &[Value; N]) -> Option<bool> {
        if self.len() >= SCANNED || self.table.get_mut().is_some() {
            return None;
        }
        let new = self.is_empty() || (N > 0 && !self.values.chunks_exact(N).any(|other| same(row, other)));
        if new {
            row.iter().for_each(|&value| self.values.push(value));
            self.len += 1;
        }
        Some(new)
    }

    /// Removes every row, and keeps the room for a few.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.table.get_mut().is_some() {
            self.table.take();
        }
        self.values.clear();
        self.len = 0;
    }

    /// The number of a row, which is added if it is new.
    #[inline]
    pub(crate) fn number(&mut self, row: &[Value]) -> usize {
        let found = if self.len() <= SCANNED && self.table.get().is_none() {
            self.iter().position(|other| same(other, row))
        } else {
            self.enter(row)
        };
        found.unwrap_or_else(|| {
            row.iter().for_each(|&value| self.values.push(value));
            self.len += 1;
            self.len() - 1
        })
    }

    /// Finds a row in the table, or else enters it there as the next.
    fn enter(&mut self, row: &[Value]) -> Option<usize> {
        self.make_room(1);
        let (values, width, hash) = (&self.values[..], self.width as usize, hash_row(row));
        let table = self.table.get_mut()?;
        let (place, found) = table.search(hash, |other| same(nth(values, width, other), row));
        if found.is_none() {
            table.set(place, hash, self.len);
        }
        found.map(|found| found as usize)
    }

    /// Sees that there is a table, with room for so many more rows.
    #[inline]
    fn make_room(&mut self, more: usize) {
        let rows = self.len() + more;
        if self.table.get_mut().is_none_or(|table| table.room() < rows) {
            // The new table is made from the rows, so the old one can go first.
            self.table.take();
            self.table = self.build_table(rows).into();
        }
    }

    /// Adds `count` rows that are known to be new.
    #[inline]
    pub(crate) fn append(&mut self, values: &[Value], count: usize) {
        self.table.take();
        self.values.extend_from_slice(values);
        self.len += count as u32;
    }

    /// Removes a row by its number, and gives that number to the last row.
    pub(crate) fn swap_remove(&mut self, number: usize) {
        let (width, last) = (self.width as usize, self.len - 1);
        if let Some(table) = self.table.get_mut() {
            let hash_of = |number| hash_row(nth(&self.values, width, number));
            let (place, _) = table.search(hash_of(number as u32), |other| other as usize == number);
            table.remove(place, hash_of);
            if let (place, Some(_)) = table.search(hash_of(last), |other| other == last) {
                table.set(place, hash_of(last), number as u32);
            }
        }
        if number != last as usize {
            self.values.copy_within(last as usize * width.., number * width);
        }
        self.values.truncate(last as usize * width);
        self.len = last;
        if last == 0 {
            self.table.take();
        }
    }

    /// Removes a row, and says whether it was there.
    pub(crate) fn remove(&mut self, row: &[Value]) -> bool {
        self.find(row).map(|number| self.swap_remove(number)).is_some()
    }
}
