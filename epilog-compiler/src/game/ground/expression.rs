//! Expressions, whose value may depend on the position.

use epilog_term::functions::{Context, Law, Predefined, Summary};
use epilog_term::{Value, with_stack};

use super::order::{Scope, bound_in, in_body, in_expression, in_pattern};
use super::relation::fill;
use super::{Grounded, Grounder, Rows};
use crate::game::circuit::Signal;
use crate::ir::{Expression, Pattern, Subgoal};

/// The values that something can have, and when. At most one of the signals holds at a time.
type Cases = Vec<(Value, Signal)>;

/// The most members of a `setofall` that may come and go, since each subset of them is a case.
const CHANGING_MEMBERS: usize = 10;

impl<'p> Grounder<'p> {
    pub(super) fn evaluate(
        &mut self,
        scope: Scope<'p>,
        expression: &'p Expression,
        values: &[Value],
    ) -> Grounded<Cases> {
        self.spend(1)?;
        let cases = with_stack(|| self.cases(scope, expression, values))?;
        let rows = cases
            .into_iter()
            .filter(|case| case.1 != Signal::FALSE)
            .map(|(value, signal)| (vec![value], signal));
        Ok(self.merge(rows.collect()).into_iter().map(|(value, signal)| (value[0], signal)).collect())
    }

    fn cases(&mut self, scope: Scope<'p>, expression: &'p Expression, values: &[Value]) -> Grounded<Cases> {
        let mut cases = Vec::new();
        match expression {
            Expression::Term(pattern) => {
                let value = fill(&self.terms, pattern, values);
                cases.extend(self.terms.is_ground(value).then_some((value, Signal::TRUE)));
            }
            Expression::Compound(constructor, arguments) => {
                for (arguments, signal) in self.arguments(scope, arguments, values)? {
                    cases.push((self.terms.compound(*constructor, &arguments), signal));
                }
            }
            Expression::Predefined(function, arguments) => {
                if let (Some(Law::CountsItems), [Expression::Aggregate(aggregate, template, body)]) =
                    (function.law, &arguments[..])
                    && aggregate.summary == Summary::List
                {
                    return self.aggregate(scope, Summary::Size, template, body, values);
                }
                for (arguments, signal) in self.arguments(scope, arguments, values)? {
                    cases.extend(self.predefined(function, &arguments)?.map(|value| (value, signal)));
                }
            }
            Expression::Defined(function, arguments) => {
                for (arguments, signal) in self.arguments(scope, arguments, values)? {
                    let results = self.defined(function.index(), &arguments)?;
                    cases.extend(self.provided(signal, results));
                }
            }
            Expression::Aggregate(kind, template, body) => {
                if kind.volatile {
                    return self
                        .refuse(&format!("uses `{}`, whose value changes from call to call", kind.name));
                }
                return self.aggregate(scope, kind.summary, template, body, values);
            }
            Expression::If(choices) => return self.first_choice(scope, choices, values),
            Expression::Map { item, each, list } => {
                for (list, signal) in self.evaluate(scope, list, values)? {
                    let results = self.map(scope, item.index(), each, list, values)?;
                    cases.extend(self.provided(signal, results));
                }
            }
        }
        Ok(cases)
    }

    fn provided(&mut self, condition: Signal, cases: Cases) -> Cases {
        cases.into_iter().map(|(value, signal)| (value, self.circuit.both(condition, signal))).collect()
    }

    /// Every way to add one of the cases to one of the tuples.
    fn product(&mut self, tuples: &Rows, cases: &Cases) -> Grounded<Rows> {
        self.spend(tuples.len() * cases.len())?;
        let mut longer = Vec::new();
        for (tuple, so_far) in tuples {
            for &(value, signal) in cases {
                longer.push(([tuple, &[value][..]].concat(), self.circuit.both(*so_far, signal)));
            }
        }
        longer.retain(|row| row.1 != Signal::FALSE);
        Ok(longer)
    }

    fn arguments(
        &mut self,
        scope: Scope<'p>,
        arguments: &'p [Expression],
        values: &[Value],
    ) -> Grounded<Rows> {
        arguments.iter().try_fold(vec![(Vec::new(), Signal::TRUE)], |tuples, argument| {
            let cases = self.evaluate(scope, argument, values)?;
            self.product(&tuples, &cases)
        })
    }

    pub(super) fn predefined(
        &mut self,
        function: &Predefined,
        arguments: &[Value],
    ) -> Grounded<Option<Value>> {
        if function.volatile {
            return self.refuse(&format!("uses `{}`, whose value changes from call to call", function.name));
        }
        if self.terms.young_bytes() > 64 << 20 {
            return self.refuse("makes too many terms to ground");
        }
        let outcome = (function.call)(Context { terms: &self.terms, world: &self.world }, arguments);
        outcome.or_else(|_| self.refuse(&format!("uses `{}` where it may raise an error", function.name)))
    }

    fn defined(&mut self, function: usize, arguments: &[Value]) -> Grounded<Cases> {
        let function = &self.program.functions[crate::ir::FunctionId::new(function)];
        let (mut cases, mut undecided) = (Vec::new(), Signal::TRUE);
        for crate::ir::Definition { rule, value: expression } in &function.definitions {
            let scope = Scope { rule, ordered: function.ordered };
            let results = self.enter(rule.id.index(), |this| match this.match_head(rule, arguments)? {
                Some(values) => this.evaluate(scope, expression, &values),
                None => Ok(Vec::new()),
            })?;
            let decided = self.any_of(&results);
            cases.extend(self.provided(undecided, results));
            undecided = self.circuit.both(undecided, !decided);
            if undecided == Signal::FALSE {
                break;
            }
        }
        Ok(cases)
    }

    fn first_choice(
        &mut self,
        scope: Scope<'p>,
        choices: &'p [crate::ir::Case],
        values: &[Value],
    ) -> Grounded<Cases> {
        let (mut cases, mut undecided) = (Vec::new(), Signal::TRUE);
        for crate::ir::Case { condition, value: expression } in choices {
            let wanted = in_expression(expression) & (in_body(condition) | bound_in(values));
            let mut solutions = self.solve(scope, condition, values, wanted)?;
            solutions.sort_by(|left, right| {
                let pairs =
                    left.0.iter().zip(&right.0).map(|(&left, &right)| self.terms.compare(left, right));
                pairs.fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
            });
            for (values, signal) in solutions {
                let (results, chosen) =
                    (self.evaluate(scope, expression, &values)?, self.circuit.both(undecided, signal));
                cases.extend(self.provided(chosen, results));
                undecided = self.circuit.both(undecided, !signal);
                if undecided == Signal::FALSE {
                    return Ok(cases);
                }
            }
        }
        Ok(cases)
    }

    fn map(
        &mut self,
        scope: Scope<'p>,
        item: usize,
        each: &'p Expression,
        list: Value,
        values: &[Value],
    ) -> Grounded<Cases> {
        let items: Vec<Value> = self.terms.items(list).collect();
        if self.terms.list(&items, Value::NIL) != list {
            return Ok(Vec::new());
        }
        let (mut tuples, mut values) = (vec![(Vec::new(), Signal::TRUE)], values.to_vec());
        for value in items {
            values[item] = value;
            let cases = self.evaluate(scope, each, &values)?;
            tuples = self.product(&tuples, &cases)?;
        }
        Ok(tuples.into_iter().map(|(items, signal)| (self.terms.list(&items, Value::NIL), signal)).collect())
    }

    fn aggregate(
        &mut self,
        scope: Scope<'p>,
        kind: Summary,
        template: &Pattern,
        body: &'p [Subgoal],
        values: &[Value],
    ) -> Grounded<Cases> {
        let solutions = self.solve(scope, body, values, in_pattern(template))?;
        let mut members: Cases = solutions
            .into_iter()
            .map(|(values, signal)| (fill(&self.terms, template, &values), signal))
            .collect();
        if !members.iter().all(|member| self.terms.is_ground(member.0)) {
            return self.refuse("gathers a term that is not ground");
        }
        match kind {
            Summary::Other => self.refuse("uses an aggregate that cannot be ground"),
            Summary::Size => {
                self.spend(members.len())?;
                let counts = self.circuit.count(&members.iter().map(|member| member.1).collect::<Vec<_>>());
                Ok(counts
                    .into_iter()
                    .map(|(count, signal)| (self.terms.integer(count as i64), signal))
                    .collect())
            }
            Summary::List => {
                members.sort_by(|left, right| self.terms.compare(left.0, right.0));
                self.subsets(&members)
            }
        }
    }

    fn subsets(&mut self, members: &Cases) -> Grounded<Cases> {
        if members.iter().filter(|member| member.1 != Signal::TRUE).count() > CHANGING_MEMBERS {
            return self.refuse("has a `setofall` with too many possible values to ground");
        }
        let mut lists = vec![(Value::NIL, Signal::TRUE)];
        for &(member, present) in members.iter().rev() {
            self.spend(lists.len())?;
            let longer =
                lists.iter().map(|&(rest, signal)| (self.terms.list(&[member], rest), signal)).collect();
            lists = [self.provided(present, longer), self.provided(!present, lists)].concat();
            lists.retain(|list| list.1 != Signal::FALSE);
        }
        Ok(lists)
    }
}
