//! What a message quotes at the place of a mistake, and a guess at what was meant there.

use epilog_term::{Dialect, text};

use super::lexer::is_letter;
use super::tokens::{Lexed, Operator};
use crate::sources::Span;

/// What people write out of habit from other languages.
struct Habit {
    spellings: &'static [&'static str],
    advice: &'static str,
}

/// The first spelling that matches counts, so each comes before any that it begins with.
const HABITS: &[Habit] = &[
    Habit { spellings: &["//", "/*"], advice: "a comment starts with `%`" },
    Habit {
        spellings: &["=>", "->", "-->"],
        advice: "effects follow `==>`, as in `action :: conditions ==> effects`",
    },
    Habit {
        spellings: &["<-", "<=>", ":"],
        advice: "a view rule takes `:-`, an operation `::` and a function `:=`",
    },
    Habit { spellings: &["\\+", "¬"], advice: "a negation is written with `~`" },
    Habit { spellings: &["\\=", "=\\=", "<>", "≠"], advice: DISTINCT },
    Habit {
        spellings: &["<", ">", "=<", "≤", "≥"],
        advice: "numbers are compared with `less(X,Y)` and `leq(X,Y)`",
    },
    Habit {
        spellings: &["="],
        advice: "write `same(X,Y)` to compare terms, or `evaluate(plus(X,1),Y)` to compute one",
    },
    Habit { spellings: &[","], advice: "subgoals are joined with `&`, and nothing stands between sentences" },
    Habit {
        spellings: &[";"],
        advice: "alternatives are joined with `|`, and nothing stands between sentences",
    },
    Habit { spellings: &["'", "`"], advice: STRAIGHT_QUOTES },
    Habit { spellings: &["~"], advice: "is an `&` missing before it?" },
    Habit { spellings: &[")", "]"], advice: "no bracket is open here" },
    Habit {
        spellings: &["+", "-", "*", "/"],
        advice: "arithmetic is written like `evaluate(plus(X,1),Y)`; only in the `epilogjs` dialect may a name \
                 hold signs",
    },
];

pub const DISTINCT: &str = "to say that two terms differ, write `distinct(X,Y)`";
pub const STRAIGHT_QUOTES: &str = "text goes in straight double quotes, as in `\"some text\"`";
pub const ASCII_NAMES: &str =
    "a name is ASCII letters, digits, `_` and `.`; other text goes in double quotes";
const HYPHEN_IN_NAME: &str = "write `_` in a name or a date, or put the text in double quotes; \
                              `evaluate(minus(X,Y),Z)` subtracts, and the `epilogjs` dialect allows `-` in names";

/// The spelling of a habit that a text begins with.
fn habit_at_start_of(text: &str) -> Option<&'static str> {
    let mut spellings = HABITS.iter().flat_map(|habit| habit.spellings).copied();
    spellings.find(|spelling| text.starts_with(spelling))
}

/// The advice for the habit that a text begins with.
pub fn for_habit(text: &str) -> Option<&'static str> {
    let spelling = habit_at_start_of(text)?;
    HABITS.iter().find(|habit| habit.spellings.contains(&spelling)).map(|habit| habit.advice)
}

/// The word or sign at a mistake, as its author sees it. It may be several tokens, as `->` is.
#[derive(Clone, Copy)]
pub struct Culprit<'a> {
    pub span: Span,
    /// Empty at the end of the source.
    pub text: &'a str,
}

impl<'a> Culprit<'a> {
    pub fn at(lexed: &Lexed<'a>, start: usize) -> Self {
        let rest = &lexed.text[start..];
        let sign = Operator::at_start_of(rest).map(Operator::spelling).or_else(|| habit_at_start_of(rest));
        let after_word = rest.trim_start_matches(|character| is_letter(character) || character == '.');
        let length = match sign {
            Some(sign) => sign.len(),
            None if after_word.len() < rest.len() => rest.len() - after_word.len(),
            None => rest.chars().next().map_or(0, char::len_utf8),
        };
        Self { span: lexed.span(start, start + length), text: &rest[..length] }
    }

    /// How a message names it.
    pub fn shown(self) -> String {
        let Some(first) = self.text.chars().next() else { return "the end of the rules".to_owned() };
        let is_familiar =
            first.is_ascii_graphic() || first.is_alphabetic() || self.special_advice().is_some();
        match first {
            '`' => "a backquote".to_owned(),
            _ if is_familiar => format!("`{}`", self.text),
            _ => text::describe(first),
        }
    }

    /// What to write in its place.
    pub fn advice(self, lexed: &Lexed<'_>) -> &'static str {
        if self.text == "-" && joins_constants(lexed, self.span) {
            return HYPHEN_IN_NAME;
        }
        let general = "a sentence is a fact such as `parent(art,bob)`, or a rule with `:-`, `::` or `:=`";
        self.special_advice().unwrap_or(general)
    }

    fn special_advice(self) -> Option<&'static str> {
        let is_foreign_letter =
            self.text.starts_with(|first: char| first.is_alphabetic() && !first.is_ascii());
        let is_amount = self.text.starts_with(['$', '€', '£']);
        let is_bare_fraction = matches!(self.text.as_bytes(), [b'.', b'0'..=b'9', ..]);
        if is_foreign_letter {
            Some(ASCII_NAMES)
        } else if is_amount || is_bare_fraction {
            Some("a number is written like `0.5` or `-1200`; other text goes in double quotes")
        } else {
            for_habit(self.text)
        }
    }
}

/// Whether names or numbers touch both sides of a sign, as in `follow-up` and `2023-01-05`.
fn joins_constants(lexed: &Lexed<'_>, sign: Span) -> bool {
    let before = &lexed.text[..sign.start];
    let word_before = &before[before.trim_end_matches(is_letter).len()..];
    let begins_constant = |first: char| first.is_ascii_lowercase() || first.is_ascii_digit();
    word_before.starts_with(begins_constant) && lexed.text[sign.end..].starts_with(begins_constant)
}

/// The advice for a dash, if a plain hyphen in its place would be a mistake too.
pub fn for_dash(lexed: &Lexed<'_>, dash: Span) -> Option<&'static str> {
    let is_refused = lexed.dialect == Dialect::Textbook && joins_constants(lexed, dash);
    is_refused.then_some(HYPHEN_IN_NAME)
}
