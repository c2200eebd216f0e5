//! A plan as plain data: all that `emit` and `show` read. Nothing here decides anything.

mod steps;
mod tables;

use epilog_term::shapes::{CallId, IndexId, RelationId, StratumId};
use epilog_term::{IdVec, OperationId, PredicateId, RuleId, Terms, with_stack};

pub(crate) use self::steps::*;
pub(crate) use self::tables::*;
use crate::game::GamePlan;

/// How a program runs. It displays as text for people.
pub struct Plan {
    pub(crate) predicates: IdVec<PredicateId, PredicatePlan>,
    pub(crate) operations: IdVec<OperationId, OperationPlan>,
    /// One for each predicate, in order, and then those that the planner adds.
    pub(crate) relations: IdVec<RelationId, RelationPlan>,
    /// The indexes of each relation.
    pub(crate) indexes: IdVec<RelationId, IdVec<IndexId, IndexPlan>>,
    /// The stratum of each relation.
    pub(crate) stratum_of: IdVec<RelationId, StratumId>,
    /// Each comes after those that it depends on.
    pub(crate) strata: IdVec<StratumId, StratumPlan>,
    /// The whole form of each stratum.
    pub(crate) whole_forms: IdVec<StratumId, WholeForm>,
    pub(crate) calls: IdVec<CallId, CallPlan>,
    pub(crate) routines: IdVec<RoutineId, RuleRoutine>,
    pub(crate) game: Option<GamePlan>,
    pub(super) terms: Terms,
    pub(super) labels: IdVec<RuleId, String>,
}

impl Drop for Plan {
    /// Steps nest as deeply as the brackets of a rule, and dropping them is a recursion. The parser's limit keeps
    /// all of it within the room of one level.
    fn drop(&mut self) {
        let routines = std::mem::take(&mut self.routines);
        with_stack(|| drop(routines));
    }
}
