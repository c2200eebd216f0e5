//! Evaluates expressions.

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{AnyRule, Case, Definition, Expression, FunctionId, Pattern, Subgoal, VariableId};
use epilog_term::functions::{Aggregate, Context, Predefined};
use epilog_term::{Value, with_stack};
use foldhash::HashSet;

use super::bindings::Bindings;
use super::body::Appetite;
use super::solver::Solver;
use crate::Result;
use crate::schedule::Purpose;
use crate::store::FunctionValue;
use crate::tuples::Tuple;

/// What one instance of an aggregate fills: its place in a set that may be growing, and in a list.
const INSTANCE_BYTES: usize = 24;

impl<'a> Solver<'a> {
    /// The value of an expression, if it has one.
    pub fn evaluate(&mut self, bindings: &Bindings<'a>, expression: &'a Expression) -> Result<Option<Value>> {
        match expression {
            Expression::Term(pattern) => Ok(self.if_ground(bindings.term(self.terms(), pattern))),
            Expression::Compound(constructor, inner) => {
                let arguments = self.arguments(bindings, inner)?;
                Ok(arguments.map(|arguments| self.terms().compound(*constructor, &arguments)))
            }
            Expression::Predefined(function, inner) => match self.arguments(bindings, inner)? {
                Some(arguments) => self.predefined(bindings, function, &arguments),
                None => Ok(None),
            },
            Expression::Defined(function, inner) => match self.arguments(bindings, inner)? {
                Some(arguments) => self.defined(*function, &arguments),
                None => Ok(None),
            },
            Expression::Aggregate(aggregate, template, body) => {
                self.aggregate(bindings, aggregate, template, body)
            }
            Expression::If(cases) => self.first_case(bindings, cases),
            Expression::Map { item, each, list } => self.map(bindings, *item, each, list),
        }
    }

    fn if_ground(&self, value: Value) -> Option<Value> {
        self.terms().is_ground(value).then_some(value)
    }

    /// The value of an expression inside another, which needs it to be ground.
    fn argument(&mut self, bindings: &Bindings<'a>, expression: &'a Expression) -> Result<Option<Value>> {
        let value = with_stack(|| self.evaluate(bindings, expression))?;
        Ok(value.and_then(|value| self.if_ground(value)))
    }

    /// The values of a function's arguments, if all have one.
    pub fn arguments(
        &mut self,
        bindings: &Bindings<'a>,
        expressions: &'a [Expression],
    ) -> Result<Option<Tuple>> {
        let mut values = Tuple::new();
        for expression in expressions {
            let Some(value) = self.argument(bindings, expression)? else {
                return Ok(None);
            };
            values.push(value);
        }
        Ok(Some(values))
    }

    fn context(&self) -> Context<'_> {
        Context { terms: self.terms(), world: self.world }
    }

    pub(super) fn predefined(
        &mut self,
        bindings: &Bindings<'a>,
        function: &Predefined,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        let outcome = (function.call)(self.context(), arguments);
        let value = outcome.map_err(|fault| self.error(*fault, bindings.rule.id))?;
        // One call may double the memory in use, or walk a very long list.
        if !arguments.iter().chain(&value).all(|value| value.as_small().is_some()) {
            self.check_limits()?;
        }
        Ok(value)
    }

    /// The value of a function defined with `:=`: that of the first definition which matches and has one.
    pub fn defined(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Option<Value>> {
        if let FunctionValue::Known(value) = self.supply.function_value(function, arguments)? {
            return Ok(value);
        }
        for definition in &self.program.functions[function].definitions {
            if let Some((bindings, expression)) =
                &self.enter_definition(function, definition, arguments, Purpose::Answer)
                && let Some(value) =
                    self.within(bindings.rule, |solver| solver.evaluate(bindings, expression))?
            {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The bindings and the value of a definition, if its head matches.
    pub fn enter_definition(
        &self,
        function: FunctionId,
        definition: &'a Definition,
        arguments: &[Value],
        purpose: Purpose,
    ) -> Option<(Bindings<'a>, &'a Expression)> {
        let rule = AnyRule::of_function(self.program, function, definition);
        let (bindings, schedule) = self.enter(rule, arguments, purpose)?;
        Some((bindings, schedule.value.expect("a definition has a value")))
    }

    fn aggregate(
        &mut self,
        bindings: &Bindings<'a>,
        aggregate: &Aggregate,
        template: &'a Pattern,
        body: &'a [Subgoal],
    ) -> Result<Option<Value>> {
        let mut instances = HashSet::default();
        self.solve(bindings, body, &mut |solver, solution| {
            if instances.insert(solver.result(solution, template)) {
                solver.fill(INSTANCE_BYTES);
            }
            Ok(Appetite::More)
        })?;
        self.budget.bytes -= INSTANCE_BYTES * instances.len();
        let instances: Vec<Value> = instances.into_iter().collect();
        let outcome = (aggregate.call)(self.context(), &instances);
        let value = outcome.map_err(|fault| self.error(*fault, bindings.rule.id))?;
        self.check_limits()?;
        Ok(value)
    }

    fn first_case(&mut self, bindings: &Bindings<'a>, cases: &'a [Case]) -> Result<Option<Value>> {
        for case in cases {
            if let Some(solution) = &self.least_solution(bindings, case)? {
                return with_stack(|| self.evaluate(solution, &case.value));
            }
        }
        Ok(None)
    }

    /// The solution of the condition of a case that counts for its value: the first in the standard order.
    pub fn least_solution(
        &mut self,
        bindings: &Bindings<'a>,
        case: &'a Case,
    ) -> Result<Option<Bindings<'a>>> {
        let mut wanted = Part::Expression(&case.value).variables();
        wanted.retain(|&variable| !self.terms().is_ground(bindings[variable]));
        if wanted.is_empty() {
            let holds = self.holds(bindings, &case.condition)?;
            return Ok(holds.then(|| bindings.clone()));
        }
        let key = |solution: &Bindings<'_>| -> Tuple {
            wanted.iter().map(|&variable| solution[variable]).collect()
        };
        let mut least: Option<Bindings<'a>> = None;
        self.solve(bindings, &case.condition, &mut |solver, solution| {
            if least
                .as_ref()
                .is_none_or(|least| solver.terms().compare_rows(&key(solution), &key(least)).is_lt())
            {
                least = Some(solution.clone());
            }
            Ok(Appetite::More)
        })?;
        Ok(least)
    }

    fn map(
        &mut self,
        bindings: &Bindings<'a>,
        item: VariableId,
        each: &'a Expression,
        list: &'a Expression,
    ) -> Result<Option<Value>> {
        let Some(mut list) = self.argument(bindings, list)? else {
            return Ok(None);
        };
        let mut values = Vec::new();
        while let Some([first, rest]) = self.terms().arguments(list, Value::CONS) {
            values.push(first);
            list = rest;
        }
        if list != Value::NIL {
            return Ok(None);
        }
        let mut inside = bindings.clone();
        for value in &mut values {
            inside[item] = *value;
            let Some(result) = with_stack(|| self.evaluate(&inside, each))? else {
                return Ok(None);
            };
            *value = result;
        }
        let list = self.terms().list(&values, Value::NIL);
        self.check_limits()?;
        Ok(Some(list))
    }
}
