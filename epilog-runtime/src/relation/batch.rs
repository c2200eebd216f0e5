//! The tuples that seed a rule, such as those that are new in a round.

use super::set::{Raw, Set};
use super::{Layout, Relation};
use crate::Value;
use crate::threads::Threads;

/// The work of uniting a set with another, in tuples.
const SET_WORK: usize = 8;

/// The values in a block of lists.
const BLOCK: usize = 1 << 14;

/// Tuples of two arguments are grouped as in their relation, and others are rows.
#[derive(Default)]
pub(crate) struct Batch {
    groups: Vec<(Value, Set)>,
    /// Sparse groups lie end to end in a few blocks. With an allocation each, made on one thread and freed on
    /// another, the threads would wait on the allocator's locks.
    lists: Vec<List>,
    blocks: Vec<Vec<Value>>,
    values: Vec<Value>,
    rows: usize,
    /// Whether a key may have several groups.
    pub(super) fragmented: bool,
}

struct List {
    key: Value,
    block: u32,
    start: u32,
    len: u32,
}

impl Batch {
    pub(crate) fn of(relation: &Relation) -> Self {
        let mut batch = Self::default();
        if relation.layout.arity == 2 {
            batch.groups.extend(relation.groups().map(|(key, set)| (key, set.clone())));
        } else {
            relation.for_each(&mut |row| batch.push_row(row));
        }
        batch
    }

    pub(super) fn push_row(&mut self, row: &[Value]) {
        self.push_rows(row, 1);
    }

    pub(super) fn push_rows(&mut self, values: &[Value], count: usize) {
        self.values.extend_from_slice(values);
        self.rows += count;
    }

    #[inline]
    pub(crate) fn push_group(&mut self, key: Value, set: Set) {
        match set.raw() {
            Raw::Values(values) if set.bytes() > 0 => {
                if self.blocks.last().is_none_or(|block| block.len() + values.len() > block.capacity()) {
                    self.blocks.push(Vec::with_capacity(values.len().max(BLOCK)));
                }
                let block = self.blocks.len() - 1;
                let (start, len) = (self.blocks[block].len() as u32, values.len() as u32);
                self.lists.push(List { key, block: block as u32, start, len });
                self.blocks[block].extend_from_slice(values);
            }
            _ => self.groups.push((key, set)),
        }
    }

    /// The number of seeds.
    pub(crate) fn len(&self) -> usize {
        self.groups.len() + self.lists.len() + self.rows
    }

    pub(crate) fn tuples(&self) -> usize {
        let listed: usize = self.blocks.iter().map(Vec::len).sum();
        self.rows + listed + self.groups.iter().map(|(_, set)| set.len()).sum::<usize>()
    }

    /// Works on one seed of some arity: a row, or a key and its group.
    #[inline]
    pub(crate) fn seed<T>(&self, number: usize, arity: usize, work: impl FnOnce(&[Value], &Set) -> T) -> T {
        if arity != 2 {
            return work(&self.values[number * arity..][..arity], Set::empty());
        } else if let Some((key, set)) = self.groups.get(number) {
            return work(&[*key], set);
        }
        let List { key, block, start, len } = self.lists[number - self.groups.len()];
        work(&[key], &Set::from_distinct(&self.blocks[block as usize][start as usize..][..len as usize]))
    }

    /// Takes the tuples of another batch, none of which it has.
    pub(crate) fn append(&mut self, other: &mut Self) {
        self.fragmented |= self.len() > 0 && other.len() > 0;
        other.blocks.iter_mut().for_each(Vec::shrink_to_fit);
        self.follow_with(other);
    }

    /// The same, for a batch with other keys.
    pub(super) fn follow_with(&mut self, other: &mut Self) {
        let before = self.blocks.len() as u32;
        self.lists.extend(other.lists.drain(..).map(|list| List { block: before + list.block, ..list }));
        self.blocks.append(&mut other.blocks);
        self.groups.append(&mut other.groups);
        self.values.append(&mut other.values);
        self.rows += std::mem::take(&mut other.rows);
    }

    pub(crate) fn clear(&mut self, threads: Threads) {
        let threads = threads.for_work(self.groups.len());
        if !threads.is_one() {
            threads.for_each(&mut self.groups, |_, (_, set)| *set = Set::new());
        }
        self.groups.clear();
        self.lists.clear();
        self.blocks.clear();
        self.values.clear();
        self.rows = 0;
    }

    /// Visits the key and the member of each tuple in a group.
    pub(super) fn for_each_pair(&self, mut visit: impl FnMut(Value, Value)) {
        for number in 0..self.groups.len() + self.lists.len() {
            self.seed(number, 2, |key, set| set.iter().for_each(|member| visit(key[0], member)));
        }
    }

    pub(crate) fn for_each(&self, layout: &Layout, mut visit: impl FnMut(&[Value])) {
        (0..self.rows).for_each(|number| self.seed(number, layout.arity, |row, _| visit(row)));
        self.for_each_pair(|key, member| visit(&Relation::join(layout, key, member)));
    }

    /// Unites the small or dense groups of each key, and puts its lists side by side. Otherwise groups would
    /// splinter further with each round.
    pub(crate) fn unite(&mut self, threads: Threads) {
        if std::mem::take(&mut self.fragmented) {
            threads.for_work(SET_WORK * self.groups.len()).for_each_key(&mut self.groups, |groups| {
                if let [(_, kept), others @ ..] = groups {
                    others.iter_mut().for_each(|(_, set)| kept.add_disjoint(&std::mem::take(set)));
                }
            });
            self.groups.retain(|(_, set)| !set.is_empty());
            self.lists.sort_by_key(|list| list.key);
        }
    }
}
