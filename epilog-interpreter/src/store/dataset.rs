//! The interpreter's own facts and terms.

use std::sync::Arc;

use epilog_compiler::ir::Program;
use epilog_compiler::ir::WrittenFact;
use epilog_term::PredicateId;
use epilog_term::{Terms, Value};

use super::relation::Relation;
use super::{Copier, Rows, Source};
use crate::{Result, Row};

/// Terms are not tidied while they take fewer bytes than this.
const SMALL_TABLE: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct Dataset {
    program: Arc<Program>,
    pub terms: Terms,
    /// The facts that the dataset holds.
    stored: Vec<Relation>,
    /// The facts that define views.
    stated: Vec<Relation>,
    /// The size of the terms when all were last known to be in use.
    used_bytes: usize,
}

impl Dataset {
    pub fn new(program: Arc<Program>) -> Self {
        let terms = program.terms.clone();
        let stored = empty(&program);
        let mut stated = stored.clone();
        for (n, predicate) in program.predicates.iter_enumerated() {
            for WrittenFact { arguments: row, .. } in
                predicate.facts.iter().filter(|_| program.schema.predicates[n].view)
            {
                stated[n.index()].insert(&terms, row);
            }
        }
        Self { used_bytes: terms.bytes(), program, terms, stored, stated }
    }

    pub fn insert(&mut self, predicate: PredicateId, row: &[Value]) -> bool {
        self.stored[predicate.index()].insert(&self.terms, row)
    }

    pub fn remove(&mut self, predicate: PredicateId, row: &[Value]) -> bool {
        self.stored[predicate.index()].remove(&self.terms, row)
    }

    pub fn rows(&self, predicate: PredicateId) -> impl Iterator<Item = &[Value]> {
        self.stored[predicate.index()].rows(&self.terms)
    }

    pub fn clear(&mut self) {
        self.stored = empty(&self.program);
    }

    /// Moves the terms in use to a new table, if the old one has doubled. Says whether it did.
    pub fn tidy(&mut self) -> bool {
        if self.terms.bytes() + self.terms.young_bytes() < SMALL_TABLE.max(2 * self.used_bytes) {
            return false;
        }
        let old_terms = std::mem::replace(&mut self.terms, self.program.terms.clone());
        let old_facts = std::mem::replace(&mut self.stored, empty(&self.program));
        let mut copier = Copier::new(&old_terms);
        for (predicate, relation) in old_facts.iter().enumerate() {
            for row in relation.rows(&old_terms) {
                let row: Row = row.iter().map(|&value| copier.copy(value, &mut self.terms)).collect();
                self.insert(predicate.into(), &row);
            }
        }
        // Counting the facts too keeps the cost of tidying in proportion to the terms made in between.
        let facts: usize = (0..self.stored.len()).map(|predicate| self.rows(predicate.into()).count()).sum();
        self.used_bytes = self.terms.bytes() + 16 * facts;
        true
    }
}

fn empty(program: &Program) -> Vec<Relation> {
    program.schema.predicates.iter().map(|info| Relation::new(info.arity)).collect()
}

impl Source for &mut Dataset {
    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Rows {
        let mut found = Rows::default();
        self.stored[predicate.index()].select(&self.terms, pattern, usize::MAX, &mut found);
        self.stated[predicate.index()].select(&self.terms, pattern, usize::MAX, &mut found);
        found
    }

    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Rows>> {
        let Dataset { program, terms, stored, stated, .. } = self;
        let relation = match (&mut stored[predicate.index()], &mut stated[predicate.index()]) {
            _ if !program.predicates[predicate].rules.is_empty() => return Ok(None),
            (only, other) | (other, only) if other.is_empty() => only,
            _ => return Ok(None),
        };
        let mut found = Rows::default();
        relation.select(terms, pattern, limit, &mut found);
        Ok(Some(found))
    }
}
