//! Calls of predicates, each answered once.

use std::rc::Rc;

use epilog_term::{PredicateId, Value};

use super::grounder::{CallStatus, GroundCall, Grounded, Grounder, GroundingStop};
use super::guarded::{Guarded, GuardedTuples, merged};
use super::matching::{all_fit, bind_all, binds_partly, fill_all};
use super::rules::GroundingRule;
use super::variables::{RowValues, VariableMask};
use crate::ir::{Goal, Subgoal};

impl<'p> Grounder<'p> {
    /// The answers to one of the calls that play makes, which must be ground.
    pub fn ask(&mut self, predicate: PredicateId, arguments: Vec<Value>) -> Grounded<Rc<GuardedTuples>> {
        let answers = self.call(GroundCall { predicate, arguments })?;
        if answers.iter().any(|answer| answer.item.contains(&Value::ANY)) {
            let name = self.name(predicate);
            return Err(GroundingStop::because(format!(
                "a rule may leave an argument of `{name}` without a value"
            )));
        }
        Ok(answers)
    }

    /// The answers to a call.
    pub fn call(&mut self, call: GroundCall) -> Grounded<Rc<GuardedTuples>> {
        match self.calls.get(&call) {
            Some(CallStatus::Running) => Err(GroundingStop::Cycle(call.predicate)),
            Some(CallStatus::Answered { answers, reads }) => {
                self.reads.insert_all(*reads);
                Ok(answers.clone())
            }
            None => self.call_afresh(&call),
        }
    }

    fn call_afresh(&mut self, call: &GroundCall) -> Grounded<Rc<GuardedTuples>> {
        let (place, _) = self.calls.insert_full(call.clone(), CallStatus::Running);
        match self.tracking_reads(|this| this.answer(call)) {
            Ok((answers, reads)) => {
                let answers = Rc::new(answers);
                self.calls[place] = CallStatus::Answered { answers: answers.clone(), reads };
                Ok(answers)
            }
            Err(stop) => {
                // Only answered calls come after this one, so no caller's place moves.
                self.calls.swap_remove_index(place);
                if let GroundingStop::TooWide(_) = stop {
                    self.wide_views.insert(call.predicate);
                }
                Err(stop)
            }
        }
    }

    fn answer(&mut self, call: &GroundCall) -> Grounded<GuardedTuples> {
        let predicate = call.predicate;
        let stored = self.relations[predicate].select(&self.terms, &call.arguments);
        self.spend(1 + stored.len())?;
        let has_atoms = !self.is_view(predicate) || self.recursive.contains(&predicate);
        if has_atoms {
            self.reads.insert(predicate);
            return Ok(stored);
        }
        self.derive(call, stored)
    }

    /// Adds to `answers` what the rules of a view give for a call.
    pub fn derive(&mut self, call: &GroundCall, mut answers: GuardedTuples) -> Grounded<GuardedTuples> {
        for rule in &self.rules.views[call.predicate] {
            answers.extend(self.enter(rule.id, |this| this.apply(rule, &call.arguments))?);
        }
        Ok(merged(&mut self.circuit, answers))
    }

    /// The values that a call gives a rule's variables, if it matches the head.
    pub fn match_head(&mut self, rule: &GroundingRule, call: &[Value]) -> Grounded<Option<RowValues>> {
        if rule.has_too_many_variables() {
            return self.refuse("has too many variables to ground");
        }
        self.spend(1)?;
        let mut values = rule.unbound();
        let matches = bind_all(&self.terms, rule.head, call, &mut values);
        Ok(matches.then_some(values))
    }

    /// What one rule of a view gives for a call.
    fn apply(&mut self, rule: &'p GroundingRule<'p>, call: &[Value]) -> Grounded<GuardedTuples> {
        let Some(values) = self.match_head(rule, call)? else { return Ok(Vec::new()) };
        if rule.is_ordered && binds_partly(&self.terms, rule.head, call) {
            return self.refuse("is called with a term that is only partly bound");
        }
        let solutions = self.solve_or_search(rule, values)?;
        let mut answers = Vec::with_capacity(solutions.len());
        for solution in solutions {
            let tuple = fill_all(&self.terms, rule.head, &solution.item);
            // A whole argument that an ordered rule leaves unbound matches anything, and its callers are ordered too.
            let is_settled =
                |&value: &Value| self.terms.is_ground(value) || (rule.is_ordered && value == Value::ANY);
            if !tuple.iter().all(is_settled) {
                return self.refuse("leaves part of an argument without a value");
            }
            if all_fit(&self.terms, call, &tuple) {
                answers.push(solution.with(tuple));
            }
        }
        Ok(answers)
    }

    /// The solutions of a rule's body. Where they are too many to list, but the call only asks whether there is one,
    /// generated code searches for it.
    fn solve_or_search(
        &mut self,
        rule: &'p GroundingRule<'p>,
        values: RowValues,
    ) -> Grounded<Vec<Guarded<RowValues>>> {
        let wanted = rule.masks().head;
        let is_test = !rule.is_ordered && wanted.is_subset(VariableMask::bound_in(&values));
        // This saves finding out again that listing fails.
        if is_test
            && rule.body.iter().any(|subgoal| self.calls_wide_view(subgoal))
            && let Some(when) = self.search(rule, &values)?
        {
            return Ok(vec![Guarded { item: values, when }]);
        }
        match self.solve(rule, rule.body, &values, wanted) {
            Err(stop @ GroundingStop::TooWide(_)) if is_test => {
                let when = self.search(rule, &values)?.ok_or(stop)?;
                Ok(vec![Guarded { item: values, when }])
            }
            solutions => solutions,
        }
    }

    fn calls_wide_view(&self, subgoal: &Subgoal) -> bool {
        matches!(&subgoal.goal, Goal::Atom(view, _) if self.wide_views.contains(view))
    }
}
