//! A *block* is a conjunction on its way to steps: the subgoals that are left, the steps so far, and where its solutions go.

use std::collections::BTreeSet;

use super::scope::BlockScope;
use crate::ir::walk::Part;
use crate::ir::{Effect, Goal, Pattern, VariableId};
use crate::plan::data::{Conclusion, Condition, Expected, LoopStep, PieceId, PlanStep, Register};

epilog_term::ids! {
    /// A meeting of one routine that may still be reached.
    pub(super) struct MeetingId;
}

/// A subgoal that has no steps yet, with what the ordering needs to know of it.
pub(super) struct PendingGoal<'a> {
    pub kind: PendingKind<'a>,
    /// Its variables, less those local to a negation or an aggregate inside it.
    pub variables: Vec<VariableId>,
    /// Whether it must wait for the subgoals written before it, which may guard it against an error.
    pub is_guarded: bool,
    /// Whether it has a recursive call that the rest of the rule would wait on.
    pub recurs: bool,
}

pub(super) enum PendingKind<'a> {
    /// A subgoal as it is written.
    Goal(&'a Goal),
    /// What is left of an atom once its key is known.
    InSet(SetMatch<'a>),
}

/// A pattern that must match a member of a set.
pub(super) struct SetMatch<'a> {
    pub pattern: &'a Pattern,
    pub set: Register,
    /// The variables of the key that gave the set.
    pub key_variables: Vec<VariableId>,
}

impl<'a> PendingGoal<'a> {
    pub fn in_set(pattern: &'a Pattern, set: Register, key_variables: Vec<VariableId>) -> Self {
        Self {
            kind: PendingKind::InSet(SetMatch { pattern, set, key_variables }),
            variables: Part::term(pattern).variables(),
            is_guarded: false,
            recurs: false,
        }
    }

    /// The set that it walks, if that has been found already.
    pub fn set(&self) -> Option<Register> {
        match &self.kind {
            PendingKind::Goal(_) => None,
            PendingKind::InSet(rest) => Some(rest.set),
        }
    }

    /// Whether it is of a kind that can have several solutions.
    pub fn generates(&self) -> bool {
        match self.kind {
            PendingKind::Goal(goal) => matches!(goal, Goal::Atom(..) | Goal::Or(_) | Goal::Member(..)),
            PendingKind::InSet(_) => true,
        }
    }
}

/// What each solution of a conjunction is for.
#[derive(Clone)]
pub(super) enum BlockDestination<'a> {
    /// It answers the call in progress, with these arguments of the head.
    Answer(Vec<&'a Pattern>),
    /// It gives a tuple of a relation that is stored as rows.
    DeriveRow(&'a [Pattern]),
    /// It gives a tuple of a relation that is stored as groups. With one argument there is no key.
    Derive { key: Option<&'a Pattern>, member: &'a Pattern },
    /// It gives a member for a set that several keys of the head will get.
    Gather(&'a Pattern),
    /// It has the effects of an operation rule.
    Effects(&'a [Effect]),
    /// It shows that there is one.
    Found,
    /// It gives an instance of an aggregate's template.
    Instance(&'a Pattern),
    /// It gives the variables of a template, which tell its instances apart without building them.
    Counted(&'a Pattern),
    /// It takes these variables to a meeting, from which a piece goes on. Without a piece, they go into a table.
    Meet { meeting: MeetingId, variables: Vec<VariableId>, piece: Option<PieceId> },
}

impl<'a> BlockDestination<'a> {
    /// The variables that it needs, perhaps with repeats.
    fn variables(&self) -> Vec<VariableId> {
        let of_pattern = |pattern: &Pattern| Part::term(pattern).variables();
        match self {
            Self::Answer(arguments) => arguments.iter().copied().flat_map(of_pattern).collect(),
            Self::DeriveRow(arguments) => Part::Terms(arguments).variables(),
            Self::Derive { key, member } => {
                key.iter().copied().chain([*member]).flat_map(of_pattern).collect()
            }
            Self::Gather(pattern) | Self::Instance(pattern) | Self::Counted(pattern) => of_pattern(pattern),
            Self::Effects(effects) => {
                effects.iter().flat_map(|effect| &effect.arguments).flat_map(of_pattern).collect()
            }
            Self::Found => Vec::new(),
            Self::Meet { variables, .. } => variables.clone(),
        }
    }

    /// Whether it is the head of a whole rule.
    pub fn derives_tuples(&self) -> bool {
        matches!(self, Self::DeriveRow(_) | Self::Derive { .. })
    }

    /// The argument of the head by which derived tuples are grouped.
    pub fn head_key(&self) -> Option<&'a Pattern> {
        match *self {
            Self::Derive { key, .. } => key,
            _ => None,
        }
    }

    /// The argument of the head that gives the members of the groups.
    pub fn head_member(&self) -> Option<&'a Pattern> {
        match *self {
            Self::Derive { member, .. } | Self::Gather(member) => Some(member),
            _ => None,
        }
    }

    /// Whether solutions may come after the piece has returned, so that the block may be cut at a recursive call.
    pub fn can_wait(&self) -> bool {
        matches!(self, Self::Answer(_) | Self::Meet { piece: Some(_), .. })
    }
}

/// A conjunction on its way to steps.
pub(super) struct OpenBlock<'a> {
    pub scope: BlockScope<'a>,
    /// The subgoals that have no steps yet, in the order in which they are written.
    pub pending: Vec<PendingGoal<'a>>,
    pub destination: BlockDestination<'a>,
    pub steps: Vec<PlanStep>,
    is_closed: bool,
}

impl<'a> OpenBlock<'a> {
    pub fn new(
        scope: BlockScope<'a>,
        pending: Vec<PendingGoal<'a>>,
        destination: BlockDestination<'a>,
    ) -> Self {
        Self { scope, pending, destination, steps: Vec::new(), is_closed: false }
    }

    /// A block without subgoals, in which to lower something apart from the steps around it.
    pub fn apart(scope: &BlockScope<'a>) -> Self {
        Self::new(scope.clone(), Vec::new(), BlockDestination::Found)
    }

    /// Moves the pending subgoals at some places, which are in ascending order, to a block of their own.
    pub fn split_off(&mut self, places: &[usize], destination: BlockDestination<'a>) -> Self {
        let mut moved: Vec<_> = places.iter().rev().map(|&place| self.pending.remove(place)).collect();
        moved.reverse();
        Self::new(self.scope.clone(), moved, destination)
    }

    /// Whether the steps are complete.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn push(&mut self, step: PlanStep) {
        assert!(!self.is_closed, "no step follows the one that closes a block");
        self.steps.push(step);
    }

    pub fn push_loop(&mut self, step: LoopStep) {
        self.push(PlanStep::Loop(step));
    }

    pub fn require(&mut self, condition: Condition) {
        self.push(PlanStep::Require { condition, expected: Expected::Holds });
    }

    /// Adds a step that asks whether other steps find something.
    pub fn push_search(&mut self, mut steps: Vec<PlanStep>, expected: Expected) {
        let is_one_test =
            matches!(steps[..], [PlanStep::Require { .. }, PlanStep::Conclude(Conclusion::Found)]);
        if !is_one_test {
            return self.push(PlanStep::Exists { steps, expected });
        }
        let mut test = steps.swap_remove(0);
        if let PlanStep::Require { expected: own, .. } = &mut test {
            *own = if *own == expected { Expected::Holds } else { Expected::Fails };
        }
        self.push(test);
    }

    /// Marks the steps as complete.
    pub fn close(&mut self) {
        assert!(self.pending.is_empty(), "a block is closed only once each of its subgoals has steps");
        self.is_closed = true;
    }

    /// Adds the last step.
    pub fn conclude(&mut self, conclusion: Conclusion) {
        self.push(PlanStep::Conclude(conclusion));
        self.close();
    }

    pub fn loop_count(&self) -> usize {
        self.steps.iter().filter(|step| step.is_loop()).count()
    }

    /// Whether a pending subgoal walks a set that has been found already.
    pub fn holds_set(&self) -> bool {
        self.pending.iter().any(|goal| goal.set().is_some())
    }

    /// The variables that are needed after the last subgoal.
    pub fn needed_at_end(&self) -> BTreeSet<VariableId> {
        let mut needed = BTreeSet::from_iter(self.destination.variables());
        needed.extend(self.scope.postponed_variables());
        needed
    }

    /// The variables that anything from here on needs.
    pub fn live(&self) -> BTreeSet<VariableId> {
        let mut live = self.needed_at_end();
        live.extend(self.pending.iter().flat_map(|goal| &goal.variables));
        live
    }

    /// Whether a pattern is a fresh variable that gives the members of the head, and not its key.
    pub fn gives_members(&self, pattern: &Pattern) -> bool {
        let Some(variable) = self.scope.fresh_variable(pattern) else { return false };
        let is_in_key = |key| Part::term(key).variables().contains(&variable);
        self.destination.head_member() == Some(pattern) && !self.destination.head_key().is_some_and(is_in_key)
    }

    /// Whether nothing is left but to put the values of a pattern into the head.
    pub fn ends_in(&self, pattern: &Pattern) -> bool {
        self.pending.is_empty() && self.gives_members(pattern)
    }
}

/// The rest of a block, which runs as a piece of its own.
#[must_use = "the piece has no steps until its block is lowered"]
pub(super) struct RestOfRule<'a> {
    pub piece: PieceId,
    pub inputs: Vec<Register>,
    pub block: OpenBlock<'a>,
}
