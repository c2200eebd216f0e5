//! How soon a subgoal should run, judged by what is bound and without knowing any sizes.

use epilog_term::PredicateId;

use super::block::{OpenBlock, PendingGoal, PendingKind};
use super::context::RuleContext;
use super::lookup::AtomLookup;
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, VariableId};

/// The expense of a call, which runs rules where a read only looks into a relation.
const CALL: usize = 1;
/// The further expense of a call that goes through a table: once for a recursive view, and once more if the rule
/// itself must wait on it.
const RECURSION: usize = 1;
/// The expense of a disjunction, which fills a table as a recursive call does.
const DISJUNCTION: usize = CALL + RECURSION;

/// The kinds of subgoal, in the order in which they should run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// A comparison or a lookup.
    Test,
    /// Any other that binds nothing.
    Check,
    /// It has one solution at most.
    Evaluation,
    /// A loop under the values of variables.
    Join,
    /// A loop under constants.
    Selection,
    /// A loop over all of a relation.
    Scan,
    /// A set that can go into the head as it is, once all else is known.
    Tail,
    /// A recursive call with a key built from the caller's, or a disjunction that binds a variable only at times.
    LastResort,
}

/// The least goes first. Each field only breaks the ties of those above it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GoalPriority {
    pub rank: Rank,
    /// Whether it lists answers of a view that may have endlessly many.
    may_never_end: bool,
    expense: usize,
    /// For a join, how many variables it binds. The fewer, the fewer solutions it is likely to have.
    width: usize,
    /// With the head's key bound outermost, the members of each group arrive in a run.
    leaves_head_key_open: bool,
    /// Its place among the pending subgoals, so that equals run as they are written.
    pub place: usize,
}

/// A pending subgoal that can run.
pub(super) struct ReadyGoal {
    pub place: usize,
    /// The variables that are sure to be bound after it.
    pub outputs: Vec<VariableId>,
}

pub(super) fn priority<'a>(
    context: &RuleContext<'a>,
    block: &OpenBlock<'a>,
    ready: &ReadyGoal,
) -> GoalPriority {
    let goal = &block.pending[ready.place];
    let open = block.scope.open(&goal.variables);
    let ranking = GoalRanking { context, block, goal, ready, open };
    let rank = ranking.rank();
    GoalPriority {
        rank,
        may_never_end: ranking.may_never_end(),
        expense: ranking.expense(),
        width: if rank == Rank::Join { ranking.open.len() } else { 0 },
        leaves_head_key_open: !ranking.binds_head_key(),
        place: ready.place,
    }
}

/// One subgoal under judgement.
struct GoalRanking<'a, 'b> {
    context: &'b RuleContext<'a>,
    block: &'b OpenBlock<'a>,
    goal: &'b PendingGoal<'a>,
    ready: &'b ReadyGoal,
    /// Those of its variables that are not bound.
    open: Vec<VariableId>,
}

impl GoalRanking<'_, '_> {
    fn rank(&self) -> Rank {
        let goal = match self.goal.kind {
            PendingKind::Goal(goal) => goal,
            PendingKind::InSet(_) if self.open.is_empty() => return Rank::Test,
            PendingKind::InSet(ref rest) if self.is_tail(rest.pattern) => return Rank::Tail,
            PendingKind::InSet(_) => return Rank::Join,
        };
        match goal {
            Goal::Same(..) | Goal::Distinct(..) | Goal::Test(..) => Rank::Test,
            Goal::Not(_) => Rank::Check,
            Goal::Evaluate(..) => Rank::Evaluation,
            Goal::Member(..) if self.open.is_empty() => Rank::Check,
            Goal::Member(..) => Rank::Join,
            Goal::Atom(predicate, arguments) => self.rank_of_atom(*predicate, arguments),
            Goal::Or(_) => self.rank_of_disjunction(goal),
        }
    }

    /// The rank of a call or a disjunction that binds nothing. If the rule must wait on it, it is dearer than a check.
    fn rank_without_outputs(&self) -> Rank {
        if self.goal.recurs { Rank::Join } else { Rank::Check }
    }

    fn rank_of_atom(&self, predicate: PredicateId, arguments: &[Pattern]) -> Rank {
        let scope = &self.block.scope;
        let grows = |(column, argument)| self.context.grows(scope, predicate, column, argument);
        if arguments.iter().enumerate().any(grows) {
            return Rank::LastResort;
        }
        if self.open.is_empty() {
            return if self.context.reads(predicate) { Rank::Test } else { self.rank_without_outputs() };
        }
        if let Some(atom) = AtomLookup::of(self.context, scope, self.goal)
            && let Some(column) = atom.only_open_column()
            && self.is_tail(&arguments[column])
        {
            return Rank::Tail;
        }
        let known: Vec<_> = arguments.iter().filter(|argument| scope.is_ground(argument)).collect();
        if known.is_empty() {
            Rank::Scan
        } else if known.iter().all(|argument| matches!(argument, Pattern::Ground(_))) {
            Rank::Selection
        } else {
            Rank::Join
        }
    }

    fn rank_of_disjunction(&self, disjunction: &Goal) -> Rank {
        if self.open.is_empty() {
            return self.rank_without_outputs();
        }
        let stays_unsure =
            |variable| self.open.contains(&variable) && !self.ready.outputs.contains(&variable);
        let has_known_variable = self.open.len() < self.goal.variables.len();
        if self.context.modes.shared(Part::Goal(disjunction)).into_iter().any(stays_unsure) {
            Rank::LastResort
        } else if has_known_variable {
            Rank::Join
        } else {
            Rank::Scan
        }
    }

    /// Whether the set of the values of a pattern could go into the head as it is, if the subgoal went last.
    fn is_tail(&self, pattern: &Pattern) -> bool {
        let Some(variable) = self.block.scope.fresh_variable(pattern) else { return false };
        let earlier = &self.block.pending[..self.ready.place];
        let later = &self.block.pending[self.ready.place + 1..];
        self.block.gives_members(pattern)
            && !later.iter().any(|other| other.is_guarded)
            && !earlier.iter().chain(later).any(|other| other.variables.contains(&variable))
    }

    /// The view that the subgoal calls, if it is an atom that does.
    fn called_view(&self) -> Option<PredicateId> {
        match self.goal.kind {
            PendingKind::Goal(&Goal::Atom(predicate, _)) if !self.context.reads(predicate) => Some(predicate),
            _ => None,
        }
    }

    fn may_never_end(&self) -> bool {
        let is_unbounded = |view| self.context.catalog.stratum(view).unbounded;
        !self.open.is_empty() && self.called_view().is_some_and(is_unbounded)
    }

    /// How much each run of the subgoal costs, against that of a read.
    fn expense(&self) -> usize {
        let own = match self.called_view() {
            Some(view) if self.context.catalog.stratum(view).recursive => CALL + RECURSION,
            Some(_) => CALL,
            None if matches!(self.goal.kind, PendingKind::Goal(Goal::Or(_))) => DISJUNCTION,
            None => 0,
        };
        if self.goal.recurs { own + RECURSION } else { own }
    }

    fn binds_head_key(&self) -> bool {
        let Some(key) = self.block.destination.head_key() else { return false };
        Part::term(key).variables().iter().any(|variable| self.open.contains(variable))
    }
}
