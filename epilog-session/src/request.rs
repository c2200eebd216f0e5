//! What a session can be asked. A request borrows its texts, so making one costs nothing.

use crate::json::Scanner;

/// One thing for a [`Session`](crate::Session) to do. A request that fails changes nothing.
#[derive(Clone, Copy)]
pub enum Request<'a> {
    /// Finds something out, and leaves the dataset as it was.
    Ask {
        /// What to find out.
        inquiry: Inquiry<'a>,
        /// What holds for this request alone.
        assuming: Assumptions<'a>,
    },
    /// Performs one action for good. It gives [`Finding::Done`](crate::Finding::Done).
    Apply(&'a str),
    /// Performs the actions of a text in turn, for good. It gives [`Finding::Changes`](crate::Finding::Changes).
    ApplyAndList(&'a str),
    /// Adds or removes the facts of a text, for good. It gives [`Finding::Changes`](crate::Finding::Changes).
    Edit(Direction, &'a str),
}

impl<'a> Request<'a> {
    /// The request that asks about the dataset as it stands.
    pub fn ask(inquiry: Inquiry<'a>) -> Self {
        Self::Ask { inquiry, assuming: Assumptions::default() }
    }
}

/// What to find out. Each gives the [`Finding`](crate::Finding) of its own name.
///
/// A *goal* here is the text of an atom, of a rule body, or of query rules.
#[derive(Clone, Copy, Debug)]
pub enum Inquiry<'a> {
    /// The answers to each goal in turn.
    Answers(&'a [&'a str]),
    /// The number of answers to each goal.
    Counts(&'a [&'a str]),
    /// The answers to an atom, with the proof of each or the reason that there is none.
    ExplainedAnswers(&'a str),
    /// The proof of an atom's first answer, or the reason that there is none.
    Explanation(&'a str),
    /// All that an action leads to.
    Expansion(&'a str),
    /// All stored facts.
    Dataset,
}

/// What holds for one request alone.
#[derive(Clone, Copy, Default)]
pub struct Assumptions<'a> {
    /// Facts to add to the dataset. Those that the rules never mention are ignored.
    pub facts: RequestFacts<'a>,
    /// Actions to perform in turn, once the facts are added.
    pub actions: &'a [&'a str],
    /// If the session has a seed, the request's random numbers depend only on that and on this number.
    pub number: Option<u64>,
}

/// The facts that come with a request.
#[derive(Clone, Copy, Default)]
pub enum RequestFacts<'a> {
    /// There are none.
    #[default]
    None,
    /// Texts of Epilog facts.
    Epilog(&'a [&'a str]),
    /// The object of relations, such as `{"p": [["a", 1]]}`, that comes next in some JSON.
    Json(Scanner<'a>),
}

/// Whether facts come or go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// They join the dataset.
    Add,
    /// They leave it.
    Remove,
}

impl Direction {
    /// The direction that takes this one back.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::Add => Self::Remove,
            Self::Remove => Self::Add,
        }
    }
}
