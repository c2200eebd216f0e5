//! Shows how far rules get towards a fact that does not hold.

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{AnyRule, Goal, Rule, Subgoal};

use super::explainer::{Explainer, Held};
use super::explanation::Reason;
use super::sketch::{Sketch, WhyQuestion, counted, how_it_fails};
use super::trace::TryEnd;
use crate::Result;
use crate::schedule::Purpose;
use crate::solve::{Appetite, Bindings};

/// The work that one explanation may spend in search of the furthest dead ends.
const PATIENCE: usize = 6_000_000;
/// What each conjunction gets even after that.
const LEAST_PATIENCE: usize = 3000;
/// How many of the furthest dead ends are shown.
const SHOWN: usize = 3;

/// The tries at a conjunction that got furthest.
struct Furthest<'a> {
    /// The subgoal at which they failed, and those after it.
    left: &'a [Subgoal],
    shown: Vec<DeadEnd<'a>>,
    count: usize,
}

struct DeadEnd<'a> {
    trail: Vec<Held<'a>>,
    bindings: Bindings<'a>,
}

impl<'a> Furthest<'a> {
    fn new(left: &'a [Subgoal]) -> Self {
        Self { left, shown: Vec::new(), count: 0 }
    }

    fn note(&mut self, end: &TryEnd<'_, 'a>) {
        if end.left.len() < self.left.len() {
            *self = Self::new(end.left);
        }
        if end.left.len() == self.left.len() {
            self.count += 1;
            if self.shown.len() < SHOWN {
                self.shown.push(DeadEnd { trail: end.trail.to_vec(), bindings: end.bindings.clone() });
            }
        }
    }
}

/// How far a conjunction gets.
pub(super) struct Headway {
    /// How many of its subgoals can hold together.
    pub passed: usize,
    /// The steps of the tries that get that far.
    pub steps: Vec<Sketch>,
}

impl<'a> Explainer<'a> {
    pub(super) fn explain_failure(&mut self, question: &WhyQuestion) -> Result<Sketch> {
        let mut attempts = Vec::new();
        for rule in &self.program.predicates[question.predicate].rules {
            attempts.extend(self.attempt(question, rule)?);
        }
        Ok(match attempts.len() {
            0 if self.has_rules(question.predicate) => {
                Sketch::no(Reason::Missing, "no fact or rule matches it")
            }
            0 => Sketch::no(Reason::Missing, "there is no such fact"),
            1 => attempts.remove(0),
            count => {
                Sketch::no(Reason::Underived, format!("none of its {count} rules gives it")).with(attempts)
            }
        })
    }

    /// How far a rule gets, if its head matches.
    fn attempt(&mut self, question: &WhyQuestion, rule: &'a Rule) -> Result<Option<Sketch>> {
        let view_rule = AnyRule::of_view(self.program, question.predicate, rule);
        let Some((bindings, schedule)) = self.solver.enter(view_rule, &question.call, Purpose::Show) else {
            return Ok(None);
        };
        let Headway { passed, steps } = self.headway(&bindings, schedule.body, 0)?;
        let place = self.place(rule.span);
        let note = match schedule.body.len() {
            all if passed == all => format!("the rule at {place} gives only other answers"),
            all => format!("the rule at {place} {}", how_it_fails(passed, all)),
        };
        let head = self.atom_text(question.predicate, &rule.head, &bindings);
        Ok(Some(Sketch::no(Reason::Attempt, note).about(head).at(place).with(steps)))
    }

    pub(super) fn headway(
        &mut self,
        bindings: &Bindings<'a>,
        body: &'a [Subgoal],
        calls: usize,
    ) -> Result<Headway> {
        let mut furthest = Furthest::new(body);
        let last_work = PATIENCE.max(self.work + LEAST_PATIENCE);
        let appetite = self.search(bindings, body, &mut |explainer, end| {
            furthest.note(&end);
            if explainer.work < last_work { Appetite::More } else { Appetite::Enough }
        })?;
        let mut steps = self.dead_end_steps(bindings, &furthest, calls)?;
        let omitted = |note: String| Sketch::no(Reason::Omitted, note).about("...");
        if appetite == Appetite::Enough {
            steps.push(omitted("there are too many choices to try them all".to_owned()));
        } else if furthest.count > SHOWN {
            steps.push(omitted(format!(
                "and {} that got as far",
                counted(furthest.count - SHOWN, "more choice")
            )));
        }
        Ok(Headway { passed: body.len() - furthest.left.len(), steps })
    }

    /// The steps of each dead end that is shown, less those with which the one before it began.
    fn dead_end_steps(
        &mut self,
        start: &Bindings<'a>,
        furthest: &Furthest<'a>,
        calls: usize,
    ) -> Result<Vec<Sketch>> {
        let failed = furthest.left.first();
        let mut steps = Vec::new();
        let mut previous: &[Held<'a>] = &[];
        for DeadEnd { trail, bindings } in &furthest.shown {
            let repeated = trail.iter().zip(previous).take_while(|(one, other)| is_same(one, other)).count();
            for (held, is_blamed) in trail.iter().zip(blame(start, trail, failed)).skip(repeated) {
                steps.push(if is_blamed { self.held(held, calls)? } else { self.reached(held) });
            }
            if let Some(failed) = failed {
                steps.push(self.failed(bindings, failed, calls)?);
            }
            previous = trail;
        }
        Ok(steps)
    }
}

fn is_same(one: &Held<'_>, other: &Held<'_>) -> bool {
    std::ptr::eq(one.subgoal, other.subgoal) && one.bindings.values() == other.bindings.values()
}

/// For each subgoal of a trail, whether it supplied a value on which a test or a function then failed.
fn blame(start: &Bindings<'_>, trail: &[Held<'_>], failed: Option<&Subgoal>) -> Vec<bool> {
    let mut blamed = vec![false; trail.len()];
    let computes = |goal: &Goal| !matches!(goal, Goal::Atom(..) | Goal::Not(_));
    let Some(failed) = failed.filter(|subgoal| computes(&subgoal.goal)) else {
        return blamed;
    };
    let mut suspects = Part::Goal(&failed.goal).variables();
    for (place, held) in trail.iter().enumerate().rev() {
        let before = if place == 0 { start } else { &trail[place - 1].bindings };
        blamed[place] = suspects.iter().any(|&variable| before[variable] != held.bindings[variable]);
        if blamed[place] && computes(&held.subgoal.goal) {
            suspects.extend(Part::Goal(&held.subgoal.goal).variables());
        }
    }
    blamed
}
