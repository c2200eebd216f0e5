//! What the planner decides about the storage of a relation. Generated code spells these types out.

use epilog_term::IdSlice;
use epilog_term::shapes::{IndexId, ONLY};

use crate::Value;

/// How a relation is stored.
#[derive(Debug)]
pub struct Layout {
    /// Its number of arguments. With one or two it is stored as groups, and otherwise as rows.
    pub arity: usize,
    /// With two arguments, the column that it is grouped by.
    pub key: usize,
    /// With two arguments, the index by the other column. With more, an index of rows by each column, in the
    /// order of the columns, and then those that the plans ask for.
    pub indexes: &'static [IndexSpec],
}

/// What an index maps from and to.
#[derive(Clone, Copy, Debug)]
pub struct IndexSpec {
    /// The columns that are known.
    pub key: &'static [usize],
    /// The column whose values it gives. Without one it gives row ids, of the rows with that key and now and
    /// then of another.
    pub member: Option<usize>,
}

/// A tuple of a relation that is stored as groups.
#[derive(Clone, Copy)]
pub(super) struct GroupedTuple {
    pub(super) key: Value,
    pub(super) member: Value,
}

impl Layout {
    /// With two arguments, the index that leads from a member to its keys.
    pub(super) const INVERSE: IndexId = IndexId::new(0);

    /// With more than two arguments, the index of rows by one column.
    pub(super) fn index_by_column(column: usize) -> IndexId {
        IndexId::new(column)
    }

    /// Its `indexes`, by their ids.
    #[inline]
    pub(super) fn specs(&self) -> &'static IdSlice<IndexId, IndexSpec> {
        IdSlice::from_ref(self.indexes)
    }

    #[inline]
    pub(super) fn is_grouped(&self) -> bool {
        matches!(self.arity, 1 | 2)
    }

    /// A tuple's key and member, if the relation is stored as groups.
    #[inline]
    pub(super) fn split(&self, row: &[Value]) -> Option<GroupedTuple> {
        debug_assert_eq!(row.len(), self.arity, "a tuple has a value for each column");
        match *row {
            [member] => Some(GroupedTuple { key: ONLY, member }),
            [key, member] if self.key == 0 => Some(GroupedTuple { key, member }),
            [member, key] => Some(GroupedTuple { key, member }),
            _ => None,
        }
    }

    /// Undoes [`Layout::split`]. Only the first `arity` values of the result are the tuple.
    #[inline]
    pub(super) fn join(&self, key: Value, member: Value) -> [Value; 2] {
        if self.arity == 2 && self.key == 0 { [key, member] } else { [member, key] }
    }
}
