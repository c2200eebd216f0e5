//! What each subgoal of a rule needs and binds.
//!
//! A *mode* is one way for a subgoal to run. `less(X,Y)` needs both variables and binds none; `parent(X,Y)` needs
//! none and binds both; `same(X,Y)` needs either and binds the other. Safety is that some order of the subgoals meets
//! every need, and each engine looks for the cheapest such order.

mod dataflow;
mod progress;
mod survey;
mod variables;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub use dataflow::{Cause, Dataflow, InnerScope, Mode, Need, ScopeKind, Stage};
use epilog_term::Schema;
pub use progress::{Progress, WaitingStage};
use survey::Survey;
pub use variables::VariableSet;

use crate::ir::walk::Part;
use crate::ir::{AnyRule, Expression, Goal, Subgoal, VariableId};
use crate::sources::Span;

/// The modes of the subgoals of one rule, worked out as they are asked for.
///
/// Its local variables must be numbered apart, as they are in every checked rule that is not ordered.
pub struct Modes<'r> {
    survey: Survey<'r>,
    /// What each disjunction binds, for each set of its variables that it has been tried with.
    disjunctions: RefCell<HashMap<DisjunctionTry, Option<Vec<VariableId>>>>,
}

/// A disjunction, by its address, and those of its variables that are bound.
type DisjunctionTry = (*const Goal, Vec<VariableId>);

impl<'r> Modes<'r> {
    /// The modes of a rule whose predicates are in this schema.
    pub fn new(schema: &'r Schema, rule: AnyRule<'r>) -> Self {
        Self { survey: Survey::new(schema, rule), disjunctions: RefCell::default() }
    }

    /// What a goal of the rule needs and binds.
    pub fn of_goal(&self, goal: &'r Goal) -> Rc<Dataflow> {
        self.survey.goal(goal)
    }

    /// The same for each subgoal of a conjunction.
    pub fn of_conjunction(&self, body: &'r [Subgoal]) -> Vec<Stage> {
        self.survey.conjunction(body)
    }

    /// What the value of a definition needs.
    pub fn of_value(&self, value: &'r Expression) -> Rc<Dataflow> {
        self.survey.value(value)
    }

    /// What the arguments of a head or an effect need: all their variables.
    pub fn of_terms(terms: Part<'_>, cause: Cause) -> Rc<Dataflow> {
        Survey::terms(terms, cause)
    }

    /// The variables of a goal that are sure to be bound after it, in ascending order, if it can run now.
    /// A goal that only tests gives none, and any other also gives those of its variables that it matches again.
    pub fn outputs(&self, goal: &'r Goal, is_bound: &dyn Fn(VariableId) -> bool) -> Option<Vec<VariableId>> {
        let flow = self.of_goal(goal);
        if flow.branches.is_empty() {
            return flow.ready_mode(is_bound).map(|mode| mode.binds.clone());
        }
        let bound = flow.variables.iter().copied().filter(|&variable| is_bound(variable)).collect();
        let mut disjunctions = self.disjunctions.borrow_mut();
        let outputs =
            disjunctions.entry((std::ptr::from_ref(goal), bound)).or_insert_with_key(|(_, bound)| {
                let mut bound: VariableSet = bound.iter().copied().collect();
                let stage = Stage { flow, span: Span::default() };
                let can_run = WaitingStage::new(&stage).try_to_run(&mut bound);
                can_run.then(|| bound.iter().collect())
            });
        outputs.clone()
    }

    /// The variables of a part of the rule that also occur outside it, in ascending order.
    pub fn shared(&self, part: Part<'_>) -> Vec<VariableId> {
        self.survey.shared(&[part])
    }

    /// How often a variable occurs in the rule.
    pub fn occurrences(&self, variable: VariableId) -> usize {
        self.survey.occurrences[variable]
    }
}
