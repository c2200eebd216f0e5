//! What a word or a string stands for.

use std::borrow::Cow;

use epilog_term::{reader, text};

use super::mistakes::{self, Parse, syntax_error};
use super::tokens::{Lexed, TokenKind};
use super::tree::{Phrase, PhraseKind};
use crate::sources::Span;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The variable, number or name at `span`.
pub fn word<'a>(lexed: &Lexed<'a>, span: Span) -> Parse<PhraseKind<'a>> {
    let word = lexed.text_of(span);
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    if word.starts_with(|first: char| first.is_ascii_uppercase() || first == '_') {
        Ok(PhraseKind::Variable(word))
    } else if unsigned.splitn(2, '.').all(is_digits) {
        Ok(PhraseKind::Number(Cow::Borrowed(word)))
    } else if word.starts_with('-') {
        let message = format!("`{word}` is neither a number nor a name");
        Err(syntax_error(span, message, format!("to keep it as text, write `\"{word}\"`")))
    } else {
        Ok(PhraseKind::Name(word))
    }
}

/// The number that begins at the byte `start`, if it is written like `.5` or `-.5`. It gets the zero that it lacks.
pub fn bare_fraction<'a>(lexed: &Lexed<'a>, start: usize) -> Option<Phrase<'a>> {
    let rest = &lexed.text[start..];
    let sign = if rest.starts_with('-') { "-" } else { "" };
    if !rest[sign.len()..].starts_with('.') {
        return None;
    }
    let after_point = start + sign.len() + 1;
    let word = lexed.tokens_from(after_point)[0];
    let digits = lexed.text_of(word.span);
    if word.kind != TokenKind::Word || word.span.start != after_point || !is_digits(digits) {
        return None;
    }
    let kind = PhraseKind::Number(Cow::Owned(format!("{sign}0.{digits}")));
    Some(Phrase { kind, span: lexed.span(start, word.span.end) })
}

/// The string at `span`.
///
/// Accents are joined here, string by string, just as a table's are cell by cell. The source stays as it was written,
/// so places in it stay right.
pub fn string<'a>(lexed: &Lexed<'a>, span: Span) -> Parse<PhraseKind<'a>> {
    let quoted = lexed.text_of(span);
    let (prefix, after_quote) = quoted.split_once('"').expect("a string has an opening quote");
    let inside = after_quote.strip_suffix('"').ok_or_else(|| mistakes::unclosed_string(lexed, span))?;
    if prefix.is_empty() {
        return Ok(PhraseKind::String(text::join_accents(inside)));
    }
    match reader::unescape(inside) {
        Ok(unescaped) => Ok(PhraseKind::String(Cow::Owned(text::join_accents(&unescaped).into_owned()))),
        // What looked like the closing quote is an escaped one.
        Err(backslash) if backslash + 1 == inside.len() => Err(mistakes::unclosed_string(lexed, span)),
        Err(backslash) => {
            let start = span.end - after_quote.len() + backslash;
            let help =
                r#"the escapes are JSON's: \" \\ \/ \b \f \n \r \t and \u with four hexadecimal digits"#;
            Err(syntax_error(lexed.span(start, start + 1), "this is not an escape", help))
        }
    }
}
