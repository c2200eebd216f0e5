//! The steps for one subgoal, whether it held or failed.
//!
//! `calls` counts the `:=` definitions that have been entered to get here.

use epilog_compiler::ir::{Goal, Pattern, Subgoal};
use epilog_term::{Node, PredicateId, Text, with_stack};

use super::explainer::{Explainer, Held};
use super::explanation::Reason;
use super::failure::Headway;
use super::sketch::{Sketch, how_it_fails};
use crate::Result;
use crate::solve::Bindings;

impl<'a> Explainer<'a> {
    pub(super) fn all_held(&mut self, trail: &[Held<'a>], calls: usize) -> Result<Vec<Sketch>> {
        with_stack(|| trail.iter().map(|held| self.held(held, calls)).collect())
    }

    /// A subgoal that held, with its reasons.
    pub(super) fn held(&mut self, held: &Held<'a>, calls: usize) -> Result<Sketch> {
        let bindings = &held.bindings;
        let sketch = match (&held.subgoal.goal, self.premise(held)) {
            (_, Some(question)) => Sketch::asking(question),
            (Goal::Not(body), _) if self.is_lookup(body) => {
                Sketch::yes(Reason::Negation, "there is no such fact")
            }
            (Goal::Not(body), _) => {
                let headway = with_stack(|| self.headway(bindings, body, calls))?;
                Sketch::yes(Reason::Negation, "what it denies does not hold").with(headway.steps)
            }
            (Goal::Evaluate(expression, _) | Goal::Member(_, expression), _) => {
                Sketch::yes(Reason::Computed, "computed").with(self.inputs(bindings, expression, calls)?)
            }
            _ => Sketch::yes(Reason::Computed, "computed"),
        };
        Ok(sketch.about(self.goal_text(&held.subgoal.goal, bindings)))
    }

    fn is_lookup(&self, body: &[Subgoal]) -> bool {
        matches!(body, [Subgoal { goal: Goal::Atom(predicate, _), .. }] if !self.has_rules(*predicate))
    }

    /// A subgoal that held, without its reasons.
    pub(super) fn reached(&self, held: &Held<'a>) -> Sketch {
        let sketch = match self.premise(held) {
            Some(question) if !self.has_rules(question.predicate) => Sketch::asking(question),
            _ => Sketch::yes(Reason::Reached, "holds"),
        };
        sketch.about(self.goal_text(&held.subgoal.goal, &held.bindings))
    }

    /// A subgoal that failed, with its reasons.
    pub(super) fn failed(
        &mut self,
        bindings: &Bindings<'a>,
        subgoal: &'a Subgoal,
        calls: usize,
    ) -> Result<Sketch> {
        let sketch = match &subgoal.goal {
            Goal::Atom(predicate, arguments) => self.failed_atom(bindings, *predicate, arguments)?,
            Goal::Not(body) if body.is_empty() => Sketch::no(Reason::Computed, "never holds"),
            Goal::Not(body) => {
                let trail = self.first_solution(bindings, body, &|_| true)?;
                Sketch::no(Reason::Negation, "what it denies holds").with(self.all_held(&trail, calls)?)
            }
            Goal::Or(branches) => {
                let steps = branches.iter().map(|branch| self.failed_conjunction(bindings, branch, calls));
                Sketch::no(Reason::Alternatives, "none of the alternatives holds")
                    .with(steps.collect::<Result<_>>()?)
            }
            Goal::Evaluate(expression, _) | Goal::Member(_, expression) => {
                let note = match self.solver.evaluate(bindings, expression)? {
                    Some(value) => format!("the value is {}", self.value_text(value)),
                    None => "it has no value".to_owned(),
                };
                Sketch::no(Reason::Computed, note).with(self.inputs(bindings, expression, calls)?)
            }
            Goal::Test(test, arguments) if test.signature.is_arithmetic() => {
                self.failed_comparison(bindings, arguments)
            }
            Goal::Same(..) | Goal::Distinct(..) | Goal::Test(..) => Sketch::no(Reason::Computed, "computed"),
        };
        Ok(sketch.about(self.goal_text(&subgoal.goal, bindings)))
    }

    fn failed_atom(
        &mut self,
        bindings: &Bindings<'a>,
        predicate: PredicateId,
        arguments: &[Pattern],
    ) -> Result<Sketch> {
        let call = bindings.call(self.terms(), arguments);
        if self.solver.answers(predicate, &call, 1)?.is_empty() {
            Ok(Sketch::asking(self.question(predicate, call, None)))
        } else {
            Ok(Sketch::no(Reason::Missing, "no answer has equal values where it needs them"))
        }
    }

    fn failed_comparison(&self, bindings: &Bindings<'a>, arguments: &[Pattern]) -> Sketch {
        let terms = self.terms();
        let is_number = |value| matches!(terms.node(value), Node::Small(_) | Node::Text(Text::Number, _));
        match bindings.call(terms, arguments).into_iter().find(|&value| !is_number(value)) {
            Some(value) => {
                Sketch::no(Reason::Computed, format!("{} is not a number", self.value_text(value)))
            }
            None => Sketch::no(Reason::Computed, "computed"),
        }
    }

    /// One step for a conjunction that has no solution.
    pub(super) fn failed_conjunction(
        &mut self,
        bindings: &Bindings<'a>,
        body: &'a [Subgoal],
        calls: usize,
    ) -> Result<Sketch> {
        if let [only] = body {
            return with_stack(|| self.failed(bindings, only, calls));
        }
        let Headway { passed, steps } = with_stack(|| self.headway(bindings, body, calls))?;
        let note = format!("it {}", how_it_fails(passed, body.len()));
        Ok(Sketch::no(Reason::Attempt, note).about(self.conjunction_text(body, bindings)).with(steps))
    }
}
