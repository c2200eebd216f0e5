//! One view of both forms of term, so that printing and ordering are written once.

use super::{Node, Terms, Text, Value};

/// The spelling of [`Value::NIL`].
pub(super) const NIL: &str = "[]";
/// The spelling of [`Value::CONS`].
pub(super) const CONS: &str = "!";
/// The spelling of what is unbound.
pub(super) const BLANK: &str = "_";

/// The outermost layer of a term whose arguments are `T`s.
pub(super) enum Layer<'a, T> {
    Integer(i64),
    Text(Text, &'a str),
    Compound(&'a str, &'a [T]),
}

/// Something that can open terms.
pub(super) trait Forest {
    /// A term.
    type Tree: PartialEq;

    fn layer<'a>(&'a self, tree: &'a Self::Tree) -> Layer<'a, Self::Tree>;

    /// The first item and the rest, if the term is `Head!Rest`.
    fn split<'a>(&'a self, tree: &'a Self::Tree) -> Option<(&'a Self::Tree, &'a Self::Tree)> {
        match self.layer(tree) {
            Layer::Compound(CONS, [head, rest]) => Some((head, rest)),
            _ => None,
        }
    }

    /// Whether the term is a list that ends in `[]`.
    fn is_list<'a>(&'a self, mut tree: &'a Self::Tree) -> bool {
        while let Some((_, rest)) = self.split(tree) {
            tree = rest;
        }
        matches!(self.layer(tree), Layer::Text(Text::Symbol, NIL))
    }
}

impl Forest for Terms {
    type Tree = Value;

    #[inline]
    fn layer<'a>(&'a self, value: &'a Value) -> Layer<'a, Value> {
        match self.node(*value) {
            Node::Small(integer) => Layer::Integer(integer),
            Node::Text(kind, text) => Layer::Text(kind, text),
            Node::Compound(constructor, arguments) => {
                Layer::Compound(self.symbol(constructor).unwrap_or(BLANK), arguments)
            }
            Node::Unbound => Layer::Text(Text::Symbol, BLANK),
        }
    }
}

impl Terms {
    /// The name of a symbol.
    #[inline]
    pub fn symbol(&self, value: Value) -> Option<&str> {
        match self.node(value) {
            Node::Text(Text::Symbol, name) => Some(name),
            _ => None,
        }
    }
}
