//! Evaluates expressions.

use epilog_compiler::ir::{Case, Definition, FunctionId};
use epilog_compiler::ir::{Expression, Pattern, Subgoal};
use epilog_term::functions::{Aggregate, Context, Predefined};
use epilog_term::{Value, with_stack};
use foldhash::HashSet;

use super::{Flow, Scope, Solver};
use crate::prepare::walk::Part;
use crate::prepare::{Purpose, Sentence};
use crate::store::Source;
use crate::{Result, Row};

/// What one instance of an aggregate fills: its place in a set that may be growing, and in a list.
const INSTANCE_BYTES: usize = 24;

impl<'a, S: Source> Solver<'a, S> {
    /// The value of an expression, if it has one.
    pub fn evaluate(&mut self, scope: &Scope<'a>, expression: &'a Expression) -> Result<Option<Value>> {
        let inner = match expression {
            Expression::Term(pattern) => return Ok(self.ground(scope.term(self.terms(), pattern))),
            Expression::Aggregate(kind, template, body) => {
                return self.aggregate(scope, kind, template, body);
            }
            Expression::If(cases) => return self.first_case(scope, cases),
            Expression::Map { item, each, list } => return self.map(scope, item.index(), each, list),
            Expression::Compound(_, inner)
            | Expression::Predefined(_, inner)
            | Expression::Defined(_, inner) => inner,
        };
        let Some(arguments) = self.arguments(scope, inner)? else { return Ok(None) };
        match expression {
            Expression::Predefined(function, _) => self.predefined(scope, function, &arguments),
            Expression::Defined(function, _) => self.defined(*function, &arguments),
            Expression::Compound(constructor, _) => Ok(Some(self.terms().compound(*constructor, &arguments))),
            _ => Ok(None),
        }
    }

    fn ground(&self, value: Value) -> Option<Value> {
        self.terms().is_ground(value).then_some(value)
    }

    /// The values of a function's arguments, if all have one.
    pub fn arguments(&mut self, scope: &Scope<'a>, expressions: &'a [Expression]) -> Result<Option<Row>> {
        let mut values = Row::new();
        for expression in expressions {
            match with_stack(|| self.evaluate(scope, expression))? {
                Some(value) if self.terms().is_ground(value) => values.push(value),
                _ => return Ok(None),
            }
        }
        Ok(Some(values))
    }

    pub(super) fn predefined(
        &mut self,
        scope: &Scope<'a>,
        function: &Predefined,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        let outcome = (function.call)(Context { terms: self.terms(), world: self.world }, arguments);
        let value = outcome.map_err(|fault| self.error(*fault, scope.rule.id.index()))?;
        // One call may double the memory in use, or walk a very long list.
        if !arguments.iter().chain(&value).all(|value| value.as_small().is_some()) {
            self.check_limits()?;
        }
        Ok(value)
    }

    fn defined(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Option<Value>> {
        for n in 0..self.program.functions[function].definitions.len() {
            if let Some((scope, expression)) = &self.definition(function, n, arguments, Purpose::Answer)
                && let Some(value) = self.within(scope.rule, |solver| solver.evaluate(scope, expression))?
            {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The scope and the value of a function's `n`th definition, if its head matches.
    pub fn definition(
        &self,
        function: FunctionId,
        n: usize,
        arguments: &[Value],
        purpose: Purpose,
    ) -> Option<(Scope<'a>, &'a Expression)> {
        let function = &self.program.functions[function];
        let Definition { rule, value } = &function.definitions[n];
        let sentence =
            Sentence { rule, ordered: function.ordered, view: None, effects: &[], value: Some(value) };
        let (scope, schedule) = self.enter(sentence, arguments, purpose)?;
        Some((scope, schedule.value?))
    }

    fn aggregate(
        &mut self,
        scope: &Scope<'a>,
        kind: &Aggregate,
        template: &'a Pattern,
        body: &'a [Subgoal],
    ) -> Result<Option<Value>> {
        let mut found = HashSet::default();
        self.solve(scope, body, &mut |solver, solution| {
            if found.insert(solution.result(solver.terms(), template)) {
                solver.fill(INSTANCE_BYTES);
            }
            Ok(Flow::Go)
        })?;
        self.meter.bytes -= INSTANCE_BYTES * found.len();
        let instances: Vec<Value> = found.into_iter().collect();
        let outcome = (kind.call)(Context { terms: self.terms(), world: self.world }, &instances);
        let value = outcome.map_err(|fault| self.error(*fault, scope.rule.id.index()))?;
        self.check_limits().map(|()| value)
    }

    fn first_case(&mut self, scope: &Scope<'a>, cases: &'a [Case]) -> Result<Option<Value>> {
        for Case { condition, value } in cases {
            if let Some(solution) = &self.least_solution(scope, condition, value)? {
                return with_stack(|| self.evaluate(solution, value));
            }
        }
        Ok(None)
    }

    /// The solution of the condition of an `if` that counts for its value.
    pub fn least_solution(
        &mut self,
        scope: &Scope<'a>,
        condition: &'a [Subgoal],
        value: &Expression,
    ) -> Result<Option<Scope<'a>>> {
        let mut wanted = Part::Expression(value).variables();
        wanted.retain(|&variable| !self.terms().is_ground(scope.values[variable.index()]));
        if wanted.is_empty() {
            return Ok(self.holds(scope, condition)?.then(|| scope.clone()));
        }
        let mut least: Option<Scope<'a>> = None;
        self.solve(scope, condition, &mut |solver, solution| {
            let precedes = |other: &Scope<'_>| {
                let mut order = wanted
                    .iter()
                    .map(|&v| solver.terms().compare(solution.values[v.index()], other.values[v.index()]));
                order.find(|order| order.is_ne()).is_some_and(|order| order.is_lt())
            };
            if least.as_ref().is_none_or(precedes) {
                least = Some(solution.clone());
            }
            Ok(Flow::Go)
        })?;
        Ok(least)
    }

    fn map(
        &mut self,
        scope: &Scope<'a>,
        item: usize,
        each: &'a Expression,
        list: &'a Expression,
    ) -> Result<Option<Value>> {
        let list = with_stack(|| self.evaluate(scope, list))?;
        let Some(mut list) = list.and_then(|list| self.ground(list)) else { return Ok(None) };
        let mut values = Vec::new();
        while let Some([first, rest]) = self.terms().arguments(list, Value::CONS) {
            values.push(first);
            list = rest;
        }
        if list != Value::NIL {
            return Ok(None);
        }
        let mut inside = scope.clone();
        for value in &mut values {
            inside.values[item] = *value;
            let Some(result) = with_stack(|| self.evaluate(&inside, each))? else { return Ok(None) };
            *value = result;
        }
        let list = self.terms().list(&values, Value::NIL);
        self.check_limits().map(|()| Some(list))
    }
}
