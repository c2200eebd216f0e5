//! A set of rows of one width, in the order they came.

mod bulk;
mod table;

use std::sync::OnceLock;

use smallvec::SmallVec;
pub(crate) use table::RowId;
use table::RowTable;

use super::hash::hash_row;
use crate::Value;

/// Up to this many rows are few: they are searched one by one.
pub(super) const FEW_ROWS: usize = 8;

/// A row on the stack.
pub(crate) type Row = SmallVec<[Value; 8]>;

/// Distinct rows, laid end to end. A few of them need no allocation, and no hash table is built until a search
/// among many needs it.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    width: u32,
    /// The number of rows. It cannot be told from the values, since the width may be zero.
    len: u32,
    values: SmallVec<[Value; Rows::INLINE]>,
    /// If there is a table, it has every row.
    table: OnceLock<Box<RowTable>>,
}

/// Rows are short, so a loop beats a call to `memcmp`.
#[inline]
fn same_row(left: &[Value], right: &[Value]) -> bool {
    debug_assert_eq!(left.len(), right.len(), "rows have one width");
    left.iter().zip(right).all(|(left, right)| left == right)
}

/// One of some rows that are laid end to end.
#[inline]
fn row_in(values: &[Value], width: usize, id: RowId) -> &[Value] {
    &values[id.index() * width..][..width]
}

impl std::ops::Index<RowId> for Rows {
    type Output = [Value];

    #[inline]
    fn index(&self, id: RowId) -> &[Value] {
        row_in(&self.values, self.width(), id)
    }
}

impl Rows {
    /// How many values need no allocation.
    pub(crate) const INLINE: usize = 8;

    /// No rows, of this width.
    #[inline]
    pub fn new(width: usize) -> Self {
        Self { width: width as u32, len: 0, values: SmallVec::new(), table: OnceLock::new() }
    }

    /// The first `len` rows in a buffer, which are distinct.
    #[inline]
    pub(crate) fn inline(width: usize, len: usize, values: [Value; Self::INLINE]) -> Self {
        let values = SmallVec::from_buf_and_len(values, width * len);
        Self { width: width as u32, len: len as u32, values, table: OnceLock::new() }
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

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width as usize
    }

    /// Roughly how much memory they take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.values()) + self.table.get().map_or(0, |table| table.bytes())
    }

    /// All the rows, end to end.
    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// The rows, given their width, which is not zero.
    #[inline(always)]
    pub fn arrays<const N: usize>(&self) -> &[[Value; N]] {
        debug_assert!(self.is_empty() || self.width() == N, "the plan knows the width");
        let (arrays, _) = self.values.as_chunks();
        arrays
    }

    /// The row at a place, for callers that count through the rows.
    #[inline]
    pub(crate) fn row(&self, place: usize) -> &[Value] {
        &self[RowId::new(place)]
    }

    /// The rows, oldest first unless some were removed.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[Value]> {
        let values = self.values();
        let width = self.width();
        (0..self.len).map(move |place| row_in(values, width, RowId::new(place as usize)))
    }

    /// The id that the next new row will get.
    #[inline]
    pub(super) fn next_id(&self) -> RowId {
        RowId::new(self.len())
    }

    /// The id of the newest row, of which there is one.
    #[inline]
    pub(super) fn last_id(&self) -> RowId {
        RowId::new(self.len() - 1)
    }

    /// Whether the row is there.
    pub fn contains(&self, row: &[Value]) -> bool {
        self.id_of(row).is_some()
    }

    /// The id of a row, if it is there.
    #[inline]
    pub(crate) fn id_of(&self, row: &[Value]) -> Option<RowId> {
        if self.len() <= FEW_ROWS { self.find_among_few(row) } else { self.find_by_hash(row) }
    }

    #[inline(always)]
    fn find_among_few(&self, row: &[Value]) -> Option<RowId> {
        self.iter().position(|other| same_row(other, row)).map(RowId::new)
    }

    #[inline(never)]
    fn find_by_hash(&self, row: &[Value]) -> Option<RowId> {
        let table = self.table.get_or_init(|| self.build_table(self.len()));
        table.search(hash_row(row), |other| same_row(&self[other], row)).found
    }

    /// Adds a row, and says whether it was new.
    pub fn insert(&mut self, row: &[Value]) -> bool {
        let next_id = self.next_id();
        self.intern(row) == next_id
    }

    /// As [`Rows::insert`], unless the rows are too many to be searched one by one.
    #[inline(always)]
    pub(crate) fn insert_among_few<const N: usize>(&mut self, row: &[Value; N]) -> Option<bool> {
        if self.len() >= FEW_ROWS || self.table.get_mut().is_some() {
            return None;
        }
        // There is only one row of no width.
        let is_new =
            self.is_empty() || (N > 0 && !self.values.chunks_exact(N).any(|other| same_row(row, other)));
        if is_new {
            self.push(row);
        }
        Some(is_new)
    }

    /// The id of a row, which is added if it is new.
    #[inline]
    pub(crate) fn intern(&mut self, row: &[Value]) -> RowId {
        let needs_no_table = self.len() <= FEW_ROWS && self.table.get().is_none();
        let found = if needs_no_table { self.find_among_few(row) } else { self.find_or_enter(row) };
        if let Some(id) = found {
            return id;
        }
        let id = self.next_id();
        self.push(row);
        id
    }

    /// Stores a new row. If there is a table, the row has been entered in it.
    #[inline(always)]
    fn push(&mut self, row: &[Value]) {
        debug_assert_eq!(row.len(), self.width(), "rows have one width");
        // Rows are short, so a loop beats a call to `memcpy`.
        for &value in row {
            self.values.push(value);
        }
        self.len += 1;
    }

    /// Finds a row in the table, or else enters it there under the next id.
    #[inline(never)]
    fn find_or_enter(&mut self, row: &[Value]) -> Option<RowId> {
        self.make_room(1);
        let next_id = self.next_id();
        let width = self.width();
        let values = &self.values[..];
        let hash = hash_row(row);
        let table = self.table.get_mut().expect("room has just been made");
        let search = table.search(hash, |other| same_row(row_in(values, width, other), row));
        if search.found.is_none() {
            table.set(search.place, hash, next_id);
        }
        search.found
    }

    /// Sees that there is a table, with room for so many more rows.
    #[inline]
    fn make_room(&mut self, more: usize) {
        let needed = self.len() + more;
        if self.table.get_mut().is_none_or(|table| table.room() < needed) {
            // The new table is made from the rows, so the old one can go first.
            self.table.take();
            self.table = self.build_table(needed).into();
        }
    }

    /// Adds `count` rows that are known to be new.
    #[inline]
    pub(crate) fn append(&mut self, values: &[Value], count: usize) {
        debug_assert_eq!(values.len(), count * self.width(), "`append` takes whole rows");
        self.table.take();
        self.values.extend_from_slice(values);
        self.len += count as u32;
    }

    /// Removes a row, and says whether it was there.
    pub(crate) fn remove(&mut self, row: &[Value]) -> bool {
        let Some(id) = self.id_of(row) else { return false };
        self.swap_remove(id);
        true
    }

    /// Removes a row, and gives its id to the last row.
    pub(super) fn swap_remove(&mut self, id: RowId) {
        let width = self.width();
        let last = self.last_id();
        if let Some(table) = self.table.get_mut() {
            let hash_of = |id| hash_row(row_in(&self.values, width, id));
            table.remove(id, hash_of);
            if id != last {
                table.renumber(hash_of(last), last, id);
            }
        }
        if id != last {
            self.values.copy_within(last.index() * width.., id.index() * width);
        }
        self.values.truncate(last.index() * width);
        self.len -= 1;
        if self.is_empty() {
            self.table.take();
        }
    }

    /// Removes every row, and keeps the room for a few.
    #[inline]
    pub(crate) fn clear(&mut self) {
        // Most have no table, and then this writes nothing.
        if self.table.get_mut().is_some() {
            self.table.take();
        }
        self.values.clear();
        self.len = 0;
    }
}
