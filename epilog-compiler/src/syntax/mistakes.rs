//! Messages for text that the grammar could not match, with a guess at what was meant.

use super::{Input, MAX_NESTING, scan};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Span;

/// What people write out of habit from other languages, and the advice for it. Longer spellings come first.
const HABITS: &[(&[&str], &str)] = &[
    (&["//", "/*"], "a comment starts with `%`"),
    (&["=>", "->", "-->"], "effects follow `==>`, as in `action :: conditions ==> effects`"),
    (&["<-", "<=>", ":"], "a view rule takes `:-`, an operation `::` and a function `:=`"),
    (&["\\+", "¬"], "a negation is written with `~`"),
    (&["\\=", "=\\=", "<>", "≠"], "to say that two terms differ, write `distinct(X,Y)`"),
    (&["<", ">", "=<", "≤", "≥"], "numbers are compared with `less(X,Y)` and `leq(X,Y)`"),
    (&["="], "write `same(X,Y)` to compare terms, or `evaluate(plus(X,1),Y)` to compute one"),
    (&[","], "subgoals are joined with `&`, and nothing stands between sentences"),
    (&[";"], "alternatives are joined with `|`, and nothing stands between sentences"),
    (&["'", "“", "”", "‘", "’", "`"], "text goes in straight double quotes, as in `\"some text\"`"),
    (&["~"], "is an `&` missing before it?"),
    (&[")", "]"], "no bracket is open here"),
    (
        &["+", "-", "*", "/"],
        "arithmetic is written like `evaluate(plus(X,1),Y)`; only in the `epilogjs` dialect may a name hold signs",
    ),
];

fn habit(rest: &str) -> Option<(&'static str, &'static str)> {
    HABITS.iter().find_map(|&(spellings, advice)| {
        spellings.iter().find(|spelling| rest.starts_with(**spelling)).map(|&spelling| (spelling, advice))
    })
}

/// The word or sign at `at`.
fn token(input: Input<'_>, at: usize) -> (Span, &str) {
    let rest = &input.text[at..];
    let operator = [":-", "::", ":=", "==>"].into_iter().find(|operator| rest.starts_with(operator));
    let known = operator.or(habit(rest).map(|(spelling, _)| spelling)).unwrap_or(scan::word(rest));
    let length = known.len().max(rest.chars().next().map_or(0, char::len_utf8));
    (input.span(at, at + length), &rest[..length])
}

fn shown(token: &str) -> String {
    match token.chars().next() {
        None => "the end of the rules".to_owned(),
        Some(odd) if odd.is_control() || matches!(odd, '\u{200b}'..='\u{200f}') => {
            format!("the invisible character U+{:04X}", u32::from(odd))
        }
        Some('`') => "a backquote".to_owned(),
        Some(_) => format!("`{token}`"),
    }
}

/// Something that can neither continue a sentence nor begin one.
pub fn unexpected(input: Input<'_>, at: usize) -> Box<Diagnostic> {
    let (span, token) = token(input, at);
    let mistake = Diagnostic::new(Code::Syntax, span, format!("{} cannot stand here", shown(token)));
    let is_letter = |sign: char| sign.is_ascii_alphanumeric() || sign == '_';
    let (before, after) = (&input.text[..at], &input.text[at + token.len()..]);
    let word = &before[before.trim_end_matches(is_letter).len()..];
    let joins_constants = [word, after]
        .iter()
        .all(|side| side.starts_with(|first: char| first.is_ascii_lowercase() || first.is_ascii_digit()));
    Box::new(match habit(token) {
        Some(("-", _)) if joins_constants => mistake.help(
            "write `_` in a name or a date, or put the text in double quotes; `evaluate(minus(X,Y),Z)` subtracts, and \
             the `epilogjs` dialect allows `-` in names",
        ),
        Some((_, advice)) => mistake.help(advice),
        None if token.starts_with(|letter: char| letter.is_alphabetic() && !letter.is_ascii()) => {
            mistake.help("a name is ASCII letters, digits, `_` and `.`; other text goes in double quotes")
        }
        None if token.starts_with(['$', '€', '£']) || matches!(token.as_bytes(), [b'.', b'0'..=b'9', ..]) => {
            mistake.help("a number is written like `0.5` or `-1200`; other text goes in double quotes")
        }
        None => {
            mistake.help("a sentence is a fact such as `parent(art,bob)`, or a rule with `:-`, `::` or `:=`")
        }
    })
}

/// No term at `at`, where the sentence at `start` needs one.
pub fn missing(input: Input<'_>, start: usize, at: usize) -> Box<Diagnostic> {
    let (span, token) = token(input, at);
    let Some((place, mark)) = scan::previous_mark(input.text, start, at) else {
        return unexpected(input, at);
    };
    let before = &input.text[..=place];
    let long = [":-", "::", ":=", "==>"].into_iter().find(|operator| before.ends_with(operator));
    let operator = long.unwrap_or(&before[place..]);
    let operator_span = input.span(place + 1 - operator.len(), place + 1);
    let mistake = match (mark, token) {
        (b'&', "&") | (b'|', "|") => Diagnostic::new(Code::Syntax, span, format!("`{token}` is doubled"))
            .help(format!("write a single `{token}`")),
        (b'!', "=") => Diagnostic::new(Code::Syntax, operator_span, "`!=` is not part of Epilog")
            .help("to say that two terms differ, write `distinct(X,Y)`"),
        (_, "!") => Diagnostic::new(Code::Syntax, span, "`!` must follow the first item of a list")
            .help("a negation is written with `~`"),
        (b'#', _) => {
            Diagnostic::new(Code::Syntax, operator_span, "`#` must begin a declaration such as `#[base]`")
                .help("a comment starts with `%`")
        }
        (b']', "") => Diagnostic::new(Code::Syntax, input.span(start, place + 1), "this declares nothing")
            .help("follow it with a predicate, as in `#[base] parent(Parent,Child)`"),
        (_, "" | "." | ")" | "]" | "," | "#" | "&" | "|" | "==>") => {
            Diagnostic::new(Code::Syntax, operator_span, format!("nothing follows this `{operator}`"))
                .label(format!("next comes {}", shown(token)))
                .help("remove it, or write what should follow")
        }
        _ => return unexpected(input, at),
    };
    mistake.into()
}

/// The bracket at `opening` is still open at `at`, where its contents cannot go on.
pub fn unclosed(input: Input<'_>, opening: usize, at: usize) -> Box<Diagnostic> {
    let (span, token) = token(input, at);
    let (open, close) = if input.text[opening..].starts_with('(') { ("(", ")") } else { ("[", "]") };
    let opening = input.span(opening, opening + 1);
    let is_term = token.starts_with(|first: char| first.is_ascii_alphanumeric() || "_\"[(~".contains(first));
    let new_sentence = scan::begins_line(input.text, at)
        && scan::indentation(input.text, at) <= scan::indentation(input.text, opening.start);
    let mistake = match token {
        ")" | "]" => Diagnostic::new(Code::Syntax, span, format!("`{token}` does not match `{open}`"))
            .also(opening, "opened here")
            .help(format!("close it with `{close}`")),
        "," => {
            Diagnostic::new(Code::Syntax, span, "`,` cannot stand here").help("subgoals are joined with `&`")
        }
        _ if is_term && !new_sentence => Diagnostic::new(
            Code::Syntax,
            span,
            format!("`,` or `{close}` is missing before {}", shown(token)),
        )
        .also(opening, "inside this bracket")
        .help("arguments are separated by commas, and text with spaces goes in double quotes"),
        _ if is_term || matches!(token, "" | "." | "#" | ":-" | "::" | ":=" | "==>") => {
            let mut pairs = input.text.as_bytes()[opening.start..at].windows(2);
            let help = if pairs.any(|pair| matches!(pair, [b'0'..=b'9', b'%'])) {
                "`%` starts a comment; write a percentage as a number, such as `0.05`".to_owned()
            } else {
                format!("add the missing `{close}`")
            };
            let mistake =
                Diagnostic::new(Code::Syntax, opening, format!("this `{open}` is never closed")).help(help);
            if token.is_empty() { mistake } else { mistake.also(span, "it is still open here") }
        }
        _ => return unexpected(input, at),
    };
    mistake.into()
}

pub fn unclosed_string(span: Span) -> Box<Diagnostic> {
    Diagnostic::new(Code::Syntax, span, "this text has no closing `\"` on its line")
        .help(r#"add one; text with a quote or a line break is written like `e"say \"hi\"\n"`"#)
        .into()
}

/// A variable or a number where the name of a predicate or constructor belongs.
pub fn not_a_name(word: &str, span: Span) -> Box<Diagnostic> {
    let (what, help) = match word.as_bytes()[0] {
        first @ b'A'..=b'Z' => {
            let name = format!("{}{}", char::from(first.to_ascii_lowercase()), &word[1..]);
            ("variable", format!("a name begins with a small letter, as in `{name}`"))
        }
        b'_' => ("variable", "a name begins with a small letter".to_owned()),
        _ => ("number", "a name has a letter or `_` in it".to_owned()),
    };
    Diagnostic::new(Code::Syntax, span, format!("`{word}` is a {what}, so it cannot take arguments"))
        .help(help)
        .into()
}

pub fn too_deep(span: Span) -> Box<Diagnostic> {
    Diagnostic::new(Code::Syntax, span, format!("this is nested more than {MAX_NESTING} deep"))
        .help("write a long sequence as a list, or split the rule into views")
        .into()
}
