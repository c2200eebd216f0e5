//! A piece of an explanation.

use epilog_term::PredicateId;

use super::explanation::{Place, Reason};
use crate::tuples::Tuple;

/// A goal to explain.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct WhyQuestion {
    pub predicate: PredicateId,
    /// What was asked. An ordered rule may give an answer only when it is asked this way.
    pub call: Tuple,
    /// The answer to prove, or nothing if the call has none.
    pub answer: Option<Tuple>,
}

impl WhyQuestion {
    pub fn holds(&self) -> bool {
        self.answer.is_some()
    }

    /// The answer, or else the call.
    pub fn arguments(&self) -> &Tuple {
        self.answer.as_ref().unwrap_or(&self.call)
    }
}

/// A step and those under it, as far as the questions that other sketches answer.
#[derive(Clone)]
pub(super) struct Sketch {
    /// It is empty at the top of a question's sketch, since whoever asks has the text.
    pub goal: String,
    pub holds: bool,
    pub reason: Reason,
    pub note: String,
    pub place: Option<Place>,
    pub children: Vec<Sketch>,
    /// The question whose sketch supplies all but the goal, if it gets one.
    pub question: Option<WhyQuestion>,
}

impl Sketch {
    /// A step that holds.
    pub fn yes(reason: Reason, note: impl Into<String>) -> Self {
        let note = note.into();
        Self {
            goal: String::new(),
            holds: true,
            reason,
            note,
            place: None,
            children: Vec::new(),
            question: None,
        }
    }

    /// A step that fails.
    pub fn no(reason: Reason, note: impl Into<String>) -> Self {
        Self { holds: false, ..Self::yes(reason, note) }
    }

    /// A step that another sketch may explain.
    pub fn asking(question: WhyQuestion) -> Self {
        let unfollowed = Self::yes(Reason::Omitted, "not followed here; ask why about it for more");
        Self { holds: question.holds(), question: Some(question), ..unfollowed }
    }

    pub fn about(self, goal: impl Into<String>) -> Self {
        Self { goal: goal.into(), ..self }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn with(self, children: Vec<Self>) -> Self {
        Self { children, ..self }
    }

    /// The questions at its leaves, in reading order.
    pub fn questions(&self) -> Vec<&WhyQuestion> {
        let mut found = Vec::new();
        let mut waiting = vec![self];
        while let Some(sketch) = waiting.pop() {
            found.extend(&sketch.question);
            waiting.extend(sketch.children.iter().rev());
        }
        found
    }
}

/// A number and a noun, such as "1 step" or "2 steps".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How far a conjunction got, in words.
pub(super) fn how_it_fails(passed: usize, all: usize) -> String {
    match (passed, all) {
        (_, 1) => "fails".to_owned(),
        (0, _) => format!("fails at the first of its {all} subgoals"),
        _ => format!("fails after {passed} of its {all} subgoals"),
    }
}
