//! Plans from the top down: views under binding patterns, functions and operations.

use epilog_term::shapes::CallId;
use epilog_term::{IdVec, OperationId, PredicateId};

use super::calls::{CallCatalog, CallTarget};
use super::catalog::Catalog;
use super::data::{OperationPlan, PredicatePlan};
use super::lower;
use super::parts::PlanParts;
use crate::ir::Callee;

/// Up to this arity, callers from outside get a call for each single column. A wider view is most often a record
/// that is found by its first column, and gets a call only for that.
const WIDEST_WITH_EACH_COLUMN: usize = 4;

/// Adds the *entries*: the calls for callers from outside, who may use any pattern.
pub(super) fn add_entries(catalog: &Catalog<'_>, calls: &mut CallCatalog) {
    for &view in catalog.own_predicates.iter().filter(|&&predicate| catalog.is_derived(predicate)) {
        for known in entry_patterns(catalog, view) {
            calls.for_view(catalog, view, known);
        }
    }
}

/// The known columns of each entry of a view, the most needed first. Each has the given columns.
fn entry_patterns(catalog: &Catalog<'_>, view: PredicateId) -> Vec<Vec<usize>> {
    let arity = catalog.relation(view).arity;
    let is_narrow = arity <= WIDEST_WITH_EACH_COLUMN;
    let given = catalog.given(view);
    let knowing = |is_known: &dyn Fn(usize) -> bool| {
        (0..arity).filter(|&column| given.contains(&column) || is_known(column)).collect()
    };

    let mut patterns = vec![knowing(&|_| true), knowing(&|_| false)];
    let single_columns = if is_narrow { 0..arity } else { 0..1 };
    for single in single_columns {
        patterns.push(knowing(&|column| column == single));
    }
    // A query of an endless view may end only if all that it supplies is used. So such a view also gets a pattern
    // for each run of leading columns and, if it is narrow, for all but any one.
    if catalog.stratum(view).unbounded {
        for open in 0..arity {
            patterns.push(knowing(&|column| column < open));
            if is_narrow {
                patterns.push(knowing(&|column| column != open));
            }
        }
    }
    patterns
}

pub(super) fn plan_operations(
    catalog: &Catalog<'_>,
    parts: &mut PlanParts,
) -> IdVec<OperationId, OperationPlan> {
    let mut operations = IdVec::new();
    for (id, rules) in catalog.program.operations.iter_enumerated() {
        operations.push(OperationPlan {
            name: catalog.program.schema.operations[id].name.clone(),
            endless: catalog.program.analysis.component(Callee::Operation(id)).endless,
            routines: rules.iter().map(|rule| lower::operation_rule(catalog, parts, id, rule)).collect(),
        });
    }
    operations
}

/// Plans the rules of every call, and of those that they turn out to need.
pub(super) fn plan_calls(catalog: &Catalog<'_>, parts: &mut PlanParts) {
    let mut planned = 0;
    while planned < parts.calls.count() {
        plan_call(catalog, parts, CallId::new(planned));
        planned += 1;
    }
}

fn plan_call(catalog: &Catalog<'_>, parts: &mut PlanParts, call: CallId) {
    match parts.calls.target(call) {
        CallTarget::View(view) => {
            for rule in catalog.rules(view) {
                let routine = lower::called_rule(catalog, parts, view, rule, call);
                parts.calls.add_routine(call, routine);
            }
        }
        CallTarget::Function(function) => {
            for definition in &catalog.program.functions[function].definitions {
                let routine = lower::definition(catalog, parts, function, definition);
                parts.calls.add_routine(call, routine);
            }
        }
    }
}

/// Where callers from outside find each predicate. They may use any of its calls, and not just the entries.
pub(super) fn predicates(catalog: &Catalog<'_>, calls: &CallCatalog) -> IdVec<PredicateId, PredicatePlan> {
    let plan = |&predicate: &PredicateId| PredicatePlan {
        relation: catalog.relations.of(predicate),
        stored: catalog.relations.stored(predicate),
        calls: calls.of_view(predicate).to_vec(),
    };
    catalog.own_predicates.iter().map(plan).collect()
}
