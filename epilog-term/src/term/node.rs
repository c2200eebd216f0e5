//! The outermost layer of a term, which is how terms go into a table and come out of it.

use super::value::Value;

/// The spelling of [`Value::NIL`].
pub(super) const NIL: &str = "[]";
/// The spelling of [`Value::CONS`].
pub(super) const CONS: &str = "!";
/// The spelling of what is unbound.
pub(super) const BLANK: &str = "_";

/// The kinds of constant, in the standard order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Text {
    /// A number as it was spelled, unless that is how a small integer is spelled.
    Number,
    /// A name.
    Symbol,
    /// A string, without its quotes or escapes. Whoever takes it in has [joined](crate::text::join_accents) its
    /// accents.
    String,
}

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node<'a> {
    /// An integer that needs no table. On its way into a table it may be any integer.
    Small(i64),
    /// Any other constant.
    Text(Text, &'a str),
    /// A constructor, which is a symbol, and its arguments.
    Compound(Value, &'a [Value]),
    /// A blank, or an argument that a rule left unbound.
    Unbound,
}
