//! Where the facts of each name and arity go.

use epilog_term::reader::ReadAtom;
use epilog_term::reader::window::{WIDTH, Window};
use epilog_term::{PredicateId, Schema};
use foldhash::HashMap;

use crate::mistake::counted;
use crate::unmentioned::UnmentionedId;

/// The first digits of the fractions of π and e.
const SEEDS: [u64; 2] = [0x243f_6a88_85a3_08d3, 0xb7e1_5162_8aed_2a6b];
const RECENT_SLOTS: usize = 1 << u8::BITS;

/// What becomes of the facts of one name and arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FactTarget {
    /// They go into the database under this predicate.
    Stored(PredicateId),
    /// This predicate is a view, which takes no facts.
    View(PredicateId),
    /// The rules never mention them. They are kept in this relation, to be saved and queried.
    Unmentioned(UnmentionedId),
    /// The rules never mention them, and nothing will ask.
    Ignored,
}

#[derive(Clone, Copy)]
struct TargetAtArity {
    arity: usize,
    target: FactTarget,
}

/// The target of every predicate of the program, and of those that data has added.
#[derive(Clone)]
pub(super) struct FactTargets {
    by_name: HashMap<Box<str>, Vec<TargetAtArity>>,
}

impl FactTargets {
    pub(super) fn new(schema: &Schema) -> Self {
        let mut targets = Self { by_name: HashMap::default() };
        for (predicate, info) in schema.predicates.iter_enumerated() {
            let target =
                if info.stored { FactTarget::Stored(predicate) } else { FactTarget::View(predicate) };
            targets.insert(&info.name, info.arity, target);
        }
        targets
    }

    pub(super) fn insert(&mut self, name: &str, arity: usize, target: FactTarget) {
        self.by_name.entry(name.into()).or_default().push(TargetAtArity { arity, target });
    }

    #[inline]
    pub(super) fn find(&self, name: &str, arity: usize) -> Option<FactTarget> {
        self.by_name.get(name)?.iter().find(|found| found.arity == arity).map(|found| found.target)
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub(super) fn name_count(&self) -> usize {
        self.by_name.len()
    }

    pub(super) fn ignore_unmentioned(&mut self) {
        for found in self.by_name.values_mut().flatten() {
            if let FactTarget::Unmentioned(_) = found.target {
                found.target = FactTarget::Ignored;
            }
        }
    }
}

/// A name that fits in a [`Window`] with its arity, which are compared in a few instructions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ShortName {
    bytes: Window,
    arity: u32,
}

impl ShortName {
    /// That of a fact in a text, unless its name is too long.
    #[inline(always)]
    pub(super) fn of(fact: &ReadAtom<'_, '_>, text: &str) -> Option<Self> {
        if fact.name.len() >= WIDTH {
            return None;
        }
        let bytes = Window::at(text.as_bytes(), fact.position).prefix(fact.name.len());
        Some(Self { bytes, arity: fact.arguments.len() as u32 })
    }

    #[inline(always)]
    fn slot(self) -> usize {
        let [highest_byte, ..] = self.bytes.hash(SEEDS).to_be_bytes();
        highest_byte.into()
    }
}

/// The stored predicates that text has had lately, which spares most facts a search of [`FactTargets`].
#[derive(Clone)]
pub(super) struct RecentPredicates {
    slots: Box<[RecentPredicate; RECENT_SLOTS]>,
}

/// The default has the empty name, which no fact has.
#[derive(Clone, Copy, Default)]
struct RecentPredicate {
    name: ShortName,
    predicate: PredicateId,
}

impl RecentPredicates {
    pub(super) fn new() -> Self {
        Self { slots: Box::new([RecentPredicate::default(); _]) }
    }

    #[inline(always)]
    pub(super) fn find(&self, name: ShortName) -> Option<PredicateId> {
        let recent = &self.slots[name.slot()];
        if recent.name == name { Some(recent.predicate) } else { None }
    }

    pub(super) fn remember(&mut self, name: ShortName, predicate: PredicateId) {
        self.slots[name.slot()] = RecentPredicate { name, predicate };
    }
}

/// The name of each predicate of a program.
pub(crate) fn predicate_names(schema: &Schema) -> impl Iterator<Item = &str> + Clone {
    schema.predicates.iter().map(|info| info.name.as_str())
}

/// The complaint about a predicate that the program has only with other numbers of arguments.
pub(crate) fn wrong_arity(schema: &Schema, name: &str, arity: usize) -> Option<String> {
    let known = schema.predicates.iter().find(|info| info.name == name)?;
    Some(format!("`{name}` has {} in the rules, but {arity} here", counted(known.arity, "argument")))
}
