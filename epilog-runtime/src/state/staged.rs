//! Many facts on their way into a state. Nothing is added until all are known to be good.

use super::fact::stored_predicate;
use crate::engine::{CompiledProgram, Engine};
use crate::reader::{Reader, line_and_column};
use crate::{Database, Dialect, Error, ErrorKind, IdVec, PredicateId, Schema, Terms, Value};

/// Facts gathered by predicate, since a relation takes in many at once more quickly.
pub(super) struct StagedFacts {
    /// For each predicate that has any, their arguments end to end.
    rows: IdVec<PredicateId, Option<Vec<Value>>>,
}

/// The predicate that a name and an arity were found to mean.
struct PredicateLookup<'a> {
    name: &'a str,
    arity: usize,
    /// There is none if such facts are skipped.
    predicate: Option<PredicateId>,
}

impl StagedFacts {
    pub(super) fn new(program: &CompiledProgram) -> Self {
        Self { rows: vec![None; program.spec.predicates.len()].into() }
    }

    /// The facts in Epilog text, with their terms added to a table.
    pub(super) fn read(
        program: &'static CompiledProgram,
        text: &str,
        terms: &mut Terms,
    ) -> Result<Self, Error> {
        let schema = program.schema();
        let mut staged = Self::new(program);
        let mut reader = Reader::new(schema.dialect);
        let mut facts = reader.facts(text);
        // Facts of one predicate tend to come together.
        let mut last_lookup: Option<PredicateLookup<'_>> = None;
        while let Some(fact) = facts.next(terms)? {
            // Only the EpilogJS dialect lets such a fact through.
            if fact.variable.is_some() {
                continue;
            }
            let name = fact.name;
            let arity = fact.arguments.len();
            let predicate = match &last_lookup {
                Some(last) if last.name == name && last.arity == arity => last.predicate,
                _ => {
                    let predicate = predicate_to_load(schema, name, arity)
                        .map_err(|problem| at(text, fact.position, &problem))?;
                    last_lookup = Some(PredicateLookup { name, arity, predicate });
                    predicate
                }
            };
            if let Some(predicate) = predicate {
                staged.push(predicate, fact.arguments);
            }
        }
        Ok(staged)
    }

    #[inline]
    pub(super) fn push(&mut self, predicate: PredicateId, row: &[Value]) {
        self.rows[predicate].get_or_insert_default().extend_from_slice(row);
    }

    /// Adds the facts to the engine whose terms they use.
    pub(super) fn commit(self, engine: &mut Engine) {
        for (predicate, rows) in self.rows.into_iter_enumerated() {
            let Some(rows) = rows else { continue };
            if engine.schema().predicates[predicate].arity == 0 {
                engine.insert(predicate, &[]);
            } else {
                engine.extend(predicate, rows);
            }
        }
    }
}

/// The predicate that holds facts like this, or none if they are skipped, or else why they are refused.
fn predicate_to_load(schema: &Schema, name: &str, arity: usize) -> Result<Option<PredicateId>, String> {
    let is_skipped = schema.dialect == Dialect::EpilogJs && schema.predicate(name, arity).is_none();
    if is_skipped { Ok(None) } else { stored_predicate(schema, name, arity).map(Some) }
}

#[cold]
fn at(text: &str, position: usize, problem: &str) -> Error {
    let (line, column) = line_and_column(text, position);
    Error::new(ErrorKind::Mismatch, format!("line {line}, column {column}: {problem}"))
}
