//! Guesses that make the search for atoms end sooner. A wrong one costs only speed: an atom too many is never set,
//! and a move that adds a missing one goes on in the join loops.

use std::rc::Rc;

use epilog_term::{Node, Terms, Text, Value};

use super::relation::Relation;
use super::{BUDGET, Reads, read_of};
use crate::game::{Map, Set};
use crate::ir::Program;

/// How many numbers a relation may hold beyond those from 0 to the largest that the rules could be counting to.
const STRAYS: usize = 128;
/// A relation may always hold this many numbers, which are as likely to be coordinates as counts.
const COORDINATES: usize = 20;
/// The steps that may go into operations that read a relation, before its numbers stop growing.
const UPKEEP: usize = BUDGET / 4;

#[derive(Default)]
struct Counter {
    numbers: Set<Value>,
    strays: usize,
    upkeep: usize,
}

/// Bounds the numbers in base relations, where nothing else does.
#[derive(Default)]
pub struct Counters {
    largest: i64,
    of_relation: Map<usize, Counter>,
}

impl Counters {
    pub fn new(program: &Program) -> Self {
        let words =
            program.sources.iter().flat_map(|source| source.text.split(|sign: char| !sign.is_alphanumeric()));
        let largest = words.filter_map(|word| word.parse().ok()).filter(|&number| number <= 1_000).max();
        Self { largest: largest.unwrap_or(0), of_relation: Map::default() }
    }

    /// Notes the steps of an evaluation that is repeated whenever these relations grow.
    pub fn charge(&mut self, reads: Reads, steps: usize) {
        let read = self.of_relation.iter_mut().filter(|found| reads & read_of(*found.0) != 0);
        read.for_each(|found| found.1.upkeep += steps);
    }

    /// Whether a relation may gain a tuple.
    pub fn allow(&mut self, terms: &Terms, predicate: usize, tuple: &[Value]) -> bool {
        let counter = self.of_relation.entry(predicate).or_default();
        tuple.iter().all(|&value| {
            let stray = match terms.node(value) {
                _ if counter.numbers.contains(&value) => return true,
                Node::Small(number) => !(0..=self.largest).contains(&number),
                Node::Text(Text::Number, _) => true,
                _ => return true,
            };
            let too_dear = counter.upkeep > UPKEEP && counter.numbers.len() >= COORDINATES;
            let allowed = !too_dear && (!stray || counter.strays < STRAYS);
            counter.strays += usize::from(allowed && stray);
            allowed && counter.numbers.insert(value)
        })
    }
}

/// The combinations of its arguments' values that a relation lacks, if it has a fair share of them and lacks at
/// most `room`.
pub fn gaps(relation: &Relation, room: usize) -> Vec<Rc<[Value]>> {
    let (count, arity) = (relation.tuples().len(), relation.tuples().next().map_or(0, <[Value]>::len));
    let domains: Vec<Set<Value>> =
        (0..arity).map(|column| relation.tuples().map(|tuple| tuple[column]).collect()).collect();
    let all = domains.iter().fold(1, |all, domain| domain.len().saturating_mul(all));
    if count == 0 || all > 8 * count || all - count > room {
        return Vec::new();
    }
    let tuple = |mut number: usize| {
        let value = |domain: &Set<Value>| {
            let value = domain[number % domain.len()];
            number /= domain.len();
            value
        };
        domains.iter().map(value).collect::<Rc<[Value]>>()
    };
    (0..all).map(tuple).filter(|tuple| relation.get(tuple).is_none()).collect()
}
