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

/// The characters of the text without accents, and with plain letters for ligatures and full-width forms.
///
/// It serves to find texts that were probably meant to be the same, never to change one.
pub fn without_accents(text: &str) -> impl Iterator<Item = char> {
    text.nfkd().filter(|&character| !is_combining_mark(character))
}
