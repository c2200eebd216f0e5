//! One reader at work on a dataset.

use epilog_term::shapes::RelationId;

use super::caches::Caches;
use super::facts::FactBase;
use super::halt::Halt;
use super::rule::Cx;
use super::scratch::WorkMeter;
use super::strategy::ForcedStrategy;
use crate::relation::Relation;

/// Recursive calls get this much work before the whole stratum is first tried, and more for each stored fact.
const PATIENCE: usize = 1 << 16;
const PATIENCE_FOR_A_FACT: usize = 24;

/// Shared access to the facts, with exclusive access to one reader's caches. It is all that a query needs, from the
/// top down or from the bottom up.
pub(crate) struct ReadAccess<'a> {
    pub(crate) facts: &'a FactBase,
    pub(crate) caches: &'a mut Caches,
    /// The count of work at which whole rules give up with [`Halt::Spent`].
    pub(crate) allowance: usize,
    /// Whether the facts are likely to change while the views that are computed are still kept.
    pub(crate) expects_changes: bool,
}

impl<'a> ReadAccess<'a> {
    #[inline]
    pub(crate) fn new(facts: &'a FactBase, caches: &'a mut Caches) -> Self {
        Self { facts, caches, allowance: usize::MAX, expects_changes: false }
    }

    /// Starts a query or an action, with a new time and new limits.
    #[inline]
    pub(crate) fn begin_query(&mut self) {
        self.caches.world.begin();
        for &stratum in &self.facts.loaded.volatile {
            self.caches.invalidate(self.facts, stratum);
        }
        let strategy = self.facts.strategy();
        let workspace = &mut self.caches.workspace;
        workspace.meter = WorkMeter::default();
        workspace.only_calls = strategy == ForcedStrategy::Calls;
        workspace.patience = match strategy {
            ForcedStrategy::Impatient => 8,
            ForcedStrategy::Calls => usize::MAX,
            _ => PATIENCE + PATIENCE_FOR_A_FACT * self.facts.len(),
        };
    }

    /// Tries the query from the top down, with the whole views that there are.
    #[inline]
    pub(crate) fn attempt<T>(
        &mut self,
        query: impl FnOnce(&mut Cx<'_>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.caches.workspace.recent.start(self.caches.program.calls.len());
        let result = query(&mut self.cx());
        self.caches.workspace.recent.suspend();
        result
    }

    /// The context for running rules on this thread.
    #[inline]
    pub(crate) fn cx(&mut self) -> Cx<'_> {
        let Caches { program, world, views, workspace, .. } = self.caches;
        Cx { program, facts: self.facts, views, world, workspace }
    }

    #[inline]
    pub(crate) fn relation(&self, relation: RelationId) -> &Relation {
        self.caches.views.relation(self.facts, relation)
    }

    /// The work of the query so far.
    #[inline]
    pub(crate) fn work(&self) -> usize {
        self.caches.workspace.meter.work
    }
}
