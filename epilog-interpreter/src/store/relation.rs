//! A set of facts, with a hash index for each shape of pattern that it has been asked.

use std::hash::{BuildHasher, Hasher};

use epilog_term::{Node, Terms, Value};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use smallvec::{SmallVec, smallvec};

use super::Rows;

/// The way to a subterm of a row: a column, and then an argument of each compound term in turn.
type Path = SmallVec<[u32; 4]>;

/// How deep in a term a known part still helps to find it.
const DEEPEST_KEY: usize = 4;
const NONE: u32 = u32::MAX;

/// Rows in numbered slots. The first index is on every column, and the second on none.
#[derive(Clone)]
pub(super) struct Relation {
    arity: usize,
    cells: Vec<Value>,
    slots: u32,
    vacant: Vec<u32>,
    indexes: Vec<Index>,
}

/// For each hash of a key, a doubly linked list of the slots that have it.
#[derive(Clone, Default)]
struct Index {
    paths: Vec<Path>,
    hasher: RandomState,
    first: HashMap<u64, u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        let whole = Index { paths: (0..arity as u32).map(|n| smallvec![n]).collect(), ..Index::default() };
        Self {
            arity,
            cells: Vec::new(),
            slots: 0,
            vacant: Vec::new(),
            indexes: vec![whole, Index::default()],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.vacant.len() == self.slots as usize
    }

    fn row(&self, slot: u32) -> &[Value] {
        &self.cells[slot as usize * self.arity..][..self.arity]
    }

    pub fn rows(&self, terms: &Terms) -> impl Iterator<Item = &[Value]> {
        self.indexes[1].slots(terms, &[]).map(|slot| self.row(slot))
    }

    fn find(&self, terms: &Terms, row: &[Value]) -> Option<u32> {
        self.indexes[0].slots(terms, row).find(|&slot| self.row(slot) == row)
    }

    pub fn insert(&mut self, terms: &Terms, row: &[Value]) -> bool {
        if self.find(terms, row).is_some() {
            return false;
        }
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots += 1;
            self.cells.extend_from_slice(row);
            self.slots - 1
        });
        self.cells[slot as usize * self.arity..][..self.arity].copy_from_slice(row);
        self.indexes.iter_mut().for_each(|index| index.link(terms, row, slot));
        true
    }

    pub fn remove(&mut self, terms: &Terms, row: &[Value]) -> bool {
        let Some(slot) = self.find(terms, row) else { return false };
        self.indexes.iter_mut().for_each(|index| index.unlink(terms, row, slot));
        self.vacant.push(slot);
        true
    }

    /// Adds up to `limit` rows that match a pattern to `found`.
    pub fn select(&mut self, terms: &Terms, pattern: &[Value], limit: usize, found: &mut Rows) {
        if self.is_empty() {
            return;
        }
        let mut paths = SmallVec::new();
        known_paths(terms, pattern, &mut Path::new(), &mut paths);
        let place = self.indexes.iter().position(|index| index.paths[..] == paths[..]);
        let place = place.unwrap_or_else(|| self.add_index(terms, paths.into_vec()));
        let rows = self.indexes[place].slots(terms, pattern).map(|slot| self.row(slot));
        rows.filter(|row| pattern.iter().zip(*row).all(|(&wanted, &found)| terms.matches(wanted, found)))
            .take(limit)
            .for_each(|row| found.push(row));
    }

    fn add_index(&mut self, terms: &Terms, paths: Vec<Path>) -> usize {
        let mut index = Index { paths, ..Index::default() };
        self.indexes[1].slots(terms, &[]).for_each(|slot| index.link(terms, self.row(slot), slot));
        self.indexes.push(index);
        self.indexes.len() - 1
    }
}

/// Lists the ways to the largest ground parts of a pattern.
fn known_paths(terms: &Terms, pattern: &[Value], path: &mut Path, paths: &mut SmallVec<[Path; 4]>) {
    for (n, &value) in pattern.iter().enumerate() {
        path.push(n as u32);
        if terms.is_ground(value) {
            paths.push(path.clone());
        } else if let Node::Compound(_, inner) = terms.node(value)
            && path.len() < DEEPEST_KEY
        {
            known_paths(terms, inner, path, paths);
        }
        path.pop();
    }
}

impl Index {
    fn key(&self, terms: &Terms, row: &[Value]) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        for path in &self.paths {
            let part =
                path[1..].iter().try_fold(row[path[0] as usize], |value, &n| match terms.node(value) {
                    Node::Compound(_, inner) => inner.get(n as usize).copied(),
                    _ => None,
                });
            hasher.write_u32(part.unwrap_or(Value::ANY).0);
        }
        hasher.finish()
    }

    /// The slots that may match a pattern.
    fn slots(&self, terms: &Terms, pattern: &[Value]) -> impl Iterator<Item = u32> + use<'_> {
        let first = self.first.get(&self.key(terms, pattern)).copied();
        std::iter::successors(first, |&slot| {
            Some(self.links[slot as usize].next).filter(|&next| next != NONE)
        })
    }

    fn link(&mut self, terms: &Terms, row: &[Value], slot: u32) {
        let next = self.first.insert(self.key(terms, row), slot).unwrap_or(NONE);
        let link = Link { previous: NONE, next };
        self.links.resize(self.links.len().max(slot as usize + 1), link);
        self.links[slot as usize] = link;
        if next != NONE {
            self.links[next as usize].previous = slot;
        }
    }

    fn unlink(&mut self, terms: &Terms, row: &[Value], slot: u32) {
        let Link { previous, next } = self.links[slot as usize];
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
        match (previous, next) {
            (NONE, NONE) => drop(self.first.remove(&self.key(terms, row))),
            (NONE, _) => drop(self.first.insert(self.key(terms, row), next)),
            _ => self.links[previous as usize].next = next,
        }
    }
}
