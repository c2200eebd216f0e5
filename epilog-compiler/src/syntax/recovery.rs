//! How to go on after a mistake.

use super::lexer::is_letter;
use super::tokens::{Bracket, Lexed, Token, TokenKind};
use crate::sources::Span;

/// The sentence that begins at the byte `start` and has a mistake at `mistake`. It reaches up to the next line that
/// does not look like more of it, or to the end of the text.
pub fn broken_sentence(lexed: &Lexed<'_>, start: usize, mistake: usize) -> Span {
    let margin = lexed.indentation(start);
    for pair in lexed.tokens_from(start).windows(2) {
        let next = pair[1].span.start;
        if next >= mistake && begins_sentence(lexed, pair[0], pair[1], margin) {
            return lexed.span(start, next);
        }
    }
    lexed.span(start, lexed.text.len())
}

/// Whether `token` seems to begin a sentence, after a broken one that is indented by `margin`.
fn begins_sentence(lexed: &Lexed<'_>, previous: Token, token: Token, margin: usize) -> bool {
    let Some(own_margin) = lexed.margin(token.span.start) else { return false };
    if token.kind == TokenKind::Hash {
        return true;
    }
    if !lexed.text_of(token.span).starts_with(is_letter) {
        return false;
    }
    let continues = wants_more(lexed, previous) || own_margin > margin;
    !continues || line_has_neck(lexed, token)
}

/// Whether a line that ends in this token is unfinished, in Epilog or in a language that people mistake it for.
fn wants_more(lexed: &Lexed<'_>, token: Token) -> bool {
    let last_signs = ['&', '|', ',', ';', '-', ':', '=', '>', '(', '[', '~', '!'];
    token.kind != TokenKind::String && lexed.text_of(token.span).ends_with(last_signs)
}

/// Whether a neck follows `first` on its line.
fn line_has_neck(lexed: &Lexed<'_>, first: Token) -> bool {
    let start = first.span.start;
    let line_end = lexed.line_end(start);
    let mut on_line = lexed.tokens_from(start).iter().take_while(|token| token.span.start < line_end);
    on_line.any(|token| matches!(token.kind, TokenKind::Operator(operator) if operator.is_neck()))
}

/// The word that a broken sentence begins with after its attributes, or else the empty text.
///
/// After a broken attribute on a line of its own, that word is the first of what is read as the next sentence.
pub fn first_name<'a>(lexed: &Lexed<'a>, sentence: Span) -> &'a str {
    let mut in_attribute = false;
    for token in lexed.tokens_from(sentence.start) {
        match token.kind {
            _ if in_attribute && token.span.start >= sentence.end => break,
            TokenKind::Hash if token.span.start < sentence.end => in_attribute = true,
            TokenKind::Close(Bracket::Square) if in_attribute => in_attribute = false,
            _ if in_attribute => continue,
            TokenKind::Word => return lexed.text_of(token.span),
            _ => break,
        }
    }
    ""
}
