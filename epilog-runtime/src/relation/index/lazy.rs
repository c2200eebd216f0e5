//! The indexes of a relation, each built when it is first used.

use std::sync::OnceLock;

use epilog_term::shapes::IndexId;

use super::RelationIndex;

/// An index, once it is built. Any of the threads that read a relation may be the one to build it.
type IndexCell = OnceLock<RelationIndex>;

/// A cell for each index of a layout. Most relations never use one, and then there are not even the cells.
#[derive(Default)]
pub(crate) struct LazyIndexes {
    cells: OnceLock<Box<[IndexCell]>>,
}

impl LazyIndexes {
    /// An index, if it has been built.
    #[inline(always)]
    pub(crate) fn get(&self, id: IndexId) -> Option<&RelationIndex> {
        self.cells.get()?[id.index()].get()
    }

    /// The cell of one of so many indexes.
    pub(crate) fn cell(&self, id: IndexId, count: usize) -> &IndexCell {
        let cells = self.cells.get_or_init(|| (0..count).map(|_| OnceLock::new()).collect());
        &cells[id.index()]
    }

    /// The cells in the order of their ids, or none if no index has been used.
    #[inline]
    pub(crate) fn cells_mut(&mut self) -> &mut [IndexCell] {
        match self.cells.get_mut() {
            Some(cells) => cells,
            None => &mut [],
        }
    }

    /// The indexes that have been built.
    #[inline]
    pub(crate) fn built_mut(&mut self) -> impl Iterator<Item = &mut RelationIndex> {
        self.cells_mut().iter_mut().filter_map(OnceLock::get_mut)
    }

    /// Roughly how much memory they take.
    pub(crate) fn bytes(&self) -> usize {
        let Some(cells) = self.cells.get() else { return 0 };
        cells.iter().filter_map(OnceLock::get).map(RelationIndex::bytes).sum()
    }

    /// Leaves every index to be built again.
    pub(crate) fn discard(&mut self) {
        self.cells.take();
    }
}
