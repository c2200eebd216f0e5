//! Which texts are names and numbers.

use std::cmp::Ordering;

use super::tree::NIL;
use super::{Node, Text, Value};
use crate::Dialect;

/// For each byte, whether it can continue a name: in the textbook's language, and in the dialect.
static NAME_BYTES: [[bool; 256]; 2] = {
    let mut tables = [[false; 256]; 2];
    let mut index = 0;
    while index < 128 {
        let byte = index as u8;
        tables[0][index] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.');
        tables[1][index] = tables[0][index] || matches!(byte, b'+' | b'-' | b'*' | b'/');
        index += 1;
    }
    tables
};

/// For each byte, whether it can continue a name.
#[inline]
pub(crate) fn name_bytes(dialect: Dialect) -> &'static [bool; 256] {
    &NAME_BYTES[usize::from(dialect == Dialect::EpilogJs)]
}

/// Whether the text is spelled `-?digits(.digits)?`.
#[inline]
pub(crate) fn is_number(text: &str) -> bool {
    let bytes = text.as_bytes();
    let bytes = bytes.strip_prefix(b"-").unwrap_or(bytes);
    match bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()) {
        ([], _) | (_, [b'.']) => false,
        (_, []) => true,
        (_, [b'.', fraction @ ..]) => fraction.iter().all(u8::is_ascii_digit),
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
    if !matches!(text.as_bytes().first(), Some(b'0'..=b'9' | b'-')) {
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

/// The symbol or number that is spelled as the text is, and otherwise the string.
#[inline]
pub(crate) fn classify(text: &str, dialect: Dialect) -> Node<'_> {
    if !is_constant(text, dialect) {
        Node::Text(Text::String, text)
    } else if dialect == Dialect::EpilogJs && text == "nil" {
        Node::Text(Text::Symbol, NIL)
    } else {
        constant(text)
    }
}

/// The digits of a number of any length, without the zeros that say nothing. It orders by value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digits<'a> {
    pub negative: bool,
    pub whole: &'a str,
    pub fraction: &'a str,
}

impl<'a> Digits<'a> {
    pub fn new(number: &'a str) -> Self {
        let unsigned = number.strip_prefix('-').unwrap_or(number);
        let point = unsigned.bytes().position(|byte| byte == b'.');
        let (whole, fraction) = point.map_or((unsigned, ""), |at| (&unsigned[..at], &unsigned[at + 1..]));
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let zero = whole.is_empty() && fraction.is_empty();
        Self { negative: unsigned.len() < number.len() && !zero, whole, fraction }
    }
}

impl Ord for Digits<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.negative.cmp(&self.negative).then_with(|| {
            let size = |digits: &Self| (digits.whole.len(), digits.whole, digits.fraction);
            let order = size(self).cmp(&size(other));
            if self.negative { order.reverse() } else { order }
        })
    }
}

impl PartialOrd for Digits<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
