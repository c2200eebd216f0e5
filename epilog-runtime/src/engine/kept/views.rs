//! The relations that rules derive, and how far each stratum of them can be trusted.

use epilog_term::IdVec;
use epilog_term::shapes::{IndexId, RelationId, StratumId};

use crate::Value;
use crate::engine::facts::FactBase;
use crate::engine::spec::{ProgramSpec, RelationHome, StratumSpec};
use crate::relation::{Relation, Set};

/// Building an index costs about as much as this many scans, so one update may make so many in its place.
const SCANS_IN_ONE_UPDATE: usize = 16;
/// After this many in all, changes are so frequent that the index is worth building.
const SCANS_IN_ALL: usize = 512;

/// How far the relations of a stratum can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Freshness {
    /// They have not been computed.
    Absent,
    /// They are whole and current, as those that no rule defines always are.
    Fresh,
    /// They were whole before the changes that are on record.
    Stale,
}

/// One reader's derived relations. They stand still while rules run, so its threads can share them.
pub(crate) struct WholeViews {
    spec: &'static ProgramSpec,
    /// The relations that are [`RelationHome::Derived`].
    relations: Vec<Relation>,
    freshness: IdVec<StratumId, Freshness>,
    /// The derived strata that are fresh or stale, in ascending order.
    computed: Vec<StratumId>,
    /// During an update, what has been found by scanning in place of an index.
    scans: Option<Box<boxcar::Vec<Set>>>,
    /// How many such scans earlier updates have made.
    past_scans: usize,
}

impl WholeViews {
    /// Views of which none is computed.
    pub(crate) fn new(facts: &FactBase) -> Self {
        let at_first =
            |stratum: &StratumSpec| if stratum.derived { Freshness::Absent } else { Freshness::Fresh };
        Self {
            spec: facts.spec,
            relations: facts.loaded.derived.iter().map(|relation| relation.empty()).collect(),
            freshness: facts.spec.strata.iter().map(at_first).collect(),
            computed: Vec::new(),
            scans: None,
            past_scans: 0,
        }
    }

    /// Any relation, as the reader of these views sees it.
    #[inline(always)]
    pub(crate) fn relation_at<'a>(&'a self, facts: &'a FactBase, home: RelationHome) -> &'a Relation {
        let (relations, place) = match home {
            RelationHome::Stored(place) => (facts.relations(), place),
            RelationHome::Derived(place) => (&self.relations[..], place),
            RelationHome::Fixed(place) => (&facts.loaded.fixed[..], place),
        };
        &relations[place as usize]
    }

    /// The same, by its id.
    #[inline]
    pub(crate) fn relation<'a>(&'a self, facts: &'a FactBase, relation: RelationId) -> &'a Relation {
        self.relation_at(facts, self.spec.relations[relation].home)
    }

    /// A derived relation, to change.
    pub(crate) fn relation_mut(&mut self, relation: RelationId) -> &mut Relation {
        match self.spec.relations[relation].home {
            RelationHome::Derived(place) => &mut self.relations[place as usize],
            RelationHome::Stored(_) | RelationHome::Fixed(_) => {
                panic!("a reader changes only derived relations")
            }
        }
    }

    /// The number of derived tuples.
    pub(crate) fn len(&self) -> usize {
        self.relations.iter().map(Relation::len).sum()
    }

    #[inline]
    pub(crate) fn freshness(&self, stratum: StratumId) -> Freshness {
        self.freshness[stratum]
    }

    #[inline]
    pub(crate) fn is_fresh(&self, stratum: StratumId) -> bool {
        self.freshness[stratum] == Freshness::Fresh
    }

    /// The derived strata that are fresh or stale, each after those that it depends on.
    pub(crate) fn computed(&self) -> Vec<StratumId> {
        self.computed.clone()
    }

    #[inline]
    pub(crate) fn has_computed(&self) -> bool {
        !self.computed.is_empty()
    }

    /// The strata that are stale, each after those that it depends on.
    pub(crate) fn stale(&self) -> Vec<StratumId> {
        self.computed.iter().copied().filter(|&stratum| self.freshness[stratum] == Freshness::Stale).collect()
    }

    /// Notes that a derived stratum is whole and current.
    pub(crate) fn mark_fresh(&mut self, stratum: StratumId) {
        assert!(self.spec.strata[stratum].derived, "only a derived stratum is computed");
        self.freshness[stratum] = Freshness::Fresh;
        if let Err(place) = self.computed.binary_search(&stratum) {
            self.computed.insert(place, stratum);
        }
    }

    /// Notes that something under a stratum has changed. That matters only if it is computed.
    pub(crate) fn mark_stale(&mut self, stratum: StratumId) {
        if self.computed.binary_search(&stratum).is_ok() {
            self.freshness[stratum] = Freshness::Stale;
        }
    }

    /// Forgets the tuples of a derived stratum.
    pub(crate) fn forget(&mut self, stratum: StratumId) {
        for &member in self.spec.strata[stratum].members {
            *self.relation_mut(member) = self.spec.relations[member].empty();
        }
        self.freshness[stratum] = Freshness::Absent;
        if let Ok(place) = self.computed.binary_search(&stratum) {
            self.computed.remove(place);
        }
    }

    /// Starts an update. It looks up few keys, so for a while a scan takes the place of an index that is not built.
    pub(crate) fn begin_update(&mut self) {
        self.scans = Some(Box::default());
    }

    pub(crate) fn is_updating(&self) -> bool {
        self.scans.is_some()
    }

    pub(crate) fn end_update(&mut self) {
        self.past_scans += self.scans.take().expect("an update has begun").count();
    }

    /// What an index that is not built yet holds under a key.
    #[cold]
    pub(crate) fn lookup_unbuilt<'a>(
        &'a self,
        relation: &'a Relation,
        index: IndexId,
        key: &[Value],
    ) -> &'a Set {
        if let Some(scans) = &self.scans
            && relation.layout().arity == 2
            && scans.count() < SCANS_IN_ONE_UPDATE
            && self.past_scans < SCANS_IN_ALL
        {
            let place = scans.push(relation.keys_with(key[0]));
            return &scans[place];
        }
        relation.lookup(index, key)
    }
}
