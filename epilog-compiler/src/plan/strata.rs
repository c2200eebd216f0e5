//! The strata of a plan: one for each source, and then one for each component of views and functions.

use std::ops::Index;

use epilog_term::shapes::{RelationId, StratumId};
use epilog_term::{IdVec, PredicateId};

use super::data::{Storage, StratumPlan};
use super::relations::RelationCatalog;
use super::{forms, mentions};
use crate::analysis::{Analysis, Component, ComponentId};
use crate::ir::{Callee, FunctionId, Program};

pub(super) struct Strata<'a> {
    /// Each comes after those that it depends on.
    list: IdVec<StratumId, StratumPlan>,
    /// The predicates of each, in ascending order. That of a source has none.
    predicates: IdVec<StratumId, &'a [PredicateId]>,
    of_relations: IdVec<RelationId, Option<StratumId>>,
    /// A component of operations has none.
    of_components: IdVec<ComponentId, Option<StratumId>>,
    analysis: &'a Analysis,
}

impl<'a> Strata<'a> {
    /// The strata as the analysis has them, with nothing spared yet.
    pub fn new(program: &'a Program, relations: &RelationCatalog) -> Self {
        let analysis = &program.analysis;
        let mut strata = Self {
            list: IdVec::new(),
            predicates: IdVec::new(),
            of_relations: vec![None; relations.list().len()].into(),
            of_components: vec![None; analysis.components.len()].into(),
            analysis,
        };
        for &source in relations.list().iter().flat_map(|relation| &relation.sources) {
            let changeable = relations[source].storage == Storage::Stored;
            strata.add(StratumPlan { members: vec![source], changeable, ..StratumPlan::default() }, &[]);
        }
        for (id, component) in analysis.components.iter_enumerated() {
            if component.operations.is_empty() {
                let stratum = strata.describe(program, relations, component);
                strata.of_components[id] = Some(strata.add(stratum, &component.predicates));
            }
        }
        strata
    }

    fn add(&mut self, stratum: StratumPlan, predicates: &'a [PredicateId]) -> StratumId {
        let id = self.list.next_key();
        for &member in &stratum.members {
            self.of_relations[member] = Some(id);
        }
        self.list.push(stratum);
        self.predicates.push(predicates);
        id
    }

    /// The stratum of a component whose inputs have theirs.
    fn describe(&self, program: &Program, relations: &RelationCatalog, component: &Component) -> StratumPlan {
        let members: Vec<_> = component.predicates.iter().map(|&predicate| relations.of(predicate)).collect();
        let sources = members.iter().flat_map(|&member| &relations[member].sources);
        let of_sources = sources.map(|&source| self.of_relation(source));
        let of_inputs = component.inputs.iter().map(|&input| self.of_component(input));
        let inputs = mentions::ascending(of_sources.chain(of_inputs));

        let derived = members.iter().all(|&member| relations[member].storage == Storage::Derived);
        let is_stored = members.iter().any(|&member| relations[member].storage == Storage::Stored);
        // A function needs its whole value at once, as a negation needs every answer.
        let recurs_through_function = component.recursive && !component.functions.is_empty();
        StratumPlan {
            reads: inputs.iter().copied().filter(|&input| self.list[input].is_readable()).collect(),
            spares: Vec::new(),
            derived,
            recursive: component.recursive,
            unstratified: component.unstratified || recurs_through_function,
            endless: component.endless,
            unbounded: component.unbounded,
            volatile: component.volatile,
            only_called: derived && forms::is_only_called(program, component),
            changeable: is_stored || inputs.iter().any(|&input| self.list[input].changeable),
            members,
            inputs,
        }
    }

    /// Every stratum, each after those that it depends on.
    pub fn ids(&self) -> impl Iterator<Item = StratumId> + use<> {
        (0..self.list.len()).map(StratumId::new)
    }

    pub fn predicates(&self, stratum: StratumId) -> &'a [PredicateId] {
        self.predicates[stratum]
    }

    pub fn of_relation(&self, relation: RelationId) -> StratumId {
        self.of_relations[relation].expect("a relation gets its stratum before any that depends on it")
    }

    fn of_component(&self, component: ComponentId) -> StratumId {
        self.of_components[component].expect("a component gets its stratum before any that depends on it")
    }

    pub fn of_predicate(&self, predicate: PredicateId) -> StratumId {
        self.of_component(self.analysis.component_id(Callee::Predicate(predicate)))
    }

    pub fn of_function(&self, function: FunctionId) -> StratumId {
        self.of_component(self.analysis.component_id(Callee::Function(function)))
    }

    pub fn set_spares(&mut self, stratum: StratumId, spares: Vec<StratumId>) {
        self.list[stratum].spares = spares;
    }

    /// The stratum of each relation.
    pub fn of_relations(&self) -> IdVec<RelationId, StratumId> {
        self.of_relations.keys().map(|relation| self.of_relation(relation)).collect()
    }

    pub fn into_list(self) -> IdVec<StratumId, StratumPlan> {
        self.list
    }
}

impl Index<StratumId> for Strata<'_> {
    type Output = StratumPlan;

    fn index(&self, stratum: StratumId) -> &StratumPlan {
        &self.list[stratum]
    }
}
