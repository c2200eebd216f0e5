//! All that is settled about a program before any of its rules is lowered.

use epilog_term::PredicateId;
use epilog_term::shapes::StratumId;

use super::data::{RelationPlan, Storage, StratumPlan};
use super::relations::RelationCatalog;
use super::rewrite::RewrittenProgram;
use super::sparing;
use super::strata::Strata;
use crate::ir::{Program, Rule};

pub(super) struct Catalog<'a> {
    /// The program as rewritten.
    pub program: &'a Program,
    /// The predicates that callers from outside know of, which leaves out the helpers.
    pub own_predicates: Vec<PredicateId>,
    pub relations: RelationCatalog,
    pub strata: Strata<'a>,
}

impl<'a> Catalog<'a> {
    pub fn new(rewritten: &'a RewrittenProgram) -> Self {
        let program = &rewritten.program;
        let relations = RelationCatalog::new(rewritten);
        let mut strata = Strata::new(program, &relations);
        sparing::find_spares(program, &mut strata);
        Self { program, own_predicates: rewritten.own_predicates().collect(), relations, strata }
    }

    pub fn rules(&self, view: PredicateId) -> &'a [Rule] {
        &self.program.predicates[view].rules
    }

    /// The columns of a predicate that callers supply.
    pub fn given(&self, predicate: PredicateId) -> &'a [usize] {
        &self.program.schema.predicates[predicate].given
    }

    pub fn relation(&self, predicate: PredicateId) -> &RelationPlan {
        &self.relations[self.relations.of(predicate)]
    }

    pub fn stratum(&self, predicate: PredicateId) -> &StratumPlan {
        &self.strata[self.strata.of_predicate(predicate)]
    }

    pub fn is_derived(&self, predicate: PredicateId) -> bool {
        self.relation(predicate).storage == Storage::Derived
    }

    /// Whether the rules of a predicate run from left to right.
    pub fn is_ordered(&self, predicate: PredicateId) -> bool {
        self.is_derived(predicate) && self.program.predicates[predicate].ordered
    }

    /// Whether the whole form of a stratum reads the relation of a predicate, rather than calling its rules.
    pub fn whole_form_reads(&self, reader: StratumId, predicate: PredicateId) -> bool {
        self.strata.of_predicate(predicate) == reader || self.stratum(predicate).is_readable()
    }
}
