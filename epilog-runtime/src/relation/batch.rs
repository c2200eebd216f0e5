//! The tuples that seed a rule, such as those that are new in a round.

use super::Relation;
use super::layout::Layout;
use super::set::{Set, SetContents};
use crate::Value;
use crate::threads::Threads;

/// The work of uniting a set with another, in tuples.
const SET_WORK: usize = 8;

/// The values in a block of lists.
const BLOCK_SIZE: usize = 1 << 14;

/// Distinct tuples, as numbered *seeds*. With two arguments a seed is a key and a group, as in the relation, and
/// otherwise it is a row.
#[derive(Default)]
pub(crate) struct Batch {
    /// The groups that are inline or dense, under their keys.
    sets: Vec<(Value, Set)>,
    /// The other groups, whose members lie end to end in a few blocks. With an allocation each, made on one thread
    /// and freed on another, the threads would wait on the allocator's locks.
    lists: Vec<ListedGroup>,
    blocks: Vec<Vec<Value>>,
    /// The rows, end to end.
    row_values: Vec<Value>,
    row_count: usize,
    /// Whether a key may have several groups.
    is_fragmented: bool,
}

/// A group whose members are at `start..start + len` in a block.
struct ListedGroup {
    key: Value,
    block: u32,
    start: u32,
    len: u32,
}

impl Batch {
    /// All the tuples of a relation.
    pub(crate) fn of(relation: &Relation) -> Self {
        let mut batch = Self::default();
        if relation.layout().arity == 2 {
            for (key, set) in relation.groups() {
                batch.sets.push((key, set.clone()));
            }
        } else {
            relation.for_each(&mut |row| batch.push_rows(row, 1));
        }
        batch
    }

    /// The number of seeds.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.sets.len() + self.lists.len() + self.row_count
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of tuples.
    pub(crate) fn tuples(&self) -> usize {
        let in_sets: usize = self.sets.iter().map(|(_, set)| set.len()).sum();
        let in_lists: usize = self.blocks.iter().map(Vec::len).sum();
        in_sets + in_lists + self.row_count
    }

    /// Works on one seed of some arity: a row and the empty set, or a key and its group.
    #[inline]
    pub(crate) fn seed<T>(&self, number: usize, arity: usize, work: impl FnOnce(&[Value], &Set) -> T) -> T {
        if arity != 2 {
            return work(self.row(number, arity), Set::empty());
        }
        if let Some((key, set)) = self.sets.get(number) {
            return work(&[*key], set);
        }
        let list = &self.lists[number - self.sets.len()];
        work(&[list.key], &Set::from_distinct(self.members_of(list)))
    }

    #[inline]
    fn row(&self, number: usize, arity: usize) -> &[Value] {
        &self.row_values[number * arity..][..arity]
    }

    #[inline]
    fn members_of(&self, list: &ListedGroup) -> &[Value] {
        &self.blocks[list.block as usize][list.start as usize..][..list.len as usize]
    }

    /// Visits each tuple, given the layout of its relation.
    pub(crate) fn for_each(&self, layout: &Layout, mut visit: impl FnMut(&[Value])) {
        for number in 0..self.row_count {
            visit(self.row(number, layout.arity));
        }
        self.for_each_pair(|key, member| visit(&layout.join(key, member)[..layout.arity]));
    }

    /// Visits the key and the member of each tuple in a group.
    pub(super) fn for_each_pair(&self, mut visit: impl FnMut(Value, Value)) {
        for (key, set) in &self.sets {
            for member in set.iter() {
                visit(*key, member);
            }
        }
        for list in &self.lists {
            for &member in self.members_of(list) {
                visit(list.key, member);
            }
        }
    }

    /// Adds `count` rows, laid end to end.
    pub(super) fn push_rows(&mut self, values: &[Value], count: usize) {
        self.row_values.extend_from_slice(values);
        self.row_count += count;
    }

    /// Adds a group under a key that has none yet.
    #[inline]
    pub(crate) fn push_group(&mut self, key: Value, set: Set) {
        match set.contents() {
            SetContents::Packed(members) if !set.is_inline() => self.push_list(key, members),
            _ => self.sets.push((key, set)),
        }
    }

    #[inline]
    fn push_list(&mut self, key: Value, members: &[Value]) {
        let has_room = |block: &Vec<Value>| block.len() + members.len() <= block.capacity();
        if !self.blocks.last().is_some_and(has_room) {
            self.blocks.push(Vec::with_capacity(members.len().max(BLOCK_SIZE)));
        }
        let number = self.blocks.len() - 1;
        let block = &mut self.blocks[number];
        let start = block.len() as u32;
        self.lists.push(ListedGroup { key, block: number as u32, start, len: members.len() as u32 });
        block.extend_from_slice(members);
    }

    /// Takes the tuples of another batch, none of which it has.
    pub(crate) fn append(&mut self, other: &mut Self) {
        if !other.is_empty() {
            self.expect_same_keys();
        }
        // Batches may pile up here for many rounds, and nothing more goes into their blocks.
        for block in &mut other.blocks {
            block.shrink_to_fit();
        }
        self.take_from(other);
    }

    /// Notes that the groups to come may have keys that it has already.
    pub(super) fn expect_same_keys(&mut self) {
        self.is_fragmented |= !self.is_empty();
    }

    /// As [`Batch::append`], for a batch with other keys or after [`Batch::expect_same_keys`].
    pub(super) fn take_from(&mut self, other: &mut Self) {
        let earlier_blocks = self.blocks.len() as u32;
        for list in &mut other.lists {
            list.block += earlier_blocks;
        }
        self.lists.append(&mut other.lists);
        self.blocks.append(&mut other.blocks);
        self.sets.append(&mut other.sets);
        self.row_values.append(&mut other.row_values);
        self.row_count += std::mem::take(&mut other.row_count);
    }

    /// Unites the sets of each key, and puts its lists side by side. Otherwise groups would splinter further with
    /// each round.
    pub(crate) fn unite(&mut self, threads: Threads) {
        if !self.is_fragmented {
            return;
        }
        self.is_fragmented = false;
        threads.for_work(SET_WORK * self.sets.len()).for_each_key(&mut self.sets, |same_key| {
            let [(_, united), others @ ..] = same_key else { unreachable!("each key has a set") };
            for (_, set) in others {
                united.add_disjoint(&std::mem::take(set));
            }
        });
        self.sets.retain(|(_, set)| !set.is_empty());
        self.lists.sort_by_key(|list| list.key);
    }

    /// Removes every tuple. Threads share the freeing of many sets.
    pub(crate) fn clear(&mut self, threads: Threads) {
        let threads = threads.for_work(self.sets.len());
        if !threads.is_one() {
            threads.for_each(&mut self.sets, |_, (_, set)| *set = Set::new());
        }
        self.sets.clear();
        self.lists.clear();
        self.blocks.clear();
        self.row_values.clear();
        self.row_count = 0;
    }
}
