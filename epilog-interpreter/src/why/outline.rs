//! Chooses the questions to follow.
//!
//! Each view gets a share of questions, spent nearest the top first, so the length of an explanation does not grow
//! with the data. A recursion that outlasts its share is still followed to its end, with the middle left out.

use std::collections::VecDeque;

use epilog_term::PredicateId;
use foldhash::{HashMap, HashSet};

use super::explainer::Explainer;
use super::explanation::Reason;
use super::sketch::{Sketch, WhyQuestion, counted};
use crate::Result;

const PROOFS_PER_VIEW: usize = 250;
const FAILURES_PER_VIEW: usize = 25;
const FAILURES_PER_RECURSIVE_VIEW: usize = 10;
const SKIPS_PER_VIEW: usize = 3;
/// How far a failure is followed through a recursion that may raise new questions for ever.
const ENDLESS_FAILURES: usize = 1000;

/// How much a question matters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Importance {
    Aside,
    /// It is on the one path through its recursion that is followed to the end.
    Spine,
    /// It is that end.
    End,
}

/// How many questions about one view have been met.
#[derive(Default)]
struct Spending {
    proofs: usize,
    failures: usize,
    skips: usize,
}

type Sketches = HashMap<WhyQuestion, Sketch>;

impl Explainer<'_> {
    /// The sketch of a question, and of those under it that are worth following.
    pub(super) fn outline(&mut self, root: &WhyQuestion) -> Result<Sketches> {
        let mut sketches = Sketches::default();
        let mut spent: HashMap<PredicateId, Spending> = HashMap::default();
        let mut queue = VecDeque::from([(root.clone(), Importance::Spine)]);
        while let Some((question, importance)) = queue.pop_front() {
            if sketches.contains_key(&question) {
                continue;
            }
            let spending = spent.entry(question.predicate).or_default();
            let is_within_share = self.spend(&question, spending);
            // With each sketch goes the importance of the question that carries its recursion on.
            let (sketch, onward) = match importance {
                Importance::End => (self.explain(&question)?, Importance::Aside),
                _ if is_within_share => (self.explain(&question)?, importance),
                Importance::Spine
                    if self.is_recursive(question.predicate) && spending.skips < SKIPS_PER_VIEW =>
                {
                    spending.skips += 1;
                    (self.skip_ahead(&question, &sketches)?, Importance::End)
                }
                Importance::Spine | Importance::Aside => continue,
            };
            let successor = self.next_in_recursion(&question, &sketch, &|next| sketches.contains_key(next));
            for next in sketch.questions() {
                let importance = match self.together(question.predicate, next.predicate) {
                    true if successor == Some(next) => onward,
                    true => Importance::Aside,
                    false => Importance::Spine,
                };
                queue.push_back((next.clone(), importance));
            }
            sketches.insert(question, sketch);
        }
        Ok(sketches)
    }

    fn explain(&mut self, question: &WhyQuestion) -> Result<Sketch> {
        if question.holds() { self.explain_answer(question) } else { self.explain_failure(question) }
    }

    /// Counts a question against its view's share, and says whether it is within that.
    fn spend(&self, question: &WhyQuestion, spending: &mut Spending) -> bool {
        if !self.has_rules(question.predicate) {
            return true;
        }
        if question.holds() {
            spending.proofs += 1;
            return spending.proofs <= PROOFS_PER_VIEW;
        }
        spending.failures += 1;
        let share = if self.is_recursive(question.predicate) {
            FAILURES_PER_RECURSIVE_VIEW
        } else {
            FAILURES_PER_VIEW
        };
        spending.failures <= share
    }

    /// The first new question of a sketch that goes on with the same recursion.
    fn next_in_recursion<'s>(
        &self,
        question: &WhyQuestion,
        sketch: &'s Sketch,
        is_known: &dyn Fn(&WhyQuestion) -> bool,
    ) -> Option<&'s WhyQuestion> {
        let goes_on =
            |next: &WhyQuestion| self.together(question.predicate, next.predicate) && next != question;
        sketch.questions().into_iter().find(|next| goes_on(next) && !is_known(next))
    }

    /// A sketch that leads straight to the end of a recursion.
    fn skip_ahead(&mut self, start: &WhyQuestion, sketches: &Sketches) -> Result<Sketch> {
        let may_never_end =
            !start.holds() && self.program.analysis.of_predicate(start.predicate).questions_grow;
        let most_steps = if may_never_end { ENDLESS_FAILURES } else { usize::MAX };
        let mut passed = HashSet::default();
        let mut last = start.clone();
        self.is_skipping = true;
        while passed.len() < most_steps {
            let sketch = self.explain(&last)?;
            let is_known = |next: &WhyQuestion| sketches.contains_key(next) || passed.contains(next);
            let Some(next) = self.next_in_recursion(&last, &sketch, &is_known) else {
                break;
            };
            passed.insert(std::mem::replace(&mut last, next.clone()));
        }
        self.is_skipping = false;
        if passed.is_empty() {
            return self.explain(start);
        }
        let note = format!("{} of the same recursion, left out here, lead to", counted(passed.len(), "step"));
        let end = Sketch::asking(last.clone()).about(self.question_text(&last));
        Ok(Sketch { holds: start.holds(), ..Sketch::yes(Reason::Omitted, note) }.with(vec![end]))
    }
}
