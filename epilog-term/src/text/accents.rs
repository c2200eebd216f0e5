//! Unicode can write `ü` as one character, or as `u` and an accent. Epilog keeps the first spelling only.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The text with its accents joined to their letters (Unicode's form NFC), as they are typed nearly everywhere.
///
/// Apply it to one string at a time, after its escapes are resolved, and not to a whole file: in `\n` with an
/// accent after it, the `n` is no letter.
#[inline]
pub fn join_accents(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { join_pieces(text) }
}

fn join_pieces(text: &str) -> Cow<'_, str> {
    // Only text in pieces is touched, since the normal form also replaces some whole characters, such as the
    // variants of Chinese characters that people's names are written with.
    if !text.chars().any(is_piece) {
        return Cow::Borrowed(text);
    }
    let joined: String = text.nfc().collect();
    if joined == text { Cow::Borrowed(text) } else { Cow::Owned(joined) }
}

/// Whether the character belongs to the one before it: an accent, or a later part of a Korean syllable.
fn is_piece(character: char) -> bool {
    const FIRST_ACCENT: char = '\u{300}';
    character >= FIRST_ACCENT
        && (is_combining_mark(character) || matches!(character, '\u{1160}'..='\u{11ff}'))
}

/// The text with plain letters and digits for ligatures, full-width forms and the like (Unicode's form NFKC).
///
/// It serves to find texts that were probably meant to be the same, never to change one.
pub fn plain_forms(text: &str) -> String {
    text.nfkc().collect()
}

/// The letter without its accents, as `u` for `ü`. The signs of other scripts, which make other letters, stay.
pub fn without_accent(letter: char) -> char {
    let mut base = None;
    unicode_normalization::char::decompose_canonical(letter, |part| {
        base.get_or_insert(part);
    });
    base.filter(char::is_ascii).unwrap_or(letter)
}
