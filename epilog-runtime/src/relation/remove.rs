//! Removing tuples, and keeping the indexes in step.
//!
//! An index of members may leave some columns out. Two rows that differ only in those are *twins*: they share one
//! member of the index, which must stay until both have gone.

use smallvec::SmallVec;

use super::Relation;
use super::index::NO_ROW;
use super::layout::{GroupedTuple, IndexSpec, Layout};
use super::rows::RowId;
use crate::Value;

/// The most rows that a removal looks at to keep an index, before it leaves that to be built again.
const TWIN_SEARCH: usize = 256;

/// Whether a row has a twin in an index.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Twin {
    Present,
    Absent,
    /// A short search cannot tell.
    Unknown,
}

impl Relation {
    /// Removes every tuple, and keeps the room for a few.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.groups.clear();
        self.rows.clear();
        for index in self.indexes.built_mut() {
            index.clear();
        }
    }

    /// Removes a tuple, and says whether it was there.
    pub(crate) fn remove(&mut self, row: &[Value]) -> bool {
        let Some(GroupedTuple { key, member }) = self.layout.split(row) else { return self.remove_row(row) };
        let was_there = self.groups.remove(key, member);
        if was_there {
            for index in self.indexes.built_mut() {
                index.remove(row, NO_ROW);
            }
        }
        was_there
    }

    fn remove_row(&mut self, row: &[Value]) -> bool {
        let Some(id) = self.rows.id_of(row) else { return false };
        // Looking for a twin may build the indexes by single columns, so it is done before any changes.
        let mut twins: SmallVec<[Twin; 16]> = SmallVec::new();
        for (index, spec) in self.layout.specs().iter_enumerated() {
            twins.push(if self.has_index(index) { self.find_twin(spec, id) } else { Twin::Absent });
        }
        let last = self.rows.last_id();
        let rows_left = self.rows.len() - 1;
        for (cell, &twin) in self.indexes.cells_mut().iter_mut().zip(&twins) {
            let Some(index) = cell.get_mut() else { continue };
            if twin == Twin::Unknown || index.is_cluttered(rows_left) {
                cell.take();
                continue;
            }
            if twin == Twin::Absent {
                index.remove(row, id);
            }
            if id != last {
                index.renumber(&self.rows[last], last, id);
            }
        }
        self.rows.swap_remove(id);
        true
    }

    fn find_twin(&self, spec: &IndexSpec, id: RowId) -> Twin {
        let Some(member) = spec.member else { return Twin::Absent };
        let has_every_column = spec.key.len() + 1 >= self.layout.arity;
        if has_every_column {
            return Twin::Absent;
        }
        let row = &self.rows[id];
        let columns = || spec.key.iter().copied().chain([member]);
        let is_twin = |other| other != id && columns().all(|column| self.rows[other][column] == row[column]);
        // A twin is among the rows that share any one of the columns.
        for column in columns() {
            let candidates = self.candidate_rows(Layout::index_by_column(column), &[row[column]]);
            let can_see_all = candidates.total() <= TWIN_SEARCH;
            if candidates.ids().take(TWIN_SEARCH).any(is_twin) {
                return Twin::Present;
            }
            if can_see_all {
                return Twin::Absent;
            }
        }
        Twin::Unknown
    }
}
