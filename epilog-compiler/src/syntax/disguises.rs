//! Characters that a word processor or a web page has put in place of what was typed.
//!
//! Their author sees a rule that is right, so the message names the character, and points at it and not at the place
//! where the grammar gave up.

use epilog_term::text;

use super::advice::{self, ASCII_NAMES, STRAIGHT_QUOTES};
use super::lexer::is_letter;
use super::tokens::{Lexed, Operator};
use crate::sources::Span;

/// A character that stands for another, or that cannot be seen.
pub struct Disguise {
    pub span: Span,
    /// As in "an en dash (U+2013)".
    pub name: String,
    pub advice: String,
}

/// One character that a word processor makes of several while they are typed.
struct Autocorrection {
    characters: &'static str,
    name: &'static str,
    typed: &'static str,
}

/// Word takes some of its arrows and faces from a font of symbols, whose characters are in the range U+F0xx.
const AUTOCORRECTIONS: &[Autocorrection] = &[
    Autocorrection { characters: "⇒⟹➔➜⇨\u{1f87a}\u{f0e8}", name: "an arrow", typed: "==>" },
    Autocorrection { characters: "→⟶\u{1f86a}\u{f0e0}", name: "an arrow", typed: "->" },
    Autocorrection { characters: "←⟵\u{1f868}\u{f0df}", name: "an arrow", typed: "<-" },
    Autocorrection { characters: "⇐⟸\u{1f878}\u{f0e7}", name: "an arrow", typed: "<-" },
    Autocorrection { characters: "≔", name: "a single sign", typed: ":=" },
    Autocorrection { characters: "∷", name: "a single sign", typed: "::" },
    Autocorrection { characters: "☹\u{1f641}\u{f04c}", name: "a face", typed: ":-(" },
    Autocorrection { characters: "©", name: "a copyright sign", typed: "(C)" },
    Autocorrection { characters: "®", name: "a trade mark sign", typed: "(R)" },
    Autocorrection { characters: "…", name: "an ellipsis", typed: "..." },
];

/// Signs of several characters, of which any may be disguised: Epilog's own, and arrows that are mistaken for them.
const LONG_SIGNS: [&str; 8] = [":-", "::", ":=", "==>", "->", "-->", "=>", "<-"];

/// The disguise that made the grammar give up at the byte `at`, if that is the cause.
pub fn find(lexed: &Lexed<'_>, at: usize) -> Option<Disguise> {
    let rest = lexed.span(at, lexed.text.len());
    let (span, first) = lexed.characters(rest).next()?;
    in_long_sign(lexed, rest)
        .or_else(|| invisible(first, span))
        .or_else(|| autocorrected(first, span))
        .or_else(|| look_alike(lexed, first, span))
        .or_else(|| loose_accent(lexed, span))
}

/// Whether the character takes no room where it is shown.
pub fn is_invisible(character: char) -> bool {
    let has_no_twin = text::look_alike(character).is_some_and(|look_alike| look_alike.meant.is_none());
    has_no_twin || text::is_stray_control(character)
}

fn invisible(character: char, span: Span) -> Option<Disguise> {
    if !is_invisible(character) {
        return None;
    }
    let advice = "this character is invisible; delete it".to_owned();
    Some(Disguise { span, name: text::describe(character), advice })
}

/// The first odd character in the start of `rest`, if that looks like one of the [`LONG_SIGNS`], such as `:–`.
fn in_long_sign(lexed: &Lexed<'_>, rest: Span) -> Option<Disguise> {
    let mut plain = String::new();
    let mut first_odd = None;
    for (span, character) in lexed.characters(rest) {
        if is_invisible(character) {
            return invisible(character, span);
        }
        let meant = text::look_alike(character).and_then(|look_alike| look_alike.meant);
        if meant.is_some() && first_odd.is_none() {
            first_odd = Some((character, span));
        }
        plain.push(meant.unwrap_or(character));
        if LONG_SIGNS.contains(&plain.as_str()) {
            let (odd, span) = first_odd?;
            return Some(Disguise { span, name: text::describe(odd), advice: advice_for_sign(&plain) });
        }
        if !LONG_SIGNS.iter().any(|sign| sign.starts_with(&plain)) {
            break;
        }
    }
    None
}

fn autocorrected(character: char, span: Span) -> Option<Disguise> {
    let correction = AUTOCORRECTIONS.iter().find(|correction| correction.characters.contains(character))?;
    let name = format!("{} (U+{:04X})", correction.name, u32::from(character));
    let advice = match correction.typed {
        "..." => "write out what is left out, or put the text in double quotes".to_owned(),
        typed => advice_for_sign(typed),
    };
    Some(Disguise { span, name, advice })
}

/// What to write for something that looks like `sign`, which may itself be a habit from another language.
fn advice_for_sign(sign: &str) -> String {
    match advice::for_habit(sign) {
        Some(advice) if Operator::at_start_of(sign).is_none() => advice.to_owned(),
        _ => format!("write `{sign}` in plain characters; a word processor may have replaced them"),
    }
}

fn look_alike(lexed: &Lexed<'_>, character: char, span: Span) -> Option<Disguise> {
    let look_alike = text::look_alike(character)?;
    let touches_name =
        lexed.text[..span.start].ends_with(is_letter) || lexed.text[span.end..].starts_with(is_letter);
    let other_advice = match look_alike.meant {
        Some('"' | '\'') => Some(STRAIGHT_QUOTES),
        Some('-') => advice::for_dash(lexed, span),
        // A whole word in another script is no slip of one letter.
        Some(plain) if plain.is_alphabetic() && !touches_name => Some(ASCII_NAMES),
        _ => None,
    };
    let advice = other_advice.map_or_else(|| look_alike.advice(), str::to_owned);
    Some(Disguise { span, name: text::describe(character), advice })
}

/// An accent that is a character of its own, after a letter of a name. The two are blamed as the one that they show as.
fn loose_accent(lexed: &Lexed<'_>, accent: Span) -> Option<Disguise> {
    if !lexed.text[..accent.start].ends_with(is_letter) {
        return None;
    }
    let span = Span { start: accent.start - 1, ..accent };
    let joined = text::join_accents(lexed.text_of(span));
    let is_one_letter = joined.chars().count() == 1;
    is_one_letter.then(|| Disguise { span, name: format!("`{joined}`"), advice: ASCII_NAMES.to_owned() })
}

/// The last character in a string that looks like its closing quote.
pub fn false_closing_quote(lexed: &Lexed<'_>, string: Span) -> Option<Disguise> {
    let looks_like_quote =
        |character| text::look_alike(character).is_some_and(|found| found.meant == Some('"'));
    let (span, quote) = lexed.characters(string).rfind(|&(_, character)| looks_like_quote(character))?;
    Some(Disguise { span, name: text::describe(quote), advice: STRAIGHT_QUOTES.to_owned() })
}
