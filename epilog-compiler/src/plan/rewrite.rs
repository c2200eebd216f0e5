//! Rewrites of rules that keep their answers and give the planner more freedom.

use crate::program::{Goal, Rule, Subgoal};
use crate::walk::Part;

/// How many subgoals one rule may repeat for the sake of splitting it at its disjunctions.
const REPEATED_SUBGOALS: usize = 24;

/// A rule for each branch of each disjunction that reads a relation, as far as that stays small. Each then gets a
/// join order of its own.
pub(super) fn alternatives(rule: &Rule) -> Vec<Rule> {
    // Each copy would draw its own random numbers.
    if Part::Conjunction(&rule.body).any(Part::is_volatile) {
        return vec![rule.clone()];
    }
    let (mut waiting, mut done, mut budget) = (vec![rule.body.clone()], Vec::new(), REPEATED_SUBGOALS);
    while let Some(body) = waiting.pop() {
        let Some((place, branches, cost)) = affordable_disjunction(&body, budget) else {
            done.push(Rule { body, head: rule.head.clone(), variables: rule.variables.clone(), ..*rule });
            continue;
        };
        budget -= cost;
        waiting.extend(
            branches.iter().rev().map(|branch| [&body[..place], branch, &body[place + 1..]].concat()),
        );
    }
    done
}

/// The place and branches of a disjunction to split at, and how many subgoals that repeats.
fn affordable_disjunction(body: &[Subgoal], budget: usize) -> Option<(usize, &[Vec<Subgoal>], usize)> {
    let size = |part: Part<'_>| {
        let mut goals = 0;
        part.walk(&mut |part| goals += usize::from(matches!(part, Part::Goal(_))));
        goals
    };
    let whole = size(Part::Conjunction(body));
    body.iter().enumerate().find_map(|(place, subgoal)| {
        let Goal::Or(branches) = &subgoal.goal else { return None };
        let cost = (whole - size(Part::Goal(&subgoal.goal))) * branches.len().saturating_sub(1);
        let reads = branches.iter().flatten().any(|inner| matches!(inner.goal, Goal::Atom(..) | Goal::Or(_)));
        (reads && cost <= budget).then_some((place, &branches[..], cost))
    })
}
