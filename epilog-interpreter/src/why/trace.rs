//! Runs a conjunction, and keeps the subgoals that held on the way.

use epilog_compiler::ir::{Goal, Subgoal};
use epilog_term::with_stack;
use foldhash::HashSet;
use smallvec::{SmallVec, smallvec};

use super::explainer::{Explainer, Held};
use super::sketch::WhyQuestion;
use crate::Result;
use crate::solve::{Appetite, Bindings};
use crate::tuples::Tuple;

/// Up to this many ways for a subgoal to hold are tried in the standard order, so that explanations are repeatable.
const SORTED_WAYS: usize = 10_000;

/// Where a try at a conjunction ended.
pub(super) struct TryEnd<'e, 'a> {
    pub trail: &'e [Held<'a>],
    pub bindings: &'e Bindings<'a>,
    /// The subgoal that failed and those after it.
    pub left: &'a [Subgoal],
}

impl TryEnd<'_, '_> {
    pub fn is_solution(&self) -> bool {
        self.left.is_empty()
    }
}

type EndVisitor<'v, 'a> = &'v mut dyn FnMut(&mut Explainer<'a>, TryEnd<'_, 'a>) -> Appetite;

/// One way in which a subgoal holds.
struct Way<'a> {
    /// The subgoal, or for a disjunction those of a branch.
    trail: SmallVec<[Held<'a>; 1]>,
    bindings: Bindings<'a>,
}

impl<'a> Explainer<'a> {
    /// Visits each solution and each dead end of a conjunction.
    pub(super) fn search(
        &mut self,
        bindings: &Bindings<'a>,
        body: &'a [Subgoal],
        visit: EndVisitor<'_, 'a>,
    ) -> Result<Appetite> {
        self.search_from(bindings, body, &mut Vec::new(), visit)
    }

    fn search_from(
        &mut self,
        bindings: &Bindings<'a>,
        left: &'a [Subgoal],
        trail: &mut Vec<Held<'a>>,
        visit: EndVisitor<'_, 'a>,
    ) -> Result<Appetite> {
        let ways = match left.first() {
            Some(subgoal) => self.ways(bindings, subgoal)?,
            None => Vec::new(),
        };
        if ways.is_empty() {
            return Ok(visit(self, TryEnd { trail, bindings, left }));
        }
        let length_before = trail.len();
        for way in ways {
            trail.extend(way.trail);
            let appetite = with_stack(|| self.search_from(&way.bindings, &left[1..], trail, visit))?;
            trail.truncate(length_before);
            if appetite == Appetite::Enough {
                return Ok(appetite);
            }
        }
        Ok(Appetite::More)
    }

    fn ways(&mut self, bindings: &Bindings<'a>, subgoal: &'a Subgoal) -> Result<Vec<Way<'a>>> {
        let call = match &subgoal.goal {
            Goal::Or(branches) => return with_stack(|| self.branch_ways(bindings, branches)),
            Goal::Atom(_, arguments) => bindings.call(self.terms(), arguments),
            _ => Tuple::new(),
        };
        let mut solutions = Vec::new();
        self.solver.within(bindings.rule, |solver| {
            solver.solve(bindings, std::slice::from_ref(subgoal), &mut |_, solution| {
                solutions.push(solution.clone());
                Ok(Appetite::More)
            })
        })?;
        self.work += 1 + solutions.len();
        if solutions.len() <= SORTED_WAYS {
            let terms = self.terms();
            solutions.sort_by(|one, other| terms.compare_rows(&one.values().raw, &other.values().raw));
            solutions.dedup_by(|one, other| one.values() == other.values());
        }
        let way = |bindings: Bindings<'a>| {
            let held = Held { subgoal, call: call.clone(), bindings: bindings.clone() };
            Way { trail: smallvec![held], bindings }
        };
        Ok(solutions.into_iter().map(way).collect())
    }

    /// One way to the same values is enough, unless its proof may turn out to be circular.
    fn branch_ways(&mut self, bindings: &Bindings<'a>, branches: &'a [Vec<Subgoal>]) -> Result<Vec<Way<'a>>> {
        let mut ways = Vec::new();
        let mut settled: HashSet<Tuple> = HashSet::default();
        for branch in branches {
            self.search(bindings, branch, &mut |explainer, end| {
                let values = &end.bindings.values().raw;
                if !end.is_solution() || settled.contains(values) {
                    return Appetite::More;
                }
                let recurs = |held: &Held<'_>| matches!(held.subgoal.goal, Goal::Atom(predicate, _) if explainer.is_recursive(predicate));
                if !end.trail.iter().any(recurs) {
                    settled.insert(Tuple::from_slice(values));
                }
                ways.push(Way { trail: end.trail.into(), bindings: end.bindings.clone() });
                Appetite::More
            })?;
        }
        Ok(ways)
    }

    /// The trail of the first solution of a conjunction that passes a test. It is empty if chance or the clock has
    /// left none.
    pub(super) fn first_solution(
        &mut self,
        bindings: &Bindings<'a>,
        body: &'a [Subgoal],
        test: &dyn Fn(&Bindings<'a>) -> bool,
    ) -> Result<Vec<Held<'a>>> {
        let mut found = Vec::new();
        self.search(bindings, body, &mut |_, end| {
            if !end.is_solution() || !test(end.bindings) {
                return Appetite::More;
            }
            found = end.trail.to_vec();
            Appetite::Enough
        })?;
        Ok(found)
    }

    /// The question of why a subgoal held, if it is an atom.
    pub(super) fn premise(&self, held: &Held<'a>) -> Option<WhyQuestion> {
        let Goal::Atom(predicate, arguments) = &held.subgoal.goal else {
            return None;
        };
        let answer = held.bindings.call(self.terms(), arguments);
        Some(self.question(*predicate, held.call.clone(), Some(answer)))
    }
}
