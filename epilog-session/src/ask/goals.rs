//! Answering and explaining goals.

use epilog_interpreter::Explanation;
use epilog_term::functions::Meaning;
use epilog_term::reader::ReadGoal;
use epilog_term::{PredicateId, Value};

use super::inquirer::CurrentInquirer;
use super::{complaints, words};
use crate::atoms::AtomGroup;
use crate::error::SessionError;
use crate::knowledge::KnowledgeBase;
use crate::load::FactTarget;
use crate::unmentioned::UnmentionedId;

/// Who can answer a goal.
#[derive(Clone, Copy)]
enum Route {
    /// It is an atom of a predicate of the rules, which the database answers by itself.
    Database(PredicateId),
    /// It is an atom of a relation that only the facts mention.
    Unmentioned(UnmentionedId),
    /// It is a rule body or query rules. The interpreter runs those, and asks the database about their atoms.
    Interpreter,
}

/// Answers goals. It is kept for its buffers, and for the queries that it has checked.
#[derive(Default)]
pub(crate) struct GoalAnswerer {
    /// The last goal that was an atom.
    atom: ReadGoal,
    /// The last goal that was not. A batch often repeats one, whose constants then need no second look.
    last_query: String,
    inquirer: CurrentInquirer,
}

impl GoalAnswerer {
    /// Puts the answers to a goal in `answers`, in the standard order.
    pub(crate) fn answer(
        &mut self,
        base: &mut KnowledgeBase,
        goal: &str,
        answers: &mut AtomGroup,
    ) -> Result<(), SessionError> {
        let route = self.read(base, goal)?;
        self.collect(base, route, goal, answers)
    }

    /// The number of answers to a goal.
    pub(crate) fn count(&mut self, base: &mut KnowledgeBase, goal: &str) -> Result<usize, SessionError> {
        let route = self.read(base, goal)?;
        let mut answers = AtomGroup::default();
        match route {
            Route::Database(predicate) if !self.atom.repeats() => {
                let count = base.database.count(predicate, &self.atom.arguments)?;
                base.accept_new_constants();
                return Ok(count);
            }
            Route::Database(_) | Route::Interpreter => {
                self.collect_unsorted(base, route, goal, &mut answers)?
            }
            // These facts may have been read more than once, and sorting drops the repeats.
            Route::Unmentioned(_) => self.collect(base, route, goal, &mut answers)?,
        }
        Ok(answers.len())
    }

    /// The proof of an atom's first answer, or why there is none.
    pub(crate) fn explain(
        &mut self,
        base: &mut KnowledgeBase,
        goal: &str,
    ) -> Result<Explanation, SessionError> {
        let route = self.read_atom(base, goal)?;
        if !self.atom.repeats() {
            return self.explain_row(base, route, &self.atom.arguments.clone());
        }
        // A pattern cannot say that two blanks are alike, so an answer stands in for it.
        let mut answers = AtomGroup::default();
        self.collect(base, route, goal, &mut answers)?;
        match answers.rows().next() {
            Some(first) => self.explain_row(base, route, first),
            None => self.explain_lack(base, route, goal),
        }
    }

    /// Puts the answers to an atom in `answers`, and explains each of them, or else the lack of any.
    pub(crate) fn explain_each(
        &mut self,
        base: &mut KnowledgeBase,
        goal: &str,
        answers: &mut AtomGroup,
    ) -> Result<Vec<Explanation>, SessionError> {
        let route = self.read_atom(base, goal)?;
        self.collect(base, route, goal, answers)?;
        if answers.is_empty() {
            return Ok(vec![self.explain_lack(base, route, goal)?]);
        }
        answers.rows().map(|row| self.explain_row(base, route, row)).collect()
    }

    /// Reads a goal. If it is an atom, that is left in `self.atom`.
    fn read(&mut self, base: &mut KnowledgeBase, goal: &str) -> Result<Route, SessionError> {
        let read = base.reader.goal_into(goal, base.database.terms_mut(), &mut self.atom);
        let is_atom = read.map_err(|error| complaints::unreadable(goal, &error))?;
        if !is_atom && goal != self.last_query {
            goal.clone_into(&mut self.last_query);
            words::add_constants(base, goal);
        }
        base.check_new_constants();
        if is_atom { self.route_atom(base) } else { Ok(Route::Interpreter) }
    }

    /// The same for a goal that must be an atom of a relation.
    fn read_atom(&mut self, base: &mut KnowledgeBase, goal: &str) -> Result<Route, SessionError> {
        match self.read(base, goal)? {
            Route::Interpreter => Err(complaints::not_one_atom()),
            route => Ok(route),
        }
    }

    fn route_atom(&self, base: &KnowledgeBase) -> Result<Route, SessionError> {
        let ReadGoal { name, arguments, .. } = &self.atom;
        let schema = base.database.schema();
        let unmentioned = &base.intake.unmentioned;
        match base.intake.find(name, arguments.len()) {
            Some(FactTarget::Stored(predicate) | FactTarget::View(predicate)) => {
                let info = &schema.predicates[predicate];
                let terms = base.database.terms();
                match info.given.iter().find(|&&column| !terms.is_ground(arguments[column])) {
                    Some(&column) => Err(complaints::not_given(info, column)),
                    None => Ok(Route::Database(predicate)),
                }
            }
            Some(FactTarget::Unmentioned(relation)) if unmentioned.exists(relation) => {
                Ok(Route::Unmentioned(relation))
            }
            _ if Meaning::of(name).is_some() => Ok(Route::Interpreter),
            _ => Err(complaints::no_predicate(schema, &unmentioned.signatures(), name, arguments.len())),
        }
    }

    fn collect(
        &mut self,
        base: &mut KnowledgeBase,
        route: Route,
        goal: &str,
        answers: &mut AtomGroup,
    ) -> Result<(), SessionError> {
        self.collect_unsorted(base, route, goal, answers)?;
        answers.sort(base.database.terms());
        Ok(())
    }

    fn collect_unsorted(
        &mut self,
        base: &mut KnowledgeBase,
        route: Route,
        goal: &str,
        answers: &mut AtomGroup,
    ) -> Result<(), SessionError> {
        let atom = &self.atom;
        match route {
            Route::Database(predicate) => {
                answers.reset(&atom.name, atom.arguments.len());
                base.database.select(predicate, &atom.arguments, usize::MAX, &mut |terms, row| {
                    if atom.admits(terms, row) {
                        answers.push(row);
                    }
                })?;
            }
            Route::Unmentioned(relation) => {
                answers.reset(&atom.name, atom.arguments.len());
                let terms = base.database.terms();
                for row in base.intake.unmentioned.rows(relation) {
                    let matches =
                        atom.arguments.iter().zip(row).all(|(&wanted, &value)| terms.matches(wanted, value));
                    if matches && atom.admits(terms, row) {
                        answers.push(row);
                    }
                }
            }
            Route::Interpreter => {
                let found = self.inquirer.get(base)?.query(&mut *base.database, goal)?;
                answers.reset(&found.name, found.arity);
                for row in found.rows() {
                    answers.push(row);
                }
            }
        }
        base.accept_new_constants();
        Ok(())
    }

    /// Explains why `self.atom`, which has no answers, has none.
    fn explain_lack(
        &mut self,
        base: &mut KnowledgeBase,
        route: Route,
        goal: &str,
    ) -> Result<Explanation, SessionError> {
        let explanation = self.explain_row(base, route, &self.atom.arguments.clone())?;
        // The pattern has lost which variables are the same, so it may have answers that the atom lacks.
        if self.atom.repeats() && explanation.holds() {
            return Err(complaints::unexplained_repeat(goal));
        }
        Ok(explanation)
    }

    /// Explains the relation of `self.atom` with these arguments.
    fn explain_row(
        &mut self,
        base: &mut KnowledgeBase,
        route: Route,
        row: &[Value],
    ) -> Result<Explanation, SessionError> {
        let inquirer = self.inquirer.get(base)?;
        let predicate = match route {
            Route::Database(predicate) => predicate,
            Route::Unmentioned(_) => {
                let predicate = inquirer.schema().predicate(&self.atom.name, row.len());
                predicate.expect("the inquirer knows every unmentioned relation")
            }
            Route::Interpreter => unreachable!("only an atom of a relation is explained"),
        };
        Ok(inquirer.why(&mut *base.database, predicate, row)?)
    }
}
