//! Any database as a supply of facts, so that compiled views stay compiled.

use std::time::{Duration, Instant};

use epilog_compiler::program::Program;
use epilog_runtime::{Database, ErrorKind, Terms, Value};
use foldhash::HashMap;

use super::relation::Relation;
use super::{Rows, Source};
use crate::Result;

/// A recursive view is slow to follow if this many questions in a row each take longer than [`SLOW`].
const SLOW_RUN: usize = 32;
const SLOW: Duration = Duration::from_micros(200);

/// Answers for the database's predicates. The program may have more, which the solver works out.
pub(crate) struct Oracle<'d> {
    program: &'d Program,
    database: &'d mut dyn Database,
    /// The facts of the views whose rules the solver has had to run.
    facts: HashMap<usize, Relation>,
    /// For each view that may be left to the solver, how many of its last questions were slow.
    slow_runs: HashMap<usize, usize>,
}

impl<'d> Oracle<'d> {
    pub fn new(program: &'d Program, database: &'d mut dyn Database) -> Self {
        Self { program, database, facts: HashMap::default(), slow_runs: HashMap::default() }
    }

    /// Leaves any of these views to the solver once the database proves slow for it.
    ///
    /// A proof asks about each step of a recursion. Compiled code may walk the rest of the chain every time, where
    /// the solver's tables walk it once.
    pub fn watch(&mut self, views: impl Iterator<Item = usize>) {
        self.slow_runs.extend(views.map(|view| (view, 0)));
    }
}

impl Source for Oracle<'_> {
    fn terms(&self) -> &Terms {
        self.database.terms()
    }

    fn facts(&mut self, predicate: usize, pattern: &[Value]) -> Rows {
        let terms = self.database.terms();
        let relation = self.facts.entry(predicate).or_insert_with(|| {
            let mut relation = Relation::new(pattern.len());
            let mut add = |row: &[Value]| _ = relation.insert(terms, row);
            if self.program.schema.predicates[predicate].view {
                self.program.predicates[predicate].facts.iter().for_each(|(row, _)| add(row));
            }
            if self.database.schema().predicates.get(predicate).is_some_and(|info| info.stored) {
                self.database.facts(predicate, &mut add);
            }
            relation
        });
        let mut found = Rows::default();
        relation.select(terms, pattern, usize::MAX, &mut found);
        found
    }

    fn answers(&mut self, predicate: usize, pattern: &[Value], limit: usize) -> Result<Option<Rows>> {
        let Some(info) = self.database.schema().predicates.get(predicate) else { return Ok(None) };
        if !info.given.iter().all(|&n| self.terms().is_ground(pattern[n])) {
            return Ok(None);
        }
        let watched = match self.slow_runs.get_mut(&predicate) {
            Some(&mut SLOW_RUN) => return Ok(None),
            run => run.map(|run| (run, Instant::now())),
        };
        let mut found = Rows::default();
        let outcome = self.database.select(predicate, pattern, limit, &mut |_, row| found.push(row));
        if let Some((run, start)) = watched {
            *run = if start.elapsed() > SLOW { *run + 1 } else { 0 };
        }
        match outcome {
            Ok(_) => Ok(Some(found)),
            // The database refuses an answer that is partly unbound, which is of use to a rule. Any other error
            // comes up again when the solver runs the rules.
            Err(error)
                if error.kind() == ErrorKind::Evaluation && self.program.predicates[predicate].ordered =>
            {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}
