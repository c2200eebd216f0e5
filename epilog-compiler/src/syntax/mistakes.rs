//! Messages for text that does not match the grammar.

use super::advice::{Culprit, DISTINCT};
use super::disguises;
use super::lexer::is_letter;
use super::tokens::{Bracket, Lexed, Token, TokenKind};
use crate::diagnostics::{Code, Diagnostic};
use crate::sources::Span;

/// A part of a sentence, or the mistake that spoils the sentence.
pub type Parse<T> = Result<T, Box<Diagnostic>>;

pub fn syntax_error(span: Span, message: impl Into<String>, help: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::Syntax, span, message).help(help))
}

/// What stands at the byte `at` can neither continue a sentence nor begin one.
pub fn unexpected(lexed: &Lexed<'_>, at: usize) -> Box<Diagnostic> {
    if let Some(disguise) = disguises::find(lexed, at) {
        return syntax_error(disguise.span, format!("{} cannot stand here", disguise.name), disguise.advice);
    }
    let culprit = Culprit::at(lexed, at);
    syntax_error(culprit.span, format!("{} cannot stand here", culprit.shown()), culprit.advice(lexed))
}

/// There is no operand at the byte `at`, where the sentence that begins at `start` needs one.
pub fn missing(lexed: &Lexed<'_>, start: usize, at: usize) -> Box<Diagnostic> {
    match lexed.token_before(at) {
        Some(previous) if at > start && disguises::find(lexed, at).is_none() => {
            missing_after(lexed, start, previous, Culprit::at(lexed, at))
        }
        _ => unexpected(lexed, at),
    }
}

fn missing_after(lexed: &Lexed<'_>, start: usize, previous: Token, culprit: Culprit<'_>) -> Box<Diagnostic> {
    let sign = lexed.text_of(previous.span);
    match (sign, culprit.text) {
        ("&", "&") | ("|", "|") => {
            syntax_error(culprit.span, format!("`{sign}` is doubled"), format!("write a single `{sign}`"))
        }
        ("!", "=") => syntax_error(previous.span, "`!=` is not part of Epilog", DISTINCT),
        (_, "!") => {
            let message = "`!` must follow the first item of a list";
            syntax_error(culprit.span, message, "a negation is written with `~`")
        }
        ("#", _) => {
            let message = "`#` must begin a declaration such as `#[base]`";
            syntax_error(previous.span, message, "a comment starts with `%`")
        }
        ("]", "") => {
            let help = "follow it with a predicate, as in `#[base] parent(Parent,Child)`";
            syntax_error(lexed.span(start, previous.span.end), "this declares nothing", help)
        }
        (_, "" | "." | ")" | "]" | "," | "#" | "&" | "|" | "==>") => {
            let message = format!("nothing follows this `{sign}`");
            let mistake = syntax_error(previous.span, message, "remove it, or write what should follow");
            Box::new(mistake.label(format!("next comes {}", culprit.shown())))
        }
        _ => unexpected(lexed, culprit.span.start),
    }
}

/// A bracket that waits to be closed.
#[derive(Clone, Copy)]
pub struct OpenBracket {
    pub bracket: Bracket,
    pub span: Span,
}

/// The bracket `opening` is still open at the byte `at`, where its contents cannot go on.
pub fn unclosed(lexed: &Lexed<'_>, opening: OpenBracket, at: usize) -> Box<Diagnostic> {
    if let Some(mistake) = runaway_string(lexed, at) {
        return mistake;
    }
    let culprit = Culprit::at(lexed, at);
    let closing = opening.bracket.closing();
    let is_operand = culprit.text.starts_with(|first| is_letter(first) || "\"[(~".contains(first));
    let looks_like_new_sentence =
        lexed.margin(at).is_some() && lexed.indentation(at) <= lexed.indentation(opening.span.start);
    match culprit.text {
        ")" | "]" => {
            let message = format!("`{}` does not match `{}`", culprit.text, opening.bracket.opening());
            let mistake = syntax_error(culprit.span, message, format!("close it with `{closing}`"));
            Box::new(mistake.also(opening.span, "opened here"))
        }
        "," => syntax_error(culprit.span, "`,` cannot stand here", "subgoals are joined with `&`"),
        _ if is_operand && !looks_like_new_sentence => {
            let message = format!("`,` or `{closing}` is missing before {}", culprit.shown());
            let help = "arguments are separated by commas, and text with spaces goes in double quotes";
            Box::new(syntax_error(culprit.span, message, help).also(opening.span, "inside this bracket"))
        }
        _ if is_operand => never_closed(lexed, opening, culprit),
        "" | "." | "#" | ":-" | "::" | ":=" | "==>" => never_closed(lexed, opening, culprit),
        _ => unexpected(lexed, at),
    }
}

fn never_closed(lexed: &Lexed<'_>, opening: OpenBracket, culprit: Culprit<'_>) -> Box<Diagnostic> {
    let help = if has_percentage(lexed, opening.span.start, culprit.span.start) {
        "`%` starts a comment; write a percentage as a number, such as `0.05`".to_owned()
    } else {
        format!("add the missing `{}`", opening.bracket.closing())
    };
    let message = format!("this `{}` is never closed", opening.bracket.opening());
    let mistake = syntax_error(opening.span, message, help);
    if culprit.text.is_empty() {
        mistake
    } else {
        Box::new(mistake.also(culprit.span, "it is still open here"))
    }
}

/// Whether a comment begins right after a digit, between two bytes.
fn has_percentage(lexed: &Lexed<'_>, from: usize, to: usize) -> bool {
    let mut comments = lexed.comments_between(from, to).iter();
    comments.any(|comment| lexed.text[..comment.start].ends_with(|last: char| last.is_ascii_digit()))
}

pub fn unclosed_string(lexed: &Lexed<'_>, string: Span) -> Box<Diagnostic> {
    if let Some(mistake) = falsely_closed(lexed, string) {
        return mistake;
    }
    let help = r#"add one; text with a quote or a line break is written like `e"say \"hi\"\n"`"#;
    syntax_error(string, "this text has no closing `\"` on its line", help)
}

/// The mistake of a string that a curly quote was meant to close.
fn falsely_closed(lexed: &Lexed<'_>, string: Span) -> Option<Box<Diagnostic>> {
    let quote = disguises::false_closing_quote(lexed, string)?;
    Some(syntax_error(quote.span, format!("{} does not close text", quote.name), quote.advice))
}

/// The same, if the string ran on to the opening quote of the next, whose first word is at the byte `at`.
fn runaway_string(lexed: &Lexed<'_>, at: usize) -> Option<Box<Diagnostic>> {
    let previous = lexed.token_before(at)?;
    let touches_word = previous.span.end == at && lexed.text[at..].starts_with(char::is_alphanumeric);
    if previous.kind == TokenKind::String && touches_word {
        falsely_closed(lexed, previous.span)
    } else {
        None
    }
}

/// The word at `span` is a variable or a number, where the name of a predicate or constructor belongs.
pub fn not_a_name(lexed: &Lexed<'_>, span: Span) -> Box<Diagnostic> {
    let word = lexed.text_of(span);
    let (first, rest) = word.split_at(1);
    let is_capital = first.starts_with(|first: char| first.is_ascii_uppercase());
    let kind = if is_capital || first == "_" { "variable" } else { "number" };
    let help = match first {
        _ if is_capital => {
            format!("a name begins with a small letter, as in `{}{rest}`", first.to_ascii_lowercase())
        }
        "_" => "a name begins with a small letter".to_owned(),
        _ => "a name has a letter or `_` in it".to_owned(),
    };
    syntax_error(span, format!("`{word}` is a {kind}, so it cannot take arguments"), help)
}
