//! Any database as a supply of facts, so that compiled views stay compiled.

use std::time::Duration;

use epilog_compiler::ir::Program;
use epilog_term::clock::Moment;
use epilog_term::{Database, ErrorKind, PredicateId, Terms, Value};
use foldhash::HashMap;

use super::fact_set::FactSet;
use super::supply::Supply;
use crate::Result;
use crate::tuples::Tuples;

/// A question that takes longer than this is slow.
const SLOW: Duration = Duration::from_micros(200);
/// A recursive view is too slow to follow once it has had this many slow questions,
const SLOW_QUESTIONS_BORNE: usize = 4;
/// and they have taken this long in all.
const SLOW_TIME_BORNE: Duration = Duration::from_millis(100);

/// The facts of the base relations that a program has after those of its database.
pub(crate) type SideFacts = HashMap<PredicateId, FactSet>;

/// Hands the solver's questions to a database of the same program.
pub(crate) struct Oracle<'d> {
    program: &'d Program,
    database: &'d mut dyn Database,
    side_facts: &'d mut SideFacts,
    /// The facts of the views whose rules the solver has had to run.
    view_facts: HashMap<PredicateId, FactSet>,
    /// How slow each recursive view has been, if slow ones are to be left to the solver.
    slowness: Option<HashMap<PredicateId, Slowness>>,
}

#[derive(Default)]
struct Slowness {
    questions: usize,
    time: Duration,
}

impl<'d> Oracle<'d> {
    pub fn new(program: &'d Program, database: &'d mut dyn Database, side_facts: &'d mut SideFacts) -> Self {
        let known = database.schema().predicates.len() + side_facts.len();
        assert_eq!(known, program.predicates.len(), "the database is of the same program");
        Self { program, database, side_facts, view_facts: HashMap::default(), slowness: None }
    }

    /// From now on, leaves a recursive view to the solver once the database proves slow for it.
    ///
    /// A proof asks about each step of a recursion. Compiled code may walk the rest of the chain every time, where
    /// the solver's tables walk it once.
    pub fn watch_recursions(&mut self) {
        self.slowness = Some(HashMap::default());
    }

    fn side_answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Option<Tuples> {
        let facts = self.side_facts.get_mut(&predicate)?;
        let mut found = Tuples::new(pattern.len());
        facts.select(self.database.terms(), pattern, limit, &mut found);
        Some(found)
    }
}

/// A predicate's facts in the dataset, and those among the rules if it is a view.
fn gather_facts(program: &Program, database: &dyn Database, predicate: PredicateId) -> FactSet {
    let mut facts = FactSet::written(program, predicate, database.terms());
    if program.schema.predicates[predicate].stored {
        database.facts(predicate, &mut |fact| {
            facts.insert(database.terms(), fact);
        });
    }
    facts
}

impl Supply for Oracle<'_> {
    fn terms(&self) -> &Terms {
        self.database.terms()
    }

    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Tuples {
        if let Some(found) = self.side_answers(predicate, pattern, usize::MAX) {
            return found;
        }
        let facts = self
            .view_facts
            .entry(predicate)
            .or_insert_with(|| gather_facts(self.program, self.database, predicate));
        let mut found = Tuples::new(pattern.len());
        facts.select(self.database.terms(), pattern, usize::MAX, &mut found);
        found
    }

    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Tuples>> {
        if let Some(found) = self.side_answers(predicate, pattern, limit) {
            return Ok(Some(found));
        }
        let given = &self.program.schema.predicates[predicate].given;
        if !given.iter().all(|&column| self.terms().is_ground(pattern[column])) {
            return Ok(None);
        }
        let is_recursive = self.program.analysis.of_predicate(predicate).recursive;
        let slowness =
            self.slowness.as_mut().filter(|_| is_recursive).map(|views| views.entry(predicate).or_default());
        if slowness
            .as_ref()
            .is_some_and(|slow| slow.questions >= SLOW_QUESTIONS_BORNE && slow.time >= SLOW_TIME_BORNE)
        {
            return Ok(None);
        }

        let stopwatch = slowness.map(|slowness| (slowness, Moment::now()));
        let mut found = Tuples::new(pattern.len());
        let outcome = self.database.select(predicate, pattern, limit, &mut |_, answer| found.push(answer));
        if let Some((slowness, start)) = stopwatch
            && start.elapsed() > SLOW
        {
            slowness.questions += 1;
            slowness.time += start.elapsed();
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
