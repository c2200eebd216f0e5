//! Which texts are names and numbers.

use std::cmp::Ordering;

use super::node::{NIL, Node, Text};
use super::value::Value;
use crate::Dialect;

static TEXTBOOK_NAME_BYTES: [bool; 256] = letters_digits_and(b"_.");
static EPILOGJS_NAME_BYTES: [bool; 256] = letters_digits_and(b"_.+-*/");

/// For each byte, whether it is an ASCII letter or digit or one of these signs.
const fn letters_digits_and(signs: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric();
        byte += 1;
    }
    let mut place = 0;
    while place < signs.len() {
        table[signs[place] as usize] = true;
        place += 1;
    }
    table
}

/// For each byte, whether it can continue a name.
#[inline]
pub(crate) fn name_bytes(dialect: Dialect) -> &'static [bool; 256] {
    if dialect == Dialect::EpilogJs { &EPILOGJS_NAME_BYTES } else { &TEXTBOOK_NAME_BYTES }
}

/// Whether the text is spelled `-?digits(.digits)?`.
#[inline]
pub(crate) fn is_number(text: &str) -> bool {
    let bytes = text.as_bytes();
    let unsigned = bytes.strip_prefix(b"-").unwrap_or(bytes);
    let whole_digits = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if whole_digits == 0 {
        return false;
    }
    match &unsigned[whole_digits..] {
        [] => true,
        [b'.', fraction @ ..] => !fraction.is_empty() && fraction.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// The integer that is spelled just so, without leading zeros or `-0`.
#[inline]
pub(crate) fn plain_integer(text: &str) -> Option<i64> {
    match text.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}

/// The constant for a text that is known to be a name or a number.
#[inline]
pub(crate) fn constant(text: &str) -> Node<'_> {
    let may_be_number = matches!(text.as_bytes().first(), Some(b'0'..=b'9' | b'-'));
    if !may_be_number {
        return Node::Text(Text::Symbol, text);
    }
    match plain_integer(text) {
        Some(integer) if Value::small(integer).is_some() => Node::Small(integer),
        _ if is_number(text) => Node::Text(Text::Number, text),
        _ => Node::Text(Text::Symbol, text),
    }
}

/// Whether the text is a name or a number.
#[inline]
pub(crate) fn is_constant(text: &str, dialect: Dialect) -> bool {
    let allowed = name_bytes(dialect);
    match text.as_bytes() {
        [b'a'..=b'z' | b'0'..=b'9', rest @ ..] => rest.iter().all(|&byte| allowed[usize::from(byte)]),
        _ => is_number(text),
    }
}

impl<'a> Node<'a> {
    /// The symbol or number that is spelled as the text is, and otherwise the string.
    ///
    /// It leaves accents as they are. [`Terms::add_text`](crate::Terms::add_text) joins them.
    #[inline]
    pub fn of_text(text: &'a str, dialect: Dialect) -> Self {
        if !is_constant(text, dialect) {
            Self::Text(Text::String, text)
        } else if dialect == Dialect::EpilogJs && text == "nil" {
            Self::Text(Text::Symbol, NIL)
        } else {
            constant(text)
        }
    }
}

/// The digits of a number of any length, without the zeros that say nothing. It orders by value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digits<'a> {
    /// It is false for zero, however that is spelled.
    pub negative: bool,
    pub whole: &'a str,
    pub fraction: &'a str,
}

impl<'a> Digits<'a> {
    pub fn new(number: &'a str) -> Self {
        debug_assert!(is_number(number), "only a number has digits");
        let unsigned = number.strip_prefix('-').unwrap_or(number);
        let has_minus = unsigned.len() < number.len();
        // Numbers are short, so a loop beats the `memchr` in `split_once`.
        let (whole, fraction) = match unsigned.bytes().position(|byte| byte == b'.') {
            Some(point) => (&unsigned[..point], &unsigned[point + 1..]),
            None => (unsigned, ""),
        };
        let whole = whole.trim_start_matches('0');
        let fraction = fraction.trim_end_matches('0');
        let is_zero = whole.is_empty() && fraction.is_empty();
        Self { negative: has_minus && !is_zero, whole, fraction }
    }

    /// Compares two numbers without their signs.
    fn compare_sizes(&self, other: &Self) -> Ordering {
        let by_length = self.whole.len().cmp(&other.whole.len());
        by_length.then_with(|| self.whole.cmp(other.whole)).then_with(|| self.fraction.cmp(other.fraction))
    }
}

impl Ord for Digits<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.negative != other.negative {
            return if self.negative { Ordering::Less } else { Ordering::Greater };
        }
        let by_size = self.compare_sizes(other);
        if self.negative { by_size.reverse() } else { by_size }
    }
}

impl PartialOrd for Digits<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
