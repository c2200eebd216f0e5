//! Numbers as tokens.

use proc_macro2::Literal;

/// A count or an index, without a suffix.
pub fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// A word, in hexadecimal.
pub fn hex(bits: u64) -> Literal {
    format!("{bits:#x}_u64").parse().expect("a number is a literal")
}
