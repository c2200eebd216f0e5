//! The text of rules, and how it is obtained.
//!
//! The compiler opens no file. Its host (a command, the macro, an editor) supplies bytes through [`RuleFiles`], and
//! this module makes a [`Source`] of them. Every later stage points into a source with a [`Span`].

mod decode;
mod files;
mod lines;
mod source;

pub use files::RuleFiles;
pub(crate) use lines::Lines;
pub use source::{Source, SourceId, Span};
