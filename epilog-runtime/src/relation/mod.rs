//! Relations: their storage, their indexes, and the merging of derived tuples into them.

mod batch;
mod groups;
mod index;
mod layers;
mod merge;
mod rows;
mod set;
mod sink;
#[cfg(test)]
mod tests;
mod union;

use std::sync::OnceLock;

pub(crate) use batch::Batch;
use groups::Groups;
use index::Index;
pub use index::IndexSpec;
pub use rows::Rows;
pub(crate) use rows::hash;
pub use set::{Buffer, Members, Set};
pub use sink::Sink;
use smallvec::SmallVec;

use crate::Value;
use crate::threads::Threads;

/// A row on the stack.
pub(crate) type Row = SmallVec<[Value; 8]>;

pub use epilog_term::shapes::ONLY;

/// Asks the processor to fetch what is at an address. Merging waits mostly for memory, and this hides that.
#[inline(always)]
fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    #[allow(unsafe_code)]
    // SAFETY: the target has the instruction, and it is only a hint: it cannot fault, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// Gives a list that `more` values make large so much room that allocators map it apart. Only the part in use then
/// takes memory, growing leaves no old copy behind, and shrinking returns memory to the system.
fn map_apart(values: &mut Vec<Value>, more: usize) {
    const LARGE: usize = 1 << 15;
    const HUGE: usize = 9 << 20;
    if (LARGE..HUGE).contains(&(values.len() + more)) {
        // It is only a saving, so a refusal does no harm.
        let _ = values.try_reserve_exact(HUGE - values.len());
    }
}

/// The most rows that a removal looks at to keep an index, before it leaves that to be built again.
const TWIN_SEARCH: usize = 256;

/// How a relation is stored.
#[derive(Debug)]
pub struct Layout {
    /// Its number of arguments. With one or two it is stored as groups, and otherwise as rows.
    pub arity: usize,
    /// With two arguments, the column that it is grouped by.
    pub key: usize,
    /// With two arguments, the index by the other column. With more, an index by each column and then those that
    /// the plans ask for.
    pub indexes: &'static [IndexSpec],
}

/// A set of tuples. Each index is built when it is first used, and kept up to date from then on.
pub struct Relation {
    layout: &'static Layout,
    groups: Groups,
    rows: Rows,
    indexes: OnceLock<Box<[OnceLock<Index>]>>,
}

impl Clone for Relation {
    /// Copies the tuples, and leaves the indexes to be built again.
    fn clone(&self) -> Self {
        Self { groups: self.groups.clone(), rows: self.rows.clone(), ..Self::new(self.layout) }
    }
}

impl Relation {
    pub(crate) fn new(layout: &'static Layout) -> Self {
        Self { layout, groups: Groups::default(), rows: Rows::new(layout.arity), indexes: OnceLock::new() }
    }

    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// The number of tuples.
    #[inline]
    pub fn len(&self) -> usize {
        self.groups.len + self.rows.len()
    }

    /// Whether there is no tuple.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn bytes(&self) -> usize {
        let indexes = self.indexes.get().into_iter().flatten().filter_map(OnceLock::get);
        self.groups.bytes() + self.rows.bytes() + indexes.map(Index::bytes).sum::<usize>()
    }

    /// A tuple's key and member, if the relation is stored as groups.
    #[inline]
    fn split(&self, row: &[Value]) -> Option<(Value, Value)> {
        match *row {
            [member] => Some((ONLY, member)),
            [first, second] => Some(if self.layout.key == 0 { (first, second) } else { (second, first) }),
            _ => None,
        }
    }

    #[inline]
    fn join(layout: &Layout, key: Value, member: Value) -> [Value; 2] {
        if layout.arity == 2 && layout.key == 0 { [key, member] } else { [member, key] }
    }

    /// The group under a key, in a relation of one or two arguments.
    #[inline]
    pub(crate) fn group(&self, key: Value) -> &Set {
        self.groups.get(key)
    }

    pub(crate) fn has_index(&self, number: usize) -> bool {
        self.indexes.get().is_some_and(|indexes| indexes[number].get().is_some())
    }

    /// What an index holds under a key.
    #[inline]
    pub(crate) fn lookup(&self, number: usize, key: &[Value]) -> &Set {
        self.lookup_built(number, key).unwrap_or_else(|| self.build_index(number).get(key))
    }

    #[cold]
    fn build_index(&self, number: usize) -> &Index {
        // Other threads may be waiting for this index, so it cannot wait for them.
        self.index(number, Threads::ONE)
    }

    /// Builds an index ahead of its use, with the help of threads. No rule may be running.
    pub(crate) fn prepare_index(&mut self, number: usize, threads: Threads) {
        self.index(number, threads);
    }

    fn index(&self, number: usize, threads: Threads) -> &Index {
        let specs = self.layout.indexes;
        let index = &self.indexes.get_or_init(|| specs.iter().map(|_| OnceLock::new()).collect())[number];
        index.get_or_init(|| {
            Index::build(specs[number], self.len(), &self.rows, threads, |visit| self.for_each(visit))
        })
    }

    /// With two arguments, the keys that have a member. It looks at every group, and builds no index.
    pub(crate) fn keys_with(&self, member: Value) -> Set {
        let slots = self.groups.sets.iter().enumerate().filter(|(_, set)| set.contains_unindexed(member));
        Set::from_distinct(&slots.map(|(slot, _)| self.groups.at(slot).0).collect::<Vec<_>>())
    }

    /// With two arguments, builds the index by member ahead of its use.
    pub(crate) fn build_inverse(&self) {
        self.build_index(0);
    }

    /// With two arguments, the layers of the graph of links from keys to members, or the `inverse`.
    pub(crate) fn layers(&self, inverse: bool) -> Vec<layers::Node> {
        layers::layers(if inverse { &self.build_index(0).groups } else { &self.groups })
    }

    /// What an index holds under a key, if the index is built.
    #[inline(always)]
    pub(crate) fn lookup_built(&self, number: usize, key: &[Value]) -> Option<&Set> {
        Some(self.indexes.get()?[number].get()?.get(key))
    }

    /// The numbers of the rows with this key and perhaps of others, and how many those are.
    #[inline]
    pub(crate) fn candidates(&self, index: usize, key: &[Value]) -> (Members<'_>, usize) {
        if self.rows.len() <= rows::SCANNED {
            return (Members::below(self.rows.len()), self.rows.len());
        }
        let numbers = self.lookup(index, key);
        (numbers.iter(), numbers.len())
    }

    /// The rows of a relation that is not stored as groups.
    #[inline]
    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    /// The keys and groups of a relation that is stored as groups.
    #[inline]
    pub(crate) fn groups(&self) -> impl Iterator<Item = (Value, &Set)> {
        self.groups.iter()
    }

    #[inline]
    pub(crate) fn contains(&self, row: &[Value]) -> bool {
        match self.split(row) {
            Some((key, member)) => self.groups.get(key).contains(member),
            None => self.rows.contains(row),
        }
    }

    pub(crate) fn for_each(&self, visit: &mut dyn FnMut(&[Value])) {
        self.scan(&mut |row| {
            visit(row);
            true
        });
    }

    /// Visits each tuple until `visit` returns false.
    fn scan(&self, visit: &mut dyn FnMut(&[Value]) -> bool) {
        let arity = self.layout.arity;
        let _ = self.rows.iter().all(&mut *visit)
            && self
                .groups()
                .all(|(key, set)| set.iter().all(|v| visit(&Self::join(self.layout, key, v)[..arity])));
    }

    /// Visits the tuples that agree with a pattern of ground values and [`Value::ANY`], until `visit` returns
    /// false. Returns a measure of the work.
    pub(crate) fn select(&self, pattern: &[Value], visit: &mut dyn FnMut(&[Value]) -> bool) -> usize {
        let known = |&column: &usize| pattern[column] != Value::ANY;
        let count = (0..pattern.len()).filter(known).count();
        if count == pattern.len() {
            let _ = self.contains(pattern) && visit(pattern);
            return 1;
        } else if count == 0 {
            self.scan(visit);
            return self.len();
        } else if let Some((key, member)) = self.split(pattern) {
            let set = if member == Value::ANY { self.group(key) } else { self.lookup(0, &[member]) };
            let fill = |found| [0, 1].map(|column| if known(&column) { pattern[column] } else { found });
            set.iter().all(|found| visit(&fill(found)));
            return set.len();
        }
        let specs = self.layout.indexes.iter().enumerate().rev();
        let usable = specs.filter(|(_, spec)| spec.member.is_none() && spec.key.iter().all(known));
        let Some((index, spec)) = usable.max_by_key(|(_, spec)| spec.key.len()) else { return 0 };
        let (numbers, work) = self.candidates(index, &spec.key.iter().map(|&c| pattern[c]).collect::<Row>());
        let agrees = |row: &&[Value]| row.iter().zip(pattern).all(|(v, &p)| p == Value::ANY || p == *v);
        numbers.map(|number| self.rows.row(number.0 as usize)).filter(agrees).all(visit);
        work
    }

    #[inline]
    fn built(indexes: &mut OnceLock<Box<[OnceLock<Index>]>>) -> impl Iterator<Item = &mut Index> {
        indexes.get_mut().map_or(&mut [][..], |indexes| indexes).iter_mut().filter_map(OnceLock::get_mut)
    }

    #[inline]
    pub(crate) fn insert(&mut self, row: &[Value]) -> bool {
        let number = self.rows.len();
        let new = match self.split(row) {
            Some((key, member)) => self.groups.insert(key, member),
            None => self.rows.insert(row),
        };
        if new {
            Self::built(&mut self.indexes).for_each(|index| index.insert(row, number));
        }
        new
    }

    /// Adds tuples that are laid end to end.
    pub(crate) fn extend(&mut self, values: Vec<Value>, threads: Threads) {
        if self.layout.arity == 2 && self.is_empty() {
            self.indexes.take();
            self.groups = Groups::from_pairs(values, self.layout.key, threads);
        } else if self.layout.arity > 2 {
            self.insert_rows(&values, values.len() / self.layout.arity);
        } else {
            for row in values.chunks_exact(self.layout.arity.max(1)) {
                self.insert(row);
            }
        }
    }

    /// Removes every tuple, and keeps the room for a few.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.groups.clear();
        self.rows.clear();
        Self::built(&mut self.indexes).for_each(Index::clear);
    }

    /// Whether another row gives an index the same entry as this one, if a short search can tell.
    fn has_twin(&self, spec: &IndexSpec, number: usize) -> Option<bool> {
        let Some(member) = spec.member.filter(|_| spec.key.len() + 1 < self.layout.arity) else {
            return Some(false);
        };
        let (row, columns) = (self.rows.row(number), || spec.key.iter().copied().chain([member]));
        let is_twin = |Value(other)| {
            other as usize != number
                && columns().all(|column| self.rows.row(other as usize)[column] == row[column])
        };
        columns().find_map(|column| {
            let (numbers, count) = self.candidates(column, &row[column..=column]);
            let found = numbers.take(TWIN_SEARCH).any(is_twin);
            (found || count <= TWIN_SEARCH).then_some(found)
        })
    }

    pub(crate) fn remove(&mut self, row: &[Value]) -> bool {
        if let Some((key, member)) = self.split(row) {
            let found = self.groups.remove(key, member);
            if found {
                Self::built(&mut self.indexes).for_each(|index| index.remove(row, 0));
            }
            return found;
        }
        let Some(number) = self.rows.find(row) else { return false };
        let last = self.rows.len() - 1;
        // Looking for a twin may build indexes, so it is done before any changes.
        let twin =
            |(index, spec)| if self.has_index(index) { self.has_twin(spec, number) } else { Some(false) };
        let twins: SmallVec<[_; 16]> = self.layout.indexes.iter().enumerate().map(twin).collect();
        for (cell, twin) in self.indexes.get_mut().into_iter().flatten().zip(twins) {
            match (cell.get_mut(), twin) {
                (Some(index), Some(twin)) if !index.is_cluttered(last) => {
                    if !twin {
                        index.remove(row, number);
                    }
                    if number != last {
                        index.renumber(self.rows.row(last), last, number);
                    }
                }
                _ => drop(cell.take()),
            }
        }
        self.rows.swap_remove(number);
        true
    }
}
