//! The tables that point to a program's generated functions.

use epilog_term::shapes::{CallKind, Closure};
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::constants::{AsConstant, slice, spelled_struct};
use crate::emit::routine::function_name;
use crate::plan::data::{
    CallPlan, OperationPlan, PieceId, Plan, RoutineId, UsedIndex, VariantPlan, WholeForm, WholeRulePlan,
};

/// The function in which a routine starts.
fn entry_point(routine: RoutineId) -> TokenStream {
    function_name(routine, PieceId::FIRST).spelled()
}

pub(super) fn call(plan: &Plan, call: &CallPlan) -> TokenStream {
    let rule = |&id: &RoutineId| {
        spelled_struct!(SolvingRule { rule: plan.routines[id].rule, solve: entry_point(id) })
    };
    spelled_struct!(CallSpec {
        kind: call_kind(call.kind),
        name: call.name,
        stratum: call.stratum,
        bound: call.bound,
        free: call.free,
        facts: call.facts,
        rules: slice(call.routines.iter().map(rule)),
    })
}

fn call_kind(kind: CallKind) -> TokenStream {
    match kind {
        CallKind::View(relation) => {
            let relation = relation.spelled();
            quote!(CallKind::View(#relation))
        }
        CallKind::Ordered => quote!(CallKind::Ordered),
        CallKind::Function => quote!(CallKind::Function),
    }
}

/// The rules of an operation.
pub(super) fn expansion(plan: &Plan, operation: &OperationPlan) -> TokenStream {
    let rule = |&id: &RoutineId| {
        spelled_struct!(ExpandingRule { rule: plan.routines[id].rule, expand: entry_point(id) })
    };
    slice(operation.routines.iter().map(rule))
}

pub(super) fn whole_form(form: &WholeForm) -> TokenStream {
    if form.rules.is_empty() && form.checks.is_empty() {
        return quote!(WholeFormSpec::NONE);
    }
    spelled_struct!(WholeFormSpec {
        rules: slice(form.rules.iter().map(whole_rule)),
        closure: form.closure.map(closure),
        checks: form.checks,
    })
}

fn closure(closure: Closure) -> TokenStream {
    spelled_struct!(Closure { rule: closure.rule, link: closure.link, inverse: closure.inverse })
}

fn whole_rule(rule: &WholeRulePlan) -> TokenStream {
    spelled_struct!(WholeRuleSpec {
        rule: rule.rule,
        head: rule.head,
        distinct: rule.distinct,
        parallel: rule.parallel,
        variants: slice(rule.variants.iter().map(variant)),
    })
}

fn variant(variant: &VariantPlan) -> TokenStream {
    let index_use =
        |used: &UsedIndex| spelled_struct!(IndexUse { relation: used.relation, index: used.index });
    spelled_struct!(VariantSpec {
        seed: variant.seed,
        inner: variant.inner,
        cost: variant.cost,
        indexes: slice(variant.indexes.iter().map(index_use)),
        // The engine has the one function that copies facts.
        run: variant.routine.map_or(quote!(copy), entry_point),
    })
}
