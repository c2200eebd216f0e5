//! Runs a query that the program does not define: a goal, a conjunction, or rules of its own.
//!
//! The query is a small program, and has a solver of its own. What it imports, it asks of a solver for the real one.

use epilog_compiler::Query;
use epilog_compiler::ir::walk_mut::PartMut;
use epilog_compiler::ir::{FunctionId, Program};
use epilog_term::{PredicateId, Settings, Terms, Value};
use foldhash::HashMap;

use crate::Result;
use crate::schedule::Schedules;
use crate::solve::{Budget, CallTables, Solver, Surroundings};
use crate::store::{Copier, FactSet, FunctionValue, Supply};
use crate::tuples::Tuples;

/// The answers to a query.
#[derive(Clone, Debug)]
pub struct QueryAnswers {
    /// The name to print each under: the goal's predicate, the head of the rules, or `answer` for a conjunction.
    pub name: String,
    /// For a conjunction, the variables that the arguments are the values of.
    pub variables: Vec<String>,
    /// The number of arguments of each answer.
    pub arity: usize,
    /// The number of answers.
    pub count: usize,
    /// Their arguments laid end to end, in no particular order. The values are the database's.
    pub cells: Vec<Value>,
}

impl QueryAnswers {
    /// The arguments of each answer.
    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.count).map(|place| &self.cells[place * self.arity..][..self.arity])
    }
}

/// A copy of a query's rules, with the values that its terms have in another table.
pub(crate) fn rules_for(query: &Query, terms: &mut Terms) -> Program {
    let mut rules = query.rules.clone();
    let mut parts = Vec::new();
    for predicate in &mut rules.predicates {
        parts.extend(predicate.facts.iter_mut().flat_map(|fact| &mut fact.arguments).map(PartMut::Value));
        for rule in &mut predicate.rules {
            parts.extend([PartMut::Terms(&mut rule.head), PartMut::Conjunction(&mut rule.body)]);
        }
    }
    for definition in rules.functions.iter_mut().flat_map(|function| &mut function.definitions) {
        parts.extend([PartMut::Terms(&mut definition.rule.head), PartMut::Expression(&mut definition.value)]);
    }
    let mut copier = Copier::new(&query.rules.terms);
    for part in parts {
        part.walk(&mut |part| {
            if let PartMut::Value(value) = part {
                **value = copier.copy(**value, terms);
            }
        });
    }
    rules
}

/// The answers to a query, given its [`rules_for`] the database and a solver for the program.
pub(crate) fn answer(
    query: &Query,
    rules: &Program,
    outer: Solver<'_>,
    settings: &Settings,
) -> Result<QueryAnswers> {
    let schedules = Schedules::default();
    let surroundings = Surroundings {
        program: rules,
        schedules: &schedules,
        world: outer.world,
        outer_labels: &outer.program.labels.raw,
    };
    let budget = Budget::new(settings, outer.terms());
    let mut supply = QuerySupply { query, rules, outer, written: HashMap::default() };
    let mut tables = CallTables::default();
    let mut solver = Solver::new(surroundings, &mut supply, &mut tables, budget);
    let arity = rules.schema.predicates[query.view].arity;
    let answers = solver.final_answers(query.view, &vec![Value::ANY; arity], usize::MAX)?;
    Ok(QueryAnswers {
        name: query.name.clone(),
        variables: query.variables.clone(),
        arity,
        count: answers.len(),
        cells: answers.into_values(),
    })
}

/// Supplies a query with its own facts, and with all that it imports.
struct QuerySupply<'q, 'a> {
    query: &'q Query,
    rules: &'q Program,
    outer: Solver<'a>,
    /// The facts of those of its own views that have been asked.
    written: HashMap<PredicateId, FactSet>,
}

impl Supply for QuerySupply<'_, '_> {
    fn terms(&self) -> &Terms {
        self.outer.terms()
    }

    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Tuples {
        assert!(self.query.imported_predicates.get(predicate).is_none(), "an import is answered whole");
        let terms = self.outer.terms();
        let facts =
            self.written.entry(predicate).or_insert_with(|| FactSet::written(self.rules, predicate, terms));
        let mut found = Tuples::new(pattern.len());
        facts.select(terms, pattern, usize::MAX, &mut found);
        found
    }

    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Tuples>> {
        match self.query.imported_predicates.get(predicate) {
            Some(&original) => self.outer.answers(original, pattern, limit).map(Some),
            None => Ok(None),
        }
    }

    fn function_value(&mut self, function: FunctionId, arguments: &[Value]) -> Result<FunctionValue> {
        match self.query.imported_functions.get(function) {
            Some(&original) => self.outer.defined(original, arguments).map(FunctionValue::Known),
            None => Ok(FunctionValue::Unknown),
        }
    }
}
