//! How a command ends.

use std::process::ExitCode;
use std::{fmt, io};

use epilog_session::SessionError;
use epilog_session::load::LoadError;

use crate::progress;

/// What a command found, or why it could not finish.
pub type CommandResult = Result<Verdict, Failure>;

/// The answer of a command that finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Exit status 0.
    Yes,
    /// Exit status 1.
    No,
}

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// An error, in words for the user.
    Message(String),
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
}

impl Failure {
    /// An error in these words.
    pub fn new(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Message(message) => formatter.write_str(message),
            Self::ClosedPipe => formatter.write_str("the output was closed"),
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

impl From<SessionError> for Failure {
    fn from(error: SessionError) -> Self {
        Self::new(error.message())
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

/// Reports a failure, and gives the exit status.
pub fn conclude(result: CommandResult) -> ExitCode {
    match result {
        Ok(Verdict::Yes) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Verdict::No) => ExitCode::from(1),
        Err(Failure::Message(message)) => {
            progress::error(&message);
            ExitCode::from(2)
        }
    }
}
