//! Conjunctions, evaluated a set of rows at a time. A *row* is values for a rule's variables, and when they hold.

use epilog_term::functions::Predefined;
use epilog_term::{PredicateId, Value, with_stack};

use super::grounder::{GroundCall, Grounded, Grounder, GroundingStop};
use super::guarded::{Guarded, merged, when_any};
use super::matching::{bind, bind_all, fill, fill_all};
use super::order::OrderedGoal;
use super::rules::GroundingRule;
use super::variables::{RowValues, VariableMask};
use crate::game::circuit::Signal;
use crate::ir::{Goal, Pattern, Subgoal};

/// The most rows that a conjunction may have after any subgoal.
const MAX_ROWS: usize = 50_000;

type GuardedRows = Vec<Guarded<RowValues>>;

impl<'p> Grounder<'p> {
    /// The solutions of a conjunction that extend `values`, with only the `wanted` variables kept.
    ///
    /// Variables are forgotten as soon as nothing wants them, and rows that then agree become one. This is what
    /// keeps a subgoal that only asks "is there any" from multiplying the rows.
    pub fn solve(
        &mut self,
        rule: &'p GroundingRule<'p>,
        body: &'p [Subgoal],
        values: &RowValues,
        wanted: VariableMask,
    ) -> Grounded<GuardedRows> {
        let mut start = values.clone();
        if body.is_empty() {
            wanted.forget_others(&mut start);
        }
        let Some(order) = self.orders.order(rule, body, VariableMask::bound_in(values), wanted) else {
            return self.refuse("needs an argument that its caller does not supply");
        };
        let mut rows = vec![Guarded::always(start)];
        for next in order.iter() {
            rows = with_stack(|| self.join(rule, &rows, next))?;
        }
        Ok(rows)
    }

    /// The rows after one more subgoal.
    fn join(
        &mut self,
        rule: &'p GroundingRule<'p>,
        rows: &GuardedRows,
        next: &OrderedGoal<'p>,
    ) -> Grounded<GuardedRows> {
        let mut joined = Vec::new();
        for row in rows {
            let mut extensions = self.extend(rule, next, &row.item)?;
            self.spend(1 + extensions.len())?;
            for extension in &mut extensions {
                next.live.forget_others(&mut extension.item);
            }
            for Guarded { item, when } in merged(&mut self.circuit, extensions) {
                let when = self.circuit.both(row.when, when);
                if when != Signal::FALSE {
                    joined.push(Guarded { item, when });
                }
            }
            if joined.len() > MAX_ROWS {
                return Err(GroundingStop::TooWide(self.blame("has too many instances to ground")));
            }
        }
        // The extensions of one row are merged already.
        Ok(if rows.len() > 1 { merged(&mut self.circuit, joined) } else { joined })
    }

    /// The ways in which one subgoal extends the values of a row.
    fn extend(
        &mut self,
        rule: &'p GroundingRule<'p>,
        next: &OrderedGoal<'p>,
        values: &RowValues,
    ) -> Grounded<GuardedRows> {
        match next.goal {
            Goal::Atom(predicate, arguments) => self.extend_by_call(*predicate, arguments, values),
            Goal::Not(body) => {
                let solutions = self.solve(rule, body, values, VariableMask::NONE)?;
                Ok(kept_when(!when_any(&mut self.circuit, &solutions), values))
            }
            Goal::Or(branches) => {
                let mut rows = Vec::new();
                for branch in branches {
                    rows.extend(self.solve(rule, branch, values, next.live)?);
                }
                Ok(rows)
            }
            Goal::Same(left, right) => self.extend_by_same(left, right, values),
            Goal::Distinct(left, right) => {
                let differ = self.ground_term(left, values)? != self.ground_term(right, values)?;
                Ok(kept_when(Signal::constant(differ), values))
            }
            Goal::Test(test, arguments) => {
                let passes = self.passes(test, arguments, values)?;
                Ok(kept_when(Signal::constant(passes), values))
            }
            Goal::Evaluate(expression, pattern) => {
                let results = self.evaluate(rule, expression, values)?;
                Ok(self.extend_by_match(pattern, values, results))
            }
            Goal::Member(pattern, expression) => {
                let mut items = Vec::new();
                for list in self.evaluate(rule, expression, values)? {
                    items.extend(self.terms.items(list.item).map(|item| list.with(item)));
                }
                Ok(self.extend_by_match(pattern, values, items))
            }
        }
    }

    fn extend_by_call(
        &mut self,
        predicate: PredicateId,
        arguments: &[Pattern],
        values: &RowValues,
    ) -> Grounded<GuardedRows> {
        let call = GroundCall { predicate, arguments: fill_all(&self.terms, arguments, values) };
        let mut rows = Vec::new();
        for answer in self.call(call)?.iter() {
            let mut extended = values.clone();
            if bind_all(&self.terms, arguments, &answer.item, &mut extended) {
                rows.push(answer.with(extended));
            }
        }
        Ok(rows)
    }

    fn extend_by_same(&self, left: &Pattern, right: &Pattern, values: &RowValues) -> Grounded<GuardedRows> {
        let left_value = fill(&self.terms, left, values);
        if self.terms.is_ground(left_value) {
            return Ok(self.extend_by_match(right, values, [Guarded::always(left_value)]));
        }
        let right_value = self.ground_term(right, values)?;
        Ok(self.extend_by_match(left, values, [Guarded::always(right_value)]))
    }

    /// A row for each of the terms that a pattern matches.
    fn extend_by_match(
        &self,
        pattern: &Pattern,
        values: &RowValues,
        candidates: impl IntoIterator<Item = Guarded<Value>>,
    ) -> GuardedRows {
        let mut rows = Vec::new();
        for candidate in candidates {
            let mut extended = values.clone();
            if bind(&self.terms, pattern, candidate.item, &mut extended) {
                rows.push(candidate.with(extended));
            }
        }
        rows
    }

    fn passes(&self, test: &Predefined, arguments: &[Pattern], values: &RowValues) -> Grounded<bool> {
        let mut ground = Vec::with_capacity(arguments.len());
        for argument in arguments {
            ground.push(self.ground_term(argument, values)?);
        }
        Ok(self.apply_predefined(test, &ground)?.is_some())
    }

    /// The value of a pattern that must be ground, as only in an ordered rule it may not be.
    fn ground_term(&self, pattern: &Pattern, values: &RowValues) -> Grounded<Value> {
        let value = fill(&self.terms, pattern, values);
        if !self.terms.is_ground(value) {
            return self.refuse("tests a variable that has no value");
        }
        Ok(value)
    }
}

/// The values as they are, under a condition.
fn kept_when(when: Signal, values: &RowValues) -> GuardedRows {
    if when == Signal::FALSE { Vec::new() } else { vec![Guarded { item: values.clone(), when }] }
}
