//! Explains why a fact holds or does not.
//!
//! The database says what is true. Each *question*, one goal with its values, is explained by running its rules
//! one level deep, which gives a small *draft* whose leaves are further questions. The drafts are then joined.

mod draft;
mod explanation;
mod failure;
mod outline;
mod proof;
mod subgoal;
mod text;
mod trace;

use epilog_compiler::ir::Program;
use epilog_term::PredicateId;
use epilog_term::{Database, Error, Value};

pub use explanation::{Explanation, Place, Reason, Step};

use crate::solve::{Solver, consult};
use crate::store::Oracle;
use crate::{Result, Row};
use draft::Draft;

/// The proof of a fact, or why it has none. With blanks, the fact is the first answer in the standard order.
///
/// # Errors
///
/// Those of asking the database.
pub fn why(
    program: &Program,
    database: &mut dyn Database,
    predicate: PredicateId,
    arguments: &[Value],
) -> std::result::Result<Explanation, Error> {
    consult(program, database, |mut solver| {
        let answers = solver.final_answers(predicate, arguments, usize::MAX)?;
        let first = answers.iter(arguments.len()).min_by(|a, b| solver.terms().compare_rows(a, b));
        let recursive = &solver.prepared.analysis.recursive;
        solver.source.watch((0..recursive.len()).filter(|&view| recursive[view]).map(PredicateId::new));
        let mut explainer = Explainer::new(solver);
        let question = explainer.question(predicate, Row::from_slice(arguments), first.map(Row::from_slice));
        explainer.outline(question)
    })
}

/// A goal to explain.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Question {
    predicate: PredicateId,
    /// What was asked. An ordered rule may give an answer only when it is asked this way.
    call: Row,
    /// The answer to prove, or nothing if the call has none.
    answer: Option<Row>,
}

struct Explainer<'a> {
    solver: Solver<'a, Oracle<'a>>,
    program: &'a Program,
    proofs: proof::Proofs<'a>,
    /// How many subgoals have been tried, and ways found for them.
    work: usize,
    /// Whether drafts are made only to be followed, and need no text.
    skipping: bool,
}

impl<'a> Explainer<'a> {
    fn new(solver: Solver<'a, Oracle<'a>>) -> Self {
        let program = solver.program;
        Self { solver, program, proofs: proof::Proofs::default(), work: 0, skipping: false }
    }

    fn question(&self, predicate: PredicateId, call: Row, answer: Option<Row>) -> Question {
        match &answer {
            Some(row) if !self.program.predicates[predicate].ordered => {
                Question { predicate, call: row.clone(), answer }
            }
            _ => Question { predicate, call, answer },
        }
    }

    fn explain(&mut self, question: &Question) -> Result<Draft> {
        if question.answer.is_some() { self.explain_answer(question) } else { self.explain_failure(question) }
    }

    fn has_rules(&self, predicate: PredicateId) -> bool {
        !self.program.predicates[predicate].rules.is_empty()
    }
}
