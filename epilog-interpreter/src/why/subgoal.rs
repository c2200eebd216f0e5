//! The steps for one subgoal, whether it held or failed.
//!
//! `calls` counts the `:=` definitions that have been entered to get here.

use epilog_compiler::ir::{Case, FunctionId};
use epilog_compiler::ir::{Expression, Goal, Pattern, Subgoal};
use epilog_term::{Node, Text, with_stack};

use super::draft::{Draft, counted};
use super::failure::fails;
use super::trace::Held;
use super::{Explainer, Reason};
use crate::Result;
use crate::prepare::Purpose;
use crate::solve::{Flow, Scope};

const INSTANCES_SHOWN: usize = 10;
/// How many definitions deep the calls of a function are shown.
const CALLS_SHOWN: usize = 3;

impl<'a> Explainer<'a> {
    pub(super) fn all_held(&mut self, trail: &[Held<'a>], calls: usize) -> Result<Vec<Draft>> {
        with_stack(|| trail.iter().map(|held| self.held(held, calls)).collect())
    }

    /// A subgoal that held, with its reasons.
    pub(super) fn held(&mut self, held: &Held<'a>, calls: usize) -> Result<Draft> {
        let (scope, goal) = (&held.scope, &held.subgoal.goal);
        let text = self.goal_text(goal, scope);
        if let Some(question) = self.premise(held) {
            return Ok(Draft::asking(text, question));
        }
        Ok(match goal {
            Goal::Not(body) if self.is_lookup(body) => {
                Draft::new(text, true, Reason::Negation, "there is no such fact")
            }
            Goal::Not(body) => {
                let (_, steps) = with_stack(|| self.dead_ends(scope, body, calls))?;
                Draft::new(text, true, Reason::Negation, "what it denies does not hold").with(steps)
            }
            Goal::Evaluate(expression, _) | Goal::Member(_, expression) => {
                Draft::new(text, true, Reason::Computed, "computed")
                    .with(self.inputs(scope, expression, calls)?)
            }
            _ => Draft::new(text, true, Reason::Computed, "computed"),
        })
    }

    fn is_lookup(&self, body: &[Subgoal]) -> bool {
        matches!(body, [Subgoal { goal: Goal::Atom(predicate, _), .. }] if !self.has_rules(*predicate))
    }

    /// A subgoal that held, without its reasons.
    pub(super) fn reached(&self, held: &Held<'a>) -> Draft {
        let goal = self.goal_text(&held.subgoal.goal, &held.scope);
        match self.premise(held) {
            Some(question) if !self.has_rules(question.predicate) => Draft::asking(goal, question),
            _ => Draft::new(goal, true, Reason::Reached, "holds"),
        }
    }

    /// A subgoal that failed, with its reasons.
    pub(super) fn failed(&mut self, scope: &Scope<'a>, subgoal: &'a Subgoal, calls: usize) -> Result<Draft> {
        let text = self.goal_text(&subgoal.goal, scope);
        Ok(match &subgoal.goal {
            Goal::Atom(predicate, arguments) => {
                let call = scope.call(self.solver.terms(), arguments);
                if self.solver.answers(*predicate, &call, 1)?.count > 0 {
                    Draft::new(text, false, Reason::Missing, "no answer has equal values where it needs them")
                } else {
                    Draft::asking(text, self.question(*predicate, call, None))
                }
            }
            Goal::Not(body) if body.is_empty() => Draft::new(text, false, Reason::Computed, "never holds"),
            Goal::Not(body) => {
                let trail = self.first_solution(scope, body, |_, _| true)?;
                Draft::new(text, false, Reason::Negation, "what it denies holds")
                    .with(self.all_held(&trail, calls)?)
            }
            Goal::Or(branches) => {
                let steps = branches.iter().map(|branch| self.failed_conjunction(scope, branch, calls));
                let steps = steps.collect::<Result<_>>()?;
                Draft::new(text, false, Reason::Alternatives, "none of the alternatives holds").with(steps)
            }
            Goal::Evaluate(expression, _) | Goal::Member(_, expression) => {
                let note = match self.solver.evaluate(scope, expression)? {
                    Some(value) => format!("the value is {}", self.value_text(value)),
                    None => "it has no value".to_owned(),
                };
                Draft::new(text, false, Reason::Computed, note).with(self.inputs(scope, expression, calls)?)
            }
            Goal::Test(test, arguments) if matches!(test.name, "leq" | "less") => {
                let terms = self.solver.terms();
                let is_number =
                    |value| matches!(terms.node(value), Node::Small(_) | Node::Text(Text::Number, _));
                let other = scope.call(terms, arguments).into_iter().find(|&value| !is_number(value));
                let note = other.map(|value| format!("{} is not a number", self.value_text(value)));
                Draft::new(text, false, Reason::Computed, note.as_deref().unwrap_or("computed"))
            }
            Goal::Same(..) | Goal::Distinct(..) | Goal::Test(..) => {
                Draft::new(text, false, Reason::Computed, "computed")
            }
        })
    }

    /// One step for a conjunction that has no solution.
    fn failed_conjunction(&mut self, scope: &Scope<'a>, body: &'a [Subgoal], calls: usize) -> Result<Draft> {
        if let [only] = body {
            return with_stack(|| self.failed(scope, only, calls));
        }
        let (passed, steps) = with_stack(|| self.dead_ends(scope, body, calls))?;
        let note = format!("it {}", fails(passed, body.len()));
        Ok(Draft::new(self.conjunction_text(body, scope), false, Reason::Attempt, note).with(steps))
    }

    /// The steps behind the value of an expression: its aggregates, conditions and definitions.
    fn inputs(&mut self, scope: &Scope<'a>, expression: &'a Expression, calls: usize) -> Result<Vec<Draft>> {
        let mut steps = Vec::new();
        match expression {
            _ if self.skipping => {}
            Expression::Term(_) => {}
            Expression::Map { list, .. } => steps = with_stack(|| self.inputs(scope, list, calls))?,
            Expression::Aggregate(_, template, body) => {
                steps = self.instances(scope, template, body, calls)?
            }
            Expression::If(cases) => steps = self.cases(scope, cases, calls)?,
            Expression::Compound(_, inner)
            | Expression::Predefined(_, inner)
            | Expression::Defined(_, inner) => {
                for argument in inner {
                    steps.append(&mut with_stack(|| self.inputs(scope, argument, calls))?);
                }
                if let Expression::Defined(function, _) = expression {
                    steps.extend(self.definition(scope, *function, inner, calls)?);
                }
            }
        }
        Ok(steps)
    }

    fn instances(
        &mut self,
        scope: &Scope<'a>,
        template: &'a Pattern,
        body: &'a [Subgoal],
        calls: usize,
    ) -> Result<Vec<Draft>> {
        let (mut seen, mut shown) = (foldhash::HashSet::default(), Vec::new());
        self.search(scope, body, &mut |explainer, end| {
            let instance = end.left.is_empty().then(|| end.scope.result(explainer.solver.terms(), template));
            if let Some(instance) =
                instance.filter(|&instance| seen.insert(instance) && seen.len() <= INSTANCES_SHOWN)
            {
                shown.push((instance, end.trail.to_vec()));
            }
            Flow::Go
        })?;
        if shown.is_empty() {
            return Ok(vec![self.failed_conjunction(scope, body, calls)?]);
        }
        let mut steps = Vec::new();
        for (instance, trail) in &shown {
            let draft =
                Draft::new(self.value_text(*instance), true, Reason::Instance, "one of the instances");
            steps.push(draft.with(self.all_held(trail, calls)?));
        }
        if seen.len() > shown.len() {
            let note = format!("and {}", counted(seen.len() - shown.len(), "more instance"));
            steps.push(Draft::new("...".to_owned(), true, Reason::Omitted, note));
        }
        Ok(steps)
    }

    fn cases(&mut self, scope: &Scope<'a>, cases: &'a [Case], calls: usize) -> Result<Vec<Draft>> {
        let mut steps = Vec::new();
        for Case { condition, value } in cases {
            let Some(solution) = self.solver.least_solution(scope, condition, value)? else {
                steps.push(self.failed_conjunction(scope, condition, calls)?);
                continue;
            };
            let agrees = |_: &_, other: &Scope<'_>| {
                solution
                    .values
                    .iter()
                    .zip(&other.values)
                    .all(|(wanted, found)| wanted.is_unbound() || wanted == found)
            };
            let trail = self.first_solution(scope, condition, agrees)?;
            steps.append(&mut self.all_held(&trail, calls)?);
            steps.append(&mut with_stack(|| self.inputs(&solution, value, calls))?);
            break;
        }
        Ok(steps)
    }

    /// The step for a call of a function defined with `:=`.
    fn definition(
        &mut self,
        scope: &Scope<'a>,
        function: FunctionId,
        arguments: &'a [Expression],
        calls: usize,
    ) -> Result<Option<Draft>> {
        if calls == CALLS_SHOWN {
            return Ok(None);
        }
        let Some(arguments) = self.solver.arguments(scope, arguments)? else { return Ok(None) };
        let call = self.call_text(&self.program.functions[function].name, &arguments);
        let mut tried = Vec::new();
        for n in 0..self.program.functions[function].definitions.len() {
            let Some((inside, expression)) = self.solver.definition(function, n, &arguments, Purpose::Show)
            else {
                continue;
            };
            let (place, steps) = (self.place(inside.rule.span), self.inputs(&inside, expression, calls + 1)?);
            if let Some(value) = self.solver.evaluate(&inside, expression)? {
                let (goal, note) = (
                    format!("{call} := {}", self.value_text(value)),
                    format!("by the definition at {place}"),
                );
                return Ok(Some(Draft::new(goal, true, Reason::Rule, note).at(place).with(steps)));
            }
            let goal = format!("{call} := {}", self.expression_text(expression, &inside));
            let note = format!("the definition at {place} gives no value");
            tried.push(Draft::new(goal, false, Reason::Attempt, note).at(place).with(steps));
        }
        Ok(Some(Draft::new(call, false, Reason::Underived, "no definition gives it a value").with(tried)))
    }
}
