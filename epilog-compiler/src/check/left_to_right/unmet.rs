//! Follows a rule from left to right, and notes each variable that is needed before it is bound.

use epilog_term::with_stack;

use crate::analysis::modes::{Modes, Need, Stage, VariableSet};
use crate::check::draft::Draft;
use crate::ir::Program;
use crate::ir::walk::Part;
use crate::sources::Span;

/// A need that the subgoals before it do not meet.
#[derive(Clone, Copy)]
pub struct Unmet {
    pub need: Need,
    /// The part of the rule that has the need.
    pub span: Span,
}

/// What to assume of a variable that may or may not be bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlook {
    /// Callers supply only what they must, and a disjunction binds only what all its branches do.
    Worst,
    /// Callers supply the whole head, and a disjunction binds what any branch does.
    Best,
}

/// The unmet needs of a rule whose local variables are numbered apart.
pub fn find(program: &Program, draft: &Draft, outlook: Outlook) -> Vec<Unmet> {
    let supplied = match outlook {
        Outlook::Worst => draft.as_rule().supplied(program),
        Outlook::Best => Part::Terms(&draft.rule.head).variables(),
    };
    let modes = Modes::new(&program.schema, draft.as_rule());
    let mut reader = LeftToRight { outlook, unmet: Vec::new() };
    reader.conjunction(&draft.stages(&modes), supplied.into_iter().collect());
    reader.unmet
}

struct LeftToRight {
    outlook: Outlook,
    unmet: Vec<Unmet>,
}

impl LeftToRight {
    /// Returns what is bound after the stages.
    fn conjunction(&mut self, stages: &[Stage], mut bound: VariableSet) -> VariableSet {
        for stage in stages {
            with_stack(|| self.stage(stage, &mut bound));
        }
        bound
    }

    fn stage(&mut self, Stage { flow, span }: &Stage, bound: &mut VariableSet) {
        if flow.ready_mode(&|variable| bound.contains(variable)).is_none() {
            let lacking = flow.usual_mode().needs.iter().filter(|need| !bound.contains(need.variable));
            self.unmet.extend(lacking.map(|&need| Unmet { need, span: *span }));
        }
        for scope in &flow.scopes {
            let mut inside = bound.clone();
            inside.extend(scope.items.iter().copied());
            self.conjunction(&scope.stages(*span), inside);
        }
        if let Some((first, others)) = flow.branches.split_first() {
            let mut after = self.conjunction(first, bound.clone());
            for branch in others {
                let after_branch = self.conjunction(branch, bound.clone());
                match self.outlook {
                    Outlook::Worst => after.intersect_with(&after_branch),
                    Outlook::Best => after.union_with(&after_branch),
                }
            }
            *bound = after;
        }
        bound.extend(flow.usual_mode().binds.iter().copied());
    }
}
