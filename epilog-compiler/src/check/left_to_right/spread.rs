//! How far the need for left-to-right order spreads.

use std::collections::HashSet;

use crate::analysis::Analysis;
use crate::check::draft::Draft;
use crate::ir::{Callee, Program};

/// Marks as ordered every view and function that has an ordered rule, is not stratified or depends on an ordered one,
/// and each operation rule whose conditions do.
pub fn spread_order(program: &mut Program, analysis: &Analysis, drafts: &mut [Draft]) {
    let has_rules: HashSet<Callee> = drafts.iter().map(|draft| draft.owner).collect();
    let mut pending: Vec<Callee> =
        drafts.iter().filter(|draft| draft.is_ordered).map(|draft| draft.owner).collect();
    for callee in program.callees() {
        // A query's imports may be ordered from the start.
        if analysis.component(callee).unstratified || is_ordered(program, callee) {
            pending.push(callee);
        }
    }

    let mut seen = HashSet::new();
    while let Some(owner) = pending.pop() {
        if !seen.insert(owner) {
            continue;
        }
        match owner {
            Callee::Predicate(view) => program.predicates[view].ordered = true,
            Callee::Function(function) => program.functions[function].ordered = true,
            // Its rules each record it for themselves, and an action is always ground.
            Callee::Operation(_) => {}
        }
        if is_ordered(program, owner) {
            pending.extend(analysis.callers(owner));
        }
        // An ordered rule may pass on an argument without a value, which a `#[given]` view must then cope with.
        let relies_on_callers =
            |callee: &Callee| has_rules.contains(callee) && has_given_arguments(program, *callee);
        pending.extend(analysis.callees(owner).filter(relies_on_callers));
    }

    for draft in drafts {
        let calls_ordered = draft.places.calls.iter().any(|call| is_ordered(program, call.what));
        draft.is_ordered |= calls_ordered || is_ordered(program, draft.owner);
    }
}

fn is_ordered(program: &Program, callee: Callee) -> bool {
    match callee {
        Callee::Predicate(view) => program.predicates[view].ordered,
        Callee::Function(function) => program.functions[function].ordered,
        Callee::Operation(_) => false,
    }
}

fn has_given_arguments(program: &Program, callee: Callee) -> bool {
    matches!(callee, Callee::Predicate(view) if !program.schema.predicates[view].given.is_empty())
}
