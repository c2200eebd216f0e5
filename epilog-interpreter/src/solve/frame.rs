//! The work in hand for one call: the tables that it opened, and the rules that wait on them.

use std::collections::VecDeque;
use std::rc::Rc;

use epilog_compiler::ir::{Goal, Pattern, Subgoal};
use epilog_term::IdVec;
use foldhash::HashSet;
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::tables::{CallTableId, WaiterId};
use crate::tuples::Tuple;

#[derive(Default)]
pub(super) struct Frame<'a> {
    /// The tables that it opened, beginning with [`Frame::root`].
    pub tables: SmallVec<[CallTableId; 2]>,
    pub queue: VecDeque<FrameTask>,
    pub waiters: IdVec<WaiterId, Waiter<'a>>,
    /// The tail calls whose answers go straight to the root, if the frame follows them.
    pub tail_calls: Option<HashSet<Tuple>>,
    /// What it will give back to the memory limit when it ends.
    pub bytes: usize,
}

impl Frame<'_> {
    /// The table for the call that it must finish.
    pub fn root(&self) -> CallTableId {
        self.tables[0]
    }

    /// Queues a waiting rule, unless it is queued.
    pub fn wake(&mut self, waiter: WaiterId) {
        if !std::mem::replace(&mut self.waiters[waiter].is_queued, true) {
            self.queue.push_back(FrameTask::Resume(waiter));
        }
    }
}

pub(super) enum FrameTask {
    /// Run the facts and rules for a call, and put the answers in a table.
    Start(CallTableId, Tuple),
    /// Hand a waiting rule the answers that it has not seen.
    Resume(WaiterId),
}

/// A rule that has got as far as a recursive call.
#[derive(Clone)]
pub(super) struct Suspension<'a> {
    pub bindings: Bindings<'a>,
    /// The arguments of that call.
    pub arguments: &'a [Pattern],
    pub rest: Continuation<'a>,
    /// The table for the rule's own answers.
    pub owner: CallTableId,
}

/// A [`Suspension`] that waits for the answers in a table.
pub(super) struct Waiter<'a> {
    pub suspension: Suspension<'a>,
    pub callee: CallTableId,
    /// How many of the answers it has had.
    pub seen: usize,
    pub is_queued: bool,
}

/// The subgoals still to run: those of the innermost conjunction, and then those after each enclosing disjunction.
#[derive(Clone)]
pub(super) struct Continuation<'a> {
    pub subgoals: &'a [Subgoal],
    /// It is never empty.
    pub then: Option<Rc<Continuation<'a>>>,
}

impl<'a> Continuation<'a> {
    pub fn new(subgoals: &'a [Subgoal]) -> Self {
        Self { subgoals, then: None }
    }

    pub fn is_empty(&self) -> bool {
        self.subgoals.is_empty() && self.then.is_none()
    }

    /// The next goal, and what comes after it.
    pub fn split(&self) -> Option<(&'a Goal, Self)> {
        match self.subgoals.split_first() {
            Some((first, subgoals)) => Some((&first.goal, Self { subgoals, then: self.then.clone() })),
            None => self.then.as_ref()?.split(),
        }
    }
}
