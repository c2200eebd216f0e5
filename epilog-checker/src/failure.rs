//! How a command ends.

use std::process::ExitCode;
use std::{fmt, io};

use epilog_session::atoms::TermTooLong;
use epilog_session::error::SessionError;
pub(crate) use epilog_session::mistake::{Mistake, counted, excerpt};

use crate::progress;

/// What a command found, or why it could not finish.
pub(crate) type Outcome = Result<Verdict, Failure>;

/// The answer of a command that finished: exit status 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Yes,
    No,
}

impl From<bool> for Verdict {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Why a command stopped.
#[derive(Debug)]
pub(crate) enum Failure {
    /// An error, in words for the user.
    Message(String),
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Message(message) => f.write_str(message),
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

/// An error in writing the output. Errors in files are worded where the file's name is known.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write the output: {error}")),
        }
    }
}

impl From<epilog_runtime::Error> for Failure {
    fn from(error: epilog_runtime::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

/// The outcome of an answer that was printed. A reader that has seen enough does not turn a no into a yes.
pub(crate) fn told(yes: bool, printed: Result<(), impl Into<Failure>>) -> Outcome {
    match printed.map_err(Into::into) {
        Err(Failure::ClosedPipe) if !yes => Ok(Verdict::No),
        printed => printed.map(|()| yes.into()),
    }
}

/// Reports a failure, and gives the exit status.
pub(crate) fn conclude(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(Verdict::Yes) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Verdict::No) => ExitCode::from(1),
        Err(Failure::Message(message)) => {
            progress::error(&message);
            ExitCode::from(2)
        }
    }
}

impl From<SessionError> for Failure {
    fn from(error: SessionError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<TermTooLong> for Failure {
    fn from(error: TermTooLong) -> Self {
        io::Error::from(error).into()
    }
}
