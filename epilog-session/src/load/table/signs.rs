//! Signs in the text of one cell that it is not the value which was meant.

use epilog_term::text::{describe, is_stray_control};

use crate::mistake::excerpt;
use crate::warning::{Warning, WarningKind};

/// Something to look for in a column of text.
pub(super) struct TextSign {
    pub(super) is_in: fn(&str) -> bool,
    pub(super) kind: WarningKind,
    /// What to say after showing the cell.
    pub(super) remark: &'static str,
}

/// A column is warned of the first that it has.
pub(super) const TEXT_SIGNS: [TextSign; 6] = [
    TextSign {
        is_in: has_unit,
        kind: WarningKind::Number,
        remark: "was read as text, not as a number, because of its unit",
    },
    TextSign { is_in: has_padding, kind: WarningKind::Cell, remark: "keeps the spaces inside its quotes" },
    TextSign {
        is_in: is_spreadsheet_error,
        kind: WarningKind::Cell,
        remark: "looks like an error in a spreadsheet",
    },
    TextSign {
        is_in: is_formula,
        kind: WarningKind::Cell,
        remark: "looks like a spreadsheet's formula, but was read as text",
    },
    TextSign {
        is_in: has_text_mark,
        kind: WarningKind::Cell,
        remark: "keeps the apostrophe with which a spreadsheet marks text",
    },
    TextSign {
        is_in: has_markup,
        kind: WarningKind::Cell,
        remark: "keeps the markup of a web page or of Markdown",
    },
];

fn has_padding(text: &str) -> bool {
    text.trim() != text
}

/// Whether the text is like `$1,200`, `15%` or `12 kg`.
fn has_unit(text: &str) -> bool {
    let is_amount = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
    };
    let is_short_word = |unit: &str| (1..=3).contains(&unit.len()) && unit.chars().all(char::is_alphabetic);
    let text = text.trim_start_matches('-');
    let without_sign = text.trim_matches(['$', '€', '£', '¥', '%']);
    let has_sign = without_sign != text && is_amount(without_sign.trim());
    has_sign || text.split_once(' ').is_some_and(|(amount, unit)| is_amount(amount) && is_short_word(unit))
}

/// Whether the text is like `#N/A`, `#REF!` or `#####`.
fn is_spreadsheet_error(text: &str) -> bool {
    text == "#N/A" || (text.len() > 2 && text.starts_with('#') && text.ends_with(['!', '?', '#']))
}

/// Whether the text is like `=TEXT(7,"000")` or `="0"&A1`.
fn is_formula(text: &str) -> bool {
    let Some(formula) = text.strip_prefix('=') else { return false };
    let is_call = formula.starts_with(|c: char| c.is_ascii_uppercase()) && formula.ends_with(')');
    is_call || formula.starts_with('"')
}

/// Whether the text is like `'007`.
fn has_text_mark(text: &str) -> bool {
    let is_in_figure = |c: char| c.is_ascii_digit() || "+-.,/ ".contains(c);
    text.strip_prefix('\'').is_some_and(|rest| rest.len() > 1 && rest.chars().all(is_in_figure))
}

/// Whether the text is like `<b>theft</b>`, `A&amp;B` or `**theft**`.
fn has_markup(text: &str) -> bool {
    let has_tag = text.split_once("</").is_some_and(|(_, rest)| rest.contains('>'));
    let has_entity =
        text.contains('&') && ["&nbsp;", "&amp;", "&quot;", "&#39;"].iter().any(|name| text.contains(name));
    let bold = text.strip_prefix("**").and_then(|rest| rest.strip_suffix("**"));
    has_tag || has_entity || bold.is_some_and(|inside| inside.contains(char::is_alphanumeric))
}

/// The doubt about a string that shows damage, or that once went through a wrong encoding.
#[inline]
pub(super) fn doubt_in_characters(text: &str) -> Option<Warning> {
    // Without an early exit, the processor tests many bytes at once.
    let is_printable_ascii = text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    if is_printable_ascii { None } else { doubt_in_rare_characters(text) }
}

fn doubt_in_rare_characters(text: &str) -> Option<Warning> {
    let mut previous = ' ';
    for character in text.chars() {
        // This is how `ü` and `’` look when their UTF-8 is read as Windows-1252.
        let is_garbled = matches!((previous, character), ('Ã', '\u{a1}'..='\u{bf}') | ('â', '€'));
        let remark = if is_garbled {
            "looks like UTF-8 that was once read in another encoding".into()
        } else if is_stray_control(character) || character == char::REPLACEMENT_CHARACTER {
            format!("holds {}, so the file may be damaged or in another encoding", describe(character))
        } else {
            previous = character;
            continue;
        };
        return Some(Warning::new(WarningKind::Encoding, format!("{} {remark}", excerpt(text))));
    }
    None
}
