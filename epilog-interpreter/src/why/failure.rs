//! Shows how far rules get towards a fact that does not hold.

use epilog_compiler::ir::{Goal, Rule, Subgoal};

use super::draft::{Draft, counted};
use super::trace::{End, Held};
use super::{Explainer, Question, Reason};
use crate::Result;
use crate::prepare::walk::Part;
use crate::prepare::{Purpose, Sentence};
use crate::solve::{Flow, Scope};

/// The work that one explanation may spend in search of the furthest dead ends, and what each conjunction always gets.
const PATIENCE: usize = 6_000_000;
const LEAST_PATIENCE: usize = 3000;
/// How many of the furthest dead ends are shown.
const SHOWN: usize = 3;

/// The tries at a conjunction that got furthest.
struct Furthest<'a> {
    left: &'a [Subgoal],
    shown: Vec<(Vec<Held<'a>>, Scope<'a>)>,
    count: usize,
}

impl<'a> Furthest<'a> {
    fn note(&mut self, end: &End<'_, 'a>) {
        if end.left.len() < self.left.len() {
            *self = Self { left: end.left, shown: Vec::new(), count: 0 };
        }
        if end.left.len() == self.left.len() {
            self.count += 1;
            if self.shown.len() < SHOWN {
                self.shown.push((end.trail.to_vec(), end.scope.clone()));
            }
        }
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn explain_failure(&mut self, question: &Question) -> Result<Draft> {
        let mut attempts = Vec::new();
        for rule in &self.program.predicates[question.predicate].rules {
            attempts.extend(self.attempt(question, rule)?);
        }
        let failure = |reason, note: &str| Draft::new(String::new(), false, reason, note);
        Ok(match attempts.len() {
            0 if self.has_rules(question.predicate) => failure(Reason::Missing, "no fact or rule matches it"),
            0 => failure(Reason::Missing, "there is no such fact"),
            1 => attempts.remove(0),
            count => {
                failure(Reason::Underived, &format!("none of its {count} rules gives it")).with(attempts)
            }
        })
    }

    fn attempt(&mut self, question: &Question, rule: &'a Rule) -> Result<Option<Draft>> {
        let sentence = Sentence::view(self.program, question.predicate, rule);
        let Some((scope, schedule)) = self.solver.enter(sentence, &question.call, Purpose::Show) else {
            return Ok(None);
        };
        let (passed, steps) = self.dead_ends(&scope, schedule.body, 0)?;
        let place = self.place(rule.span);
        let note = match schedule.body.len() {
            all if passed == all => format!("the rule at {place} gives only other answers"),
            all => format!("the rule at {place} {}", fails(passed, all)),
        };
        let head = self.atom_text(question.predicate, &rule.head, &scope);
        Ok(Some(Draft::new(head, false, Reason::Attempt, note).at(place).with(steps)))
    }

    /// How many subgoals of a conjunction can hold together, and the steps of the tries that get that far.
    pub(super) fn dead_ends(
        &mut self,
        scope: &Scope<'a>,
        body: &'a [Subgoal],
        calls: usize,
    ) -> Result<(usize, Vec<Draft>)> {
        let mut furthest = Furthest { left: body, shown: Vec::new(), count: 0 };
        let until = PATIENCE.max(self.work + LEAST_PATIENCE);
        let flow = self.search(scope, body, &mut |explainer, end| {
            furthest.note(&end);
            if explainer.work < until { Flow::Go } else { Flow::Stop }
        })?;
        let (mut steps, mut previous) = (Vec::new(), &[][..]);
        for (trail, end) in &furthest.shown {
            let same = |(a, b): &(&Held<'_>, &Held<'_>)| {
                std::ptr::eq(a.subgoal, b.subgoal) && a.scope.values == b.scope.values
            };
            let repeated = trail.iter().zip(previous).take_while(same).count();
            let to_blame = to_blame(scope, trail, furthest.left.first());
            for (held, blamed) in trail.iter().zip(to_blame).skip(repeated) {
                steps.push(if blamed { self.held(held, calls)? } else { self.reached(held) });
            }
            steps.extend(furthest.left.first().map(|subgoal| self.failed(end, subgoal, calls)).transpose()?);
            previous = trail;
        }
        let note = match furthest.count.saturating_sub(SHOWN) {
            _ if flow == Flow::Stop => Some("there are too many choices to try them all".to_owned()),
            0 => None,
            more => Some(format!("and {} that got as far", counted(more, "more choice"))),
        };
        steps.extend(note.map(|note| Draft::new("...".to_owned(), false, Reason::Omitted, note)));
        Ok((body.len() - furthest.left.len(), steps))
    }
}

/// How far a conjunction got, in words.
pub(super) fn fails(passed: usize, all: usize) -> String {
    match (passed, all) {
        (_, 1) => "fails".to_owned(),
        (0, _) => format!("fails at the first of its {all} subgoals"),
        _ => format!("fails after {passed} of its {all} subgoals"),
    }
}

/// For each subgoal of a trail, whether it supplied a value on which a test or a function then failed.
fn to_blame(start: &Scope<'_>, trail: &[Held<'_>], failed: Option<&Subgoal>) -> Vec<bool> {
    let mut blamed = vec![false; trail.len()];
    let computes = |goal: &Goal| !matches!(goal, Goal::Atom(..) | Goal::Not(_));
    let Some(failed) = failed.filter(|subgoal| computes(&subgoal.goal)) else { return blamed };
    let mut suspects = Part::Goal(&failed.goal).variables();
    for (n, held) in trail.iter().enumerate().rev() {
        let before = n.checked_sub(1).map_or(start, |previous| &trail[previous].scope);
        blamed[n] = suspects
            .iter()
            .any(|&variable| before.values[variable.index()] != held.scope.values[variable.index()]);
        if blamed[n] && computes(&held.subgoal.goal) {
            suspects.extend(Part::Goal(&held.subgoal.goal).variables());
        }
    }
    blamed
}
