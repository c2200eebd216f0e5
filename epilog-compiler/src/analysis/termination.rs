//! The one definition of work that may never end.
//!
//! Recursion over the terms that it was given ends, since there are only so many facts to make of them. So a rule is
//! *endless* only if it both recurs and can make a new term. A rule that computes but does not recur runs a finite
//! number of times, whatever the other rules of its view do.

use epilog_term::PredicateId;

use super::components::Analysis;
use super::graph::visit_calls;
use crate::ir::walk::{Part, builds};
use crate::ir::{AnyRule, Callee, EffectKind, Goal, Program};

impl Analysis {
    /// Marks the endless rules, and what follows for each component. The views must know whether they are ordered.
    pub(crate) fn judge_termination(&mut self, program: &Program, rules: &[AnyRule<'_>]) {
        for &rule in rules {
            self.judge_rule(program, rule);
        }
        for id in self.components.keys() {
            let component = &self.components[id];
            let mut unbounded = component.endless && !component.predicates.is_empty();
            let mut questions_grow = component.questions_grow || component.endless;
            let mut volatile = component.volatile;
            for &input in &component.inputs {
                assert!(input < id, "a component comes after those that it depends on");
                unbounded |= self.components[input].unbounded;
                questions_grow |= self.components[input].questions_grow;
                volatile |= self.components[input].volatile;
            }
            let component = &mut self.components[id];
            component.unbounded = unbounded;
            component.questions_grow = questions_grow;
            component.volatile = volatile;
        }
    }

    fn judge_rule(&mut self, program: &Program, rule: AnyRule<'_>) {
        let mut recurs = false;
        visit_calls(rule, &mut |call| recurs |= self.together(rule.owner, call.callee));
        let endless = recurs && makes_terms(program, rule);
        let asks_of_new_terms =
            recurs && rule.work().any(|part| part.any(|inner| self.recurs_on_new_term(rule, inner)));
        let volatile = rule.work().any(|part| part.any(Part::is_volatile));

        if endless {
            self.endless_rules.grow_and_insert(rule.rule.id.index());
        }
        let id = self.component_id(rule.owner);
        let component = &mut self.components[id];
        component.endless |= endless;
        component.questions_grow |= asks_of_new_terms;
        component.volatile |= volatile;
    }

    fn recurs_on_new_term(&self, rule: AnyRule<'_>, part: Part<'_>) -> bool {
        let Part::Goal(Goal::Atom(predicate, arguments)) = part else {
            return false;
        };
        self.together(rule.owner, Callee::Predicate(*predicate)) && builds(arguments)
    }

    /// Says that a predicate without rules here stands for a view, defined elsewhere, whose recursion may never end.
    pub(crate) fn assume_endless(&mut self, predicate: PredicateId) {
        let id = self.component_id(Callee::Predicate(predicate));
        self.components[id].endless = true;
    }
}

/// Whether a rule can hand on a term that was neither in the facts nor in its call.
fn makes_terms(program: &Program, rule: AnyRule<'_>) -> bool {
    let builds_result = match rule.owner {
        Callee::Predicate(_) => builds(&rule.rule.head),
        Callee::Operation(_) => {
            let mut actions =
                rule.effects.iter().filter(|effect| matches!(effect.kind, EffectKind::Perform(_)));
            actions.any(|action| builds(&action.arguments))
        }
        // A call of a function does not wait for an equal one that is under way, so even `f(X) := f(X)` never ends.
        Callee::Function(_) => true,
    };
    builds_result || rule.work().any(|part| part.any(|inner| inner.invents(program)))
}
