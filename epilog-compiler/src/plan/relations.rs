//! The relations that a program needs.
//!
//! Each predicate has one that holds all its tuples. A view that has facts as well as other tuples keeps the facts in
//! further relations, its *sources*, so that it can be derived afresh without losing them.

use std::ops::Index;

use epilog_term::shapes::RelationId;
use epilog_term::{IdVec, PredicateId};

use super::data::{RelationPlan, Storage};
use super::rewrite::RewrittenProgram;

pub(super) struct RelationCatalog {
    /// Those of the program's own predicates, then the sources, then those of the helpers.
    list: IdVec<RelationId, RelationPlan>,
    of_predicates: IdVec<PredicateId, RelationId>,
}

impl RelationCatalog {
    pub fn new(rewritten: &RewrittenProgram) -> Self {
        let mut relations = Self { list: IdVec::new(), of_predicates: IdVec::new() };
        for predicate in rewritten.own_predicates() {
            relations.add_predicate(rewritten, predicate);
        }
        for predicate in rewritten.own_predicates() {
            relations.place_facts(rewritten, predicate);
        }
        for helper in rewritten.helpers() {
            relations.add_predicate(rewritten, helper);
        }
        relations
    }

    fn add_predicate(&mut self, rewritten: &RewrittenProgram, predicate: PredicateId) {
        let info = &rewritten.program.schema.predicates[predicate];
        let has_rules = !rewritten.program.predicates[predicate].rules.is_empty();
        let storage = if !info.view {
            Storage::Stored
        } else if has_rules || info.stored {
            Storage::Derived
        } else {
            Storage::Fixed
        };
        let relation = self.list.push_and_get_key(RelationPlan {
            name: info.name.clone(),
            arity: info.arity,
            storage,
            key_column: rewritten.key_columns[predicate],
            facts: Vec::new(),
            sources: Vec::new(),
        });
        assert_eq!(self.of_predicates.push_and_get_key(relation), predicate, "predicates are added in order");
    }

    /// Gives a predicate the sources that it needs, and puts its facts among the rules where they belong.
    fn place_facts(&mut self, rewritten: &RewrittenProgram, predicate: PredicateId) {
        let relation = self.of(predicate);
        let facts = &rewritten.program.predicates[predicate].facts;
        let mut holder = relation;
        if self.list[relation].storage == Storage::Derived {
            if rewritten.program.schema.predicates[predicate].stored {
                self.add_source(relation, "stored", Storage::Stored);
            }
            if !facts.is_empty() {
                holder = self.add_source(relation, "written", Storage::Fixed);
            }
        }
        self.list[holder].facts = facts.iter().map(|fact| fact.arguments.clone()).collect();
    }

    fn add_source(&mut self, view: RelationId, suffix: &str, storage: Storage) -> RelationId {
        let RelationPlan { ref name, arity, key_column, .. } = self.list[view];
        let name = format!("{name}'{suffix}");
        let plan = RelationPlan { name, arity, storage, key_column, facts: Vec::new(), sources: Vec::new() };
        let source = self.list.push_and_get_key(plan);
        self.list[view].sources.push(source);
        source
    }

    /// The relation that holds all the tuples of a predicate.
    pub fn of(&self, predicate: PredicateId) -> RelationId {
        self.of_predicates[predicate]
    }

    /// The relation that holds a predicate's facts in the dataset, if it may have any.
    pub fn stored(&self, predicate: PredicateId) -> Option<RelationId> {
        let own = self.of(predicate);
        let mut holders = self.list[own].sources.iter().copied().chain([own]);
        holders.find(|&holder| self.list[holder].storage == Storage::Stored)
    }

    pub fn list(&self) -> &IdVec<RelationId, RelationPlan> {
        &self.list
    }

    pub fn into_list(self) -> IdVec<RelationId, RelationPlan> {
        self.list
    }
}

impl Index<RelationId> for RelationCatalog {
    type Output = RelationPlan;

    fn index(&self, relation: RelationId) -> &RelationPlan {
        &self.list[relation]
    }
}
