//! The hash table that leads from a row to its id.

use crate::Value;
use crate::relation::memory::prefetch;

epilog_term::ids! {
    /// A row's place among its [`Rows`](super::Rows). It changes only when another row is removed.
    pub(crate) struct RowId;
}

impl RowId {
    /// The id as a value, so that a set can hold it.
    #[inline(always)]
    pub(crate) fn to_value(self) -> Value {
        Value(self.0)
    }

    /// Undoes [`RowId::to_value`].
    #[inline(always)]
    pub(crate) fn from_value(Value(bits): Value) -> Self {
        Self(bits)
    }
}

/// A cell holds one more than its row's id, so fresh memory is all free cells.
const FREE: u32 = 0;

/// The size of the smallest table.
const FEWEST_CELLS: usize = 64;

/// A table of up to this size stays in the cache.
const CACHED_CELLS: usize = 1 << 15;

/// Row ids under hashes, by linear probing, so that one fetch ahead of time serves a search.
///
/// There are fewer rows than cells. The upper bits of a cell, which no id needs, are its *tag*: a part of the hash,
/// which spares most searches a look at any row but the right one.
#[derive(Clone, Debug)]
pub(super) struct RowTable {
    /// A power of two of them.
    cells: Box<[u32]>,
}

/// Where a search of a [`RowTable`] has ended.
pub(super) struct RowSearch {
    /// The place of the cell that was found, or else of the free cell where the row belongs.
    pub(super) place: usize,
    pub(super) found: Option<RowId>,
}

impl RowTable {
    /// An empty table with room for at least so many rows.
    pub(super) fn with_room(rows: usize) -> Self {
        let mut size = FEWEST_CELLS;
        while room_in(size) < rows {
            size *= 2;
        }
        assert!(u32::try_from(size - 1).is_ok(), "a cell has enough bits for the id of each row");
        Self { cells: vec![FREE; size].into() }
    }

    /// How many rows it takes.
    #[inline]
    pub(super) fn room(&self) -> usize {
        room_in(self.cells.len())
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }

    /// The bits that a place has, which are also those of a cell that hold its id.
    #[inline(always)]
    fn mask(&self) -> usize {
        self.cells.len().wrapping_sub(1)
    }

    /// Where the search for a hash starts.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash as usize & self.mask()
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        (place + 1) & self.mask()
    }

    #[inline(always)]
    fn tag_of_hash(&self, hash: u64) -> u32 {
        self.tag_of_cell((hash >> 32) as u32)
    }

    #[inline(always)]
    fn tag_of_cell(&self, cell: u32) -> u32 {
        cell & !(self.mask() as u32)
    }

    #[inline(always)]
    fn id_in(&self, cell: u32) -> RowId {
        RowId((cell & self.mask() as u32) - 1)
    }

    /// Starts to fetch the cells that a search for this hash is likely to read, which may lie in two cache lines.
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch(self.cells.as_ptr().wrapping_add(self.home(hash)));
        prefetch(self.cells.as_ptr().wrapping_add(self.home(hash) + 4));
    }

    /// Looks under a hash for an id that passes a test.
    #[inline(always)]
    pub(super) fn search(&self, hash: u64, mut test: impl FnMut(RowId) -> bool) -> RowSearch {
        let tag = self.tag_of_hash(hash);
        let mut place = self.home(hash);
        loop {
            let cell = self.cells[place];
            if cell == FREE {
                return RowSearch { place, found: None };
            }
            if self.tag_of_cell(cell) == tag && test(self.id_in(cell)) {
                return RowSearch { place, found: Some(self.id_in(cell)) };
            }
            place = self.after(place);
        }
    }

    /// Puts an id at the place where the search for its row ended.
    #[inline(always)]
    pub(super) fn set(&mut self, place: usize, hash: u64, RowId(id): RowId) {
        debug_assert!((id as usize) < self.room(), "room is made before a row is entered");
        self.cells[place] = self.tag_of_hash(hash) | (id + 1);
    }

    /// Enters a row that is known to be new.
    #[inline(always)]
    pub(super) fn add_new(&mut self, hash: u64, id: RowId) {
        let free_place = self.search(hash, |_| false).place;
        self.set(free_place, hash, id);
    }

    /// The place of a row that has been entered.
    #[inline]
    fn place_of(&self, hash: u64, id: RowId) -> usize {
        let search = self.search(hash, |other| other == id);
        debug_assert!(search.found.is_some(), "every row is in the table");
        search.place
    }

    /// Gives a row another id.
    #[inline]
    pub(super) fn renumber(&mut self, hash: u64, old: RowId, new: RowId) {
        self.set(self.place_of(hash, old), hash, new);
    }

    /// Takes a row out, and closes the gap that would cut other searches short.
    pub(super) fn remove(&mut self, id: RowId, hash_of: impl Fn(RowId) -> u64) {
        let mask = self.mask();
        let mut gap = self.place_of(hash_of(id), id);
        let mut place = self.after(gap);
        while self.cells[place] != FREE {
            let home = self.home(hash_of(self.id_in(self.cells[place])));
            let search_crosses_gap = place.wrapping_sub(home) & mask >= place.wrapping_sub(gap) & mask;
            if search_crosses_gap {
                self.cells[gap] = self.cells[place];
                gap = place;
            }
            place = self.after(place);
        }
        self.cells[gap] = FREE;
    }
}

/// How many rows a table of this size takes. A sparse one is quicker, as long as it is small enough for the cache.
#[inline]
fn room_in(size: usize) -> usize {
    if size <= CACHED_CELLS { size / 4 } else { size / 8 * 5 }
}
