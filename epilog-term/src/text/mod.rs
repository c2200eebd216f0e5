//! The one door for text: rules, facts, tables, goals and requests all come in through it.
//!
//! | Step | Items |
//! |---|---|
//! | From bytes to text | [`decode`] for a file, [`Utf8Stream`] for a stream |
//! | Lines | [`unix_lines`], [`is_line_break`], [`line_and_column`] |
//! | One spelling for each string | [`join_accents`] |
//! | Messages about what the eye cannot tell apart | [`look_alike`], [`describe`], [`find_control`] |

mod accents;
mod characters;
mod decoding;
mod form;
mod lines;
mod search;
mod stream;

pub use accents::{join_accents, plain_forms, without_accent};
pub use characters::{LookAlike, describe, find_control, is_stray_control, look_alike};
pub use decoding::{DecodeError, DecodeProblem, decode, decode_as, decode_tolerating, refuse_nul, word_at};
pub use form::UnicodeForm;
pub use lines::{is_line_break, line_and_column, unix_lines};
pub use stream::Utf8Stream;
