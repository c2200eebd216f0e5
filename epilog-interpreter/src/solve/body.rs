//! Runs subgoals from left to right.

use std::ops::Range;
use std::rc::Rc;
use std::slice;

use epilog_compiler::ir::{Expression, Goal, Pattern, Subgoal};
use epilog_term::PredicateId;
use epilog_term::{Value, with_stack};

use super::frame::Suspension;
use super::{Scope, Solver};
use crate::Result;
use crate::store::Source;

/// Whether more solutions are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Go,
    Stop,
}

/// The subgoals still to run: those of the innermost conjunction, and then those after each enclosing disjunction.
#[derive(Clone)]
pub(super) struct Rest<'a> {
    subgoals: &'a [Subgoal],
    then: Option<Rc<Rest<'a>>>,
}

impl<'a> Rest<'a> {
    pub fn new(subgoals: &'a [Subgoal]) -> Self {
        Self { subgoals, then: None }
    }

    pub fn is_empty(&self) -> bool {
        self.subgoals.is_empty() && self.then.is_none()
    }

    fn split(&self) -> Option<(&'a Goal, Self)> {
        match self.subgoals.split_first() {
            Some((first, subgoals)) => Some((&first.goal, Self { subgoals, then: self.then.clone() })),
            None => self.then.as_ref()?.split(),
        }
    }
}

/// What to do with each solution of a conjunction.
pub(crate) type Visit<'v, 'a, S> = &'v mut dyn FnMut(&mut Solver<'a, S>, &Scope<'a>) -> Result<Flow>;

/// Where solutions go.
pub(super) enum Sink<'v, 'a, S> {
    /// They are answers of a view. Only here may a rule wait for a recursive call.
    Table(usize),
    /// The first is enough.
    Exists,
    Each(Visit<'v, 'a, S>),
}

impl<'a, S: Source> Solver<'a, S> {
    /// Visits the solutions of a conjunction.
    pub fn solve(&mut self, scope: &Scope<'a>, body: &'a [Subgoal], visit: Visit<'_, 'a, S>) -> Result<Flow> {
        self.run(scope, &Rest::new(body), &mut Sink::Each(visit))
    }

    /// Whether a conjunction has a solution.
    pub fn holds(&mut self, scope: &Scope<'a>, body: &'a [Subgoal]) -> Result<bool> {
        Ok(self.run(scope, &Rest::new(body), &mut Sink::Exists)? == Flow::Stop)
    }

    pub(super) fn run(
        &mut self,
        scope: &Scope<'a>,
        rest: &Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        self.step()?;
        match (rest.split(), sink) {
            (Some((goal, rest)), sink) => with_stack(|| self.goal(scope, goal, rest, sink)),
            (None, Sink::Table(table)) => Ok(self.conclude(scope, *table)),
            (None, Sink::Exists) => Ok(Flow::Stop),
            (None, Sink::Each(visit)) => visit(self, scope),
        }
    }

    fn conclude(&mut self, scope: &Scope<'a>, table: usize) -> Flow {
        let row = scope.rule.head.iter().map(|argument| scope.result(self.terms(), argument)).collect();
        self.answer(table, row)
    }

    fn goal(
        &mut self,
        scope: &Scope<'a>,
        goal: &'a Goal,
        rest: Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        let holds = match goal {
            Goal::Atom(predicate, arguments) => return self.atom(scope, *predicate, arguments, rest, sink),
            Goal::Or(branches) => return self.either(scope, branches, rest, sink),
            Goal::Member(pattern, list) => return self.member(scope, pattern, list, &rest, sink),
            Goal::Same(left, right) => {
                return self.proceed(scope.unified(self.terms(), left, right), &rest, sink);
            }
            Goal::Evaluate(expression, pattern) => {
                let Some(value) = self.evaluate(scope, expression)? else { return Ok(Flow::Go) };
                return self.proceed(
                    scope.matched(self.terms(), slice::from_ref(pattern), &[value]),
                    &rest,
                    sink,
                );
            }
            Goal::Not(body) => !self.holds(scope, body)?,
            Goal::Distinct(left, right) => scope.unified(self.terms(), left, right).is_none(),
            Goal::Test(test, arguments) => {
                let arguments = scope.row(self.terms(), arguments);
                arguments.iter().all(|&argument| self.terms().is_ground(argument))
                    && self.predefined(scope, test, &arguments)?.is_some()
            }
        };
        if holds { self.run(scope, &rest, sink) } else { Ok(Flow::Go) }
    }

    fn proceed(
        &mut self,
        scope: Option<Scope<'a>>,
        rest: &Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        match &scope {
            Some(scope) => self.run(scope, rest, sink),
            None => self.step().map(|()| Flow::Go),
        }
    }

    #[inline(never)]
    fn either(
        &mut self,
        scope: &Scope<'a>,
        branches: &'a [Vec<Subgoal>],
        rest: Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        let then = (!rest.is_empty()).then(|| Rc::new(rest));
        each(branches, |subgoals| self.run(scope, &Rest { subgoals, then: then.clone() }, sink))
    }

    #[inline(never)]
    fn member(
        &mut self,
        scope: &Scope<'a>,
        pattern: &'a Pattern,
        list: &'a Expression,
        rest: &Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        let Some(list) = self.evaluate(scope, list)? else { return Ok(Flow::Go) };
        let wanted = scope.term(self.terms(), pattern);
        let items = self.terms().items(list).filter(|&item| self.terms().matches(wanted, item));
        each(items.collect::<Vec<_>>(), |item| {
            self.proceed(scope.matched(self.terms(), slice::from_ref(pattern), &[item]), rest, sink)
        })
    }

    fn atom(
        &mut self,
        scope: &Scope<'a>,
        predicate: PredicateId,
        arguments: &'a [Pattern],
        rest: Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        let call = scope.call(self.terms(), arguments);
        let one = matches!(sink, Sink::Exists) && rest.is_empty() && self.any_match_will_do(scope, arguments);
        if let Some(rows) = self.source.answers(predicate, &call, if one { 1 } else { usize::MAX })? {
            return each(rows.iter(call.len()), |row| {
                self.proceed(scope.matched(self.terms(), arguments, row), &rest, sink)
            });
        }
        if let Sink::Table(owner) = *sink
            && self.prepared.analysis.together(self.tables[owner].predicate, predicate.index())
        {
            return self.suspend(
                Suspension { scope: scope.clone(), arguments, rest, owner },
                predicate,
                call,
            );
        }
        let limit = if one && self.prepared.analysis.endless[predicate.index()] { 1 } else { usize::MAX };
        let table = self.finish(predicate, &call, limit, Some(scope.rule.id.index()))?;
        self.join_table(scope, arguments, table, 0..self.tables[table].answers.count, &rest, sink)
    }

    /// Whether every answer to the call for these arguments is sure to match them.
    fn any_match_will_do(&self, scope: &Scope<'a>, arguments: &[Pattern]) -> bool {
        !scope.has_postponed()
            && arguments.iter().enumerate().all(|(n, argument)| {
                self.terms().is_ground(scope.term(self.terms(), argument))
                    || matches!(argument, Pattern::Variable(v) if scope.values[v.index()] == Value::ANY)
                        && !arguments[..n].contains(argument)
            })
    }

    /// Goes on with each of some answers in a table.
    pub(super) fn join_table(
        &mut self,
        scope: &Scope<'a>,
        arguments: &[Pattern],
        table: usize,
        answers: Range<usize>,
        rest: &Rest<'a>,
        sink: &mut Sink<'_, 'a, S>,
    ) -> Result<Flow> {
        each(answers, |n| {
            let row = self.tables[table].answers.get(n, arguments.len());
            self.proceed(scope.matched(self.terms(), arguments, row), rest, sink)
        })
    }
}

/// Visits items until one says to stop.
fn each<T>(items: impl IntoIterator<Item = T>, mut visit: impl FnMut(T) -> Result<Flow>) -> Result<Flow> {
    for item in items {
        if visit(item)? == Flow::Stop {
            return Ok(Flow::Stop);
        }
    }
    Ok(Flow::Go)
}
