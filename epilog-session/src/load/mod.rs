//! Reading data into a dataset, and saying what is doubtful about it.
//!
//! The host names the files and supplies their bytes, as [`DataSource`]s. A [`Loader`] takes them in turn:
//!
//! | Stage | Module |
//! |---|---|
//! | From bytes to text | `decode` |
//! | From text to rows of values | `table`, `json`, or the reader of Epilog facts |
//! | From rows to the facts of a predicate | `intake`, which requests and goals pass through too |
//! | Holding the values against what the rules expect | `doubts` |
//!
//! What cannot be read is a [`LoadError`]. What can be read in two ways is read in the likelier, with a
//! [`Warning`](crate::Warning), or is an error that names the option that settles it.

mod dates;
mod decode;
mod doubts;
mod error;
mod intake;
mod json;
mod loader;
mod options;
mod source;
mod spelling;
mod table;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use doubts::nearest;
pub use error::LoadError;
pub(crate) use intake::Intake;
pub(crate) use json::JsonFacts;
pub use loader::Loader;
pub use options::{DecimalMark, EmptyCells, LoadOptions, NamedEncoding};
pub use source::{DataSource, FileForm, NamedBytes};
pub(crate) use targets::{FactTarget, predicate_names, wrong_arity};
