//! Conjunctions, evaluated a set of rows at a time.

use std::rc::Rc;

use epilog_term::{Value, with_stack};

use super::order::{Order, Scope, Variables, bound_in};
use super::relation::{bind, bind_all, fill, fill_all};
use super::{Grounded, Grounder, Rows, Stop};
use crate::game::circuit::Signal;
use crate::ir::{Goal, Pattern, Subgoal};

/// The most rows that a conjunction may have after any subgoal.
const WIDEST: usize = 50_000;

impl<'p> Grounder<'p> {
    /// The solutions of a conjunction that extend `values`, with only the `wanted` variables kept.
    ///
    /// Variables are forgotten as soon as nothing wants them, and rows that then agree become one. This is what
    /// keeps a subgoal that only asks "is there any" from multiplying the rows.
    pub(super) fn solve(
        &mut self,
        scope: Scope<'p>,
        body: &'p [Subgoal],
        values: &[Value],
        wanted: Variables,
    ) -> Grounded<Rows> {
        let mut rows = vec![(values.to_vec(), Signal::TRUE)];
        if body.is_empty() {
            forget(&mut rows, wanted);
        }
        for &(place, live) in self.order(scope, body, bound_in(values), wanted)?.iter() {
            let mut next = Vec::new();
            for (values, so_far) in &rows {
                let mut found = with_stack(|| self.extend(scope, &body[place].goal, values, live))?;
                self.spend(1 + found.len())?;
                forget(&mut found, live);
                for (values, signal) in self.merge(found) {
                    let signal = self.circuit.both(*so_far, signal);
                    if signal != Signal::FALSE {
                        next.push((values, signal));
                    }
                }
                if next.len() > WIDEST {
                    return Err(Stop::Wide(self.blame("has too many instances to ground")));
                }
            }
            rows = if rows.len() > 1 { self.merge(next) } else { next };
        }
        Ok(rows)
    }

    fn order(
        &mut self,
        scope: Scope,
        body: &'p [Subgoal],
        bound: Variables,
        wanted: Variables,
    ) -> Grounded<Rc<Order>> {
        let key = (body.as_ptr().addr(), body.len(), bound, wanted);
        if let Some(order) = self.orders.get(&key) {
            return Ok(order.clone());
        }
        let Some(order) = self.orderer.order(body, scope.ordered, bound, wanted) else {
            return self.refuse("needs an argument that its caller does not supply");
        };
        Ok(self.orders.entry(key).or_insert(Rc::new(order)).clone())
    }

    /// The ways in which one subgoal extends a row.
    fn extend(
        &mut self,
        scope: Scope<'p>,
        goal: &'p Goal,
        values: &[Value],
        live: Variables,
    ) -> Grounded<Rows> {
        let when =
            |signal| if signal == Signal::FALSE { Vec::new() } else { vec![(values.to_vec(), signal)] };
        let only_if = |holds: bool| when(Signal::FALSE.negated_if(holds));
        Ok(match goal {
            Goal::Atom(predicate, arguments) => {
                let answers = self.call(predicate.index(), fill_all(&self.terms, arguments, values))?;
                let extended = answers.iter().filter_map(|(tuple, signal)| {
                    let mut values = values.to_vec();
                    bind_all(&self.terms, arguments, tuple, &mut values).then_some((values, *signal))
                });
                extended.collect()
            }
            Goal::Not(body) => {
                let solutions = self.solve(scope, body, values, 0)?;
                when(!self.any_of(&solutions))
            }
            Goal::Or(branches) => {
                let rows = branches.iter().map(|branch| self.solve(scope, branch, values, live));
                rows.collect::<Grounded<Vec<_>>>()?.concat()
            }
            Goal::Same(left, right) => {
                let filled = fill(&self.terms, left, values);
                let (value, other) = if self.terms.is_ground(filled) {
                    (filled, right)
                } else {
                    (self.ground(right, values)?, left)
                };
                self.matches(other, values, [(value, Signal::TRUE)])
            }
            Goal::Distinct(left, right) => only_if(self.ground(left, values)? != self.ground(right, values)?),
            Goal::Test(test, arguments) => {
                let arguments = arguments.iter().map(|argument| self.ground(argument, values));
                only_if(self.predefined(test, &arguments.collect::<Grounded<Vec<_>>>()?)?.is_some())
            }
            Goal::Evaluate(expression, pattern) => {
                let results = self.evaluate(scope, expression, values)?;
                self.matches(pattern, values, results)
            }
            Goal::Member(pattern, expression) => {
                let lists = self.evaluate(scope, expression, values)?;
                let items = lists
                    .iter()
                    .flat_map(|&(list, signal)| self.terms.items(list).map(move |item| (item, signal)));
                self.matches(pattern, values, items)
            }
        })
    }

    fn ground(&self, pattern: &Pattern, values: &[Value]) -> Grounded<Value> {
        let value = fill(&self.terms, pattern, values);
        if self.terms.is_ground(value) {
            Ok(value)
        } else {
            self.refuse("tests a variable that has no value")
        }
    }

    fn matches(
        &self,
        pattern: &Pattern,
        values: &[Value],
        found: impl IntoIterator<Item = (Value, Signal)>,
    ) -> Rows {
        let extended = found.into_iter().filter_map(|(value, signal)| {
            let mut values = values.to_vec();
            bind(&self.terms, pattern, value, &mut values).then_some((values, signal))
        });
        extended.collect()
    }
}

fn forget(rows: &mut Rows, live: Variables) {
    for (values, _) in rows {
        for (variable, value) in values.iter_mut().enumerate() {
            if live >> variable & 1 == 0 {
                *value = Value::ANY;
            }
        }
    }
}
