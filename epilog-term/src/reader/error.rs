//! Mistakes in text, and where they are.

use std::fmt;

use crate::text::line_and_column;
use crate::{Error, ErrorKind};

/// Text that is not a fact, a goal or a term. It displays as "line 3, column 7: expected ...".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The byte at which the mistake is.
    pub position: usize,
    /// Its line, counted from 1.
    pub line: usize,
    /// Its column in characters, counted from 1.
    pub column: usize,
    /// What is wrong, without the place.
    pub message: String,
    /// Whether the only fault found is nesting past [`MAX_DEPTH`](super::MAX_DEPTH).
    pub too_deep: bool,
}

impl SyntaxError {
    #[cold]
    pub(super) fn new(text: &str, position: usize, message: impl Into<String>) -> Box<Self> {
        let (line, column) = line_and_column(text, position);
        Box::new(Self { position, line, column, message: message.into(), too_deep: false })
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SyntaxError {}

impl From<Box<SyntaxError>> for Error {
    fn from(error: Box<SyntaxError>) -> Self {
        Self::new(ErrorKind::Syntax, error.to_string())
    }
}
