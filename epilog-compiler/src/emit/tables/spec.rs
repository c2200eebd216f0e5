//! The tables of a program's names, relations and strata.

use epilog_term::shapes::RelationId;
use epilog_term::{OperationId, PredicateId, image};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::constants::{AsConstant, RelationHomes, id_slice, slice, spelled_struct};
use crate::ir::Program;
use crate::plan::data::{IndexPlan, Plan, StratumPlan};

pub(super) fn program(program: &Program, plan: &Plan, homes: &RelationHomes) -> TokenStream {
    spelled_struct!(ProgramSpec {
        dialect: program.schema.dialect,
        terms: Literal::byte_string(&image::write_terms(&program.terms)),
        predicates: id_slice(plan.predicates.keys().map(|id| predicate(program, plan, id))),
        operations: id_slice(plan.operations.keys().map(|id| operation(program, plan, id))),
        relations: id_slice(plan.relations.keys().map(|id| relation(plan, homes, id))),
        strata: id_slice(plan.strata.iter().map(stratum)),
        labels: id_slice(program.labels.iter().map(AsConstant::spelled)),
        init: program.game.and_then(|game| game.init),
        loaded: quote!(::std::sync::OnceLock::new()),
    })
}

fn predicate(program: &Program, plan: &Plan, id: PredicateId) -> TokenStream {
    let info = &program.schema.predicates[id];
    let predicate = &plan.predicates[id];
    spelled_struct!(PredicateSpec {
        name: info.name,
        view: info.view,
        columns: info.columns,
        given: info.given,
        relation: predicate.relation,
        stored: predicate.stored,
    })
}

fn operation(program: &Program, plan: &Plan, id: OperationId) -> TokenStream {
    let info = &program.schema.operations[id];
    spelled_struct!(OperationSpec {
        name: info.name,
        arity: info.arity,
        endless: plan.operations[id].endless
    })
}

fn relation(plan: &Plan, homes: &RelationHomes, id: RelationId) -> TokenStream {
    let relation = &plan.relations[id];
    let layout = spelled_struct!(Layout {
        arity: relation.arity,
        key: relation.key_column,
        indexes: slice(plan.indexes[id].iter().map(index)),
    });
    spelled_struct!(RelationSpec {
        home: homes.of(id),
        layout: layout,
        stratum: plan.stratum_of[id],
        facts: Literal::byte_string(&image::write_facts(&relation.facts)),
    })
}

fn index(index: &IndexPlan) -> TokenStream {
    spelled_struct!(IndexSpec { key: index.key, member: index.member })
}

fn stratum(stratum: &StratumPlan) -> TokenStream {
    spelled_struct!(StratumSpec {
        members: stratum.members,
        inputs: stratum.inputs,
        reads: stratum.reads,
        spares: stratum.spares,
        derived: stratum.derived,
        recursive: stratum.recursive,
        unstratified: stratum.unstratified,
        endless: stratum.endless,
        unbounded: stratum.unbounded,
        volatile: stratum.volatile,
    })
}
