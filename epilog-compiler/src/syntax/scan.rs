//! Quick looks at the text between and around sentences.

use super::MAX_NESTING;

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The first place at or after `at` that is neither space nor comment.
pub fn skip_gap(text: &str, mut at: usize) -> usize {
    loop {
        match text.as_bytes().get(at) {
            Some(b' ' | b'\t'..=b'\r') => at += 1,
            Some(b'%') => at = line_end(text, at),
            Some(0x80..) => match text[at..].chars().next() {
                Some(space) if space.is_whitespace() || space == '\u{feff}' => at += space.len_utf8(),
                _ => return at,
            },
            _ => return at,
        }
    }
}

/// The place after the string whose opening quote is at `quote`.
fn string_end(bytes: &[u8], quote: usize) -> usize {
    let escapes =
        matches!(bytes[..quote], [b'e']) || matches!(bytes[..quote], [.., before, b'e'] if !is_word(before));
    let mut at = quote + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'\n') => return at,
            Some(b'"') => return at + 1,
            Some(b'\\') if escapes && matches!(bytes.get(at + 1), Some(b'"' | b'\\')) => at += 2,
            Some(_) => at += 1,
        }
    }
}

/// The bytes outside spaces and comments, with their places. A string counts as its opening quote.
fn marks(text: &str, mut at: usize) -> impl Iterator<Item = (usize, u8)> + '_ {
    std::iter::from_fn(move || {
        while !text.is_char_boundary(at) {
            at += 1;
        }
        let place = skip_gap(text, at);
        let byte = *text.as_bytes().get(place)?;
        at = if byte == b'"' { string_end(text.as_bytes(), place) } else { place + 1 };
        Some((place, byte))
    })
}

/// Whether a line ends in a comment.
pub fn has_comment(line: &str) -> bool {
    let end = match marks(line, 0).last() {
        Some((quote, b'"')) => string_end(line.as_bytes(), quote),
        Some((place, _)) => place + 1,
        None => 0,
    };
    line.as_bytes()[end..].contains(&b'%')
}

/// The place of the first bracket after `start` that nests too deeply, or else the end of the text.
pub fn nesting_limit(text: &str, start: usize) -> usize {
    let mut depth = 0_usize;
    let too_deep = |&(_, byte): &(usize, u8)| {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    };
    marks(text, start).find(too_deep).map_or(text.len(), |(place, _)| place)
}

/// Whether `rest`, after the spaces in `gap`, should be read as a new sentence and not as a slip in the last.
pub fn may_follow_sentence(gap: &str, rest: &str) -> bool {
    match rest.as_bytes().first() {
        None | Some(b'#') => true,
        Some(b'~' | b'"' | b'[' | b'(') => gap.contains('\n'),
        Some(&byte) => is_word(byte) || gap.contains('\n') && !b",;:=)]".contains(&byte),
    }
}

/// Whether only spaces precede `at` on its line.
pub fn begins_line(text: &str, at: usize) -> bool {
    matches!(text[..at].trim_end_matches([' ', '\t']).as_bytes().last(), None | Some(b'\n' | b'\r'))
}

/// The number of bytes before the first word of the line that holds `at`.
pub fn indentation(text: &str, at: usize) -> usize {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..];
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// Where to go on reading after a mistake at `mistake` in the sentence at `start`: at the next line that does not
/// look like more of that sentence.
pub fn next_sentence(text: &str, start: usize, mistake: usize) -> usize {
    let margin = indentation(text, start);
    let mut previous = b' ';
    for (place, byte) in marks(text, start) {
        if place > start && place >= mistake && (is_word(byte) || byte == b'#') && begins_line(text, place) {
            let line = &text[place..line_end(text, place)];
            let is_rule = [":-", "::", ":="].iter().any(|neck| line.contains(neck));
            let continued = b"&|,;-:=>([~!".contains(&previous) || indentation(text, place) > margin;
            if is_rule || byte == b'#' || !continued {
                return place;
            }
        }
        previous = byte;
    }
    text.len()
}

/// The last mark before `at`, looking no further back than `start`.
pub fn previous_mark(text: &str, start: usize, at: usize) -> Option<(usize, u8)> {
    marks(text, start).take_while(|&(place, _)| place < at).last()
}

/// The name that a sentence begins with, after any attribute.
pub fn first_name(sentence: &str) -> &str {
    let after_attribute = sentence.strip_prefix('#').and_then(|rest| rest.split_once(']'));
    word(after_attribute.map_or(sentence, |(_, rest)| rest.trim_start()))
}

/// The letters, digits and periods that `text` begins with.
pub fn word(text: &str) -> &str {
    &text[..text.bytes().take_while(|&byte| is_word(byte) || byte == b'.').count()]
}
