//! What a rule mentions, and where.

use crate::ir::walk::Part;
use crate::ir::{Expression, Goal, Pattern, Subgoal};

/// How deep in a body something stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    /// It is one of the subgoals, at this place.
    Top(usize),
    /// It is in a disjunction.
    Branch,
    /// It is in a negation, an aggregate or a condition.
    Scope,
}

/// An atom of a body.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub relation: usize,
    pub arguments: &'a [Pattern],
    pub depth: Depth,
}

/// Every atom of a body.
pub(super) fn atoms(body: &[Subgoal]) -> Vec<Use<'_>> {
    let mut found = Vec::new();
    for (place, subgoal) in body.iter().enumerate() {
        collect(&subgoal.goal, Depth::Top(place), &mut found);
    }
    found
}

fn collect<'a>(goal: &'a Goal, depth: Depth, found: &mut Vec<Use<'a>>) {
    match goal {
        Goal::Atom(relation, arguments) => found.push(Use { relation: relation.index(), arguments, depth }),
        Goal::Or(branches) => branches.iter().flatten().for_each(|s| collect(&s.goal, Depth::Branch, found)),
        _ => {
            let scoped = |(relation, arguments)| Use { relation, arguments, depth: Depth::Scope };
            found.extend(relations(Part::Goal(goal)).map(scoped));
        }
    }
}

/// The relation and arguments of every atom in a piece of a rule.
pub(super) fn relations<'a>(part: Part<'a>) -> impl Iterator<Item = (usize, &'a [Pattern])> {
    let mut found = Vec::new();
    part.walk(&mut |part| {
        if let Part::Goal(Goal::Atom(relation, arguments)) = part {
            found.push((relation.index(), &arguments[..]));
        }
    });
    found.into_iter()
}

/// The functions defined with `:=` that a piece of a rule calls.
pub(super) fn functions(part: Part<'_>) -> Vec<usize> {
    let mut found = Vec::new();
    part.walk(&mut |part| {
        if let Part::Expression(Expression::Defined(function, _)) = part {
            found.push(function.index());
        }
    });
    found
}

/// The variables that a body binds for good, with repeats: all but those local to a scope.
pub(super) fn outer_variables(body: &[Subgoal]) -> Vec<usize> {
    let of = |subgoal: &Subgoal| match &subgoal.goal {
        Goal::Atom(..) | Goal::Same(..) => Part::Goal(&subgoal.goal).variable_numbers(),
        Goal::Evaluate(_, pattern) | Goal::Member(pattern, _) => Part::term(pattern).variable_numbers(),
        Goal::Or(branches) => branches.iter().flat_map(|branch| outer_variables(branch)).collect(),
        Goal::Not(_) | Goal::Distinct(..) | Goal::Test(..) => Vec::new(),
    };
    body.iter().flat_map(of).collect()
}

/// Sorts things into groups that share variables, directly or through each other. Each group is a list of places,
/// in ascending order.
pub(super) fn components(variables: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut sets = petgraph::unionfind::UnionFind::new(variables.len());
    let mut first = vec![None; variables.iter().flatten().max().map_or(0, |greatest| greatest + 1)];
    for (place, variables) in variables.iter().enumerate() {
        variables.iter().for_each(|&variable| _ = sets.union(place, *first[variable].get_or_insert(place)));
    }
    let mut groups = vec![Vec::new(); variables.len()];
    (0..variables.len()).for_each(|place| groups[sets.find_mut(place)].push(place));
    groups.retain(|group| !group.is_empty());
    groups.sort_unstable();
    groups
}

impl crate::ir::Effect {
    /// The number of its predicate or operation.
    pub(super) fn target(&self) -> usize {
        use crate::ir::EffectKind;
        match self.kind {
            EffectKind::Add(predicate) | EffectKind::Delete(predicate) => predicate.index(),
            EffectKind::Perform(operation) => operation.index(),
        }
    }
}

impl Part<'_> {
    /// The numbers of [`Part::variables`].
    pub(super) fn variable_numbers(self) -> Vec<usize> {
        self.variables().into_iter().map(usize::from).collect()
    }

    /// The numbers of [`Part::occurrences`].
    pub(super) fn occurrence_numbers(self) -> Vec<usize> {
        self.occurrences().into_iter().map(usize::from).collect()
    }
}
