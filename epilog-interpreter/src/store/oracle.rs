//! Any database as a supply of facts, so that compiled views stay compiled.

use std::time::{Duration, Instant};

use epilog_compiler::ir::Program;
use epilog_term::PredicateId;
use epilog_term::{Database, ErrorKind, Terms, Value};
use foldhash::HashMap;

use super::relation::Relation;
use super::{Rows, Source};
use crate::Result;

/// A question that takes longer than this is slow.
const SLOW: Duration = Duration::from_micros(200);
/// A recursive view is too slow to follow once it has had this many slow questions, taking this long in all.
const PATIENCE: (usize, Duration) = (4, Duration::from_millis(100));

/// Answers for the database's predicates. The program may have more, which the solver works out.
pub(crate) struct Oracle<'d> {
    program: &'d Program,
    database: &'d mut dyn Database,
    /// The facts of the views whose rules the solver has had to run.
    facts: HashMap<PredicateId, Relation>,
    /// For each view that may be left to the solver, the number and the time of its slow questions.
    slow: HashMap<PredicateId, (usize, Duration)>,
}

impl<'d> Oracle<'d> {
    pub fn new(program: &'d Program, database: &'d mut dyn Database) -> Self {
        Self { program, database, facts: HashMap::default(), slow: HashMap::default() }
    }

    /// Leaves any of these views to the solver once the database proves slow for it.
    ///
    /// A proof asks about each step of a recursion. Compiled code may walk the rest of the chain every time, where
    /// the solver's tables walk it once.
    pub fn watch(&mut self, views: impl Iterator<Item = PredicateId>) {
        self.slow.extend(views.map(|view| (view, (0, Duration::ZERO))));
    }
}

impl Source for Oracle<'_> {
    fn terms(&self) -> &Terms {
        self.database.terms()
    }

    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Rows {
        let terms = self.database.terms();
        let relation = self.facts.entry(predicate).or_insert_with(|| {
            let mut relation = Relation::new(pattern.len());
            let mut add = |row: &[Value]| _ = relation.insert(terms, row);
            if self.program.schema.predicates[predicate].view {
                self.program.predicates[predicate].facts.iter().for_each(|fact| add(&fact.arguments));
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

    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Rows>> {
        let Some(info) = self.database.schema().predicates.get(predicate) else { return Ok(None) };
        if !info.given.iter().all(|&n| self.terms().is_ground(pattern[n])) {
            return Ok(None);
        }
        let watched = match self.slow.get_mut(&predicate) {
            Some(&mut (count, time)) if count >= PATIENCE.0 && time >= PATIENCE.1 => return Ok(None),
            slow => slow.map(|slow| (slow, Instant::now())),
        };
        let mut found = Rows::default();
        let outcome = self.database.select(predicate, pattern, limit, &mut |_, row| found.push(row));
        if let Some((slow, start)) = watched.filter(|(_, start)| start.elapsed() > SLOW) {
            *slow = (slow.0 + 1, slow.1 + start.elapsed());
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
