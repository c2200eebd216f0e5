//! Rewrites of rules that keep their answers and give the planner more freedom.

use super::catalog::Catalog;
use super::strata::Strata;
use super::tables::Storage;
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, Rule, Subgoal};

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

/// Gives a view of its own to the first half of each chain `a(P,Q) & r(Q,R) & s(R,X)` where `r` and `s` are recursive.
///
/// A new tuple of `s` must find its `P`. That would take an index of all of `r` by its members, and a visit to each
/// `Q`. The new view holds only the pairs that lead somewhere. Returns whether there was such a chain.
pub(super) fn fold_chains(catalog: &mut Catalog<'_>, strata: &Strata) -> bool {
    let before = catalog.relations.len();
    for view in (0..before).filter(|&view| strata.list[strata.of(view)].is_readable()) {
        for place in 0..catalog.rules[view].len() {
            let rule = &catalog.rules[view][place];
            let Some((links, ends)) = chain(catalog, rule, |other| strata.of(other) == strata.of(view))
            else {
                continue;
            };
            let (head, mut rule) = (ends.map(|end| Pattern::Variable(end.into())).to_vec(), rule.clone());
            let half = Rule {
                head: head.clone(),
                body: links.map(|link| rule.body[link].clone()).into(),
                ..rule.clone()
            };
            let folded =
                catalog.add(format!("{}'{}", catalog.relations[view].name, place + 1), 2, Storage::Derived);
            catalog.rules[folded].push(half);
            rule.body[links[0].min(links[1])].goal = Goal::Atom(folded.into(), head);
            rule.body.remove(links[0].max(links[1]));
            catalog.rules[view][place] = rule;
        }
    }
    catalog.relations.len() > before
}

/// The places of `a` and `r` in such a chain, and the variables `R` and `P`.
fn chain(
    catalog: &Catalog<'_>,
    rule: &Rule,
    recurs: impl Fn(usize) -> bool,
) -> Option<([usize; 2], [usize; 2])> {
    let edge = |(place, subgoal): (usize, &Subgoal)| {
        let Goal::Atom(relation, arguments) = &subgoal.goal else { return None };
        let ends = catalog.edge(relation.index(), arguments)?;
        catalog.given(relation.index()).is_empty().then_some((place, recurs(relation.index()), ends))
    };
    let edges: Vec<_> = rule.body.iter().enumerate().filter_map(edge).collect();
    let occurrences =
        [Part::Terms(&rule.head).occurrence_numbers(), Part::Conjunction(&rule.body).occurrence_numbers()]
            .concat();
    edges.iter().filter(|edge| edge.1).find_map(|&(second, _, [q, r])| {
        let &(first, _, ends) =
            edges.iter().find(|&&(_, recursive, ends)| !recursive && ends.contains(&q))?;
        let p = if ends[0] == q { ends[1] } else { ends[0] };
        let goes_on =
            edges.iter().any(|&(third, recursive, ends)| third != second && recursive && ends.contains(&r));
        (goes_on && p != r && occurrences.iter().filter(|&&v| v == q.into()).count() == 2)
            .then_some(([first, second], [r, p]))
    })
}
