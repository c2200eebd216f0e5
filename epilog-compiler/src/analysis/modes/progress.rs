//! How far a conjunction can get, in whatever order.

use epilog_term::with_stack;

use super::dataflow::Stage;
use super::variables::VariableSet;

/// A conjunction of which some stages have run. Binding more never stops a stage from running, so any order gets
/// equally far. Branches keep their own progress, so nested disjunctions are never worked through twice.
pub struct Progress<'s> {
    /// What is bound so far.
    pub bound: VariableSet,
    /// The stages that cannot run yet, in their written order.
    pub waiting: Vec<WaitingStage<'s>>,
    has_started: bool,
}

/// A stage that cannot run yet.
pub struct WaitingStage<'s> {
    /// The stage.
    pub stage: &'s Stage,
    /// If it is a disjunction, how far each branch has got.
    pub branches: Vec<Progress<'s>>,
}

impl<'s> Progress<'s> {
    /// A conjunction of which nothing has run.
    pub fn new(stages: &'s [Stage]) -> Self {
        let waiting = with_stack(|| stages.iter().map(WaitingStage::new).collect());
        Self { bound: VariableSet::default(), waiting, has_started: false }
    }

    /// Runs every stage that can run once these variables are bound too.
    pub fn advance(&mut self, supplied: &VariableSet) {
        if self.has_started && supplied.is_subset(&self.bound) {
            return;
        }
        self.has_started = true;
        self.bound.union_with(supplied);
        loop {
            let count_before = self.waiting.len();
            self.waiting.retain_mut(|waiting| !waiting.try_to_run(&mut self.bound));
            if self.waiting.len() == count_before {
                return;
            }
        }
    }

    /// Whether every stage has run.
    pub fn is_complete(&self) -> bool {
        self.waiting.is_empty()
    }
}

impl<'s> WaitingStage<'s> {
    pub(super) fn new(stage: &'s Stage) -> Self {
        Self { stage, branches: stage.flow.branches.iter().map(|branch| Progress::new(branch)).collect() }
    }

    /// Adds what the stage binds, if it can run, and says whether it could.
    pub(super) fn try_to_run(&mut self, bound: &mut VariableSet) -> bool {
        for branch in &mut self.branches {
            with_stack(|| branch.advance(bound));
        }
        let Some(mode) = self.stage.flow.ready_mode(&|variable| bound.contains(variable)) else {
            return false;
        };
        if !self.branches.iter().all(Progress::is_complete) {
            return false;
        }
        bound.extend(mode.binds.iter().copied());
        if let Some((first, others)) = self.branches.split_first() {
            let mut common = first.bound.clone();
            for other in others {
                common.intersect_with(&other.bound);
            }
            bound.union_with(&common);
        }
        true
    }
}
