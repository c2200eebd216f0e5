//! What a session says to a request.

use std::fmt;

use epilog_interpreter::Explanation;

use crate::atoms::Listing;
use crate::error::SessionError;
use crate::request::Direction;
use crate::warning::Warning;

/// What came of a request. It borrows the session's buffers and terms, so it lasts until the next request.
pub struct Reply<'s> {
    /// What was found, or why nothing was.
    pub result: Result<Finding<'s>, SessionError>,
    /// Doubts about the request's facts, actions and goals. A request that fails may have some too.
    pub warnings: &'s [Warning],
}

/// The result of a request.
pub enum Finding<'s> {
    /// A group for each goal, with its answers in the standard order.
    Answers(Listing<'s>),
    /// The number of answers to each goal.
    Counts(Vec<usize>),
    /// The answers to an atom, and an explanation for each, or one for the lack of any.
    ExplainedAnswers(Listing<'s>, Vec<Explanation>),
    /// A proof, or why there is none.
    Explanation(Explanation),
    /// An action, its further actions, its additions and its deletions, in that order.
    Expansion(Listing<'s>),
    /// All stored facts in the standard order, with those that the rules never mention.
    Dataset(Listing<'s>),
    /// The facts that really came or went, in the order in which they did.
    Changes(Vec<DatasetChange>),
    /// The action was performed.
    Done,
}

impl Finding<'_> {
    /// Whether this is a no: no goal has an answer, or the fact does not hold.
    pub fn is_no(&self) -> bool {
        match self {
            Self::Answers(answers) | Self::ExplainedAnswers(answers, _) => answers.is_empty(),
            Self::Counts(counts) => counts.iter().all(|&count| count == 0),
            Self::Explanation(explanation) => !explanation.holds(),
            Self::Expansion(_) | Self::Dataset(_) | Self::Changes(_) | Self::Done => false,
        }
    }
}

/// A fact that came or went. It displays as `+ p(a)` or `- p(a)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DatasetChange {
    /// Which it did.
    pub direction: Direction,
    /// The fact. As text, it means the same to another session, such as one with amended rules.
    pub fact: String,
}

impl fmt::Display for DatasetChange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.direction {
            Direction::Add => write!(formatter, "+ {}", self.fact),
            Direction::Remove => write!(formatter, "- {}", self.fact),
        }
    }
}
