//! Picks the next subgoal, from what is bound and without knowing any sizes.

use super::literal::{Kind, Literal};
use super::{Block, End, Lowerer};
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern};
use crate::plan::steps::{Register, RowSource, Step};
use crate::plan::uses;

/// The guesses at how many times a loop runs: under a key, and over a whole relation.
const FAN_OUT: usize = 4;
const SCAN: usize = 1000;

/// What to do next.
pub(super) enum Next<'a> {
    /// Lower the waiting literal at this place.
    Literal(usize),
    /// Ask only whether these literals have a solution, since nothing else needs their variables.
    Check(Vec<usize>),
    /// Find once the values that these literals give this variable of the head, since they are the same for each key.
    Gather(Vec<usize>, &'a Pattern),
}

/// The kinds of subgoal, in the order in which they should run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A comparison or a lookup.
    Test,
    /// Any other that binds nothing.
    Check,
    Evaluation,
    /// A loop under the values of variables.
    Join,
    /// A loop under constants.
    Selection,
    Scan,
    /// A set that can go into the head as it is, once all else is known.
    Tail,
    /// A recursive call with a key built from the caller's, or a disjunction that binds a variable only at times.
    LastResort,
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn choose(&mut self, block: &Block<'a>) -> Next<'a> {
        if self.ordered {
            return Next::Literal(0);
        }
        let bound = block.scope.bound();
        let mut ranked = Vec::new();
        let mut first_ready = None;
        // A set cannot be saved while the rule waits for a recursive call.
        let holds_set = block.waiting.iter().any(|literal| matches!(literal.kind, Kind::Within(..)));
        for (place, literal) in block.waiting.iter().enumerate() {
            let outputs = match literal.kind {
                Kind::Goal(_) if literal.recurs && holds_set => None,
                Kind::Goal(goal) => self.outputs(goal, &bound),
                Kind::Within(..) => Some(literal.variables.clone()),
            };
            let Some(outputs) = outputs else { continue };
            first_ready.get_or_insert(place);
            if place == 0 || !literal.guarded {
                ranked.push((self.rank(block, place, &outputs), place));
            }
        }
        let best = ranked.into_iter().min();
        if best.is_none_or(|((rank, _), _)| rank >= Rank::Check)
            && let Some(next) = self.independent_group(block)
            && best
                .is_none_or(|((rank, _), place)| rank > Rank::Check || self.goes_before(block, &next, place))
        {
            return next;
        }
        Next::Literal(best.map(|(_, place)| place).or(first_ready).unwrap_or(0))
    }

    /// Whether a search under a known value goes before a check that makes a call. Either may cost anything, so
    /// they keep the order in which they were written.
    fn goes_before(&self, block: &Block<'a>, next: &Next<'a>, check: usize) -> bool {
        let Next::Check(search) = next else { return false };
        let calls =
            |part| matches!(part, Part::Goal(Goal::Atom(relation, _)) if !self.is_read(relation.index()));
        let is_keyed =
            block.waiting[search[0]].variables.iter().any(|&variable| block.scope.is_bound(variable));
        is_keyed
            && search[0] < check
            && matches!(block.waiting[check].kind, Kind::Goal(goal) if Part::Goal(goal).any(calls))
    }

    /// Literals that share no open variable with the others, and need not run once for each solution of those.
    fn independent_group(&self, block: &Block<'a>) -> Option<Next<'a>> {
        let open = |literal: &Literal<'_>| {
            literal.variables.iter().copied().filter(|&v| !block.scope.is_bound(v)).collect()
        };
        let (open, needed): (Vec<Vec<_>>, _) =
            (block.waiting.iter().map(open).collect(), self.needed_at_end(block));
        let mut gather = None;
        for places in uses::components(&open) {
            let literals = || places.iter().map(|&place| &block.waiting[place]);
            let (leads, alone) =
                (places.last() == Some(&(places.len() - 1)), places.len() == block.waiting.len());
            if !literals().any(Literal::generates) || literals().any(|l| l.recurs || (l.guarded && !leads)) {
                continue;
            }
            let mut results =
                places.iter().flat_map(|&place| &open[place]).filter(|variable| needed.contains(variable));
            match (results.clone().next(), self.head_member(block)) {
                (None, _) if !(alone && matches!(block.end, End::Found)) => return Some(Next::Check(places)),
                (Some(_), Some(member))
                    if !alone
                        && places.len() > 1
                        && self.gives_members(block, member)
                        && results.all(|&variable| Pattern::Variable(variable.into()) == *member)
                        && matches!(block.end, End::Derive(_)) =>
                {
                    gather = Some(Next::Gather(places, member));
                }
                _ => {}
            }
        }
        gather
    }

    fn rank(&self, block: &Block<'a>, place: usize, outputs: &[usize]) -> (Rank, [usize; 4]) {
        let (literal, scope) = (&block.waiting[place], &block.scope);
        let free: Vec<_> =
            literal.variables.iter().copied().filter(|&variable| !scope.is_bound(variable)).collect();
        let is_known = |argument: &Pattern| scope.is_ground(argument);
        let rank = match literal.kind {
            Kind::Goal(Goal::Same(..) | Goal::Distinct(..) | Goal::Test(..)) => Rank::Test,
            Kind::Goal(Goal::Not(_)) => Rank::Check,
            Kind::Goal(Goal::Evaluate(..)) => Rank::Evaluation,
            Kind::Goal(Goal::Atom(relation, arguments))
                if (0..arguments.len())
                    .any(|column| self.grows(scope, relation.index(), arguments, column)) =>
            {
                Rank::LastResort
            }
            Kind::Goal(Goal::Atom(relation, _)) if free.is_empty() && self.is_read(relation.index()) => {
                Rank::Test
            }
            Kind::Within(..) if free.is_empty() => Rank::Test,
            _ if free.is_empty() && !literal.recurs => Rank::Check,
            _ if self.is_tail(block, place) => Rank::Tail,
            Kind::Goal(Goal::Atom(_, arguments)) => match arguments
                .iter()
                .filter(|a| is_known(a))
                .max_by_key(|a| !matches!(a, Pattern::Ground(_)))
            {
                Some(Pattern::Ground(_)) if !free.is_empty() => Rank::Selection,
                None if !free.is_empty() => Rank::Scan,
                _ => Rank::Join,
            },
            Kind::Goal(goal @ Goal::Or(_)) => {
                if self.shared(Part::Goal(goal)).iter().any(|v| free.contains(v) && !outputs.contains(v)) {
                    Rank::LastResort
                } else if free.is_empty() || free.len() < literal.variables.len() {
                    Rank::Join
                } else {
                    Rank::Scan
                }
            }
            Kind::Goal(Goal::Member(..)) | Kind::Within(..) => Rank::Join,
        };
        let (unbounded, called) = match literal.kind {
            Kind::Goal(Goal::Atom(relation, _)) if !self.is_read(relation.index()) => {
                let stratum = &self.planner.strata.list[self.planner.strata.of(relation.index())];
                (stratum.unbounded && !free.is_empty(), 1 + usize::from(stratum.recursive))
            }
            kind => (false, 2 * usize::from(matches!(kind, Kind::Goal(Goal::Or(_))))),
        };
        // With the head's key outermost, its members arrive in runs.
        let gives_key = self
            .head_key(block)
            .is_some_and(|key| Part::term(key).variable_numbers().iter().any(|v| free.contains(v)));
        let width = if rank == Rank::Join { free.len() } else { 0 };
        (rank, [usize::from(unbounded), called + usize::from(literal.recurs), width, usize::from(!gives_key)])
    }
}

/// An estimate of the work of some steps for each tuple that seeds them.
pub(super) fn cost(steps: &[Step]) -> usize {
    let (mut times, mut total) = (1_usize, 1_usize);
    for step in steps {
        times = times.saturating_mul(match step {
            Step::Members(_, sets) if sets.contains(&Register::SEED) => 1,
            Step::Members(_, sets) => FAN_OUT.div_ceil(sets.len()),
            Step::Groups { .. } | Step::Rows(_, RowSource::Scan(_)) => SCAN,
            Step::Rows(_, RowSource::Call(_, key)) if key.is_empty() => SCAN,
            step if step.is_loop() => FAN_OUT,
            _ => 1,
        });
        if let Step::Gather(_, inner) = step {
            total = total.saturating_add(times.saturating_mul(cost(inner)));
        }
        let scans = matches!(step, Step::Fetch(_, source) if source.key.is_empty());
        total = total.saturating_add(times.saturating_mul(if scans { FAN_OUT } else { 1 }));
    }
    total.min(1 << 30)
}
