//! Why a request or a search failed.

use std::fmt;

use epilog_term::{Error, ErrorKind};

use crate::atoms::TermTooLong;
use crate::mistake::Mistake;

/// Why a request or a search failed. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SessionError {
    kind: SessionErrorKind,
    message: Box<str>,
}

/// The kinds of [`SessionError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SessionErrorKind {
    /// A line of a batch is not a request.
    Protocol,
    /// Facts cannot be read, or do not fit the rules.
    Facts,
    /// A goal, an action or a move cannot be read, or a query does not pass the checks.
    Syntax,
    /// What was asked does not fit the rules, such as a goal about a relation that nothing mentions.
    Mismatch,
    /// The rules could not be evaluated, or do not make a game that can be played on.
    Evaluation,
    /// The work passed a limit on time, memory or length.
    Limit,
    /// A move is not legal in its position.
    IllegalMove,
}

impl SessionError {
    #[cold]
    pub(crate) fn new(kind: SessionErrorKind, message: impl Into<Box<str>>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The error for a mistake in the JSON of a request.
    #[cold]
    pub(crate) fn in_request(kind: SessionErrorKind, mistake: &Mistake) -> Self {
        Self::new(kind, format!("at byte {} of the request: {}", mistake.offset + 1, mistake.message))
    }

    /// What kind of error this is.
    pub fn kind(&self) -> SessionErrorKind {
        self.kind
    }

    /// The sentence for the user.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for SessionError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for SessionError {}

impl From<Error> for SessionError {
    #[cold]
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Syntax => SessionErrorKind::Syntax,
            ErrorKind::Mismatch => SessionErrorKind::Mismatch,
            ErrorKind::Limit => SessionErrorKind::Limit,
            ErrorKind::IllegalMove => SessionErrorKind::IllegalMove,
            _ => SessionErrorKind::Evaluation,
        };
        Self::new(kind, error.to_string())
    }
}

impl From<TermTooLong> for SessionError {
    fn from(error: TermTooLong) -> Self {
        Self::new(SessionErrorKind::Limit, format!("cannot write the output: {error}"))
    }
}
