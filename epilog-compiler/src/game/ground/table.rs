//! Calls of predicates, each answered once.

use std::rc::Rc;

use epilog_term::Value;

use super::order::{Scope, Variables, bound_in, in_patterns};
use super::relation::{all_fit, bind_all, binds_partly, fill_all};
use super::{Grounded, Grounder, Reads, Rows, Stop, Table, read_of};
use crate::game::Refusal;
use crate::ir::{Goal, Rule, Subgoal};

impl<'p> Grounder<'p> {
    /// The answers to one of the calls that play makes, which must be ground.
    pub(super) fn ask(&mut self, predicate: usize, call: Vec<Value>) -> Grounded<Rc<Rows>> {
        let answers = self.call(predicate, call)?;
        if answers.iter().any(|row| row.0.contains(&Value::ANY)) {
            let name = &self.program.schema.predicates[epilog_term::PredicateId::new(predicate)].name;
            return Err(Stop::Refused(Refusal(format!(
                "a rule may leave an argument of `{name}` without a value"
            ))));
        }
        Ok(answers)
    }

    /// The answers to a call whose arguments may hold blanks.
    pub(super) fn call(&mut self, predicate: usize, call: Vec<Value>) -> Grounded<Rc<Rows>> {
        let key = (predicate, call);
        if let Some(table) = self.tables.get(&key) {
            self.reads |= table.reads;
            return table.answers.clone().ok_or(Stop::Cycle(predicate));
        }
        let slot = self.tables.insert_full(key.clone(), Table { answers: None, reads: 0 }).0;
        match self.tracking(|this| this.answer(predicate, &key.1)) {
            Ok((answers, reads)) => {
                let answers = Rc::new(answers);
                self.tables[slot] = Table { answers: Some(answers.clone()), reads };
                Ok(answers)
            }
            Err(stop) => {
                // Only finished tables come after this one, so no caller's slot moves.
                self.tables.swap_remove_index(slot);
                self.wide.extend(matches!(stop, Stop::Wide(_)).then_some(predicate));
                Err(stop)
            }
        }
    }

    /// Does some work and says what it read.
    pub(super) fn tracking<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<(T, Reads)> {
        let earlier = std::mem::take(&mut self.reads);
        let result = work(self);
        let reads = self.reads;
        self.reads |= earlier;
        Ok((result?, reads))
    }

    fn answer(&mut self, predicate: usize, call: &[Value]) -> Grounded<Rows> {
        let stored = self.relations[predicate].select(&self.terms, call);
        self.spend(1 + stored.len())?;
        if !self.program.schema.predicates[epilog_term::PredicateId::new(predicate)].view
            || self.recursive.contains(&predicate)
        {
            self.reads |= read_of(predicate);
            return Ok(stored);
        }
        self.derive(predicate, call, stored)
    }

    /// Adds to `answers` what the rules of a view give for a call.
    pub(super) fn derive(&mut self, view: usize, call: &[Value], mut answers: Rows) -> Grounded<Rows> {
        let definition = &self.program.predicates[epilog_term::PredicateId::new(view)];
        for rule in &definition.rules {
            let scope = Scope { rule, ordered: definition.ordered };
            answers.extend(self.enter(rule.id.index(), |this| this.apply(scope, call))?);
        }
        Ok(self.merge(answers))
    }

    /// The values that a call gives a rule's variables, if it matches the head.
    pub(super) fn match_head(&mut self, rule: &Rule, call: &[Value]) -> Grounded<Option<Vec<Value>>> {
        if rule.variables.len() > Variables::BITS as usize {
            return self.refuse("has too many variables to ground");
        }
        self.spend(1)?;
        let mut values = vec![Value::ANY; rule.variables.len()];
        Ok(bind_all(&self.terms, &rule.head, call, &mut values).then_some(values))
    }

    fn apply(&mut self, scope: Scope<'p>, call: &[Value]) -> Grounded<Rows> {
        let rule = scope.rule;
        let Some(values) = self.match_head(rule, call)? else { return Ok(Vec::new()) };
        if scope.ordered && binds_partly(&self.terms, &rule.head, call) {
            return self.refuse("is called with a term that is only partly bound");
        }
        let wanted = in_patterns(&rule.head);
        let is_test = !scope.ordered && wanted & !bound_in(&values) == 0;
        let is_wide = |subgoal: &Subgoal| matches!(subgoal.goal, Goal::Atom(view, _) if self.wide.contains(&view.index()));
        let searched =
            if is_test && rule.body.iter().any(is_wide) { self.network(rule, &values)? } else { None };
        let rows = match searched {
            Some(signal) => Ok(vec![(values.clone(), signal)]),
            None => self.solve(scope, &rule.body, &values, wanted),
        };
        let rows = match rows {
            Err(Stop::Wide(refusal)) if is_test => {
                let signal = self.network(rule, &values)?.ok_or(Stop::Wide(refusal))?;
                vec![(values, signal)]
            }
            rows => rows?,
        };
        let mut answers = Vec::with_capacity(rows.len());
        for (values, signal) in rows {
            let tuple = fill_all(&self.terms, &rule.head, &values);
            // A whole argument that an ordered rule leaves unbound matches anything, and its callers are ordered too.
            if !tuple.iter().all(|&value| self.terms.is_ground(value) || scope.ordered && value == Value::ANY)
            {
                return self.refuse("leaves part of an argument without a value");
            }
            if all_fit(&self.terms, call, &tuple) {
                answers.push((tuple, signal));
            }
        }
        Ok(answers)
    }
}
