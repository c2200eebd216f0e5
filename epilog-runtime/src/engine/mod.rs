//! The engine that runs compiled rules over a dataset.
//!
//! A query starts as a call, from the top down, with every relation standing still. If it meets a view that is
//! better computed whole, it halts; the engine computes that view from the bottom up and starts the query again.
//! Whole views and the answers of costly calls are kept until something that they depend on changes.

mod call;
mod closure;
mod compare;
mod context;
mod dataset;
mod expand;
mod memo;
mod meter;
mod recent;
mod repeats;
mod spec;
mod store;
mod tabling;
mod update;
mod waves;
mod whole;

use std::collections::{BTreeMap, BTreeSet};

pub use call::Found;
use context::Session;
pub use context::{Cx, Flow, Halt, Out, row};
pub use expand::Effects;
use meter::{Meter, Profile};
pub use spec::*;
use store::{Store, Strategy};
pub use whole::copy;

use crate::functions::World;
use crate::relation::Sink;
use crate::{Database, Error, ErrorKind, Expansion, Node, RuleCost, Schema, Settings, Terms, Value};
use crate::{OperationId, PredicateId};

/// A dataset under a compiled program, with all that is cached about it.
pub(crate) struct Engine {
    store: Store,
    session: Session,
    /// The strata whose relations are computed.
    whole: BTreeSet<usize>,
    /// Those of them that are out of date.
    stale: BTreeSet<usize>,
    /// For each relation, the changes that those strata have yet to follow.
    changes: BTreeMap<usize, update::Change>,
    journal: dataset::Journal,
    sinks: Vec<Sink>,
    /// The work at which a try at a whole stratum gives up.
    allowance: usize,
    /// The bytes of terms that were in use when that was last known.
    live_terms: usize,
    /// Whether answers that are still to be read rest on the whole views, which must then outlive an error.
    pub(crate) pinned: bool,
    /// Whether it is likely to be changed after a query, as a checker's is not.
    pub(crate) expects_changes: bool,
}

impl Engine {
    /// An engine with no facts.
    pub(crate) fn new(program: &'static Compiled) -> Self {
        let (terms, settings) = (program.shared().terms.clone(), Settings::default());
        Self::over(Store::new(program, terms, World::new(program.dialect, &settings), settings))
    }

    fn over(store: Store) -> Self {
        Self {
            live_terms: store.terms.bytes(),
            store,
            session: Session::default(),
            whole: BTreeSet::new(),
            stale: BTreeSet::new(),
            pinned: false,
            expects_changes: false,
            changes: BTreeMap::new(),
            journal: dataset::Journal::default(),
            sinks: Vec::new(),
            allowance: usize::MAX,
        }
    }

    /// Adds the facts among the rules, and then those that a game's `init` names.
    pub(crate) fn add_starting_facts(&mut self) -> Result<(), Error> {
        let program = self.store.program;
        for (_, relation) in self.store.stored() {
            self.store.relations[relation] = program.relations[relation].load();
            self.store.size += self.store.relations[relation].len();
        }
        let (Some(init), mut facts) = (program.init, Vec::new()) else { return Ok(()) };
        self.select(init.into(), &[Value::ANY], usize::MAX, &mut |_, row| facts.push(row[0]))?;
        for fact in facts {
            let (name, arguments) = match self.store.terms.node(fact) {
                Node::Compound(name, arguments) => (name, arguments.to_vec()),
                _ => (fact, Vec::new()),
            };
            // A fact that no rule mentions has no relation, and can make no difference to the game.
            if let Node::Text(_, name) = self.store.terms.node(name)
                && let Some(predicate) = program.schema().predicate(name, arguments.len())
            {
                self.insert(predicate, &arguments);
            }
        }
        Ok(())
    }

    /// A copy of the dataset and the settings, without the caches.
    pub(crate) fn copy(&self) -> Self {
        let old = &self.store;
        let mut store = Store::new(old.program, old.terms.clone(), old.world.clone(), old.settings.clone());
        old.stored().for_each(|(_, relation)| store.relations[relation] = old.relations[relation].clone());
        store.size = old.size;
        Self { live_terms: self.live_terms, ..Self::over(store) }
    }

    /// The number of stored facts.
    pub(crate) fn len(&self) -> usize {
        self.store.size
    }

    #[inline]
    fn cx(&mut self) -> Cx<'_> {
        Cx { store: &self.store, session: &mut self.session }
    }

    /// Runs one query or expansion, as often as it asks for whole strata.
    #[inline]
    fn evaluate<T>(&mut self, mut work: impl FnMut(&mut Cx<'_>) -> Result<T, Halt>) -> Result<T, Error> {
        self.store.terms.settle();
        self.store.world.begin();
        for &stratum in &self.store.shared.volatile {
            self.touch(stratum);
        }
        self.session.meter = Meter::default();
        self.session.only_calls = self.store.strategy() == Strategy::Calls;
        self.session.patience = match self.store.strategy() {
            Strategy::Impatient => 8,
            Strategy::Calls => usize::MAX,
            _ => (1 << 16) + 24 * self.store.size,
        };
        loop {
            self.session.recent.start(self.store.program.calls.len());
            let result = work(&mut self.cx());
            self.session.recent.suspend();
            match result {
                Ok(result) => return Ok(result),
                Err(halt) => self.recover(halt)?,
            }
        }
    }

    #[cold]
    fn recover(&mut self, halt: Halt) -> Result<(), Error> {
        self.journal.derived = true;
        let flow = self.oblige(halt);
        self.sinks.clear();
        if flow.is_ok() {
            return Ok(());
        }
        let error = self.session.error.take().unwrap_or_else(|| crate::Fault::Memory.in_rule("the query"));
        if error.kind() == ErrorKind::Evaluation && matches!(halt, Halt::Need(_)) {
            // The error may lie in a part of a view that the query does not need. If not, calls will meet it too.
            self.session.only_calls = true;
            return Ok(());
        } else if error.kind() == ErrorKind::Limit && !self.pinned {
            self.drop_caches();
            self.session.tabling = tabling::Tabling::default();
            self.store.terms.discard_young();
        }
        Err(error)
    }

    /// The number of answers, if the pattern is all blanks and they are kept whole.
    pub(crate) fn count_whole(
        &mut self,
        predicate: usize,
        pattern: &[Value],
    ) -> Result<Option<usize>, Error> {
        if pattern.iter().any(|&value| value != Value::ANY) {
            return Ok(None);
        }
        let relation = self.store.program.predicates[predicate].relation;
        let stratum = self.store.program.relations[relation].stratum;
        let spec = &self.store.program.strata[stratum];
        self.evaluate(|cx| match cx.best_call(predicate, pattern) {
            _ if spec.volatile => Ok(None),
            None => Ok(Some(cx.store.relation(relation).len())),
            Some(call) if cx.wants_whole(&cx.store.program.calls[call], usize::MAX) => {
                Err(Halt::Need(stratum as u32))
            }
            Some(_) => Ok(None),
        })
    }

    /// The answers that [`Engine::count_whole`] counted, laid end to end.
    pub(crate) fn whole_values(&self, predicate: usize) -> Vec<Value> {
        let mut values = Vec::new();
        self.store
            .relation(self.store.program.predicates[predicate].relation)
            .for_each(&mut |row| values.extend(row));
        values
    }

    /// Performs an action, and tells `note` of each fact that it really added or removed.
    pub(crate) fn perform(
        &mut self,
        operation: usize,
        arguments: &[Value],
        mut note: impl FnMut(&Terms, usize, &[Value], bool),
    ) -> Result<(), Error> {
        let effects = self.evaluate(|cx| cx.expand(operation, arguments))?;
        let deletions = effects.net_deletions().map(|fact| (fact, false));
        for ((predicate, row), add) in deletions.chain(effects.additions().map(|fact| (fact, true))) {
            if self.store_fact(predicate, row, add) {
                note(&self.store.terms, predicate, row, add);
            }
        }
        Ok(())
    }

    #[inline]
    fn store_fact(&mut self, predicate: usize, row: &[Value], add: bool) -> bool {
        self.store.program.predicates[predicate]
            .stored
            .is_some_and(|relation| self.change(relation, row, add))
    }
}

impl Database for Engine {
    fn schema(&self) -> &Schema {
        &self.store.shared.schema
    }

    fn terms(&self) -> &Terms {
        &self.store.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        &mut self.store.terms
    }

    fn settings(&self) -> &Settings {
        &self.store.settings
    }

    fn configure(&mut self, settings: Settings) {
        self.store.world = World::new(self.store.program.dialect, &settings);
        self.store.settings = settings;
    }

    fn insert(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        self.store_fact(predicate.index(), arguments, true)
    }

    fn extend(&mut self, predicate: PredicateId, rows: Vec<Value>) {
        if let Some(relation) = self.store.program.predicates[predicate.index()].stored {
            self.extend_relation(relation, rows);
        }
    }

    fn remove(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        self.store_fact(predicate.index(), arguments, false)
    }

    fn clear(&mut self) {
        self.clear_dataset();
    }

    fn facts(&self, predicate: PredicateId, visit: &mut dyn FnMut(&[Value])) {
        if let Some(relation) = self.store.program.predicates[predicate.index()].stored {
            self.store.relations[relation].for_each(visit);
        }
    }

    fn select(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
        limit: usize,
        visit: &mut dyn FnMut(&Terms, &[Value]),
    ) -> Result<usize, Error> {
        if limit == 0 {
            return Ok(0);
        }
        self.evaluate(|cx| {
            let terms = cx.terms();
            cx.ask(predicate.index(), pattern, limit, &mut |row| visit(terms, row))
        })
    }

    fn count(&mut self, predicate: PredicateId, pattern: &[Value]) -> Result<usize, Error> {
        match self.count_whole(predicate.index(), pattern)? {
            Some(count) => Ok(count),
            None => self.select(predicate, pattern, usize::MAX, &mut |_, _| {}),
        }
    }

    fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion, Error> {
        Ok(self.evaluate(|cx| cx.expand(operation.index(), arguments))?.to_expansion())
    }

    fn apply(&mut self, operation: OperationId, arguments: &[Value]) -> Result<(), Error> {
        self.perform(operation.index(), arguments, |_, _, _, _| {})
    }

    fn begin(&mut self) {
        self.open_journal();
    }

    fn roll_back(&mut self) {
        self.close_journal(true);
    }

    fn tidy(&mut self) -> bool {
        if self.forget_undone_terms() {
            return true;
        }
        self.store.terms.settle();
        // Both kinds of garbage may grow in step with the facts, which pays for collecting them.
        let slack = 64 * self.store.size + (96 << 10);
        if self.session.memo.bytes > 16 * slack {
            self.session.memo.empty();
        }
        let garbage = self.store.terms.bytes().saturating_sub(2 * self.live_terms + slack);
        if garbage == 0
            || self.journal.open
            || garbage < 4 * self.store.relations.iter().map(|r| r.len()).sum::<usize>()
        {
            return false;
        }
        self.collect_garbage();
        self.live_terms = self.store.terms.bytes();
        true
    }

    fn fork(&self) -> Box<dyn Database> {
        Box::new(self.copy())
    }

    fn start_profile(&mut self) {
        self.session.profile = Some(Box::new(Profile::new(self.store.program.labels.len())));
    }

    fn profile(&self) -> Vec<RuleCost> {
        let costs =
            self.session.profile.iter().flat_map(|profile| &profile.costs).zip(self.store.program.labels);
        let cost = |(&(time, tuples), &rule): (_, &&str)| RuleCost { rule: rule.to_owned(), time, tuples };
        let mut costs: Vec<_> = costs.map(cost).filter(|cost| !cost.time.is_zero()).collect();
        costs.sort_by_key(|cost| std::cmp::Reverse(cost.time));
        costs
    }
}
