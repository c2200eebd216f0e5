//! A piece of an explanation.

use super::{Place, Question, Reason};

/// A step and those under it, as far as the questions that other drafts answer.
#[derive(Clone)]
pub(super) struct Draft {
    pub goal: String,
    pub holds: bool,
    pub reason: Reason,
    pub note: String,
    pub place: Option<Place>,
    pub children: Vec<Draft>,
    /// The question whose draft supplies all but the goal, if it gets one.
    pub question: Option<Question>,
}

impl Draft {
    pub fn new(goal: String, holds: bool, reason: Reason, note: impl Into<String>) -> Self {
        Self { goal, holds, reason, note: note.into(), place: None, children: Vec::new(), question: None }
    }

    pub fn asking(goal: String, question: Question) -> Self {
        let note = "not followed here; ask why about it for more";
        let draft = Self::new(goal, question.answer.is_some(), Reason::Omitted, note);
        Self { question: Some(question), ..draft }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn with(self, children: Vec<Self>) -> Self {
        Self { children, ..self }
    }

    /// The questions at its leaves, in reading order.
    pub fn questions(&self) -> Vec<&Question> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(draft) = waiting.pop() {
            found.extend(&draft.question);
            waiting.extend(draft.children.iter().rev());
        }
        found
    }
}

/// A number and a noun, such as "1 step" or "2 steps".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
