//! Finds the costly strata that each stratum *spares*: those of which its calls may need only a part.
//!
//! A stratum is *costly* if it may be far larger than its inputs, as a recursion or a product is. The whole form of a
//! view computes everything under it. So if a rule narrows down an atom over a costly stratum, the engine does better
//! to call the view, even when all its tuples are wanted.

use epilog_term::IdVec;
use epilog_term::shapes::StratumId;

use super::mentions::{self, AtomMention};
use super::strata::Strata;
use crate::ir::walk::Part;
use crate::ir::{Pattern, Program, Rule, VariableId};

/// How many costly strata one stratum keeps track of. Without a bound, the tables of a long chain of views would grow
/// with the square of its length.
const MOST_TRACKED: usize = 8;

/// For each stratum so far, the nearest costly ones that its whole form computes, which may be just itself.
type CostlyUnder = IdVec<StratumId, Vec<StratumId>>;

/// Sets the `spares` of every stratum.
pub(super) fn find_spares(program: &Program, strata: &mut Strata<'_>) {
    let mut costly = CostlyUnder::new();
    for id in strata.ids() {
        let views = strata.predicates(id).iter();
        let rules: Vec<_> = views.flat_map(|&view| &program.predicates[view].rules).collect();
        let spares = tracked(rules.iter().flat_map(|rule| spared_by(rule, id, strata, &costly)));

        let is_costly = strata[id].recursive || rules.iter().any(|rule| is_product(rule));
        let under_inputs = strata[id].reads.iter().flat_map(|&input| &costly[input]).copied();
        let under = if is_costly { vec![id] } else { tracked(under_inputs) };
        costly.push(under);
        strata.set_spares(id, spares);
    }
}

fn tracked(strata: impl Iterator<Item = StratumId>) -> Vec<StratumId> {
    let mut strata = mentions::ascending(strata);
    strata.truncate(MOST_TRACKED);
    strata
}

/// What one rule of the stratum `own` spares: all that is costly under an atom which the cheap subgoals narrow down,
/// and under any other atom what its stratum spares.
fn spared_by(rule: &Rule, own: StratumId, strata: &Strata<'_>, costly: &CostlyUnder) -> Vec<StratumId> {
    let atoms = mentions::atoms(&rule.body);
    let is_cheap = |atom: &&AtomMention<'_>| {
        let stratum = strata.of_predicate(atom.predicate);
        atom.is_subgoal() && (stratum == own || costly[stratum].is_empty())
    };
    let narrowing: Vec<_> = atoms.iter().filter(is_cheap).flat_map(AtomMention::variables).collect();
    let is_narrowed = |argument: &Pattern| {
        Part::term(argument).variables().iter().all(|variable| narrowing.contains(variable))
    };

    let mut spared = Vec::new();
    for atom in &atoms {
        let input = strata.of_predicate(atom.predicate);
        if input == own || !strata[input].is_readable() {
            continue;
        }
        if atom.arguments.iter().any(is_narrowed) {
            spared.extend(&costly[input]);
        } else {
            spared.extend(&strata[input].spares);
        }
    }
    spared
}

/// Whether a rule pairs up the tuples of relations that share no variable.
fn is_product(rule: &Rule) -> bool {
    let atoms = mentions::atoms(&rule.body);
    let variables: Vec<_> =
        atoms.iter().filter(|atom| atom.is_subgoal()).map(AtomMention::variables).collect();
    let head = Part::Terms(&rule.head).variables();
    let is_in_head = |variable: &VariableId| head.contains(variable);
    let reaches_head = |group: &&Vec<usize>| group.iter().flat_map(|&atom| &variables[atom]).any(is_in_head);
    mentions::connected_groups(&variables).iter().filter(reaches_head).count() > 1
}
