//! Text to tokens and comments.
//!
//! The lexer takes any text and reports nothing. No token depends on those before it or passes a line feed, so a
//! mistake cannot change how a later line is split.

use epilog_term::Dialect;

use super::tokens::{Bracket, Lexed, Operator, Token, TokenKind};
use crate::sources::SourceId;

/// Splits the text of the source with this number.
pub fn lex(source: SourceId, text: &str, dialect: Dialect) -> Lexed<'_> {
    let mut lexed = Lexed { source, text, dialect, tokens: Vec::new(), comments: Vec::new() };
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if is_space(first) {
            at += first.len_utf8();
        } else if first == '%' {
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            lexed.comments.push(lexed.span(at, at + length));
            at += length;
        } else {
            let kind = token_kind(first, rest, dialect);
            let length = match kind {
                TokenKind::Word => word_length(rest, dialect),
                TokenKind::String => string_length(rest),
                TokenKind::Operator(operator) => operator.spelling().len(),
                _ => first.len_utf8(),
            };
            lexed.tokens.push(Token { kind, span: lexed.span(at, at + length) });
            at += length;
        }
    }
    lexed.tokens.push(Token { kind: TokenKind::End, span: lexed.span(at, at) });
    lexed
}

/// A byte-order mark counts as space, since joining files leaves one at the start of each.
fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// Whether a character is one of a word's letters in every dialect.
pub fn is_letter(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The kind of the token that `rest` begins with. Its first character is `first`.
fn token_kind(first: char, rest: &str, dialect: Dialect) -> TokenKind {
    let second = rest.as_bytes().get(1);
    match first {
        '"' => TokenKind::String,
        'e' if second == Some(&b'"') => TokenKind::String,
        '-' if second.is_some_and(u8::is_ascii_digit) => TokenKind::Word,
        _ if is_letter(first) => TokenKind::Word,
        '~' => TokenKind::Prefix(first),
        '+' | '-' if dialect == Dialect::EpilogJs => TokenKind::Prefix(first),
        '(' => TokenKind::Open(Bracket::Round),
        '[' => TokenKind::Open(Bracket::Square),
        ')' => TokenKind::Close(Bracket::Round),
        ']' => TokenKind::Close(Bracket::Square),
        ',' => TokenKind::Comma,
        '.' => TokenKind::Period,
        '#' => TokenKind::Hash,
        _ => Operator::at_start_of(rest).map_or(TokenKind::Stray, TokenKind::Operator),
    }
}

/// The length of the word that `rest` begins with, up to its last letter.
fn word_length(rest: &str, dialect: Dialect) -> usize {
    let takes_signs = dialect == Dialect::EpilogJs;
    let mut length = 1;
    for (at, character) in rest.char_indices().skip(1) {
        let is_sign = matches!(character, '+' | '-' | '*' | '/');
        if is_letter(character) || (takes_signs && is_sign) {
            length = at + 1;
        } else if character != '.' {
            break;
        }
    }
    length
}

/// The length of the string that `rest` begins with, up to its closing quote or else the end of the line.
fn string_length(rest: &str) -> usize {
    let has_escapes = rest.starts_with('e');
    let opening_length = if has_escapes { 2 } else { 1 };
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().enumerate().skip(opening_length) {
        match byte {
            b'\n' => return at,
            b'"' if !is_escaped => return at + 1,
            _ => is_escaped = has_escapes && byte == b'\\' && !is_escaped,
        }
    }
    rest.len()
}
