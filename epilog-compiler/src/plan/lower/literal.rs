//! Subgoals with what the ordering needs to know of them, and when each can run.

use super::Lowerer;
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, Subgoal};
use crate::plan::steps::Register;
use crate::plan::uses::{self, Depth};

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    Goal(&'a Goal),
    /// What is left of an atom once its key is known: the pattern matches a member of the set.
    Within(&'a Pattern, Register),
}

#[derive(Clone)]
pub(super) struct Literal<'a> {
    pub kind: Kind<'a>,
    /// Its variables, less those local to a scope inside it.
    pub variables: Vec<usize>,
    /// The variables of the key that gave its set.
    pub context: Vec<usize>,
    /// Whether it must wait for the subgoals written before it.
    pub guarded: bool,
    /// Whether it has a recursive call that the rest of the rule would wait on.
    pub recurs: bool,
}

impl<'a> Literal<'a> {
    pub fn within(pattern: &'a Pattern, set: Register, context: Vec<usize>) -> Self {
        let variables = Part::term(pattern).variable_numbers();
        Self { kind: Kind::Within(pattern, set), variables, context, guarded: false, recurs: false }
    }

    /// Whether it can have several solutions.
    pub fn generates(&self) -> bool {
        matches!(self.kind, Kind::Within(..) | Kind::Goal(Goal::Atom(..) | Goal::Or(_) | Goal::Member(..)))
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn literals(&self, body: &'a [Subgoal]) -> Vec<Literal<'a>> {
        let literal = |subgoal: &'a Subgoal| {
            let (part, alone) = (Part::Goal(&subgoal.goal), std::slice::from_ref(subgoal));
            let mut variables = if self.ordered { part.variable_numbers() } else { self.shared(part) };
            variables.extend(uses::outer_variables(alone));
            variables.sort_unstable();
            variables.dedup();
            Literal {
                kind: Kind::Goal(&subgoal.goal),
                variables,
                context: Vec::new(),
                guarded: part.any(|part| part.needs_guards(self.planner.catalog.program)),
                recurs: uses::atoms(alone)
                    .iter()
                    .any(|atom| atom.depth < Depth::Scope && self.recurs(atom.relation)),
            }
        };
        body.iter().map(literal).collect()
    }

    /// The variables of a part that also occur outside it.
    pub(super) fn shared(&self, part: Part<'_>) -> Vec<usize> {
        let occurrences = part.occurrence_numbers();
        let runs = occurrences.chunk_by(|a, b| a == b);
        runs.filter(|run| run.len() < self.occurrences[run[0]]).map(|run| run[0]).collect()
    }

    /// The variables that a goal is sure to bind, if it can run with those that are `bound`.
    pub(super) fn outputs(&mut self, goal: &Goal, bound: &[bool]) -> Option<Vec<usize>> {
        let known = |variables: Vec<usize>| variables.into_iter().all(|variable| bound[variable]);
        let all = |pattern| Part::term(pattern).variable_numbers();
        match goal {
            Goal::Atom(relation, arguments) => {
                let mut given = self.planner.catalog.given(relation.index()).iter();
                given
                    .all(|&column| known(all(&arguments[column])))
                    .then(|| Part::Terms(arguments).variable_numbers())
            }
            Goal::Not(_) => known(self.shared(Part::Goal(goal))).then(Vec::new),
            Goal::Distinct(..) | Goal::Test(..) => known(Part::Goal(goal).variable_numbers()).then(Vec::new),
            Goal::Same(left, right) => {
                (known(all(left)) || known(all(right))).then(|| Part::Goal(goal).variable_numbers())
            }
            Goal::Evaluate(value, pattern) | Goal::Member(pattern, value) => {
                known(self.shared(Part::Expression(value))).then(|| all(pattern))
            }
            Goal::Or(branches) => {
                let variables = Part::Goal(goal).variable_numbers();
                let key =
                    (std::ptr::from_ref(goal), variables.iter().map(|&variable| bound[variable]).collect());
                if !self.disjunctions.contains_key(&key) {
                    let common = branches.iter().try_fold(variables, |mut common, branch| {
                        let after = self.after(branch, bound)?;
                        common.retain(|&variable| after[variable]);
                        Some(common)
                    });
                    self.disjunctions.insert(key.clone(), common);
                }
                self.disjunctions[&key].clone()
            }
        }
    }

    /// What is bound after a conjunction, if it can run in some order.
    fn after(&mut self, body: &[Subgoal], bound: &[bool]) -> Option<Vec<bool>> {
        let (mut waiting, mut bound): (Vec<_>, _) = (body.iter().collect(), bound.to_vec());
        while !waiting.is_empty() {
            let before = waiting.len();
            waiting.retain(|subgoal| {
                let outputs = self.outputs(&subgoal.goal, &bound);
                outputs.iter().flatten().for_each(|&variable| bound[variable] = true);
                outputs.is_none()
            });
            if waiting.len() == before {
                return None;
            }
        }
        Some(bound)
    }
}
