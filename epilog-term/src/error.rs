//! What can go wrong at run time.

use std::fmt;

/// Why a query, an action or the reading of facts failed. It displays as a sentence that names the place.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    /// Boxed, so that a result is hardly larger than its value.
    details: Box<ErrorDetails>,
}

#[derive(Clone, PartialEq, Eq)]
struct ErrorDetails {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that is not a term, a fact or an action.
    Syntax,
    /// A fact, goal or action that does not fit the program, such as a fact for a view.
    Mismatch,
    /// A rule could not be evaluated: a number overflowed, an answer was left unbound, or the like.
    Evaluation,
    /// The work passed a limit in the [`Settings`](crate::Settings).
    Limit,
    /// A move that is not legal in its position.
    IllegalMove,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { details: Box::new(ErrorDetails { kind, message: message.into() }) }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.details.message)
    }
}

// `main` and `unwrap` show an error with `Debug`, so it reads as the message too.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

/// A failure inside a rule, before the rule is known. Compiled code and the interpreter word them alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A predefined function could not give its value, for this reason.
    Function(String),
    /// An argument that the rule leaves unbound reached an answer or an effect.
    Unbound,
    /// This call depends on itself through a negation or an aggregate.
    Paradox(String),
    /// Work that may have no end passed [`Settings::max_time`](crate::Settings::max_time).
    Time,
    /// The work passed [`Settings::max_memory`](crate::Settings::max_memory).
    Memory,
}

impl Fault {
    /// The error for this fault in `rule`, which reads like "the rule for `n` at rules.epilog:3".
    #[cold]
    pub fn in_rule(self, rule: &str) -> Error {
        Error::new(self.kind(), self.message(rule))
    }

    fn kind(&self) -> ErrorKind {
        match self {
            Self::Function(_) | Self::Unbound | Self::Paradox(_) => ErrorKind::Evaluation,
            Self::Time | Self::Memory => ErrorKind::Limit,
        }
    }

    fn message(&self, rule: &str) -> String {
        match self {
            Self::Function(reason) => format!("in {rule}: {reason}"),
            Self::Unbound => {
                format!("{rule} leaves an argument without a value, and it reached an answer or an effect")
            }
            Self::Paradox(call) => {
                format!("in {rule}: `{call}` depends on itself through a negation or an aggregate")
            }
            Self::Time => format!(
                "{rule} passed the time limit and may never end; to allow longer, raise `--max-time` \
                 (in Rust, `Settings::max_time`)"
            ),
            Self::Memory => format!(
                "{rule} passed the memory limit and may never end; to allow more, raise `--max-memory` \
                 (in Rust, `Settings::max_memory`)"
            ),
        }
    }
}
