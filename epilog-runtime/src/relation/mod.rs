//! Relations: their storage, their indexes, and the merging of derived tuples into them.
//!
//! A relation of two arguments is stored as *groups*: one column is the *key*, and under each key is the [`Set`] of
//! the values of the other column, its *members*. Each group has a numbered *slot*. A relation of one argument is a
//! single group, under [`ONLY`]. Any other relation is stored as [`Rows`].
//!
//! A rule never writes to a relation. It logs what it derives in a [`Sink`], and the sinks are *merged* into the
//! relation while no rule runs. The tuples that were new then form a `Batch`, which seeds the next round.
//!
//! Many operations have a quick path, which is copied into its callers, and a slow one marked `#[inline(never)]`.
//! Without the mark the compiler puts the slow path into the quick one, which is then too large to be copied.
//!
//! Each layer uses only those before it:
//!
//! | Modules | Hold |
//! |---|---|
//! | `layout`, `hash`, `memory`, `range` | Plain data and small tools |
//! | `set`, `rows`, `union` | Sets of values and of rows |
//! | `groups`, `layers`, `index`, `log` | Sets under keys, and tuples on their way there |
//! | This file, `select`, `remove` | A [`Relation`], which keeps its indexes in step with its tuples |
//! | `batch`, `sink`, `merge` | What goes into a round of rules, and what comes out |

mod batch;
mod groups;
mod hash;
mod index;
mod layers;
mod layout;
mod log;
mod memory;
mod merge;
mod range;
mod remove;
mod rows;
mod select;
mod set;
mod sink;
#[cfg(test)]
mod tests;
mod union;

pub(crate) use batch::Batch;
use epilog_term::shapes::IndexId;
pub use epilog_term::shapes::ONLY;
use groups::{GroupSlot, Groups};
pub(crate) use hash::hash;
use index::{IndexBuilder, LazyIndexes, RelationIndex};
pub(crate) use layers::LayeredKey;
use layout::GroupedTuple;
pub use layout::{IndexSpec, Layout};
use rows::FEW_ROWS;
pub use rows::Rows;
pub(crate) use rows::{Row, RowId};
pub use set::{Buffer, Members, Set};
pub use sink::Sink;

use crate::Value;
use crate::threads::Threads;

/// A set of ground tuples. Each index is built when it is first used, and kept up to date from then on.
pub struct Relation {
    layout: &'static Layout,
    /// The tuples are in `groups` or in `rows`, as the layout says, and the other stays empty. So a join loop,
    /// which knows where they are, has no tag to test.
    groups: Groups,
    rows: Rows,
    indexes: LazyIndexes,
}

impl Clone for Relation {
    /// Copies the tuples, and leaves the indexes to be built again.
    fn clone(&self) -> Self {
        Self { groups: self.groups.clone(), rows: self.rows.clone(), ..Self::new(self.layout) }
    }
}

/// Reading the tuples as they are stored.
impl Relation {
    pub(crate) fn new(layout: &'static Layout) -> Self {
        let rows = Rows::new(layout.arity);
        Self { layout, groups: Groups::default(), rows, indexes: LazyIndexes::default() }
    }

    #[inline]
    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// The number of tuples.
    #[inline]
    pub fn len(&self) -> usize {
        self.groups.len() + self.rows.len()
    }

    /// Whether there is no tuple.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Roughly how much memory it takes, with its indexes.
    pub(crate) fn bytes(&self) -> usize {
        self.groups.bytes() + self.rows.bytes() + self.indexes.bytes()
    }

    #[inline]
    pub(crate) fn contains(&self, row: &[Value]) -> bool {
        match self.layout.split(row) {
            Some(GroupedTuple { key, member }) => self.groups.get(key).contains(member),
            None => self.rows.contains(row),
        }
    }

    /// The rows of a relation that is stored as rows. Any other has none.
    #[inline]
    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    /// The keys and groups of a relation that is stored as groups. Any other has none.
    #[inline]
    pub(crate) fn groups(&self) -> impl Iterator<Item = (Value, &Set)> {
        self.groups.iter()
    }

    /// The group under a key.
    #[inline]
    pub(crate) fn group(&self, key: Value) -> &Set {
        debug_assert!(self.layout.is_grouped(), "only a relation of one or two arguments has groups");
        self.groups.get(key)
    }

    /// The number of slots for groups. Some may be empty.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.groups.slot_count()
    }

    /// The key and the group in the slot at this place.
    #[inline]
    pub(crate) fn slot(&self, place: usize) -> (Value, &Set) {
        let slot = GroupSlot::new(place);
        (self.groups.key_at(slot), self.groups.set_at(slot))
    }

    /// With two arguments, the layers of the graph of links from keys to members.
    pub(crate) fn layers_by_key(&self) -> Vec<LayeredKey> {
        assert_eq!(self.layout.arity, 2, "a link has two ends");
        layers::layers(&self.groups)
    }

    /// With two arguments, the layers of the graph of links from members to keys.
    pub(crate) fn layers_by_member(&self) -> Vec<LayeredKey> {
        assert_eq!(self.layout.arity, 2, "a link has two ends");
        layers::layers(self.index_on_one_thread(Layout::INVERSE).groups())
    }
}

/// Reading through indexes.
impl Relation {
    pub(crate) fn has_index(&self, id: IndexId) -> bool {
        self.indexes.get(id).is_some()
    }

    /// What an index holds under a key, if the index is built.
    #[inline(always)]
    pub(crate) fn lookup_built(&self, id: IndexId, key: &[Value]) -> Option<&Set> {
        Some(self.indexes.get(id)?.get(key))
    }

    /// What an index holds under a key.
    #[inline]
    pub(crate) fn lookup(&self, id: IndexId, key: &[Value]) -> &Set {
        let index = self.indexes.get(id).unwrap_or_else(|| self.index_on_one_thread(id));
        index.get(key)
    }

    /// With two arguments, the keys that have a member.
    #[inline]
    pub(crate) fn keys_of(&self, member: Value) -> &Set {
        debug_assert_eq!(self.layout.arity, 2, "only a relation of two arguments has an inverse");
        self.lookup(Layout::INVERSE, &[member])
    }

    /// With two arguments, builds the index for [`Relation::keys_of`] ahead of its use.
    pub(crate) fn build_inverse(&self) {
        assert_eq!(self.layout.arity, 2, "only a relation of two arguments has an inverse");
        self.index_on_one_thread(Layout::INVERSE);
    }

    /// Builds an index ahead of its use, with the help of threads.
    pub(crate) fn prepare_index(&self, id: IndexId, threads: Threads) {
        self.index(id, threads);
    }

    /// An index that may have to be built while rules run, when the other threads have work of their own.
    #[cold]
    fn index_on_one_thread(&self, id: IndexId) -> &RelationIndex {
        self.index(id, Threads::ONE)
    }

    fn index(&self, id: IndexId, threads: Threads) -> &RelationIndex {
        let specs = self.layout.specs();
        self.indexes.cell(id, specs.len()).get_or_init(|| {
            let mut builder = IndexBuilder::new(specs[id], self.len(), &self.rows);
            self.for_each(&mut |row| builder.add(row));
            builder.finish(threads)
        })
    }
}

/// Adding tuples that do not come from sinks.
impl Relation {
    /// Adds a tuple, and says whether it was new.
    #[inline]
    pub(crate) fn insert(&mut self, row: &[Value]) -> bool {
        let id = self.rows.next_id();
        let is_new = match self.layout.split(row) {
            Some(GroupedTuple { key, member }) => self.groups.insert(key, member),
            None => self.rows.insert(row),
        };
        if is_new {
            for index in self.indexes.built_mut() {
                index.insert(row, id);
            }
        }
        is_new
    }

    /// Adds tuples of at least one argument, which are laid end to end.
    pub(crate) fn extend(&mut self, values: Vec<Value>, threads: Threads) {
        let arity = self.layout.arity;
        assert!(values.len().is_multiple_of(arity), "`extend` takes whole tuples");
        if arity == 2 && self.is_empty() {
            self.indexes.discard();
            self.groups = Groups::from_pairs(values, self.layout.key, threads);
        } else if arity > 2 {
            self.insert_rows(&values, values.len() / arity);
        } else if arity > 0 {
            for row in values.chunks_exact(arity) {
                self.insert(row);
            }
        }
    }

    /// Adds `count` rows, laid end to end, to a relation that is stored as rows.
    fn insert_rows(&mut self, values: &[Value], count: usize) {
        let arity = self.layout.arity;
        assert_eq!(values.len(), count * arity, "`insert_rows` takes whole rows");
        if arity == 0 || count <= FEW_ROWS {
            for place in 0..count {
                self.insert(&values[place * arity..][..arity]);
            }
            return;
        }
        let old_len = self.rows.len();
        self.rows.insert_many(values);
        for index in self.indexes.built_mut() {
            for id in (old_len..self.rows.len()).map(RowId::new) {
                index.insert(&self.rows[id], id);
            }
        }
    }
}
