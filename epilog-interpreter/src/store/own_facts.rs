//! The interpreter's own facts and terms.

use std::sync::Arc;

use epilog_compiler::ir::Program;
use epilog_term::{IdVec, PredicateId, Terms, Value};

use super::copier::Copier;
use super::fact_set::FactSet;
use super::supply::Supply;
use crate::Result;
use crate::tuples::{Tuple, Tuples};

/// Terms are not tidied while they take fewer bytes than this.
const SMALL_TABLE: usize = 1 << 20;
/// What a fact counts for, in bytes, when the cost of tidying is weighed.
const FACT_WEIGHT: usize = 16;

#[derive(Clone)]
pub(crate) struct OwnFacts {
    program: Arc<Program>,
    pub terms: Terms,
    /// The facts that the dataset holds.
    stored: IdVec<PredicateId, FactSet>,
    /// The facts among the rules that define views.
    written: IdVec<PredicateId, FactSet>,
    /// The size of the terms when all were last known to be in use.
    used_bytes: usize,
}

impl OwnFacts {
    pub fn new(program: Arc<Program>) -> Self {
        let terms = program.terms.clone();
        let written = program
            .predicates
            .keys()
            .map(|predicate| FactSet::written(&program, predicate, &terms))
            .collect();
        Self { used_bytes: terms.bytes(), stored: no_facts(&program), program, terms, written }
    }

    pub fn insert(&mut self, predicate: PredicateId, fact: &[Value]) -> bool {
        let info = &self.program.schema.predicates[predicate];
        assert!(info.stored && info.arity == fact.len(), "callers check a fact against the schema");
        self.stored[predicate].insert(&self.terms, fact)
    }

    pub fn remove(&mut self, predicate: PredicateId, fact: &[Value]) -> bool {
        self.stored[predicate].remove(&self.terms, fact)
    }

    pub fn stored(&self, predicate: PredicateId) -> impl Iterator<Item = &[Value]> {
        self.stored[predicate].iter(&self.terms)
    }

    pub fn clear(&mut self) {
        self.stored = no_facts(&self.program);
    }

    /// Moves the terms in use to a new table, if the old one has doubled. Says whether it did.
    pub fn tidy(&mut self) -> bool {
        if self.terms.bytes() + self.terms.young_bytes() < SMALL_TABLE.max(2 * self.used_bytes) {
            return false;
        }
        let old_terms = std::mem::replace(&mut self.terms, self.program.terms.clone());
        let old_facts = std::mem::replace(&mut self.stored, no_facts(&self.program));
        let mut copier = Copier::new(&old_terms);
        for (predicate, facts) in old_facts.iter_enumerated() {
            for fact in facts.iter(&old_terms) {
                let fact: Tuple = fact.iter().map(|&value| copier.copy(value, &mut self.terms)).collect();
                self.insert(predicate, &fact);
            }
        }
        // Counting the facts too keeps the cost of tidying in proportion to the terms made in between.
        let fact_count: usize = self.stored.iter().map(FactSet::len).sum();
        self.used_bytes = self.terms.bytes() + FACT_WEIGHT * fact_count;
        true
    }
}

fn no_facts(program: &Program) -> IdVec<PredicateId, FactSet> {
    program.schema.predicates.iter().map(|info| FactSet::new(info.arity)).collect()
}

impl Supply for OwnFacts {
    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Tuples {
        let mut found = Tuples::new(pattern.len());
        self.stored[predicate].select(&self.terms, pattern, usize::MAX, &mut found);
        self.written[predicate].select(&self.terms, pattern, usize::MAX, &mut found);
        found
    }

    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Tuples>> {
        let stored = &mut self.stored[predicate];
        let written = &mut self.written[predicate];
        // Facts from both places may repeat each other, and only the solver's tables remove repeats.
        let may_repeat = !stored.is_empty() && !written.is_empty();
        if may_repeat || !self.program.predicates[predicate].rules.is_empty() {
            return Ok(None);
        }
        let facts = if stored.is_empty() { written } else { stored };
        let mut found = Tuples::new(pattern.len());
        facts.select(&self.terms, pattern, limit, &mut found);
        Ok(Some(found))
    }
}
