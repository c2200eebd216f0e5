//! The part of an engine that rules read.

use super::spec::{Compiled, Shared};
use crate::functions::World;
use crate::relation::{Relation, Set};
use crate::threads::Threads;
use crate::{Settings, Terms, Value};

/// Below this many stored facts, computing afresh is cheaper than keeping and updating whole views.
const FEW_FACTS: usize = 64;

/// Building an index costs about as much as this many scans, so one update may make so many in its place.
const SCANS: usize = 16;
/// After this many in all, changes are so frequent that the index is worth building.
const SCANS_IN_ALL: usize = 512;

/// How far the relations of a stratum can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// They are empty, and have not been computed.
    Absent,
    /// They are whole and current.
    Fresh,
    /// They were whole before the changes that are on record.
    Stale,
}

/// What [`Settings::strategy`] forces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    Best,
    /// Compute whole views, and follow every change.
    Whole,
    /// Answer by calls, and remember every answer.
    Calls,
    /// As `Whole`, with the last join order of each rule, and threads for the smallest work.
    Threads,
    /// Try the whole view after the first few steps of each recursive call.
    Impatient,
}

/// The terms and relations. They stand still while rules run, so any number of threads can share them.
pub(super) struct Store {
    pub(super) program: &'static Compiled,
    pub(super) shared: &'static Shared,
    pub(super) terms: Terms,
    pub(super) world: World,
    pub(super) settings: Settings,
    pub(super) relations: Vec<Relation>,
    pub(super) status: Vec<Status>,
    /// The number of facts in the dataset.
    pub(super) size: usize,
    /// During an update, what has been found by scanning in place of an index.
    pub(super) scans: Option<Box<boxcar::Vec<Set>>>,
    /// How many such scans earlier updates have made.
    pub(super) past_scans: usize,
}

impl Store {
    pub(super) fn new(program: &'static Compiled, terms: Terms, world: World, settings: Settings) -> Self {
        let relations =
            program.relations[..program.changing].iter().map(|spec| Relation::new(&spec.layout)).collect();
        let status =
            program.strata.iter().map(|s| if s.derived { Status::Absent } else { Status::Fresh }).collect();
        Self {
            program,
            shared: program.shared(),
            terms,
            world,
            settings,
            relations,
            status,
            size: 0,
            scans: None,
            past_scans: 0,
        }
    }

    #[inline]
    pub(super) fn relation(&self, number: usize) -> &Relation {
        self.relations.get(number).unwrap_or_else(|| &self.shared.fixed[number - self.relations.len()])
    }

    /// What an index that is not built yet holds under a key.
    #[cold]
    pub(super) fn lookup_unbuilt(&self, relation: usize, index: usize, key: &[Value]) -> &Set {
        let relation = self.relation(relation);
        match &self.scans {
            Some(scans)
                if relation.layout().arity == 2
                    && scans.count() < SCANS
                    && self.past_scans < SCANS_IN_ALL =>
            {
                &scans[scans.push(relation.keys_with(key[0]))]
            }
            _ => relation.lookup(index, key),
        }
    }

    /// The relations of the dataset, each with its predicate.
    pub(super) fn stored(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.program
            .predicates
            .iter()
            .enumerate()
            .filter_map(|(predicate, spec)| Some((predicate, spec.stored?)))
    }

    #[inline]
    pub(super) fn strategy(&self) -> Strategy {
        use Strategy::{Best, Calls, Impatient, Threads, Whole};
        [Best, Whole, Calls, Threads, Impatient].get(self.settings.strategy as usize).copied().unwrap_or(Best)
    }

    /// Whether whole views and their upkeep are used even where they do not pay.
    #[inline]
    pub(super) fn insists_on_whole(&self) -> bool {
        matches!(self.strategy(), Strategy::Whole | Strategy::Threads)
    }

    /// Whether the dataset is large enough for whole views to be worth keeping.
    #[inline]
    pub(super) fn is_large(&self) -> bool {
        self.size >= FEW_FACTS || self.insists_on_whole()
    }

    pub(super) fn threads(&self) -> Threads {
        match self.strategy() {
            Strategy::Threads if self.settings.parallel => Threads::eager(),
            _ if self.settings.parallel => Threads::POOL,
            _ => Threads::ONE,
        }
    }
}
