//! A dataset whose views and operations are interpreted.

use std::cmp::Reverse;
use std::sync::Arc;

use epilog_compiler::ir::Program;
use epilog_compiler::ir::WrittenFact;
use epilog_term::functions::World;
use epilog_term::{Database, Error, Expansion, Node, RuleCost, Schema, Settings, Terms, Value};
use epilog_term::{OperationId, PredicateId};

use crate::Row;
use crate::prepare::Prepared;
use crate::solve::{Cost, Setting, Solver, Tables};
use crate::store::Dataset;

/// A dataset under a program that is run as it stands.
pub struct Interpreter {
    program: Arc<Program>,
    prepared: Prepared,
    dataset: Dataset,
    settings: Settings,
    world: World,
    /// The answers to earlier calls. Any change to the dataset clears them all.
    tables: Tables,
    /// The changes since [`Database::begin`]: whether each was an insertion, and its fact.
    changes: Option<Vec<(bool, PredicateId, Row)>>,
    profile: Option<Vec<Cost>>,
    max_steps: u64,
}

impl Interpreter {
    /// The program with an empty dataset.
    pub fn new(program: Arc<Program>) -> Self {
        let (prepared, dataset) = (Prepared::of(&program), Dataset::new(Arc::clone(&program)));
        Self::assemble(program, prepared, dataset, Settings::default())
    }

    fn assemble(program: Arc<Program>, prepared: Prepared, dataset: Dataset, settings: Settings) -> Self {
        let world = World::new(program.schema.dialect, &settings);
        let tables = Tables::default();
        Self {
            program,
            prepared,
            dataset,
            settings,
            world,
            tables,
            changes: None,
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
        let mut state = Self::new(Arc::clone(&program));
        for (n, predicate) in program.predicates.iter_enumerated() {
            for WrittenFact { arguments: row, .. } in
                predicate.facts.iter().filter(|_| !program.schema.predicates[n].view)
            {
                state.insert(n, row);
            }
        }
        if let Some(init) = program.game.and_then(|game| game.init) {
            let facts = state.solve(|solver| solver.final_answers(init, &[Value::ANY], usize::MAX))?;
            facts.cells.iter().for_each(|&fact| state.insert_term(fact));
        }
        Ok(state)
    }

    /// Makes each query or action fail as if out of time after about this many steps. Unlike the clock, this
    /// gives the same outcome on every run, so random tests can drop the trials that would take too long.
    #[must_use]
    pub fn limit_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Adds the fact that a term spells, if the dataset can hold it.
    fn insert_term(&mut self, fact: Value) {
        let (name, row) = match self.terms().node(fact) {
            Node::Compound(name, arguments) => (name, Row::from_slice(arguments)),
            _ => (fact, Row::new()),
        };
        if let Node::Text(_, name) = self.terms().node(name)
            && let Some(predicate) = self.schema().predicate(name, row.len())
            && self.schema().predicates[predicate].stored
        {
            self.insert(predicate, &row);
        }
    }

    fn solve<T>(
        &mut self,
        work: impl FnOnce(&mut Solver<'_, &mut Dataset>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.prepared.analysis.volatile || self.tables.bytes > self.settings.max_memory / 4 {
            self.tables.clear();
        }
        self.dataset.terms.settle();
        self.world.begin();
        let setting = Setting { program: &self.program, prepared: &self.prepared, world: &self.world };
        let profile = self.profile.as_deref_mut();
        let solver = Solver::new(setting, &self.settings, &mut self.dataset, &mut self.tables, profile);
        let result = work(&mut solver.limit_steps(self.max_steps));
        if result.is_err() {
            self.tables.clear();
        }
        result
    }

    fn changed(&mut self, inserted: bool, predicate: PredicateId, arguments: &[Value]) {
        self.tables.clear();
        if let Some(changes) = &mut self.changes {
            changes.push((inserted, predicate, Row::from_slice(arguments)));
        }
    }
}

impl Database for Interpreter {
    fn schema(&self) -> &Schema {
        &self.program.schema
    }

    fn terms(&self) -> &Terms {
        &self.dataset.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        &mut self.dataset.terms
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn configure(&mut self, settings: Settings) {
        self.world = World::new(self.program.schema.dialect, &settings);
        self.settings = settings;
    }

    fn insert(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        let new = self.dataset.insert(predicate, arguments);
        if new {
            self.changed(true, predicate, arguments);
        }
        new
    }

    fn extend(&mut self, predicate: PredicateId, rows: Vec<Value>) {
        for row in rows.chunks_exact(self.schema().predicates[predicate].arity.max(1)) {
            self.insert(predicate, row);
        }
    }

    fn remove(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool {
        let found = self.dataset.remove(predicate, arguments);
        if found {
            self.changed(false, predicate, arguments);
        }
        found
    }

    fn clear(&mut self) {
        if let Some(changes) = &mut self.changes {
            for predicate in self.program.predicates.keys() {
                changes
                    .extend(self.dataset.rows(predicate).map(|row| (false, predicate, Row::from_slice(row))));
            }
        }
        self.tables.clear();
        self.dataset.clear();
    }

    fn facts(&self, predicate: PredicateId, visit: &mut dyn FnMut(&[Value])) {
        self.dataset.rows(predicate).for_each(visit);
    }

    fn select(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
        limit: usize,
        visit: &mut dyn FnMut(&Terms, &[Value]),
    ) -> Result<usize, Error> {
        let rows = self.solve(|solver| solver.final_answers(predicate, pattern, limit))?;
        rows.iter(pattern.len()).for_each(|row| visit(self.terms(), row));
        Ok(rows.count)
    }

    fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion, Error> {
        self.solve(|solver| solver.expand(operation, arguments))
    }

    fn begin(&mut self) {
        self.changes = Some(Vec::new());
    }

    fn roll_back(&mut self) {
        for (inserted, predicate, row) in self.changes.take().into_iter().flatten().rev() {
            if inserted {
                self.remove(predicate, &row)
            } else {
                self.insert(predicate, &row)
            };
        }
    }

    fn tidy(&mut self) -> bool {
        let tidied = self.changes.is_none() && self.dataset.tidy();
        if tidied {
            self.tables.clear();
        }
        tidied
    }

    fn fork(&self) -> Box<dyn Database> {
        let prepared = Prepared::new(Arc::clone(&self.prepared.analysis));
        let (program, dataset) = (Arc::clone(&self.program), self.dataset.clone());
        Box::new(
            Self::assemble(program, prepared, dataset, self.settings.clone()).limit_steps(self.max_steps),
        )
    }

    fn start_profile(&mut self) {
        self.tables.clear();
        self.profile = Some(vec![Cost::default(); self.program.labels.len()]);
    }

    fn profile(&self) -> Vec<RuleCost> {
        let used = self
            .profile
            .iter()
            .flatten()
            .zip(&self.program.labels)
            .filter(|(cost, _)| **cost != Cost::default());
        let mut costs: Vec<RuleCost> =
            used.map(|(&(time, tuples), rule)| RuleCost { rule: rule.clone(), time, tuples }).collect();
        costs.sort_by_key(|cost| Reverse(cost.time));
        costs
    }
}
