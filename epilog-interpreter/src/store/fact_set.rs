//! A set of facts, with a hash index for each shape of pattern that it has been asked.

use std::hash::{BuildHasher, Hasher};

use epilog_compiler::ir::Program;
use epilog_term::{IdVec, Node, PredicateId, Terms, Value};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use smallvec::{SmallVec, smallvec};

use crate::tuples::Tuples;

epilog_term::ids! {
    /// A place for one fact in a [`FactSet`].
    struct FactSlot;
}

/// What stands in a link where a list ends. An `Option` would double the size of the links.
const END: FactSlot = FactSlot(u32::MAX);

/// The way to a part of a fact: a column, and then an argument of each compound term in turn.
type PartPath = SmallVec<[u32; 4]>;

/// How deep in a term a known part still helps to find it.
const DEEPEST_KEY: usize = 4;

/// The place of the index whose key is every column.
const BY_WHOLE_FACT: usize = 0;
/// The place of the index with no key, whose one list has every fact.
const UNKEYED: usize = 1;

/// The facts of one predicate.
#[derive(Clone)]
pub(crate) struct FactSet {
    /// The fact in each slot, or the last one if the slot is vacant.
    slots: Tuples,
    vacant: Vec<FactSlot>,
    indexes: Vec<PathIndex>,
}

impl FactSet {
    pub fn new(arity: usize) -> Self {
        let every_column = (0..arity as u32).map(|column| smallvec![column]).collect();
        let indexes = vec![PathIndex::new(every_column), PathIndex::new(Vec::new())];
        Self { slots: Tuples::new(arity), vacant: Vec::new(), indexes }
    }

    /// The facts among the rules that define a view. A base relation has none: its are the starting dataset.
    pub fn written(program: &Program, predicate: PredicateId, terms: &Terms) -> Self {
        let info = &program.schema.predicates[predicate];
        let mut facts = Self::new(info.arity);
        if info.view {
            for fact in &program.predicates[predicate].facts {
                facts.insert(terms, &fact.arguments);
            }
        }
        facts
    }

    pub fn len(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn fact(&self, slot: FactSlot) -> &[Value] {
        self.slots.get(slot.index())
    }

    pub fn iter(&self, terms: &Terms) -> impl Iterator<Item = &[Value]> {
        self.indexes[UNKEYED].candidates(terms, &[]).map(|slot| self.fact(slot))
    }

    fn find(&self, terms: &Terms, fact: &[Value]) -> Option<FactSlot> {
        self.indexes[BY_WHOLE_FACT].candidates(terms, fact).find(|&slot| self.fact(slot) == fact)
    }

    /// Adds a fact, and says whether it was new.
    pub fn insert(&mut self, terms: &Terms, fact: &[Value]) -> bool {
        if self.find(terms, fact).is_some() {
            return false;
        }
        let slot = if let Some(slot) = self.vacant.pop() {
            self.slots.set(slot.index(), fact);
            slot
        } else {
            self.slots.push(fact);
            FactSlot::new(self.slots.len() - 1)
        };
        for index in &mut self.indexes {
            index.link(terms, fact, slot);
        }
        true
    }

    /// Removes a fact, and says whether it was there.
    pub fn remove(&mut self, terms: &Terms, fact: &[Value]) -> bool {
        let Some(slot) = self.find(terms, fact) else {
            return false;
        };
        for index in &mut self.indexes {
            index.unlink(terms, fact, slot);
        }
        self.vacant.push(slot);
        true
    }

    /// Adds up to `limit` facts that match a pattern to `found`.
    pub fn select(&mut self, terms: &Terms, pattern: &[Value], limit: usize, found: &mut Tuples) {
        if self.is_empty() {
            return;
        }
        let mut paths = SmallVec::new();
        list_ground_parts(terms, pattern, &mut PartPath::new(), &mut paths);
        let place = self.indexes.iter().position(|index| index.paths[..] == paths[..]);
        let place = place.unwrap_or_else(|| self.add_index(terms, paths.into_vec()));
        let matches =
            |fact: &&[Value]| pattern.iter().zip(*fact).all(|(&wanted, &found)| terms.matches(wanted, found));
        let candidates = self.indexes[place].candidates(terms, pattern).map(|slot| self.fact(slot));
        for fact in candidates.filter(matches).take(limit) {
            found.push(fact);
        }
    }

    fn add_index(&mut self, terms: &Terms, paths: Vec<PartPath>) -> usize {
        let mut index = PathIndex::new(paths);
        for slot in self.indexes[UNKEYED].candidates(terms, &[]) {
            index.link(terms, self.fact(slot), slot);
        }
        self.indexes.push(index);
        self.indexes.len() - 1
    }
}

/// Lists the ways to the largest ground parts of the terms that `path` leads to.
fn list_ground_parts(
    terms: &Terms,
    values: &[Value],
    path: &mut PartPath,
    paths: &mut SmallVec<[PartPath; 4]>,
) {
    for (place, &value) in values.iter().enumerate() {
        path.push(place as u32);
        if terms.is_ground(value) {
            paths.push(path.clone());
        } else if let Node::Compound(_, arguments) = terms.node(value)
            && path.len() < DEEPEST_KEY
        {
            list_ground_parts(terms, arguments, path, paths);
        }
        path.pop();
    }
}

/// The part of a fact at the end of a path, if the fact has such a part.
fn part_at(terms: &Terms, fact: &[Value], path: &[u32]) -> Option<Value> {
    let mut part = fact[path[0] as usize];
    for &place in &path[1..] {
        let Node::Compound(_, arguments) = terms.node(part) else {
            return None;
        };
        part = *arguments.get(place as usize)?;
    }
    Some(part)
}

/// For each hash of the parts at some paths, a doubly linked list of the slots that have it.
#[derive(Clone)]
struct PathIndex {
    paths: Vec<PartPath>,
    hasher: RandomState,
    first: HashMap<u64, FactSlot>,
    links: IdVec<FactSlot, Neighbours>,
}

#[derive(Clone, Copy)]
struct Neighbours {
    previous: FactSlot,
    next: FactSlot,
}

impl PathIndex {
    fn new(paths: Vec<PartPath>) -> Self {
        Self { paths, hasher: RandomState::default(), first: HashMap::default(), links: IdVec::new() }
    }

    fn hash(&self, terms: &Terms, fact: &[Value]) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        for path in &self.paths {
            hasher.write_u32(part_at(terms, fact, path).unwrap_or(Value::ANY).0);
        }
        hasher.finish()
    }

    /// The slots that may match a pattern.
    fn candidates(&self, terms: &Terms, pattern: &[Value]) -> impl Iterator<Item = FactSlot> + use<'_> {
        let first = self.first.get(&self.hash(terms, pattern)).copied();
        std::iter::successors(first, |&slot| Some(self.links[slot].next).filter(|&next| next != END))
    }

    fn link(&mut self, terms: &Terms, fact: &[Value], slot: FactSlot) {
        let next = self.first.insert(self.hash(terms, fact), slot).unwrap_or(END);
        let link = Neighbours { previous: END, next };
        if self.links.len() <= slot.index() {
            self.links.resize(slot.index() + 1, link);
        }
        self.links[slot] = link;
        if next != END {
            self.links[next].previous = slot;
        }
    }

    fn unlink(&mut self, terms: &Terms, fact: &[Value], slot: FactSlot) {
        let Neighbours { previous, next } = self.links[slot];
        if next != END {
            self.links[next].previous = previous;
        }
        if previous != END {
            self.links[previous].next = next;
        } else if next != END {
            self.first.insert(self.hash(terms, fact), next);
        } else {
            self.first.remove(&self.hash(terms, fact));
        }
    }
}
