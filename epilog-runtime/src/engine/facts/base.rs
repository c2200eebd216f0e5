//! What the readers of a dataset share.

use epilog_term::PredicateId;
use epilog_term::shapes::RelationId;

use crate::engine::spec::{LoadedSpec, ProgramSpec, RelationHome};
use crate::engine::strategy::ForcedStrategy;
use crate::relation::Relation;
use crate::threads::Threads;
use crate::{Settings, Terms, Value};

/// Below this many stored facts, computing afresh is cheaper than keeping and updating whole views.
const FEW_FACTS: usize = 64;

/// The coming or going of one tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FactEdit {
    Add,
    Remove,
}

impl FactEdit {
    /// The edit that takes this one back.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Add => Self::Remove,
            Self::Remove => Self::Add,
        }
    }
}

/// A dataset: the stored facts, the table of terms and the settings. It holds nothing that rules derive.
///
/// Reading needs only a shared reference, so any number of readers and threads can use it at once. Through one they
/// may add terms and build indexes, neither of which changes what a value or a relation means.
///
/// It knows nothing of its readers. Whoever changes it must tell each one's [`Caches`](crate::engine::caches::Caches).
#[derive(Clone)]
pub(crate) struct FactBase {
    pub(crate) spec: &'static ProgramSpec,
    pub(crate) loaded: &'static LoadedSpec,
    pub(crate) terms: Terms,
    settings: Settings,
    strategy: ForcedStrategy,
    /// The relations that are [`RelationHome::Stored`].
    relations: Vec<Relation>,
    /// The number of tuples in all of them.
    len: usize,
}

impl FactBase {
    /// A dataset with no facts.
    pub(crate) fn new(spec: &'static ProgramSpec) -> Self {
        let loaded = spec.loaded();
        let settings = Settings::default();
        Self {
            spec,
            loaded,
            terms: loaded.terms.clone(),
            strategy: ForcedStrategy::of(&settings),
            settings,
            relations: loaded.stored.iter().map(|relation| relation.empty()).collect(),
            len: 0,
        }
    }

    /// A dataset with the facts that the rules give for base relations.
    pub(crate) fn with_written_facts(spec: &'static ProgramSpec) -> Self {
        let mut facts = Self::new(spec);
        for (_, relation) in spec.stored_predicates() {
            facts.replace(relation, spec.relations[relation].with_facts());
        }
        facts
    }

    /// The number of facts.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        self.strategy = ForcedStrategy::of(&settings);
        self.settings = settings;
    }

    #[inline]
    pub(crate) fn strategy(&self) -> ForcedStrategy {
        self.strategy
    }

    /// The threads that the settings allow.
    pub(crate) fn threads(&self) -> Threads {
        match self.strategy {
            _ if !self.settings.parallel => Threads::ONE,
            ForcedStrategy::Threads => Threads::eager(),
            _ => Threads::POOL,
        }
    }

    /// Whether there are enough facts for whole views to be worth keeping.
    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.len >= FEW_FACTS || self.strategy.insists_on_whole()
    }

    /// Whether changing so many tuples of a relation makes starting again cheaper than following the change.
    pub(crate) fn is_sweeping(&self, relation: RelationId, changed: usize) -> bool {
        changed > 32 + self.relation(relation).len() / 4 && !self.strategy.insists_on_whole()
    }

    /// The relation that holds the facts of a predicate.
    ///
    /// # Panics
    ///
    /// If a dataset cannot hold any.
    #[inline]
    pub(crate) fn relation_for(&self, predicate: PredicateId) -> RelationId {
        let spec = &self.spec.predicates[predicate];
        spec.stored
            .unwrap_or_else(|| panic!("`{}` is a view, and a dataset holds no facts for it", spec.name))
    }

    /// The stored relations, by their places.
    #[inline]
    pub(crate) fn relations(&self) -> &[Relation] {
        &self.relations
    }

    /// A stored relation.
    #[inline]
    pub(crate) fn relation(&self, relation: RelationId) -> &Relation {
        &self.relations[self.place(relation)]
    }

    #[inline]
    fn place(&self, relation: RelationId) -> usize {
        match self.spec.relations[relation].home {
            RelationHome::Stored(place) => place as usize,
            RelationHome::Derived(_) | RelationHome::Fixed(_) => {
                panic!("a dataset has only stored relations")
            }
        }
    }

    /// Adds a fact or removes it, and says whether that changed anything.
    #[inline(always)]
    pub(crate) fn edit(&mut self, relation: RelationId, row: &[Value], edit: FactEdit) -> bool {
        let place = self.place(relation);
        let tuples = &mut self.relations[place];
        assert!(row.len() == tuples.layout().arity, "a fact has as many arguments as its predicate");
        match edit {
            FactEdit::Add if tuples.insert(row) => self.len += 1,
            FactEdit::Remove if tuples.remove(row) => self.len -= 1,
            FactEdit::Add | FactEdit::Remove => return false,
        }
        true
    }

    /// Removes the tuples of a stored relation, and keeps the room for a few.
    #[inline]
    pub(crate) fn empty(&mut self, relation: RelationId) {
        let place = self.place(relation);
        let tuples = &mut self.relations[place];
        self.len -= tuples.len();
        tuples.clear();
    }

    /// Changes a stored relation in any way.
    #[inline]
    pub(crate) fn modify<T>(&mut self, relation: RelationId, change: impl FnOnce(&mut Relation) -> T) -> T {
        let place = self.place(relation);
        let tuples = &mut self.relations[place];
        self.len -= tuples.len();
        let result = change(tuples);
        self.len += tuples.len();
        result
    }

    /// Puts other tuples in the place of a stored relation's, and returns those.
    pub(crate) fn replace(&mut self, relation: RelationId, tuples: Relation) -> Relation {
        self.modify(relation, |old| std::mem::replace(old, tuples))
    }
}
