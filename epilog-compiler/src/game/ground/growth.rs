//! Guesses that make the search for atoms end sooner. A wrong one costs only speed: an atom too many is never set,
//! and a move that adds a missing one goes on in the join loops.

use std::rc::Rc;

use epilog_term::{Node, PredicateId, Terms, Text, Value};

use super::grounder::BUDGET;
use super::relation::{GroundRelation, PredicateMask};
use crate::game::collections::{OrderedMap, OrderedSet};
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Pattern, Program};

/// A larger number in the rules is not taken for something that play counts up to.
const MAX_COUNT: i64 = 1_000;
/// How many *strays* a relation may hold: numbers other than those from 0 to the largest that play may count to.
const MAX_STRAYS: usize = 128;
/// A relation may always hold this many numbers, which are as likely to be coordinates as counts.
const COORDINATES: usize = 20;
/// The steps that may go into operations that read a relation, before its numbers stop growing.
const MAX_UPKEEP: usize = BUDGET / 4;
/// A relation with less than one in this many of the combinations of its values is not thought to be filling up.
const MAX_SPARSENESS: usize = 8;

/// The numbers that effects have put into one relation.
#[derive(Default)]
struct NumberGrowth {
    numbers: OrderedSet<Value>,
    strays: usize,
    /// The steps that have gone into operations that read it.
    upkeep: usize,
}

/// Bounds the numbers in base relations, since a counter would otherwise gain an atom in every round.
pub struct NumberBounds {
    largest_count: i64,
    relations: OrderedMap<PredicateId, NumberGrowth>,
}

impl NumberBounds {
    pub fn new(program: &Program) -> Self {
        Self { largest_count: largest_count(program), relations: OrderedMap::default() }
    }

    /// Notes the steps of an evaluation that is repeated whenever these relations grow.
    pub fn charge(&mut self, reads: PredicateMask, steps: usize) {
        for (&predicate, growth) in &mut self.relations {
            if reads.may_contain(predicate) {
                growth.upkeep += steps;
            }
        }
    }

    /// Says whether a relation may gain a tuple, and notes the numbers that it lets in on the way.
    pub fn let_in(&mut self, terms: &Terms, predicate: PredicateId, tuple: &[Value]) -> bool {
        let growth = self.relations.entry(predicate).or_default();
        for &value in tuple {
            let is_stray = match terms.node(value) {
                Node::Small(number) => !(0..=self.largest_count).contains(&number),
                Node::Text(Text::Number, _) => true,
                _ => continue,
            };
            if growth.numbers.contains(&value) {
                continue;
            }
            let is_too_dear = growth.upkeep > MAX_UPKEEP && growth.numbers.len() >= COORDINATES;
            if is_too_dear || (is_stray && growth.strays >= MAX_STRAYS) {
                return false;
            }
            growth.strays += usize::from(is_stray);
            growth.numbers.insert(value);
        }
        true
    }
}

/// The largest integer among the terms of a program, less its sign, that play could be counting to.
fn largest_count(program: &Program) -> i64 {
    let mut largest = 0;
    let mut pending = ground_terms(program);
    while let Some(value) = pending.pop() {
        match program.terms.node(value) {
            Node::Small(number) if number.abs() <= MAX_COUNT => largest = largest.max(number.abs()),
            Node::Compound(_, arguments) => pending.extend_from_slice(arguments),
            Node::Small(_) | Node::Text(..) | Node::Unbound => {}
        }
    }
    largest
}

/// The arguments of a program's facts, and the ground terms in its rules.
fn ground_terms(program: &Program) -> Vec<Value> {
    let mut values = Vec::new();
    for fact in program.predicates.iter().flat_map(|predicate| &predicate.facts) {
        values.extend_from_slice(&fact.arguments);
    }
    for part in AnyRule::all(program).into_iter().flat_map(AnyRule::parts) {
        part.walk(&mut |inner| {
            let Part::Terms(patterns) = inner else { return };
            for pattern in patterns {
                if let Pattern::Ground(value) = pattern {
                    values.push(*value);
                }
            }
        });
    }
    values
}

/// The *gaps* of a relation: the combinations of its arguments' values that it lacks. There are none unless it has a
/// fair share of the combinations, and lacks at most `room`.
pub fn gaps(relation: &GroundRelation, room: usize) -> Vec<Rc<[Value]>> {
    let Some(arity) = relation.tuples().next().map(<[Value]>::len) else { return Vec::new() };
    let domain = |column: usize| relation.tuples().map(|tuple| tuple[column]).collect();
    let domains: Vec<OrderedSet<Value>> = (0..arity).map(domain).collect();
    let combinations = domains.iter().map(OrderedSet::len).fold(1, usize::saturating_mul);
    let present = relation.tuples().len();
    if combinations > MAX_SPARSENESS * present || combinations - present > room {
        return Vec::new();
    }
    let tuples = (0..combinations).map(|number| combination(&domains, number));
    tuples.filter(|tuple| !relation.contains(tuple)).collect()
}

/// The combination with this number, in which the first column changes fastest.
fn combination(domains: &[OrderedSet<Value>], mut number: usize) -> Rc<[Value]> {
    let mut tuple = Vec::with_capacity(domains.len());
    for domain in domains {
        tuple.push(domain[number % domain.len()]);
        number /= domain.len();
    }
    tuple.into()
}
