//! The steps behind the value of an expression: its aggregates, conditions and definitions.
//!
//! `calls` counts the `:=` definitions that have been entered to get here.

use epilog_compiler::ir::{Case, Expression, FunctionId, Pattern, Subgoal};
use epilog_term::with_stack;
use foldhash::HashSet;

use super::explainer::Explainer;
use super::explanation::Reason;
use super::sketch::{Sketch, counted};
use crate::Result;
use crate::schedule::Purpose;
use crate::solve::{Appetite, Bindings};

const INSTANCES_SHOWN: usize = 10;
/// How many definitions deep the calls of a function are shown.
const CALLS_SHOWN: usize = 3;

impl<'a> Explainer<'a> {
    pub(super) fn inputs(
        &mut self,
        bindings: &Bindings<'a>,
        expression: &'a Expression,
        calls: usize,
    ) -> Result<Vec<Sketch>> {
        if self.is_skipping {
            return Ok(Vec::new());
        }
        with_stack(|| match expression {
            Expression::Term(_) => Ok(Vec::new()),
            Expression::Map { list, .. } => self.inputs(bindings, list, calls),
            Expression::Aggregate(_, template, body) => self.instances(bindings, template, body, calls),
            Expression::If(cases) => self.cases(bindings, cases, calls),
            Expression::Compound(_, arguments) | Expression::Predefined(_, arguments) => {
                self.inputs_of_all(bindings, arguments, calls)
            }
            Expression::Defined(function, arguments) => {
                let mut steps = self.inputs_of_all(bindings, arguments, calls)?;
                if calls < CALLS_SHOWN {
                    steps.extend(self.definition(bindings, *function, arguments, calls)?);
                }
                Ok(steps)
            }
        })
    }

    fn inputs_of_all(
        &mut self,
        bindings: &Bindings<'a>,
        arguments: &'a [Expression],
        calls: usize,
    ) -> Result<Vec<Sketch>> {
        let mut steps = Vec::new();
        for argument in arguments {
            steps.append(&mut self.inputs(bindings, argument, calls)?);
        }
        Ok(steps)
    }

    fn instances(
        &mut self,
        bindings: &Bindings<'a>,
        template: &'a Pattern,
        body: &'a [Subgoal],
        calls: usize,
    ) -> Result<Vec<Sketch>> {
        let mut seen = HashSet::default();
        let mut shown = Vec::new();
        self.search(bindings, body, &mut |explainer, end| {
            if end.is_solution() {
                let instance = explainer.solver.result(end.bindings, template);
                if seen.insert(instance) && shown.len() < INSTANCES_SHOWN {
                    shown.push((instance, end.trail.to_vec()));
                }
            }
            Appetite::More
        })?;
        if shown.is_empty() {
            return Ok(vec![self.failed_conjunction(bindings, body, calls)?]);
        }
        let mut steps = Vec::new();
        for (instance, trail) in &shown {
            let sketch =
                Sketch::yes(Reason::Instance, "one of the instances").about(self.value_text(*instance));
            steps.push(sketch.with(self.all_held(trail, calls)?));
        }
        if seen.len() > shown.len() {
            let note = format!("and {}", counted(seen.len() - shown.len(), "more instance"));
            steps.push(Sketch::yes(Reason::Omitted, note).about("..."));
        }
        Ok(steps)
    }

    /// Why each case fails, up to the first that holds, and why that one does.
    fn cases(&mut self, bindings: &Bindings<'a>, cases: &'a [Case], calls: usize) -> Result<Vec<Sketch>> {
        let mut steps = Vec::new();
        for case in cases {
            let Some(solution) = self.solver.least_solution(bindings, case)? else {
                steps.push(self.failed_conjunction(bindings, &case.condition, calls)?);
                continue;
            };
            let agrees = |other: &Bindings<'a>| {
                let mut pairs = solution.values().iter().zip(other.values());
                pairs.all(|(wanted, found)| wanted.is_unbound() || wanted == found)
            };
            let trail = self.first_solution(bindings, &case.condition, &agrees)?;
            steps.append(&mut self.all_held(&trail, calls)?);
            steps.append(&mut self.inputs(&solution, &case.value, calls)?);
            break;
        }
        Ok(steps)
    }

    /// The step for a call of a function defined with `:=`, if its arguments have values.
    fn definition(
        &mut self,
        bindings: &Bindings<'a>,
        function: FunctionId,
        arguments: &'a [Expression],
        calls: usize,
    ) -> Result<Option<Sketch>> {
        let Some(arguments) = self.solver.arguments(bindings, arguments)? else {
            return Ok(None);
        };
        let call = self.call_text(&self.program.functions[function].name, &arguments);
        let mut attempts = Vec::new();
        for definition in &self.program.functions[function].definitions {
            let Some((inside, expression)) =
                self.solver.enter_definition(function, definition, &arguments, Purpose::Show)
            else {
                continue;
            };
            let place = self.place(definition.rule.span);
            let steps = self.inputs(&inside, expression, calls + 1)?;
            if let Some(value) = self.solver.evaluate(&inside, expression)? {
                let goal = format!("{call} := {}", self.value_text(value));
                let note = format!("by the definition at {place}");
                return Ok(Some(Sketch::yes(Reason::Rule, note).about(goal).at(place).with(steps)));
            }
            let goal = format!("{call} := {}", self.expression_text(expression, &inside));
            let note = format!("the definition at {place} gives no value");
            attempts.push(Sketch::no(Reason::Attempt, note).about(goal).at(place).with(steps));
        }
        Ok(Some(Sketch::no(Reason::Underived, "no definition gives it a value").about(call).with(attempts)))
    }
}
