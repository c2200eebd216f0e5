//! The tables in which a program describes itself to the runtime.

use epilog_term::image;
use epilog_term::shapes::{CallKind, Closure};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{interface, number, routine};
use crate::ir::Program;
use crate::plan::Plan;
use crate::plan::tables::{Call, Index, Storage, Stratum, Variant, Whole, WholeRule};

/// The runtime's number for each relation of a plan. Those that never change come last.
pub(super) struct Places {
    /// The relations in the runtime's order.
    order: Vec<usize>,
    places: Vec<usize>,
}

impl Places {
    pub fn new(plan: &Plan) -> Self {
        let mut order: Vec<_> = (0..plan.relations.len()).collect();
        order.sort_by_key(|&relation| plan.relations[relation].storage == Storage::Fixed);
        let mut places = order.clone();
        order.iter().enumerate().for_each(|(place, &relation)| places[relation] = place);
        Self { order, places }
    }

    pub fn of(&self, relation: usize) -> Literal {
        number(self.places[relation])
    }

    fn list(&self, relations: &[usize]) -> TokenStream {
        let places = relations.iter().map(|&relation| self.of(relation));
        quote!(&[#(#places),*])
    }

    fn option(&self, relation: Option<usize>) -> TokenStream {
        option(relation.map(|relation| self.places[relation]))
    }
}

fn list(numbers: &[usize]) -> TokenStream {
    let numbers = numbers.iter().copied().map(number);
    quote!(&[#(#numbers),*])
}

fn option(value: Option<usize>) -> TokenStream {
    value.map(number).map_or(quote!(None), |value| quote!(Some(#value)))
}

pub(super) fn emit(program: &Program, plan: &Plan, places: &Places) -> TokenStream {
    let tables = Tables { program, plan, places };
    let mut strata_of = vec![0; plan.relations.len()];
    for (place, (stratum, _)) in plan.strata.iter().enumerate() {
        stratum.members.iter().for_each(|&member| strata_of[member] = place);
    }
    let predicates = (0..program.predicates.len()).map(|predicate| tables.predicate(predicate));
    let operations = (0..plan.operations.len()).map(|operation| tables.operation(operation));
    let relations = places.order.iter().map(|&relation| tables.relation(relation, strata_of[relation]));
    let changing =
        number(plan.relations.iter().filter(|relation| relation.storage != Storage::Fixed).count());
    let strata = plan.strata.iter().map(|(stratum, whole)| tables.stratum(stratum, whole));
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
    fn predicate(&self, predicate: usize) -> TokenStream {
        let (info, relations) =
            (&self.program.schema.predicates[epilog_term::PredicateId::new(predicate)], &self.plan.relations);
        let mut holders = relations[predicate].sources.iter().copied().chain([predicate]);
        let stored = self.places.option(holders.find(|&holder| relations[holder].storage == Storage::Stored));
        let (name, view, columns, given) = (&info.name, info.view, &info.columns, list(&info.given));
        let (relation, calls) = (self.places.of(predicate), list(&self.plan.entries[predicate]));
        quote!(PredicateSpec {
            name: #name, view: #view, columns: &[#(#columns),*], given: #given, relation: #relation, stored: #stored,
            calls: #calls
        })
    }

    fn rules(&self, routines: &[usize]) -> TokenStream {
        let rules = routines.iter().map(|&place| {
            let (rule, name) = (number(self.plan.routines[place].rule), routine::name(place, 0));
            quote!((#rule, #name))
        });
        quote!(&[#(#rules),*])
    }

    fn operation(&self, place: usize) -> TokenStream {
        let operation = &self.plan.operations[place];
        let (name, endless, rules) = (&operation.name, operation.endless, self.rules(&operation.routines));
        let arity = number(self.program.schema.operations[epilog_term::OperationId::new(place)].arity);
        quote!(OperationSpec { name: #name, arity: #arity, endless: #endless, rules: #rules })
    }

    fn relation(&self, place: usize, stratum: usize) -> TokenStream {
        let relation = &self.plan.relations[place];
        let indexes = self.plan.indexes[place].iter().map(|Index { key, member }| {
            let (key, member) = (list(key), option(*member));
            quote!(IndexSpec { key: #key, member: #member })
        });
        let (arity, key, stratum) = (number(relation.arity), number(relation.key), number(stratum));
        let facts = Literal::byte_string(&image::write_facts(&relation.facts));
        quote!(RelationSpec {
            layout: Layout { arity: #arity, key: #key, indexes: &[#(#indexes),*] }, stratum: #stratum, facts: #facts
        })
    }

    fn stratum(&self, stratum: &Stratum, whole: &Whole) -> TokenStream {
        let Stratum { derived, recursive, unstratified, endless, unbounded, volatile, .. } = stratum;
        let [inputs, reads, spares, checks] =
            [&stratum.inputs, &stratum.reads, &stratum.spares, &whole.checks].map(|numbers| list(numbers));
        let (members, rules) =
            (self.places.list(&stratum.members), whole.rules.iter().map(|rule| self.rule(rule)));
        let closure = whole.closure.map_or(quote!(None), |Closure { rule, link, inverse }| {
            let (rule, link) = (number(rule), self.places.of(link));
            quote!(Some(Closure { rule: #rule, link: #link, inverse: #inverse }))
        });
        quote!(Stratum {
            members: #members, inputs: #inputs, reads: #reads, spares: #spares, rules: &[#(#rules),*], checks: #checks,
            derived: #derived, recursive: #recursive, unstratified: #unstratified, endless: #endless,
            unbounded: #unbounded, volatile: #volatile, closure: #closure
        })
    }

    fn rule(&self, rule: &WholeRule) -> TokenStream {
        let WholeRule { distinct, parallel, .. } = rule;
        let (label, head) =
            (number(rule.number.unwrap_or(self.program.labels.len())), self.places.of(rule.head));
        let variants = rule.variants.iter().map(|variant| self.variant(variant));
        quote!(WholeRule {
            number: #label, head: #head, distinct: #distinct, parallel: #parallel, variants: &[#(#variants),*]
        })
    }

    fn variant(&self, variant: &Variant) -> TokenStream {
        let (seed, inner, cost) = (self.places.option(variant.seed), variant.inner, number(variant.cost));
        let indexes = variant.indexes.iter().map(|&(relation, index)| {
            let (relation, index) = (self.places.of(relation), number(index));
            quote!((#relation, #index))
        });
        let run =
            variant.routine.map(|place| routine::name(place, 0)).map_or(quote!(copy), |name| quote!(#name));
        quote!(Variant { seed: #seed, inner: #inner, cost: #cost, indexes: &[#(#indexes),*], run: #run })
    }

    fn call(&self, call: &Call) -> TokenStream {
        let sources = || &self.plan.relations[call.target].sources[..];
        let (kind, facts) = match call.kind {
            CallKind::View(relation) => {
                let relation = self.places.of(relation);
                (quote!(View(#relation)), sources())
            }
            CallKind::Ordered => (quote!(Ordered), sources()),
            CallKind::Function => (quote!(Function), &[][..]),
        };
        let (name, stratum, bound, free) =
            (&call.name, number(call.stratum), list(&call.bound), list(&call.free));
        let (facts, rules) = (self.places.list(facts), self.rules(&call.routines));
        quote!(Call {
            kind: CallKind::#kind, name: #name, stratum: #stratum, bound: #bound, free: #free, facts: #facts,
            rules: #rules
        })
    }
}
