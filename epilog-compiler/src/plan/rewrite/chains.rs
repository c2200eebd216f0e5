//! Gives a helper view to the first half of each chain `a(P,Q) & r(Q,R) & s(R,X)` in which `r` and `s` are recursive.
//!
//! A new tuple of `s` must find its `P`. That would take an index of all of `r` by its members, and a visit to each
//! `Q`. The helper `h(R,P) :- a(P,Q) & r(Q,R)` holds only the pairs that lead somewhere.

use epilog_term::PredicateId;

use super::rewritten::{KeyAndMember, RewrittenProgram};
use crate::ir::walk::Part;
use crate::ir::{Callee, Goal, Pattern, Rule, VariableId};
use crate::plan::forms;

/// A subgoal that is an atom of two different variables.
struct BinaryAtom {
    place: usize,
    is_recursive: bool,
    ends: KeyAndMember,
}

/// The first half of a chain.
struct HalfChain {
    view: PredicateId,
    /// The place of its rule among those of the view.
    rule_place: usize,
    /// The place of `a` among the subgoals.
    first: usize,
    /// That of `r`.
    second: usize,
    /// `P`.
    start: VariableId,
    /// `R`.
    end: VariableId,
}

/// Folds one chain in each rule that has any, if other whole forms can read its view.
pub(super) fn fold_all(rewritten: &mut RewrittenProgram) {
    for half in find_all(rewritten) {
        fold(rewritten, &half);
    }
}

fn find_all(rewritten: &RewrittenProgram) -> Vec<HalfChain> {
    let program = &rewritten.program;
    let mut halves = Vec::new();
    for (view, predicate) in program.predicates.iter_enumerated() {
        for (rule_place, rule) in predicate.rules.iter().enumerate() {
            if let Some(half) = find_half(view, rule_place, rule, &links(rewritten, view, rule))
                && forms::is_readable(program, program.analysis.of_predicate(view))
            {
                halves.push(half);
            }
        }
    }
    halves
}

fn links(rewritten: &RewrittenProgram, view: PredicateId, rule: &Rule) -> Vec<BinaryAtom> {
    let analysis = &rewritten.program.analysis;
    let mut links = Vec::new();
    for (place, subgoal) in rule.body.iter().enumerate() {
        if let Goal::Atom(predicate, ref arguments) = subgoal.goal
            && let Some(ends) = KeyAndMember::of(arguments, rewritten.key_columns[predicate])
            && rewritten.program.schema.predicates[predicate].given.is_empty()
        {
            let is_recursive = analysis.together(Callee::Predicate(predicate), Callee::Predicate(view));
            links.push(BinaryAtom { place, is_recursive, ends });
        }
    }
    links
}

fn find_half(view: PredicateId, rule_place: usize, rule: &Rule, links: &[BinaryAtom]) -> Option<HalfChain> {
    let recursive_links = || links.iter().filter(|link| link.is_recursive);
    let other_links = || links.iter().filter(|link| !link.is_recursive);
    for second in recursive_links() {
        let KeyAndMember { key: middle, member: end } = second.ends;
        let leading_in = other_links().find_map(|first| Some((first, first.ends.opposite(middle)?)));
        let Some((first, start)) = leading_in else { continue };
        let goes_on =
            recursive_links().any(|third| third.place != second.place && third.ends.opposite(end).is_some());
        // The helper drops `Q`, so nothing but `a` and `r` may have it.
        if goes_on && start != end && occurrence_count(rule, middle) == 2 {
            return Some(HalfChain {
                view,
                rule_place,
                first: first.place,
                second: second.place,
                start,
                end,
            });
        }
    }
    None
}

fn occurrence_count(rule: &Rule, variable: VariableId) -> usize {
    let parts = [Part::Terms(&rule.head), Part::Conjunction(&rule.body)];
    parts.into_iter().flat_map(Part::occurrences).filter(|&other| other == variable).count()
}

/// Moves two subgoals of a rule to a helper, and puts an atom of that in their place.
fn fold(rewritten: &mut RewrittenProgram, half: &HalfChain) {
    let HalfChain { view, rule_place, .. } = *half;
    let name = format!("{}'{}", rewritten.program.schema.predicates[view].name, rule_place + 1);
    let head = vec![Pattern::Variable(half.end), Pattern::Variable(half.start)];
    let rule = &rewritten.program.predicates[view].rules[rule_place];
    let body = vec![rule.body[half.first].clone(), rule.body[half.second].clone()];
    let helper = rewritten.add_helper(name, Rule { head: head.clone(), body, ..rule.clone() });

    let body = &mut rewritten.program.predicates[view].rules[rule_place].body;
    body[half.first.min(half.second)].goal = Goal::Atom(helper, head);
    body.remove(half.first.max(half.second));
}
