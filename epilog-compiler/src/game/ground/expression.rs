//! Expressions, whose value may depend on the position.

use epilog_term::functions::{Context, Law, Predefined, Summary};
use epilog_term::{Value, with_stack};

use super::grounder::{Grounded, Grounder};
use super::guarded::{Guarded, GuardedTuples, PossibleValues, merged, provided, when_any};
use super::matching::fill;
use super::rules::GroundingRule;
use super::variables::{RowValues, VariableMask};
use crate::game::circuit::Signal;
use crate::ir::walk::Part;
use crate::ir::{Case, Expression, FunctionId, VariableId};

/// The most bytes of terms that grounding may make.
const MAX_TERM_BYTES: usize = 64 << 20;

impl<'p> Grounder<'p> {
    /// The distinct values that an expression can have.
    pub fn evaluate(
        &mut self,
        rule: &'p GroundingRule<'p>,
        expression: &'p Expression,
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        self.spend(1)?;
        let mut results = with_stack(|| self.results(rule, expression, values))?;
        results.retain(Guarded::is_possible);
        Ok(merged(&mut self.circuit, results))
    }

    /// The same, perhaps with repeats and with values that it never has.
    fn results(
        &mut self,
        rule: &'p GroundingRule<'p>,
        expression: &'p Expression,
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        match expression {
            Expression::Term(pattern) => {
                let value = fill(&self.terms, pattern, values);
                Ok(if self.terms.is_ground(value) { vec![Guarded::always(value)] } else { Vec::new() })
            }
            Expression::Compound(constructor, arguments) => {
                let tuples = self.arguments(rule, arguments, values)?;
                Ok(tuples
                    .iter()
                    .map(|tuple| tuple.with(self.terms.compound(*constructor, &tuple.item)))
                    .collect())
            }
            Expression::Predefined(function, arguments) => self.predefined(rule, function, arguments, values),
            Expression::Defined(function, arguments) => {
                let mut results = Vec::new();
                for tuple in self.arguments(rule, arguments, values)? {
                    let own = self.apply_defined(*function, &tuple.item)?;
                    results.extend(provided(&mut self.circuit, tuple.when, own));
                }
                Ok(results)
            }
            Expression::Aggregate(aggregate, template, body) => {
                self.aggregate(rule, aggregate, template, body, values)
            }
            Expression::If(cases) => self.first_case(rule, cases, values),
            Expression::Map { item, each, list } => {
                let mut results = Vec::new();
                for list in self.evaluate(rule, list, values)? {
                    let own = self.map(rule, *item, each, list.item, values)?;
                    results.extend(provided(&mut self.circuit, list.when, own));
                }
                Ok(results)
            }
        }
    }

    /// The values that some arguments can have together.
    fn arguments(
        &mut self,
        rule: &'p GroundingRule<'p>,
        arguments: &'p [Expression],
        values: &RowValues,
    ) -> Grounded<GuardedTuples> {
        let mut tuples = vec![Guarded::always(Vec::new())];
        for argument in arguments {
            let results = self.evaluate(rule, argument, values)?;
            tuples = self.lengthen(&tuples, &results)?;
        }
        Ok(tuples)
    }

    /// Every way to add one of the values to one of the tuples.
    fn lengthen(&mut self, tuples: &GuardedTuples, values: &PossibleValues) -> Grounded<GuardedTuples> {
        self.spend(tuples.len() * values.len())?;
        let mut longer = Vec::new();
        for tuple in tuples {
            for value in values {
                let when = self.circuit.both(tuple.when, value.when);
                if when != Signal::FALSE {
                    longer.push(Guarded { item: [&tuple.item[..], &[value.item]].concat(), when });
                }
            }
        }
        Ok(longer)
    }

    fn predefined(
        &mut self,
        rule: &'p GroundingRule<'p>,
        function: &Predefined,
        arguments: &'p [Expression],
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        // A list of n members that come and go has 2^n values, but its length has only n + 1.
        if let [Expression::Aggregate(aggregate, template, body)] = arguments
            && aggregate.summary == Summary::List
            && function.law == Some(Law::CountsItems)
        {
            return self.count_instances(rule, template, body, values);
        }
        let mut results = Vec::new();
        for tuple in self.arguments(rule, arguments, values)? {
            if let Some(value) = self.apply_predefined(function, &tuple.item)? {
                results.push(tuple.with(value));
            }
        }
        Ok(results)
    }

    /// The value of a predefined function or test, if it has one.
    pub fn apply_predefined(&self, function: &Predefined, arguments: &[Value]) -> Grounded<Option<Value>> {
        if function.volatile {
            return self.refuse_volatile(function.name);
        }
        if self.terms.young_bytes() > MAX_TERM_BYTES {
            return self.refuse("makes too many terms to ground");
        }
        let outcome = (function.call)(Context { terms: &self.terms, world: &self.world }, arguments);
        // A circuit cannot raise an error, so the game is left to the join loops, which can.
        outcome.or_else(|_| self.refuse(&format!("uses `{}` where it may raise an error", function.name)))
    }

    /// The value of the first definition that has one.
    fn apply_defined(&mut self, function: FunctionId, arguments: &[Value]) -> Grounded<PossibleValues> {
        let mut results = Vec::new();
        let mut undecided = Signal::TRUE;
        for definition in &self.rules.functions[function] {
            let own = self.enter(definition.id, |this| this.apply_definition(definition, arguments))?;
            let has_value = when_any(&mut self.circuit, &own);
            results.extend(provided(&mut self.circuit, undecided, own));
            undecided = self.circuit.both(undecided, !has_value);
            if undecided == Signal::FALSE {
                break;
            }
        }
        Ok(results)
    }

    fn apply_definition(
        &mut self,
        definition: &'p GroundingRule<'p>,
        arguments: &[Value],
    ) -> Grounded<PossibleValues> {
        let Some(values) = self.match_head(definition, arguments)? else { return Ok(Vec::new()) };
        self.evaluate(definition, definition.value.expect("a definition has a value"), &values)
    }

    /// The value of an `if`: that of the first case to have a solution, under its first in the standard order.
    fn first_case(
        &mut self,
        rule: &'p GroundingRule<'p>,
        cases: &'p [Case],
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        let mut results = Vec::new();
        let mut undecided = Signal::TRUE;
        for Case { condition, value } in cases {
            let available = VariableMask::of(Part::Conjunction(condition)) | VariableMask::bound_in(values);
            let wanted = VariableMask::of(Part::Expression(value)) & available;
            let mut solutions = self.solve(rule, condition, values, wanted)?;
            solutions.sort_by(|left, right| self.terms.compare_rows(&left.item.raw, &right.item.raw));
            for solution in solutions {
                let own = self.evaluate(rule, value, &solution.item)?;
                let is_first = self.circuit.both(undecided, solution.when);
                results.extend(provided(&mut self.circuit, is_first, own));
                undecided = self.circuit.both(undecided, !solution.when);
                if undecided == Signal::FALSE {
                    return Ok(results);
                }
            }
        }
        Ok(results)
    }

    /// The lists of the values of `each`, with `item` bound to each item of one list in turn.
    fn map(
        &mut self,
        rule: &'p GroundingRule<'p>,
        item: VariableId,
        each: &'p Expression,
        list: Value,
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        let items: Vec<Value> = self.terms.items(list).collect();
        let is_proper_list = self.terms.list(&items, Value::NIL) == list;
        if !is_proper_list {
            return Ok(Vec::new());
        }
        let mut values = values.clone();
        let mut tuples = vec![Guarded::always(Vec::new())];
        for value in items {
            values[item] = value;
            let results = self.evaluate(rule, each, &values)?;
            tuples = self.lengthen(&tuples, &results)?;
        }
        Ok(tuples.iter().map(|tuple| tuple.with(self.terms.list(&tuple.item, Value::NIL))).collect())
    }
}
