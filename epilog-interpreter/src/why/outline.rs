//! Chooses the questions to follow, and joins their drafts.
//!
//! Each view gets a share of questions, spent nearest the top first, so the length of an explanation does not grow
//! with the data. A recursion that outlasts its share is still followed to its end, with the middle left out.

use std::collections::VecDeque;

use epilog_term::PredicateId;
use epilog_term::with_stack;
use foldhash::{HashMap, HashSet};

use super::draft::{Draft, counted};
use super::{Explainer, Explanation, Question, Reason, Step};
use crate::Result;

const PROOFS_PER_VIEW: usize = 250;
const FAILURES_PER_VIEW: usize = 25;
const FAILURES_PER_RECURSIVE_VIEW: usize = 10;
const SKIPS_PER_VIEW: usize = 3;
/// How far a failure is followed through a recursion that may raise new questions for ever.
const ENDLESS_FAILURES: usize = 1000;

/// How much a question matters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Side,
    /// It is on the one path through its recursion that is followed to the end.
    Spine,
    /// It is that end.
    End,
}

type Drafts = HashMap<Question, Draft>;

impl Explainer<'_> {
    pub(super) fn outline(&mut self, root: Question) -> Result<Explanation> {
        let mut drafts = Drafts::default();
        let mut asked: HashMap<(PredicateId, bool), usize> = HashMap::default();
        let mut skips: HashMap<PredicateId, usize> = HashMap::default();
        let mut queue = VecDeque::from([(root.clone(), Role::Spine)]);
        while let Some((question, role)) = queue.pop_front() {
            if drafts.contains_key(&question) {
                continue;
            }
            let count = asked.entry((question.predicate, question.answer.is_some())).or_default();
            *count += 1;
            let within_share = *count <= self.share(&question) || role == Role::End;
            let (draft, next_role) = if within_share {
                (self.explain(&question)?, if role == Role::End { Role::Side } else { role })
            } else if role == Role::Spine && self.may_skip(&question, &mut skips) {
                (self.skip_ahead(&question, &drafts)?, Role::End)
            } else {
                continue;
            };
            let spine = self.next_in_recursion(&question, &draft, |next| drafts.contains_key(next));
            queue.extend(draft.questions().into_iter().map(|next| match spine {
                Some(spine) if spine == next => (next.clone(), next_role),
                _ if self.together(&question, next) => (next.clone(), Role::Side),
                _ => (next.clone(), Role::Spine),
            }));
            drafts.insert(question, draft);
        }
        let mut joiner = Joiner { drafts: &drafts, shown: HashMap::default(), steps: Vec::new() };
        joiner.add(&Draft::asking(self.question_text(&root), root), 0);
        Ok(Explanation { steps: joiner.steps })
    }

    fn share(&self, question: &Question) -> usize {
        match question.answer {
            _ if !self.has_rules(question.predicate) => usize::MAX,
            Some(_) => PROOFS_PER_VIEW,
            None if self.solver.prepared.analysis.recursive[question.predicate.index()] => {
                FAILURES_PER_RECURSIVE_VIEW
            }
            None => FAILURES_PER_VIEW,
        }
    }

    fn may_skip(&self, question: &Question, skips: &mut HashMap<PredicateId, usize>) -> bool {
        let count = skips.entry(question.predicate).or_default();
        *count += 1;
        self.solver.prepared.analysis.recursive[question.predicate.index()] && *count <= SKIPS_PER_VIEW
    }

    fn together(&self, one: &Question, other: &Question) -> bool {
        self.solver.prepared.analysis.together(one.predicate.index(), other.predicate.index())
    }

    /// The first new question of a draft that goes on with the same recursion.
    fn next_in_recursion<'d>(
        &self,
        question: &Question,
        draft: &'d Draft,
        known: impl Fn(&Question) -> bool,
    ) -> Option<&'d Question> {
        draft
            .questions()
            .into_iter()
            .find(|&next| self.together(question, next) && next != question && !known(next))
    }

    /// A draft that leads straight to the end of a recursion.
    fn skip_ahead(&mut self, start: &Question, drafts: &Drafts) -> Result<Draft> {
        let endless =
            start.answer.is_none() && self.solver.prepared.analysis.growing[start.predicate.index()];
        let (mut passed, mut last) = (HashSet::default(), start.clone());
        self.skipping = true;
        while !endless || passed.len() < ENDLESS_FAILURES {
            let draft = self.explain(&last)?;
            let known = |next: &Question| drafts.contains_key(next) || passed.contains(next);
            let Some(next) = self.next_in_recursion(&last, &draft, known) else { break };
            passed.insert(std::mem::replace(&mut last, next.clone()));
        }
        self.skipping = false;
        if passed.is_empty() {
            return self.explain(start);
        }
        let note = format!("{} of the same recursion, left out here, lead to", counted(passed.len(), "step"));
        let end = Draft::asking(self.question_text(&last), last);
        Ok(Draft::new(String::new(), start.answer.is_some(), Reason::Omitted, note).with(vec![end]))
    }
}

/// Lists the steps of drafts in reading order, each question's once.
struct Joiner<'d> {
    drafts: &'d Drafts,
    /// The step for each question so far, and whether the steps under it are still being listed.
    shown: HashMap<&'d Question, (usize, bool)>,
    steps: Vec<Step>,
}

impl Joiner<'_> {
    fn add(&mut self, draft: &Draft, depth: usize) {
        let answer = draft.question.as_ref().and_then(|question| self.drafts.get_key_value(question));
        let Some((question, full)) = answer else { return self.list(&draft.goal, draft, depth) };
        if let Some(&(step, open)) = self.shown.get(question).filter(|_| !full.children.is_empty()) {
            let (reason, note) = if open {
                (Reason::Circular, "it would have to follow from itself")
            } else {
                (Reason::Repeated, "as above")
            };
            self.list(&draft.goal, &Draft::new(String::new(), draft.holds, reason, note), depth);
            self.steps.last_mut().into_iter().for_each(|last| last.see = Some(step));
        } else {
            let step = self.steps.len();
            self.shown.insert(question, (step, true));
            self.list(&draft.goal, full, depth);
            self.shown.insert(question, (step, false));
        }
    }

    fn list(&mut self, goal: &str, draft: &Draft, depth: usize) {
        let (goal, note, place) = (goal.to_owned(), draft.note.clone(), draft.place.clone());
        self.steps.push(Step {
            depth,
            goal,
            holds: draft.holds,
            reason: draft.reason,
            note,
            place,
            see: None,
        });
        with_stack(|| draft.children.iter().for_each(|child| self.add(child, depth + 1)));
    }
}
