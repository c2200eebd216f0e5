//! Characters that the grammar lets through, but that make the rules look other than they are.

use epilog_term::text;

use super::disguises::is_invisible;
use super::mistakes::syntax_error;
use super::tokens::{Lexed, Token, TokenKind};
use crate::diagnostics::{Code, Diagnostic};
use crate::sources::Span;

/// The errors and warnings about such characters in the comments, in the strings and between the words of a source.
pub fn find(lexed: &Lexed<'_>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for &comment in &lexed.comments {
        found.extend(line_in_comment(lexed, comment));
        found.extend(reversed_comment(lexed, comment));
    }
    for pair in lexed.tokens.windows(2) {
        match pair[0].kind {
            TokenKind::String => found.extend(invisible_in_string(lexed, pair[0].span)),
            TokenKind::Word => found.extend(split_word(lexed, pair[0], pair[1])),
            _ => continue,
        }
    }
    found
}

/// Text in a comment that follows a line break of another kind, such as U+2028.
///
/// Some editors show that text on a line of its own and others do not. Whether it were read as a rule or as comment,
/// the author might see the opposite, so it is an error.
fn line_in_comment(lexed: &Lexed<'_>, comment: Span) -> Option<Diagnostic> {
    for (span, line_break) in
        lexed.characters(comment).filter(|&(_, character)| text::is_line_break(character))
    {
        let line = lexed.text[span.end..lexed.line_end(span.end)].trim_start();
        if !line.is_empty() && !line.starts_with('%') {
            let message = format!("this comment goes on after {}", text::describe(line_break));
            let help = "only some editors start a new line at this character; put an ordinary line break in its \
                        place to end the comment, or a space to go on with it";
            return Some(*syntax_error(span, message, help));
        }
    }
    None
}

/// An override of the writing direction, after which a comment's letters are shown in another order than they have.
fn reversed_comment(lexed: &Lexed<'_>, comment: Span) -> Option<Diagnostic> {
    let is_override = |character| matches!(character, '\u{202d}' | '\u{202e}');
    let (span, mark) = lexed.characters(comment).find(|&(_, character)| is_override(character))?;
    let message = format!("this comment holds {}", text::describe(mark));
    let help = "it changes the order in which the line is shown; delete it";
    Some(Diagnostic::new(Code::Invisible, span, message).help(help))
}

/// The first character in a string that makes it differ from the same text typed by hand.
fn invisible_in_string(lexed: &Lexed<'_>, string: Span) -> Option<Diagnostic> {
    let is_beyond_ascii = |character: char| !character.is_ascii() && !is_invisible(character);
    let may_need_marks = lexed.text_of(string).contains(is_beyond_ascii);
    let is_suspect = |character| match character {
        // Persian, Hebrew, the scripts of India and emoji are spelled with joiners and simple marks of direction.
        '\u{200c}'..='\u{200f}' | '\u{61c}' => !may_need_marks,
        // It ends the line of a string that lacks its closing quote, which has an error of its own.
        '\r' => false,
        _ => is_invisible(character) || text::is_line_break(character),
    };
    let (span, suspect) = lexed.characters(string).find(|&(_, character)| is_suspect(character))?;
    let message = format!("this text holds {}", text::describe(suspect));
    let escape = format!(r#"e"\u{:04x}""#, u32::from(suspect));
    let help = format!("delete it, or if it is meant, write it as an escape: `{escape}`");
    Some(Diagnostic::new(Code::Invisible, span, message).help(help))
}

/// Two words that look like one, since the only space between them has no width.
fn split_word(lexed: &Lexed<'_>, word: Token, next: Token) -> Option<Diagnostic> {
    let gap = lexed.span(word.span.end, next.span.start);
    let first = lexed.text_of(gap).chars().next()?;
    if next.kind != TokenKind::Word || !lexed.text_of(gap).chars().all(is_invisible) {
        return None;
    }
    let message = format!("{} splits this name in two", text::describe(first));
    Some(Diagnostic::new(Code::Invisible, gap, message).help("delete it, or write a space in its place"))
}
