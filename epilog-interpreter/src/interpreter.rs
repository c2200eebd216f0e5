//! A dataset whose views and operations are interpreted.

use std::cmp::Reverse;
use std::sync::Arc;

use epilog_compiler::ir::Program;
use epilog_term::functions::World;
use epilog_term::{
    Database, Error, Expansion, IdVec, Node, OperationId, PredicateId, RuleCost, RuleId, Schema, Settings,
    Terms, Value,
};

use crate::schedule::Schedules;
use crate::solve::{Budget, CallTables, RuleTally, Solver, Surroundings};
use crate::store::OwnFacts;
use crate::tuples::Tuple;

/// A dataset under a program that is run as it stands.
pub struct Interpreter {
    program: Arc<Program>,
    /// Whether any rule reads the clock or the random numbers, so that no answer outlives its query.
    is_volatile: bool,
    schedules: Schedules,
    facts: OwnFacts,
    settings: Settings,
    world: World,
    /// The answers to earlier calls. Any change to the dataset clears them all.
    tables: CallTables,
    /// The changes since [`Database::begin`].
    journal: Option<Vec<FactChange>>,
    profile: Option<IdVec<RuleId, RuleTally>>,
    max_steps: u64,
}

enum FactChange {
    Inserted(PredicateId, Tuple),
    Removed(PredicateId, Tuple),
}

impl Interpreter {
    /// The program with an empty dataset.
    pub fn new(program: Arc<Program>) -> Self {
        let facts = OwnFacts::new(Arc::clone(&program));
        Self::over(program, facts, Settings::default())
    }

    fn over(program: Arc<Program>, facts: OwnFacts, settings: Settings) -> Self {
        Self {
            is_volatile: program.analysis.components.iter().any(|component| component.volatile),
            world: World::new(program.schema.dialect, &settings),
            program,
            schedules: Schedules::default(),
            facts,
            settings,
            tables: CallTables::default(),
            journal: None,
            profile: None,
            max_steps: u64::MAX,
        }
    }

    /// The program with its starting dataset, which for a game includes the `init` facts.
    ///
    /// # Errors
    ///
    /// The rules for `init` may fail.
    pub fn starting(program: Arc<Program>) -> Result<Self, Error> {
        let mut interpreter = Self::new(Arc::clone(&program));
        for (id, predicate) in program.predicates.iter_enumerated() {
            if !program.schema.predicates[id].view {
                for fact in &predicate.facts {
                    interpreter.insert(id, &fact.arguments);
                }
            }
        }
        if let Some(init) = program.game.and_then(|game| game.init) {
            let facts = interpreter.solve(|solver| solver.final_answers(init, &[Value::ANY], usize::MAX))?;
            for &fact in facts.values() {
                interpreter.insert_term(fact);
            }
        }
        Ok(interpreter)
    }

    /// Makes each query or action fail as if out of time after about this many steps. Unlike the clock, this
    /// gives the same outcome on every run, so random tests can drop the trials that would take too long.
    #[must_use]
    pub fn limit_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Adds the fact that a term spells. One that no rule mentions can make no difference to the game.
    fn insert_term(&mut self, fact: Value) {
        let (name, arguments) = match self.terms().node(fact) {
            Node::Compound(name, arguments) => (name, Tuple::from_slice(arguments)),
            _ => (fact, Tuple::new()),
        };
        if let Node::Text(_, name) = self.terms().node(name)
            && let Some(predicate) = self.schema().predicate(name, arguments.len())
            && self.schema().predicates[predicate].stored
        {
            self.insert(predicate, &arguments);
        }
    }

    fn solve<T>(&mut self, work: impl FnOnce(&mut Solver<'_>) -> Result<T, Error>) -> Result<T, Error> {
        let tables_are_large = self.tables.bytes > self.settings.max_memory / 4;
        if self.is_volatile || tables_are_large {
            self.tables.clear();
        }
        self.facts.terms.settle();
        self.world.begin();
        let mut budget = Budget::new(&self.settings, &self.facts.terms);
        budget.limit_steps(self.max_steps);
        if let Some(tallies) = &mut self.profile {
            budget.profile_into(tallies);
        }
        let surroundings = Surroundings {
            program: &self.program,
            schedules: &self.schedules,
            world: &self.world,
            outer_labels: &[],
        };
        let result = work(&mut Solver::new(surroundings, &mut self.facts, &mut self.tables, budget));
        if result.is_err() {
            self.tables.clear();
        }
        result
    }

    fn note(&mut self, change: impl FnOnce() -> FactChange) {
        self.tables.clear();
        if let Some(journal) = &mut self.journal {
            journal.push(change());
        }
    }
}

impl Database for Interpreter {
    fn schema(&self) -> &Schema {
        &self.program.schema
    }

    fn terms(&self) -> &Terms {
        &self.facts.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        &mut self.facts.terms
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn configure(&mut self, settings: Settings) {
        self.world = World::new(self.program.schema.dialect, &settings);
        self.settings = settings;
    }

    fn insert(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        let is_new = self.facts.insert(predicate, arguments);
        if is_new {
            self.note(|| FactChange::Inserted(predicate, Tuple::from_slice(arguments)));
        }
        is_new
    }

    fn extend(&mut self, predicate: PredicateId, rows: Vec<Value>) {
        let arity = self.schema().predicates[predicate].arity;
        assert!(arity > 0 && rows.len().is_multiple_of(arity), "`extend` takes whole rows");
        for row in rows.chunks_exact(arity) {
            self.insert(predicate, row);
        }
    }

    fn remove(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        let was_there = self.facts.remove(predicate, arguments);
        if was_there {
            self.note(|| FactChange::Removed(predicate, Tuple::from_slice(arguments)));
        }
        was_there
    }

    fn clear(&mut self) {
        if let Some(journal) = &mut self.journal {
            for predicate in self.program.predicates.keys() {
                let facts = self.facts.stored(predicate);
                journal.extend(facts.map(|fact| FactChange::Removed(predicate, Tuple::from_slice(fact))));
            }
        }
        self.tables.clear();
        self.facts.clear();
    }

    fn facts(&self, predicate: PredicateId, visit: &mut dyn FnMut(&[Value])) {
        for fact in self.facts.stored(predicate) {
            visit(fact);
        }
    }

    fn select(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
        limit: usize,
        visit: &mut dyn FnMut(&Terms, &[Value]),
    ) -> Result<usize, Error> {
        let answers = self.solve(|solver| solver.final_answers(predicate, pattern, limit))?;
        for answer in answers.iter() {
            visit(self.terms(), answer);
        }
        Ok(answers.len())
    }

    fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion, Error> {
        self.solve(|solver| solver.expand(operation, arguments))
    }

    fn begin(&mut self) {
        assert!(self.journal.is_none(), "recordings do not nest");
        self.journal = Some(Vec::new());
    }

    fn roll_back(&mut self) {
        let journal = self.journal.take().expect("`begin` comes before `roll_back`");
        for change in journal.into_iter().rev() {
            let is_undone = match change {
                FactChange::Inserted(predicate, fact) => self.remove(predicate, &fact),
                FactChange::Removed(predicate, fact) => self.insert(predicate, &fact),
            };
            assert!(is_undone, "the journal has only real changes");
        }
    }

    fn tidy(&mut self) -> bool {
        // The journal holds values of the present table.
        let is_tidied = self.journal.is_none() && self.facts.tidy();
        if is_tidied {
            self.tables.clear();
        }
        is_tidied
    }

    fn fork(&self) -> Box<dyn Database> {
        let copy = Self::over(Arc::clone(&self.program), self.facts.clone(), self.settings.clone());
        Box::new(copy.limit_steps(self.max_steps))
    }

    fn start_profile(&mut self) {
        self.tables.clear();
        self.profile = Some(vec![RuleTally::default(); self.program.labels.len()].into());
    }

    fn profile(&self) -> Vec<RuleCost> {
        let mut costs = Vec::new();
        for (&tally, label) in self.profile.iter().flatten().zip(&self.program.labels) {
            if tally != RuleTally::default() {
                costs.push(RuleCost { rule: label.clone(), time: tally.time, tuples: tally.tuples });
            }
        }
        costs.sort_by_key(|cost| Reverse(cost.time));
        costs
    }
}
