//! Runs subgoals from left to right.

use std::ops::Range;
use std::rc::Rc;
use std::slice;

use epilog_compiler::ir::{Callee, Expression, Goal, Pattern, Subgoal};
use epilog_term::{PredicateId, Value, with_stack};

use super::bindings::Bindings;
use super::frame::{Continuation, Suspension};
use super::solver::Solver;
use super::tables::CallTableId;
use crate::Result;

/// Whether more solutions are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Appetite {
    More,
    Enough,
}

/// What to do with each solution of a conjunction.
type SolutionVisitor<'v, 'a> = &'v mut dyn FnMut(&mut Solver<'a>, &Bindings<'a>) -> Result<Appetite>;

/// Where solutions go.
pub(super) enum Destination<'v, 'a> {
    /// They are answers of a view. Only here may a rule wait for a recursive call.
    Table(CallTableId),
    /// The first is enough.
    Exists,
    Each(SolutionVisitor<'v, 'a>),
}

impl<'a> Solver<'a> {
    /// Visits the solutions of a conjunction.
    pub fn solve(
        &mut self,
        bindings: &Bindings<'a>,
        body: &'a [Subgoal],
        visit: SolutionVisitor<'_, 'a>,
    ) -> Result<Appetite> {
        self.run(bindings, &Continuation::new(body), &mut Destination::Each(visit))
    }

    /// Whether a conjunction has a solution.
    pub fn holds(&mut self, bindings: &Bindings<'a>, body: &'a [Subgoal]) -> Result<bool> {
        Ok(self.run(bindings, &Continuation::new(body), &mut Destination::Exists)? == Appetite::Enough)
    }

    pub(super) fn run(
        &mut self,
        bindings: &Bindings<'a>,
        rest: &Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        self.step()?;
        match (rest.split(), to) {
            (Some((goal, rest)), to) => with_stack(|| self.goal(bindings, goal, rest, to)),
            (None, Destination::Table(table)) => Ok(self.conclude(bindings, *table)),
            (None, Destination::Exists) => Ok(Appetite::Enough),
            (None, Destination::Each(visit)) => visit(self, bindings),
        }
    }

    fn conclude(&mut self, bindings: &Bindings<'a>, table: CallTableId) -> Appetite {
        self.answer(table, self.results(bindings, &bindings.rule.head))
    }

    fn goal(
        &mut self,
        bindings: &Bindings<'a>,
        goal: &'a Goal,
        rest: Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        let holds = match goal {
            Goal::Atom(predicate, arguments) => return self.atom(bindings, *predicate, arguments, rest, to),
            Goal::Or(branches) => return self.disjunction(bindings, branches, rest, to),
            Goal::Member(pattern, list) => return self.member(bindings, pattern, list, &rest, to),
            Goal::Same(left, right) => {
                return self.proceed(bindings.unified(self.terms(), left, right), &rest, to);
            }
            Goal::Evaluate(expression, pattern) => {
                let Some(value) = self.evaluate(bindings, expression)? else {
                    return Ok(Appetite::More);
                };
                return self.proceed(
                    bindings.matched(self.terms(), slice::from_ref(pattern), &[value]),
                    &rest,
                    to,
                );
            }
            Goal::Not(body) => !self.holds(bindings, body)?,
            Goal::Distinct(left, right) => bindings.unified(self.terms(), left, right).is_none(),
            Goal::Test(test, arguments) => {
                let terms = self.terms();
                let arguments = bindings.tuple(terms, arguments);
                let are_ground = arguments.iter().all(|&argument| terms.is_ground(argument));
                are_ground && self.predefined(bindings, test, &arguments)?.is_some()
            }
        };
        if holds { self.run(bindings, &rest, to) } else { Ok(Appetite::More) }
    }

    /// Goes on with new bindings, if the subgoal gave any.
    fn proceed(
        &mut self,
        bindings: Option<Bindings<'a>>,
        rest: &Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        match &bindings {
            Some(bindings) => self.run(bindings, rest, to),
            None => self.step().map(|()| Appetite::More),
        }
    }

    #[inline(never)]
    fn disjunction(
        &mut self,
        bindings: &Bindings<'a>,
        branches: &'a [Vec<Subgoal>],
        rest: Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        let then = if rest.is_empty() { None } else { Some(Rc::new(rest)) };
        until_enough(branches, |subgoals| {
            self.run(bindings, &Continuation { subgoals, then: then.clone() }, to)
        })
    }

    #[inline(never)]
    fn member(
        &mut self,
        bindings: &Bindings<'a>,
        pattern: &'a Pattern,
        list: &'a Expression,
        rest: &Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        let Some(list) = self.evaluate(bindings, list)? else {
            return Ok(Appetite::More);
        };
        let terms = self.terms();
        let wanted = bindings.term(terms, pattern);
        let items: Vec<Value> = terms.items(list).filter(|&item| terms.matches(wanted, item)).collect();
        until_enough(items, |item| {
            self.proceed(bindings.matched(self.terms(), slice::from_ref(pattern), &[item]), rest, to)
        })
    }

    fn atom(
        &mut self,
        bindings: &Bindings<'a>,
        predicate: PredicateId,
        arguments: &'a [Pattern],
        rest: Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        let call = bindings.call(self.terms(), arguments);
        let one_will_do = matches!(to, Destination::Exists)
            && rest.is_empty()
            && self.any_answer_matches(bindings, arguments);
        let limit = if one_will_do { 1 } else { usize::MAX };
        if let Some(answers) = self.supply.answers(predicate, &call, limit)? {
            return until_enough(answers.iter(), |answer| {
                self.proceed(bindings.matched(self.terms(), arguments, answer), &rest, to)
            });
        }
        let analysis = &self.program.analysis;
        if let Destination::Table(owner) = *to
            && analysis
                .together(Callee::Predicate(self.tables[owner].predicate), Callee::Predicate(predicate))
        {
            return self.suspend(
                Suspension { bindings: bindings.clone(), arguments, rest, owner },
                predicate,
                call,
            );
        }
        // A complete table serves later calls, so only work that may never end is cut short.
        let limit = if analysis.of_predicate(predicate).endless { limit } else { usize::MAX };
        let table = self.finish(predicate, &call, limit, Some(bindings.rule.id))?;
        self.join_table(bindings, arguments, table, 0..self.tables[table].answers.len(), &rest, to)
    }

    /// Whether every answer to the call for these arguments is sure to match them.
    fn any_answer_matches(&self, bindings: &Bindings<'a>, arguments: &[Pattern]) -> bool {
        let terms = self.terms();
        let accepts_any_answer = |column: usize| {
            let argument = &arguments[column];
            let is_blank =
                matches!(argument, Pattern::Variable(variable) if bindings[*variable] == Value::ANY);
            let is_first_blank = is_blank && !arguments[..column].contains(argument);
            is_first_blank || terms.is_ground(bindings.term(terms, argument))
        };
        !bindings.has_postponed() && (0..arguments.len()).all(accepts_any_answer)
    }

    /// Goes on with each of the answers at some places of a table.
    pub(super) fn join_table(
        &mut self,
        bindings: &Bindings<'a>,
        arguments: &[Pattern],
        table: CallTableId,
        places: Range<usize>,
        rest: &Continuation<'a>,
        to: &mut Destination<'_, 'a>,
    ) -> Result<Appetite> {
        until_enough(places, |place| {
            let answer = self.tables[table].answers.get(place);
            self.proceed(bindings.matched(self.terms(), arguments, answer), rest, to)
        })
    }
}

/// Visits items until one gives enough.
fn until_enough<T>(
    items: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(T) -> Result<Appetite>,
) -> Result<Appetite> {
    for item in items {
        if visit(item)? == Appetite::Enough {
            return Ok(Appetite::Enough);
        }
    }
    Ok(Appetite::More)
}
