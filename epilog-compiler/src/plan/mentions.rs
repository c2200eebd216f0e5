//! What a rule mentions, and where.

use std::collections::{BTreeSet, HashMap};

use epilog_term::{PredicateId, with_stack};
use petgraph::unionfind::UnionFind;

use crate::analysis::modes::Modes;
use crate::ir::walk::{Part, leaves};
use crate::ir::{Expression, FunctionId, Goal, Pattern, Subgoal, VariableId};

/// Where in a body an atom stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AtomPlacement {
    /// It is the subgoal at this place.
    Subgoal(usize),
    /// It is in a disjunction.
    Branch,
    /// It is in a negation, an aggregate or the condition of an `if`.
    Enclosed,
}

/// An atom of a body.
#[derive(Clone, Copy)]
pub(super) struct AtomMention<'a> {
    pub predicate: PredicateId,
    pub arguments: &'a [Pattern],
    pub placement: AtomPlacement,
}

impl AtomMention<'_> {
    pub fn is_subgoal(&self) -> bool {
        matches!(self.placement, AtomPlacement::Subgoal(_))
    }

    pub fn variables(&self) -> Vec<VariableId> {
        Part::Terms(self.arguments).variables()
    }
}

/// Every atom of a body, in the order in which they are written.
pub(super) fn atoms(body: &[Subgoal]) -> Vec<AtomMention<'_>> {
    let mut found = Vec::new();
    for (place, subgoal) in body.iter().enumerate() {
        add_atoms(&subgoal.goal, AtomPlacement::Subgoal(place), &mut found);
    }
    found
}

fn add_atoms<'a>(goal: &'a Goal, placement: AtomPlacement, found: &mut Vec<AtomMention<'a>>) {
    match goal {
        Goal::Atom(predicate, arguments) => {
            found.push(AtomMention { predicate: *predicate, arguments, placement })
        }
        Goal::Or(branches) => {
            for subgoal in branches.iter().flatten() {
                with_stack(|| add_atoms(&subgoal.goal, AtomPlacement::Branch, found));
            }
        }
        _ => found.extend(enclosed_atoms(Part::Goal(goal))),
    }
}

/// Every atom of a piece of a rule that encloses them all, such as an expression.
pub(super) fn enclosed_atoms(part: Part<'_>) -> Vec<AtomMention<'_>> {
    let mut found = Vec::new();
    part.walk(&mut |part| {
        if let Part::Goal(Goal::Atom(predicate, arguments)) = part {
            found.push(AtomMention { predicate: *predicate, arguments, placement: AtomPlacement::Enclosed });
        }
    });
    found
}

/// The functions defined with `:=` that a piece of a rule calls.
pub(super) fn functions(part: Part<'_>) -> Vec<FunctionId> {
    let mut found = Vec::new();
    part.walk(&mut |part| {
        if let Part::Expression(Expression::Defined(function, _)) = part {
            found.push(*function);
        }
    });
    found
}

/// The *outer* variables of a body: those that it binds, in any branch, as against those local to a scope inside it.
pub(super) fn outer_variables<'r>(modes: &Modes<'r>, body: &'r [Subgoal]) -> BTreeSet<VariableId> {
    let mut outer = BTreeSet::new();
    for subgoal in leaves(body) {
        outer.extend(&modes.of_goal(&subgoal.goal).usual_mode().binds);
    }
    outer
}

/// Sorts things, each given by its variables, into groups that share variables, directly or through each other.
/// A group is a list of places in ascending order, and the groups are in the order of their first places.
pub(super) fn connected_groups(variables_of: &[Vec<VariableId>]) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::new(variables_of.len());
    let mut first_places = HashMap::new();
    for (place, variables) in variables_of.iter().enumerate() {
        for &variable in variables {
            let first_place = *first_places.entry(variable).or_insert(place);
            sets.union(place, first_place);
        }
    }
    let mut groups = vec![Vec::new(); variables_of.len()];
    for place in 0..variables_of.len() {
        groups[sets.find_mut(place)].push(place);
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_unstable();
    groups
}

/// The distinct items, in ascending order.
pub(super) fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    BTreeSet::from_iter(items).into_iter().collect()
}
