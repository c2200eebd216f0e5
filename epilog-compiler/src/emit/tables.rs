//! The tables in which a program describes itself to the runtime.

use epilog_term::shapes::{CallKind, Closure, RelationId};
use epilog_term::{IdVec, OperationId, PredicateId, image};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{interface, number, routine};
use crate::ir::Program;
use crate::plan::data::{
    CallPlan, IndexPlan, PieceId, Plan, RoutineId, Storage, StratumPlan, UsedIndex, VariantPlan, WholeForm,
    WholeRulePlan,
};

/// The runtime's number for each relation of a plan. Those that never change come last.
pub(super) struct Places {
    /// The relations in the runtime's order.
    order: Vec<RelationId>,
    places: IdVec<RelationId, usize>,
}

impl Places {
    pub fn new(plan: &Plan) -> Self {
        let mut order: Vec<_> = plan.relations.keys().collect();
        order.sort_by_key(|&relation| plan.relations[relation].storage == Storage::Fixed);
        let mut places = IdVec::from(vec![0; order.len()]);
        order.iter().enumerate().for_each(|(place, &relation)| places[relation] = place);
        Self { order, places }
    }

    pub fn of(&self, relation: RelationId) -> Literal {
        number(self.places[relation])
    }

    fn list(&self, relations: &[RelationId]) -> TokenStream {
        let places = relations.iter().map(|&relation| self.of(relation));
        quote!(&[#(#places),*])
    }

    fn option(&self, relation: Option<RelationId>) -> TokenStream {
        option(relation.map(|relation| self.places[relation]))
    }
}

fn list(numbers: &[impl Copy + Into<usize>]) -> TokenStream {
    let numbers = numbers.iter().map(|&id| number(id.into()));
    quote!(&[#(#numbers),*])
}

fn option(value: Option<usize>) -> TokenStream {
    value.map(number).map_or(quote!(None), |value| quote!(Some(#value)))
}

pub(super) fn emit(program: &Program, plan: &Plan, places: &Places) -> TokenStream {
    let tables = Tables { program, plan, places };
    let predicates = plan.predicates.keys().map(|predicate| tables.predicate(predicate));
    let operations = plan.operations.keys().map(|operation| tables.operation(operation));
    let relations = places.order.iter().map(|&relation| tables.relation(relation));
    let changing =
        number(plan.relations.iter().filter(|relation| relation.storage != Storage::Fixed).count());
    let strata =
        plan.strata.iter().zip(&plan.whole_forms).map(|(stratum, whole)| tables.stratum(stratum, whole));
    let calls = plan.calls.iter().map(|call| tables.call(call));
    let (dialect, terms) =
        (interface::dialect(program), Literal::byte_string(&image::write_terms(&program.terms)));
    let (labels, init) =
        (&program.labels.raw, option(program.game.and_then(|game| game.init).map(usize::from)));
    quote! {
        pub static PROGRAM: Compiled = Compiled {
            dialect: super::rt::#dialect,
            terms: #terms,
            predicates: &[#(#predicates),*],
            operations: &[#(#operations),*],
            relations: &[#(#relations),*],
            changing: #changing,
            strata: &[#(#strata),*],
            calls: &[#(#calls),*],
            labels: &[#(#labels),*],
            init: #init,
            shared: ::std::sync::OnceLock::new(),
        };
    }
}

struct Tables<'a> {
    program: &'a Program,
    plan: &'a Plan,
    places: &'a Places,
}

impl Tables<'_> {
    fn predicate(&self, predicate: PredicateId) -> TokenStream {
        let info = &self.program.schema.predicates[predicate];
        let plan = &self.plan.predicates[predicate];
        let stored = self.places.option(plan.stored);
        let (name, view, columns, given) = (&info.name, info.view, &info.columns, list(&info.given));
        let (relation, calls) = (self.places.of(plan.relation), list(&plan.calls));
        quote!(PredicateSpec {
            name: #name, view: #view, columns: &[#(#columns),*], given: #given, relation: #relation, stored: #stored,
            calls: #calls
        })
    }

    fn rules(&self, routines: &[RoutineId]) -> TokenStream {
        let rules = routines.iter().map(|&place| {
            let (rule, name) = (
                number(self.plan.routines[place].rule.index()),
                routine::function_name(place, PieceId::FIRST),
            );
            quote!((#rule, #name))
        });
        quote!(&[#(#rules),*])
    }

    fn operation(&self, place: OperationId) -> TokenStream {
        let operation = &self.plan.operations[place];
        let (name, endless, rules) = (&operation.name, operation.endless, self.rules(&operation.routines));
        let arity = number(self.program.schema.operations[place].arity);
        quote!(OperationSpec { name: #name, arity: #arity, endless: #endless, rules: #rules })
    }

    fn relation(&self, place: RelationId) -> TokenStream {
        let relation = &self.plan.relations[place];
        let indexes = self.plan.indexes[place].iter().map(|IndexPlan { key, member }| {
            let (key, member) = (list(key), option(*member));
            quote!(IndexSpec { key: #key, member: #member })
        });
        let (arity, key, stratum) = (
            number(relation.arity),
            number(relation.key_column),
            number(self.plan.stratum_of[place].index()),
        );
        let facts = Literal::byte_string(&image::write_facts(&relation.facts));
        quote!(RelationSpec {
            layout: Layout { arity: #arity, key: #key, indexes: &[#(#indexes),*] }, stratum: #stratum, facts: #facts
        })
    }

    fn stratum(&self, stratum: &StratumPlan, whole: &WholeForm) -> TokenStream {
        let StratumPlan { derived, recursive, unstratified, endless, unbounded, volatile, .. } = stratum;
        let [inputs, reads, spares] =
            [&stratum.inputs, &stratum.reads, &stratum.spares].map(|numbers| list(numbers));
        let checks = list(&whole.checks);
        let (members, rules) =
            (self.places.list(&stratum.members), whole.rules.iter().map(|rule| self.rule(rule)));
        let closure = whole.closure.map_or(quote!(None), |Closure { rule, link, inverse }| {
            let (rule, link) = (number(rule), self.places.of(link));
            quote!(Some(Closure { rule: #rule, link: RelationId(#link), inverse: #inverse }))
        });
        quote!(Stratum {
            members: #members, inputs: #inputs, reads: #reads, spares: #spares, rules: &[#(#rules),*], checks: #checks,
            derived: #derived, recursive: #recursive, unstratified: #unstratified, endless: #endless,
            unbounded: #unbounded, volatile: #volatile, closure: #closure
        })
    }

    fn rule(&self, rule: &WholeRulePlan) -> TokenStream {
        let WholeRulePlan { distinct, parallel, .. } = rule;
        let (label, head) =
            (number(rule.rule.map_or(self.program.labels.len(), usize::from)), self.places.of(rule.head));
        let variants = rule.variants.iter().map(|variant| self.variant(variant));
        quote!(WholeRule {
            number: #label, head: #head, distinct: #distinct, parallel: #parallel, variants: &[#(#variants),*]
        })
    }

    fn variant(&self, variant: &VariantPlan) -> TokenStream {
        let (seed, inner, cost) = (self.places.option(variant.seed), variant.inner, number(variant.cost));
        let indexes = variant.indexes.iter().map(|&UsedIndex { relation, index }| {
            let (relation, index) = (self.places.of(relation), number(index.index()));
            quote!((#relation, #index))
        });
        let run = variant
            .routine
            .map(|place| routine::function_name(place, PieceId::FIRST))
            .map_or(quote!(copy), |name| quote!(#name));
        quote!(Variant { seed: #seed, inner: #inner, cost: #cost, indexes: &[#(#indexes),*], run: #run })
    }

    fn call(&self, call: &CallPlan) -> TokenStream {
        let kind = match call.kind {
            CallKind::View(relation) => {
                let relation = self.places.of(relation);
                quote!(View(RelationId(#relation)))
            }
            CallKind::Ordered => quote!(Ordered),
            CallKind::Function => quote!(Function),
        };
        let (name, stratum, bound, free) =
            (&call.name, number(call.stratum.index()), list(&call.bound), list(&call.free));
        let (facts, rules) = (self.places.list(&call.facts), self.rules(&call.routines));
        quote!(Call {
            kind: CallKind::#kind, name: #name, stratum: #stratum, bound: #bound, free: #free, facts: #facts,
            rules: #rules
        })
    }
}
