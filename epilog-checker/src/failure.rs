//! How a command ends.

use std::process::ExitCode;
use std::{fmt, io};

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

/// Something wrong at a byte of some text.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub(crate) offset: usize,
    pub(crate) message: String,
}

impl Mistake {
    pub(crate) fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    /// The message, after `origin:line:column`.
    pub(crate) fn placed(&self, origin: &str, text: &str) -> String {
        let before = &text.as_bytes()[..self.offset.min(text.len())];
        let start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let column = String::from_utf8_lossy(&before[start..]).chars().count() + 1;
        format!("{origin}:{line}:{column}: {}", self.message)
    }
}

/// A count and its noun, as in "1 cell" and "2 cells".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Users' text as a message quotes it: short, and with nothing that a terminal would obey.
pub(crate) fn excerpt(text: &str) -> String {
    let mut shown = String::from('`');
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == 80 => {
                shown.push('…');
                break;
            }
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}
