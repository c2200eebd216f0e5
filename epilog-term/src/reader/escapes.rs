//! The escapes of `e"..."`, which are JSON's.

/// The text that the inside of an `e"..."` stands for.
///
/// # Errors
///
/// The place of the backslash that begins a faulty escape.
pub fn unescape(inside: &str) -> Result<String, usize> {
    let mut text = String::with_capacity(inside.len());
    let mut rest = inside;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (character, length) = escape(escaped).ok_or(inside.len() - escaped.len() - 1)?;
        text.push(character);
        rest = &escaped[length..];
    }
    Ok(text + rest)
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn escape(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        same @ ('"' | '\\' | '/') => same,
        'b' => '\u{8}',
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => {
            let first = code_unit(&text[1..])?;
            if let Some(character) = char::from_u32(first.into()) {
                return Some((character, 5));
            }
            let second = code_unit(text[5..].strip_prefix("\\u")?)?;
            return Some((char::decode_utf16([first, second]).next()?.ok()?, 11));
        }
        _ => return None,
    };
    Some((character, 1))
}

fn code_unit(text: &str) -> Option<u16> {
    text.get(..4)?.chars().try_fold(0, |unit, digit| Some(unit << 4 | digit.to_digit(16)? as u16))
}
