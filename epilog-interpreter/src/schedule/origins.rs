//! Follows where the value of each variable comes from.

use std::cell::RefCell;

use epilog_compiler::analysis::modes::{Dataflow, Mode, Modes};
use epilog_compiler::ir::{Goal, Subgoal, VariableId};
use epilog_term::{IdVec, with_stack};
use foldhash::HashMap;

/// Where the value of a variable comes from, from the most trusted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Pedigree {
    /// A fact, or a function of facts.
    Data,
    /// The call.
    Caller,
    /// A function of the call. Handing it to a recursive call could ask ever new questions of a finite view.
    Invented,
    Unbound,
}

/// The pedigree of each variable of a rule.
pub(super) type Pedigrees = IdVec<VariableId, Pedigree>;

/// Works out what is known after each subgoal of one rule.
pub(super) struct Origins<'r> {
    pub modes: Modes<'r>,
    /// What each disjunction gives its variables from each start, so that nested ones are not tried over and over.
    disjunctions: RefCell<HashMap<DisjunctionStart, Option<Vec<Pedigree>>>>,
}

/// A disjunction, by its address, and the pedigree of each of its variables.
type DisjunctionStart = (*const Goal, Vec<Pedigree>);

impl<'r> Origins<'r> {
    pub fn new(modes: Modes<'r>) -> Self {
        Self { modes, disjunctions: RefCell::default() }
    }

    pub fn is_ready(&self, goal: &'r Goal, known: &Pedigrees) -> bool {
        self.modes.outputs(goal, &|variable| known[variable] != Pedigree::Unbound).is_some()
    }

    /// Records what a goal binds, if it can run, and says whether it can.
    pub fn run(&self, goal: &'r Goal, known: &mut Pedigrees) -> bool {
        let flow = self.modes.of_goal(goal);
        if let Goal::Or(branches) = goal {
            return with_stack(|| self.run_disjunction(goal, &flow, branches, known));
        }
        let Some(mode) = flow.ready_mode(&|variable| known[variable] != Pedigree::Unbound) else {
            return false;
        };
        let pedigree = pedigree_of_outputs(mode, known);
        for &variable in &mode.binds {
            known[variable] = known[variable].min(pedigree);
        }
        true
    }

    /// Runs all the subgoals that can run in some order, and returns the others.
    pub fn run_all(&self, mut waiting: Vec<&'r Subgoal>, known: &mut Pedigrees) -> Vec<&'r Subgoal> {
        loop {
            let count_before = waiting.len();
            waiting.retain(|subgoal| !self.run(&subgoal.goal, known));
            if waiting.len() == count_before {
                return waiting;
            }
        }
    }

    fn run_disjunction(
        &self,
        goal: &'r Goal,
        flow: &Dataflow,
        branches: &'r [Vec<Subgoal>],
        known: &mut Pedigrees,
    ) -> bool {
        let start =
            (std::ptr::from_ref(goal), flow.variables.iter().map(|&variable| known[variable]).collect());
        let remembered = self.disjunctions.borrow().get(&start).cloned();
        let outcome = remembered.unwrap_or_else(|| {
            let outcome = self.least_trusted(&flow.variables, branches, known);
            self.disjunctions.borrow_mut().insert(start, outcome.clone());
            outcome
        });
        let Some(pedigrees) = outcome else {
            return false;
        };
        for (&variable, pedigree) in flow.variables.iter().zip(pedigrees) {
            known[variable] = pedigree;
        }
        true
    }

    /// For each variable, the least trusted pedigree that any branch leaves it with, if every branch can run.
    fn least_trusted(
        &self,
        variables: &[VariableId],
        branches: &'r [Vec<Subgoal>],
        known: &Pedigrees,
    ) -> Option<Vec<Pedigree>> {
        let mut worst = vec![Pedigree::Data; variables.len()];
        for branch in branches {
            let mut after = known.clone();
            if !self.run_all(branch.iter().collect(), &mut after).is_empty() {
                return None;
            }
            for (worst, &variable) in worst.iter_mut().zip(variables) {
                *worst = after[variable].max(*worst);
            }
        }
        Some(worst)
    }
}

fn pedigree_of_outputs(mode: &Mode, known: &Pedigrees) -> Pedigree {
    match mode.needs.iter().map(|need| known[need.variable]).max() {
        None => Pedigree::Data,
        Some(Pedigree::Caller) if mode.builds => Pedigree::Invented,
        Some(pedigree) => pedigree,
    }
}
