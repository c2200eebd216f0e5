//! Mistakes in text, and the wording that messages share.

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
        let before = &text.as_bytes()[..self.offset.min(text.len())];
        let start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let column = String::from_utf8_lossy(&before[start..]).chars().count() + 1;
        format!("{origin}:{line}:{column}: {}", self.message)
    }
}

/// A count and its noun, as in "1 cell" and "2 cells".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Users' text as a message quotes it: short, and with nothing that a terminal would obey.
pub fn excerpt(text: &str) -> String {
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
