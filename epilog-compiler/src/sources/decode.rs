//! From the bytes of a file of rules to its text.

use epilog_term::text::{self, DecodeError};

/// The text of a file in UTF-8 or UTF-16, with a line feed at the end of each line.
///
/// Bytes of other encodings are let through in comments, where they cannot change the meaning.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = text::decode_tolerating(bytes, &has_comment)?;
    Ok(text::unix_lines(&text).into_owned())
}

/// Whether a `%` stands outside the strings of a line, which may be cut short.
fn has_comment(line: &str) -> bool {
    let mut rest = line;
    while let Some(at) = rest.find(['%', '"']) {
        let (before, after) = rest.split_at(at);
        let Some(inside) = after.strip_prefix('"') else { return true };
        let after_string = if before.ends_with('e') {
            after_escaped_string(inside)
        } else {
            inside.split_once('"').map(|(_, after_string)| after_string)
        };
        let Some(after_string) = after_string else { return false };
        rest = after_string;
    }
    false
}

/// What follows the first quote that is not escaped.
fn after_escaped_string(inside: &str) -> Option<&str> {
    let mut characters = inside.chars();
    loop {
        match characters.next()? {
            '"' => return Some(characters.as_str()),
            '\\' => characters.next()?,
            _ => continue,
        };
    }
}
