//! The calls of a plan: one for each function, and one for each binding pattern under which a view is asked.

use std::ops::Index;

use epilog_term::shapes::{CallId, CallKind};
use epilog_term::{IdVec, PredicateId};

use super::catalog::Catalog;
use super::data::{CallPlan, RoutineId};
use crate::ir::FunctionId;

/// How many binding patterns one view may have, since each compiles all its rules again. A further one filters the
/// answers of a freer one.
const MOST_PATTERNS: usize = 12;
/// The same for a view that may have endlessly many tuples, where a freer call may never return.
const MOST_PATTERNS_IF_UNBOUNDED: usize = 40;

/// Whose rules a call runs.
#[derive(Clone, Copy)]
pub(super) enum CallTarget {
    View(PredicateId),
    Function(FunctionId),
}

pub(super) struct CallCatalog {
    list: IdVec<CallId, CallPlan>,
    targets: IdVec<CallId, CallTarget>,
    of_views: IdVec<PredicateId, Vec<CallId>>,
    of_functions: IdVec<FunctionId, CallId>,
}

impl CallCatalog {
    /// The calls of the functions, without their routines.
    pub fn new(catalog: &Catalog<'_>) -> Self {
        let mut calls = Self {
            list: IdVec::new(),
            targets: IdVec::new(),
            of_views: vec![Vec::new(); catalog.program.predicates.len()].into(),
            of_functions: IdVec::new(),
        };
        for (id, function) in catalog.program.functions.iter_enumerated() {
            let plan = CallPlan {
                kind: CallKind::Function,
                name: function.name.clone(),
                stratum: catalog.strata.of_function(id),
                bound: (0..function.arity).collect(),
                // The value is as if in one more column.
                free: vec![function.arity],
                facts: Vec::new(),
                routines: Vec::new(),
            };
            let call = calls.add(CallTarget::Function(id), plan);
            calls.of_functions.push(call);
        }
        calls
    }

    fn add(&mut self, target: CallTarget, plan: CallPlan) -> CallId {
        self.targets.push(target);
        self.list.push_and_get_key(plan)
    }

    pub fn for_function(&self, function: FunctionId) -> CallId {
        self.of_functions[function]
    }

    /// The call to use for a view with these columns known, which is added if it is new. It may bind fewer.
    pub fn for_view(&mut self, catalog: &Catalog<'_>, view: PredicateId, known: Vec<usize>) -> CallId {
        assert!(catalog.is_derived(view), "only a relation with rules or sources is called");
        assert!(known.is_sorted(), "the columns of a key are in ascending order");
        // An ordered view has one call, whose key has every argument, bound or not.
        let bound =
            if catalog.is_ordered(view) { (0..catalog.relation(view).arity).collect() } else { known };
        let most = if catalog.stratum(view).unbounded { MOST_PATTERNS_IF_UNBOUNDED } else { MOST_PATTERNS };
        if let Some(nearest) = self.nearest(view, &bound)
            && (self.list[nearest].bound == bound || self.of_views[view].len() >= most)
        {
            return nearest;
        }
        let call = self.add(CallTarget::View(view), view_call(catalog, view, bound));
        self.of_views[view].push(call);
        call
    }

    /// Of the calls of a view that bind none but these columns, one that binds the most.
    fn nearest(&self, view: PredicateId, known: &[usize]) -> Option<CallId> {
        let is_usable = |&call: &CallId| self.list[call].bound.iter().all(|column| known.contains(column));
        let usable = self.of_views[view].iter().copied().filter(is_usable);
        usable.max_by_key(|&call| self.list[call].bound.len())
    }

    pub fn of_view(&self, view: PredicateId) -> &[CallId] {
        &self.of_views[view]
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn target(&self, call: CallId) -> CallTarget {
        self.targets[call]
    }

    pub fn add_routine(&mut self, call: CallId, routine: RoutineId) {
        self.list[call].routines.push(routine);
    }

    pub fn into_list(self) -> IdVec<CallId, CallPlan> {
        self.list
    }
}

impl Index<CallId> for CallCatalog {
    type Output = CallPlan;

    fn index(&self, call: CallId) -> &CallPlan {
        &self.list[call]
    }
}

/// A call of a view, without its routines.
fn view_call(catalog: &Catalog<'_>, view: PredicateId, bound: Vec<usize>) -> CallPlan {
    let relation = catalog.relation(view);
    let is_ordered = catalog.is_ordered(view);
    CallPlan {
        kind: if is_ordered { CallKind::Ordered } else { CallKind::View(catalog.relations.of(view)) },
        name: relation.name.clone(),
        stratum: catalog.strata.of_predicate(view),
        free: (0..relation.arity).filter(|column| is_ordered || !bound.contains(column)).collect(),
        bound,
        facts: relation.sources.clone(),
        routines: Vec::new(),
    }
}
