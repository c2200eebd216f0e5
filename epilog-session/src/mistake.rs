//! Mistakes in text, and the wording that messages share.

use epilog_term::reader::SyntaxError;

use crate::warning::DataPlace;

/// How many characters of users' text a message quotes.
const MOST_QUOTED: usize = 80;

/// Something wrong at a byte of some text.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// The byte, counted from 0.
    pub offset: usize,
    /// What is wrong, without the place.
    pub message: String,
}

impl Mistake {
    /// A mistake at this byte.
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    /// The message, after `origin:line:column`.
    pub fn placed(&self, origin: &str, text: &str) -> String {
        format!("{}: {}", DataPlace::in_text(origin, text, self.offset), self.message)
    }
}

impl From<Box<SyntaxError>> for Mistake {
    fn from(error: Box<SyntaxError>) -> Self {
        Self::new(error.position, error.message)
    }
}

/// A count and its noun, as in "1 cell" and "2 cells".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Users' text as a message quotes it: short, and with nothing that a terminal would obey.
pub fn excerpt(text: &str) -> String {
    let mut shown = String::from('`');
    let mut characters = text.chars();
    for character in characters.by_ref().take(MOST_QUOTED) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if characters.next().is_some() {
        shown.push('…');
    }
    shown + "`"
}
