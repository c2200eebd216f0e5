//! Runs a conjunction, and keeps the subgoals that held on the way.

use epilog_compiler::ir::{Goal, Subgoal};
use epilog_term::{Terms, with_stack};
use foldhash::HashSet;

use super::{Explainer, Question};
use crate::solve::{Flow, Scope};
use crate::{Result, Row};

/// Up to this many ways for a subgoal to hold are tried in the standard order, so that explanations are repeatable.
const SORTED_WAYS: usize = 10_000;

/// A subgoal that held. A disjunction is replaced by the subgoals of the branch that did.
#[derive(Clone)]
pub(super) struct Held<'a> {
    pub subgoal: &'a Subgoal,
    /// The arguments that it was called with, if it is an atom.
    pub call: Row,
    /// The values after it.
    pub scope: Scope<'a>,
}

/// Where a try at a conjunction ended.
pub(super) struct End<'e, 'a> {
    pub trail: &'e [Held<'a>],
    pub scope: &'e Scope<'a>,
    /// The subgoal that failed and those after it. None are left of a solution.
    pub left: &'a [Subgoal],
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Explainer<'a>, End<'_, 'a>) -> Flow;
type Way<'a> = (smallvec::SmallVec<[Held<'a>; 1]>, Scope<'a>);

impl<'a> Explainer<'a> {
    /// Visits each solution and each dead end of a conjunction.
    pub(super) fn search(
        &mut self,
        scope: &Scope<'a>,
        body: &'a [Subgoal],
        visit: Visit<'_, 'a>,
    ) -> Result<Flow> {
        self.search_from(scope, body, &mut Vec::new(), visit)
    }

    fn search_from(
        &mut self,
        scope: &Scope<'a>,
        left: &'a [Subgoal],
        trail: &mut Vec<Held<'a>>,
        visit: Visit<'_, 'a>,
    ) -> Result<Flow> {
        let ways = left.first().map(|subgoal| self.ways(scope, subgoal)).transpose()?.unwrap_or_default();
        if ways.is_empty() {
            return Ok(visit(self, End { trail, scope, left }));
        }
        let before = trail.len();
        for (held, scope) in ways {
            trail.extend(held);
            let flow = with_stack(|| self.search_from(&scope, &left[1..], trail, visit))?;
            trail.truncate(before);
            if flow == Flow::Stop {
                return Ok(flow);
            }
        }
        Ok(Flow::Go)
    }

    /// The ways in which one subgoal holds.
    fn ways(&mut self, scope: &Scope<'a>, subgoal: &'a Subgoal) -> Result<Vec<Way<'a>>> {
        let call = match &subgoal.goal {
            Goal::Or(branches) => return with_stack(|| self.branch_ways(scope, branches)),
            Goal::Atom(_, arguments) => scope.call(self.solver.terms(), arguments),
            _ => Row::new(),
        };
        let mut found = Vec::new();
        self.solver.within(scope.rule, |solver| {
            solver.solve(scope, std::slice::from_ref(subgoal), &mut |_, solution| {
                found.push(solution.clone());
                Ok(Flow::Go)
            })
        })?;
        self.work += 1 + found.len();
        if found.len() <= SORTED_WAYS {
            found.sort_by(|a, b| self.solver.terms().compare_rows(&a.values, &b.values));
            found.dedup_by(|a, b| a.values == b.values);
        }
        let way =
            |scope: Scope<'a>| ([Held { subgoal, call: call.clone(), scope: scope.clone() }].into(), scope);
        Ok(found.into_iter().map(way).collect())
    }

    fn branch_ways(&mut self, scope: &Scope<'a>, branches: &'a [Vec<Subgoal>]) -> Result<Vec<Way<'a>>> {
        let (mut ways, mut settled) = (Vec::new(), HashSet::default());
        for branch in branches {
            self.search(scope, branch, &mut |explainer, End { trail, scope, left }| {
                // One way to the same values is enough, unless its proof may turn out to be circular.
                if left.is_empty() && !settled.contains(&scope.values) {
                    let recursive = &explainer.solver.prepared.analysis.recursive;
                    if !trail
                        .iter()
                        .any(|held| matches!(held.subgoal.goal, Goal::Atom(p, _) if recursive[p.index()]))
                    {
                        settled.insert(scope.values.clone());
                    }
                    ways.push((trail.into(), scope.clone()));
                }
                Flow::Go
            })?;
        }
        Ok(ways)
    }

    /// The trail of the first solution of a conjunction that passes a test.
    pub(super) fn first_solution(
        &mut self,
        scope: &Scope<'a>,
        body: &'a [Subgoal],
        test: impl Fn(&Terms, &Scope<'a>) -> bool,
    ) -> Result<Vec<Held<'a>>> {
        let mut found = Vec::new();
        self.search(scope, body, &mut |explainer, end| {
            if !end.left.is_empty() || !test(explainer.solver.terms(), end.scope) {
                return Flow::Go;
            }
            found = end.trail.to_vec();
            Flow::Stop
        })?;
        Ok(found)
    }

    /// The question of why an atom held.
    pub(super) fn premise(&self, held: &Held<'a>) -> Option<Question> {
        let Goal::Atom(predicate, arguments) = &held.subgoal.goal else { return None };
        Some(self.question(
            *predicate,
            held.call.clone(),
            Some(held.scope.call(self.solver.terms(), arguments)),
        ))
    }
}
