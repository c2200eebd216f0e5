//! Findings as text, JSON, CSV and HTML.
//!
//! Everything here collects its text in large chunks, so a writer needs no buffer of its own.

mod chunks;
mod csv;
mod finding;
mod html;
mod json;
mod saving;

pub use finding::{OutputFormat, write};
pub(crate) use json::append_json_members;
pub use json::append_json_text;
pub use saving::holds_only_facts;
pub(crate) use saving::write_for_saving;
