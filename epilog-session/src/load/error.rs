//! Why a file could not be loaded.

use std::{fmt, io};

use crate::warning::DataPlace;

/// A file that could not be read, or whose contents are not facts of the program.
#[derive(Debug)]
pub enum LoadError {
    /// The host could not give its bytes.
    Unreadable {
        /// The name of the file.
        file: String,
        /// What the host said.
        cause: io::Error,
    },
    /// Something in it is wrong, or can be read in two ways.
    Invalid {
        /// Where that is.
        place: DataPlace,
        /// What it is, and how to mend it.
        message: String,
    },
}

impl LoadError {
    pub(super) fn invalid(place: DataPlace, message: impl Into<String>) -> Self {
        Self::Invalid { place, message: message.into() }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable { file, cause } => write!(formatter, "cannot read {file}: {cause}"),
            Self::Invalid { place, message } => write!(formatter, "{place}: {message}"),
        }
    }
}

impl std::error::Error for LoadError {}
