//! Where lines end.

use std::borrow::Cow;

use super::search::rare_bytes;

/// Whether an editor may start a new line after this character, so that it must end a comment.
///
/// Beside the line feed and the carriage return, these are the vertical tab, the form feed, and Unicode's next
/// line, line separator and paragraph separator, which come with text from word processors.
#[inline]
pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The text with a line feed in place of each carriage return, or pair of the two.
pub fn unix_lines(text: &str) -> Cow<'_, str> {
    let has_return = rare_bytes(text, |byte| byte == b'\r').next().is_some();
    if has_return { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The line and column of a byte, counted from 1. A line ends in a line feed, a carriage return or both.
pub fn line_and_column(text: &str, position: usize) -> (usize, usize) {
    let mut line = 1;
    let mut column = 1;
    let mut previous = ' ';
    for (at, character) in text.char_indices().take_while(|&(at, _)| at < position) {
        match character {
            '\n' if previous == '\r' => {}
            '\n' | '\r' => {
                line += 1;
                column = 1;
            }
            '\u{feff}' if at == 0 => {}
            _ => column += 1,
        }
        previous = character;
    }
    (line, column)
}
