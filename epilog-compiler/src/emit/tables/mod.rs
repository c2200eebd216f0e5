//! The static tables in which a program describes itself to the engine.
//!
//! `spec` and `code` spell the types of the engine's modules of the same names, where each field is documented.

mod code;
mod spec;

use proc_macro2::TokenStream;
use quote::quote;

use super::constants::{AsConstant, RelationHomes, id_slice, spelled_struct};
use crate::ir::Program;
use crate::plan::data::Plan;

pub(super) fn emit(program: &Program, plan: &Plan, homes: &RelationHomes) -> TokenStream {
    let compiled = spelled_struct!(CompiledProgram {
        spec: spec::program(program, plan, homes),
        calls: id_slice(plan.calls.iter().map(|call| code::call(plan, call))),
        entries: id_slice(plan.predicates.iter().map(|predicate| predicate.calls.spelled())),
        whole_forms: id_slice(plan.whole_forms.iter().map(code::whole_form)),
        expansions: id_slice(plan.operations.iter().map(|operation| code::expansion(plan, operation))),
    });
    quote!(pub static PROGRAM: CompiledProgram = #compiled;)
}
