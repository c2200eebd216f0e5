//! Splits a rule at its disjunctions, so that each branch gets a join order of its own.

use crate::ir::walk::Part;
use crate::ir::{Goal, Program, Rule, Subgoal};

/// How many subgoals one rule may repeat for the sake of splitting it. Each disjunction multiplies the code, and
/// rustc's time with it.
const MOST_REPEATED_SUBGOALS: usize = 24;

/// Splits the rules of each view that may run in any order.
pub(super) fn split_all(program: &mut Program) {
    for predicate in program.predicates.iter_mut().filter(|predicate| !predicate.ordered) {
        predicate.rules = std::mem::take(&mut predicate.rules).into_iter().flat_map(split).collect();
    }
}

/// A rule for each branch of each disjunction that reads a relation, as far as that stays small.
fn split(mut rule: Rule) -> Vec<Rule> {
    // Each copy would draw its own random numbers.
    if Part::Conjunction(&rule.body).any(Part::is_volatile) {
        return vec![rule];
    }
    let mut bodies = vec![std::mem::take(&mut rule.body)];
    let mut budget = MOST_REPEATED_SUBGOALS;
    let mut rules = Vec::new();
    while let Some(body) = bodies.pop() {
        let Some(point) = affordable_split(&body, budget) else {
            rules.push(Rule { body, ..rule.clone() });
            continue;
        };
        budget -= point.repeated_subgoals;
        // The last pushed is the first taken, so the rules come in the order of the branches.
        for branch in point.branches.iter().rev() {
            bodies.push([&body[..point.place], branch, &body[point.place + 1..]].concat());
        }
    }
    rules
}

/// A disjunction at which to split a body.
struct SplitPoint<'a> {
    place: usize,
    branches: &'a [Vec<Subgoal>],
    repeated_subgoals: usize,
}

fn affordable_split(body: &[Subgoal], budget: usize) -> Option<SplitPoint<'_>> {
    let size = goal_count(Part::Conjunction(body));
    for (place, subgoal) in body.iter().enumerate() {
        let Goal::Or(branches) = &subgoal.goal else { continue };
        let size_of_rest = size - goal_count(Part::Goal(&subgoal.goal));
        let repeated_subgoals = size_of_rest * branches.len().saturating_sub(1);
        let may_read = |inner: &Subgoal| matches!(inner.goal, Goal::Atom(..) | Goal::Or(_));
        if repeated_subgoals <= budget && branches.iter().flatten().any(may_read) {
            return Some(SplitPoint { place, branches, repeated_subgoals });
        }
    }
    None
}

/// The number of subgoals in a piece of a rule, at any depth.
fn goal_count(part: Part<'_>) -> usize {
    let mut count = 0;
    part.walk(&mut |part| count += usize::from(matches!(part, Part::Goal(_))));
    count
}
