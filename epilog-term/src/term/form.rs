//! One view of both forms of term, so that printing and ordering are written once.

use super::node::{BLANK, CONS, NIL, Node, Text};
use super::table::Terms;
use super::value::Value;

/// The outermost layer of a term whose arguments are `T`s. What is unbound is the symbol `_`.
pub(super) enum TermLayer<'a, T> {
    Integer(i64),
    Text(Text, &'a str),
    /// The name of the constructor, and the arguments.
    Compound(&'a str, &'a [T]),
}

/// A way to hold terms, and what it takes to open them.
pub(super) trait TermForm {
    /// A term. Two are equal exactly when they are the same term.
    type Term: PartialEq;

    fn layer<'a>(&'a self, term: &'a Self::Term) -> TermLayer<'a, Self::Term>;

    /// The first item and the rest, if the term is `Head!Rest`.
    fn head_and_rest<'a>(&'a self, term: &'a Self::Term) -> Option<&'a [Self::Term; 2]> {
        match self.layer(term) {
            TermLayer::Compound(CONS, arguments) => arguments.try_into().ok(),
            _ => None,
        }
    }

    /// Whether the term is a list that ends in `[]`.
    fn is_list<'a>(&'a self, mut term: &'a Self::Term) -> bool {
        while let Some([_, rest]) = self.head_and_rest(term) {
            term = rest;
        }
        matches!(self.layer(term), TermLayer::Text(Text::Symbol, NIL))
    }
}

impl TermForm for Terms {
    type Term = Value;

    #[inline]
    fn layer<'a>(&'a self, value: &'a Value) -> TermLayer<'a, Value> {
        match self.node(*value) {
            Node::Small(integer) => TermLayer::Integer(integer),
            Node::Text(kind, text) => TermLayer::Text(kind, text),
            Node::Compound(constructor, arguments) => {
                TermLayer::Compound(self.symbol(constructor).expect("a constructor is a symbol"), arguments)
            }
            Node::Unbound => TermLayer::Text(Text::Symbol, BLANK),
        }
    }
}
