//! A dataset with its one reader and writer.

use epilog_term::{OperationId, PredicateId};

use super::caches::Caches;
use super::code::CompiledProgram;
use super::facts::{FactBase, FactEdit, fingerprint, same_facts};
use super::halt::Halt;
use super::journal::Journal;
use super::reading::ReadAccess;
use super::rule::Cx;
use super::scratch::RuleProfile;
use super::tidying::{self, TermCheckpoint};
use super::writing::WriteAccess;
use super::{calls, whole};
use crate::functions::World;
use crate::{Database, Error, ErrorKind, Expansion, Fault, Node, RuleCost, Schema, Settings, Terms, Value};

/// Hears of a fact that an action has really added or removed.
pub(crate) type EditObserver<'a> = dyn FnMut(&Terms, PredicateId, &[Value], FactEdit) + 'a;

/// A dataset under a compiled program, with the caches of its only reader.
///
/// Having both to itself, it also does around each query what no sharing reader could: it settles new terms into the
/// table, updates stale views, and frees the terms of a query that has passed a limit.
pub(crate) struct Engine {
    facts: FactBase,
    caches: Caches,
    journal: Journal,
    /// How things stood when the journal was opened. It stays past the rolling back, until the facts next change.
    checkpoint: Option<TermCheckpoint>,
    /// The size of the table of terms when it was last known to hold no garbage.
    live_term_bytes: usize,
    /// Whether answers that are still to be read rest on the whole views, which must then outlive an error.
    pub(crate) has_unread_answers: bool,
    /// Whether the facts are likely to change after a query, as a checker's are not.
    pub(crate) expects_changes: bool,
}

impl Engine {
    /// An engine with no facts.
    pub(crate) fn new(program: &'static CompiledProgram) -> Self {
        Self::with_new_world(program, FactBase::new(&program.spec))
    }

    /// An engine with the facts that the rules give for base relations.
    pub(crate) fn with_written_facts(program: &'static CompiledProgram) -> Self {
        Self::with_new_world(program, FactBase::with_written_facts(&program.spec))
    }

    fn with_new_world(program: &'static CompiledProgram, facts: FactBase) -> Self {
        let world = World::new(program.spec.dialect, facts.settings());
        Self::over(program, facts, world)
    }

    fn over(program: &'static CompiledProgram, facts: FactBase, world: World) -> Self {
        Self {
            caches: Caches::new(program, &facts, world),
            journal: Journal::default(),
            checkpoint: None,
            live_term_bytes: facts.terms.bytes(),
            has_unread_answers: false,
            expects_changes: false,
            facts,
        }
    }

    /// A copy of the facts and the settings, which goes on with the same random numbers and has empty caches.
    pub(crate) fn copy(&self) -> Self {
        let copy = Self::over(self.caches.program, self.facts.clone(), self.caches.world.clone());
        Self { live_term_bytes: self.live_term_bytes, ..copy }
    }

    /// Adds the facts that `init` names, if the rules are a game's.
    pub(crate) fn add_initial_facts(&mut self) -> Result<(), Error> {
        let Some(init) = self.facts.spec.init else { return Ok(()) };
        let mut named = Vec::new();
        self.select(init, &[Value::ANY], usize::MAX, &mut |_, answer| named.push(answer[0]))?;
        for fact in named {
            let (name, arguments) = match self.terms().node(fact) {
                Node::Compound(name, arguments) => (name, arguments.to_vec()),
                _ => (fact, Vec::new()),
            };
            // A fact of no base relation of the rules can make no difference to the game.
            if let Node::Text(_, name) = self.terms().node(name)
                && let Some(predicate) = self.schema().predicate(name, arguments.len())
                && self.schema().predicates[predicate].stored
            {
                self.insert(predicate, &arguments);
            }
        }
        Ok(())
    }

    /// The number of stored facts.
    pub(crate) fn len(&self) -> usize {
        self.facts.len()
    }

    /// Whether two engines of one program hold the same facts.
    pub(crate) fn has_same_facts(&self, other: &Self) -> bool {
        same_facts(&self.facts, &other.facts)
    }

    /// A hash of the facts alone.
    pub(crate) fn fingerprint(&self) -> u64 {
        fingerprint(&self.facts)
    }

    /// The number of answers, if the pattern is all blanks and they are kept whole.
    pub(crate) fn count_whole(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
    ) -> Result<Option<usize>, Error> {
        if pattern.iter().any(|&value| value != Value::ANY) {
            return Ok(None);
        }
        self.evaluate(|cx| calls::count_whole(cx, predicate, pattern))
    }

    /// The answers that [`Engine::count_whole`] counted, laid end to end. The facts must not have changed since.
    pub(crate) fn whole_values(&self, predicate: PredicateId) -> Vec<Value> {
        let spec = self.facts.spec;
        let views = &self.caches.views;
        let relation = spec.predicates[predicate].relation;
        assert!(
            views.is_fresh(spec.relations[relation].stratum),
            "a view is kept while its answers are unread"
        );
        let mut values = Vec::new();
        views.relation(&self.facts, relation).for_each(&mut |row| values.extend_from_slice(row));
        values
    }

    /// Performs an action.
    pub(crate) fn perform(
        &mut self,
        operation: OperationId,
        arguments: &[Value],
        observe: &mut EditObserver<'_>,
    ) -> Result<(), Error> {
        let effects = self.evaluate(|cx| calls::expand(cx, operation, arguments))?;
        let mut make = |predicate, row: &[Value], edit| {
            if self.edit(predicate, row, edit) {
                observe(&self.facts.terms, predicate, row, edit);
            }
        };
        for (predicate, row) in effects.net_deletions() {
            make(predicate, row, FactEdit::Remove);
        }
        for (predicate, row) in effects.additions() {
            make(predicate, row, FactEdit::Add);
        }
        Ok(())
    }

    /// Adds a fact or removes it, and says whether that changed anything.
    #[inline(always)]
    pub(crate) fn edit(&mut self, predicate: PredicateId, row: &[Value], edit: FactEdit) -> bool {
        let relation = self.facts.relation_for(predicate);
        self.writing().edit(relation, row, edit)
    }

    #[inline]
    fn writing(&mut self) -> WriteAccess<'_> {
        if !self.journal.is_open() {
            // The facts will never again be as they were at the checkpoint.
            self.checkpoint = None;
        }
        WriteAccess { facts: &mut self.facts, caches: &mut self.caches, journal: &mut self.journal }
    }

    /// Runs one query or expansion, as often as it halts for want of a whole stratum.
    #[inline]
    fn evaluate<T>(&mut self, mut query: impl FnMut(&mut Cx<'_>) -> Result<T, Halt>) -> Result<T, Error> {
        self.facts.terms.settle();
        ReadAccess::new(&self.facts, &mut self.caches).begin_query();
        loop {
            match ReadAccess::new(&self.facts, &mut self.caches).attempt(&mut query) {
                Ok(result) => return Ok(result),
                Err(halt) => self.recover(halt)?,
            }
        }
    }

    /// Deals with what has halted a query, so that it can start again, or else gives its error.
    #[cold]
    fn recover(&mut self, halt: Halt) -> Result<(), Error> {
        let Err(last_halt) = self.oblige(halt) else { return Ok(()) };
        let error = match last_halt {
            Halt::Failed => self.caches.workspace.take_error(),
            Halt::Full => Fault::Memory.in_rule("the query"),
            Halt::Enough | Halt::Spent | Halt::Need(_) | Halt::Try(_) => {
                unreachable!("{last_halt:?} is dealt with before it reaches the query")
            }
        };
        let arose_in_whole_view = matches!(halt, Halt::Need(_));
        if arose_in_whole_view && error.kind() == ErrorKind::Evaluation {
            // The error may lie in a part of the view that the query does not need. If not, calls will meet it too.
            self.caches.workspace.only_calls = true;
            return Ok(());
        }
        if error.kind() == ErrorKind::Limit && !self.has_unread_answers {
            self.caches.forget_all();
            self.facts.terms.discard_young();
        }
        Err(error)
    }

    /// Computes the whole stratum that a halt asks for, after updating the stale views. Any other halt stands.
    fn oblige(&mut self, halt: Halt) -> Result<(), Halt> {
        let allowance = match halt {
            Halt::Need(_) => usize::MAX,
            Halt::Try(_) => whole::allowance_for_try(self.caches.workspace.meter.work),
            Halt::Enough | Halt::Spent | Halt::Full | Halt::Failed => return Err(halt),
        };
        if let Some(checkpoint) = &mut self.checkpoint {
            checkpoint.has_derived = true;
        }
        whole::update(&mut self.facts, &mut self.caches, allowance);
        let expects_changes = self.expects_changes || self.journal.is_open();
        let mut reading =
            ReadAccess { allowance, expects_changes, ..ReadAccess::new(&self.facts, &mut self.caches) };
        let flow = whole::oblige(&mut reading, halt);
        self.caches.sinks.clear();
        flow
    }
}

impl Database for Engine {
    fn schema(&self) -> &Schema {
        &self.facts.loaded.schema
    }

    fn terms(&self) -> &Terms {
        &self.facts.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        &mut self.facts.terms
    }

    fn settings(&self) -> &Settings {
        self.facts.settings()
    }

    fn configure(&mut self, settings: Settings) {
        self.caches.world = World::new(self.facts.spec.dialect, &settings);
        self.facts.configure(settings);
    }

    fn insert(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        self.edit(predicate, arguments, FactEdit::Add)
    }

    fn extend(&mut self, predicate: PredicateId, rows: Vec<Value>) {
        let relation = self.facts.relation_for(predicate);
        self.writing().extend(relation, rows);
    }

    fn remove(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        self.edit(predicate, arguments, FactEdit::Remove)
    }

    fn clear(&mut self) {
        self.writing().clear();
    }

    fn facts(&self, predicate: PredicateId, visit: &mut dyn FnMut(&[Value])) {
        if let Some(relation) = self.facts.spec.predicates[predicate].stored {
            self.facts.relation(relation).for_each(visit);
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
            calls::ask(cx, predicate, pattern, limit, &mut |row| visit(terms, row))
        })
    }

    fn count(&mut self, predicate: PredicateId, pattern: &[Value]) -> Result<usize, Error> {
        match self.count_whole(predicate, pattern)? {
            Some(count) => Ok(count),
            None => self.select(predicate, pattern, usize::MAX, &mut |_, _| {}),
        }
    }

    fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion, Error> {
        Ok(self.evaluate(|cx| calls::expand(cx, operation, arguments))?.to_expansion())
    }

    fn apply(&mut self, operation: OperationId, arguments: &[Value]) -> Result<(), Error> {
        self.perform(operation, arguments, &mut |_, _, _, _| {})
    }

    fn begin(&mut self) {
        self.checkpoint = Some(TermCheckpoint::new(&mut self.facts, &self.caches));
        self.journal.open(&self.facts);
    }

    fn roll_back(&mut self) {
        self.writing().roll_back();
    }

    fn tidy(&mut self) -> bool {
        let is_recording = self.journal.is_open();
        if !is_recording
            && let Some(checkpoint) = self.checkpoint.take()
            && checkpoint.free_later_terms(&mut self.facts, &self.caches)
        {
            return true;
        }
        self.facts.terms.settle();
        tidying::trim_answers(&self.facts, &mut self.caches);
        // The journal holds values, which collecting would renumber.
        let has_collected = !is_recording
            && tidying::collect_if_worthwhile(&mut self.facts, &mut self.caches, self.live_term_bytes);
        if has_collected {
            self.live_term_bytes = self.facts.terms.bytes();
        }
        has_collected
    }

    fn fork(&self) -> Box<dyn Database> {
        Box::new(self.copy())
    }

    fn start_profile(&mut self) {
        self.caches.workspace.profile = Some(Box::new(RuleProfile::new(self.facts.spec)));
    }

    fn profile(&self) -> Vec<RuleCost> {
        match &self.caches.workspace.profile {
            Some(profile) => profile.dearest_first(),
            None => Vec::new(),
        }
    }
}
