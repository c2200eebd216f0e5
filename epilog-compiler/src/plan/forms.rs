//! Which views can be computed whole.

use epilog_term::PredicateId;

use crate::analysis::Component;
use crate::ir::Program;

/// Whether the views of a component have no whole form: their answers depend on who asks, or on when.
pub(super) fn is_only_called(program: &Program, component: &Component) -> bool {
    let relies_on_caller = |&view: &PredicateId| {
        program.predicates[view].ordered || !program.schema.predicates[view].given.is_empty()
    };
    component.volatile || !component.functions.is_empty() || component.predicates.iter().any(relies_on_caller)
}

/// Whether the views of a component have a whole form that is sure to be finite.
pub(super) fn is_readable(program: &Program, component: &Component) -> bool {
    !component.unbounded && !is_only_called(program, component)
}
