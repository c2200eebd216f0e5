//! Puts to any database the questions that compiled rules have no code for: ad hoc queries, and `why`.

use std::sync::Arc;

use epilog_compiler::analysis::Analysis;
use epilog_compiler::ir::Program;
use epilog_compiler::{Query, QueryChecker};
use epilog_term::functions::World;
use epilog_term::{Database, Error, ErrorKind, PredicateId, PredicateInfo, Schema, Settings, Terms, Value};
use foldhash::HashMap;

use crate::query::{self, QueryAnswers};
use crate::schedule::Schedules;
use crate::solve::{Budget, CallTables, Solver, Surroundings};
use crate::store::{FactSet, Oracle, SideFacts};
use crate::why::{self, Explanation};

/// The checked queries that are kept have at most this many bytes of text in all, and one more query.
const KEPT_QUERY_BYTES: usize = 4096;

/// Answers queries about databases of one program, and explains their facts.
///
/// The program's own predicates are left to the database, so compiled views stay compiled. Making one is cheap, and
/// keeping it spares work: no question costs in proportion to the program.
pub struct Inquirer {
    program: Arc<Program>,
    schedules: Schedules,
    side_facts: SideFacts,
    /// It is made for the first query.
    checker: Option<Arc<QueryChecker>>,
    /// Recent queries by their text, since a batch tends to repeat a few.
    queries: HashMap<String, Arc<Query>>,
    query_bytes: usize,
}

/// A base relation that the rules never mention, and that a database of theirs so has no room for.
pub struct SideRelation {
    /// Its name.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
    /// The arguments of each fact, as values of the database. They last until it is tidied.
    pub facts: Vec<Vec<Value>>,
}

impl Inquirer {
    /// An inquirer for databases of this program.
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            program,
            schedules: Schedules::default(),
            side_facts: SideFacts::default(),
            checker: None,
            queries: HashMap::default(),
            query_bytes: 0,
        }
    }

    /// An inquirer that also knows of these relations. `terms` is the table of their values.
    pub fn with_relations(program: &Program, terms: &Terms, relations: Vec<SideRelation>) -> Self {
        let mut program = program.clone();
        let mut side_facts = SideFacts::default();
        for SideRelation { name, arity, facts } in relations {
            let predicate = program.add_predicate(PredicateInfo {
                name,
                arity,
                stored: true,
                ..PredicateInfo::default()
            });
            let set = side_facts.entry(predicate).or_insert(FactSet::new(arity));
            for fact in facts {
                set.insert(terms, &fact);
            }
        }
        program.analysis = Analysis::of(&program);
        Self { side_facts, ..Self::new(Arc::new(program)) }
    }

    /// The program's names, and then those of the side relations.
    pub fn schema(&self) -> &Schema {
        &self.program.schema
    }

    /// Answers a goal, a conjunction or query rules.
    ///
    /// # Errors
    ///
    /// Mistakes in the text, and those of running it.
    pub fn query(&mut self, database: &mut dyn Database, text: &str) -> Result<QueryAnswers, Error> {
        let query = self.check(text)?;
        let rules = query::rules_for(&query, database.terms_mut());
        self.consult(database, Errand::Answering, |solver, settings| {
            query::answer(&query, &rules, solver, settings)
        })
    }

    /// The proof of a fact, or why it has none. With blanks, the fact is the first answer in the standard order.
    ///
    /// # Errors
    ///
    /// Those of asking the database.
    pub fn why(
        &mut self,
        database: &mut dyn Database,
        predicate: PredicateId,
        arguments: &[Value],
    ) -> Result<Explanation, Error> {
        let answers = self.consult(database, Errand::Answering, |mut solver, _| {
            solver.final_answers(predicate, arguments, usize::MAX)
        })?;
        let first = answers.iter().min_by(|one, other| database.terms().compare_rows(one, other));
        self.consult(database, Errand::Explaining, |solver, _| {
            why::explain(solver, predicate, arguments, first)
        })
    }

    fn check(&mut self, text: &str) -> Result<Arc<Query>, Error> {
        if let Some(query) = self.queries.get(text) {
            return Ok(Arc::clone(query));
        }
        let checker =
            self.checker.get_or_insert_with(|| Arc::new(QueryChecker::new(Arc::clone(&self.program))));
        let query =
            Arc::new(checker.check(text).map_err(|mistakes| Error::new(ErrorKind::Syntax, mistakes))?);
        if self.query_bytes > KEPT_QUERY_BYTES {
            self.queries.clear();
            self.query_bytes = 0;
        }
        self.query_bytes += text.len();
        self.queries.insert(text.to_owned(), Arc::clone(&query));
        Ok(query)
    }

    /// Runs `work` with a solver that leaves what it can to the database.
    fn consult<T>(
        &mut self,
        database: &mut dyn Database,
        errand: Errand,
        work: impl FnOnce(Solver<'_>, &Settings) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let program = &*self.program;
        let settings = database.settings().clone();
        let world = World::new(program.schema.dialect, &settings);
        let budget = Budget::new(&settings, database.terms());
        let mut oracle = Oracle::new(program, database, &mut self.side_facts);
        if errand == Errand::Explaining {
            oracle.watch_recursions();
        }
        let surroundings =
            Surroundings { program, schedules: &self.schedules, world: &world, outer_labels: &[] };
        work(Solver::new(surroundings, &mut oracle, &mut CallTables::default(), budget), &settings)
    }
}

/// What a solver is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Errand {
    Answering,
    Explaining,
}

/// The copy shares the program, and works out the rest again.
impl Clone for Inquirer {
    fn clone(&self) -> Self {
        Self {
            side_facts: self.side_facts.clone(),
            checker: self.checker.clone(),
            ..Self::new(Arc::clone(&self.program))
        }
    }
}
