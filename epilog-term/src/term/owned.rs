//! The term that callers hold.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::spelling;
use super::tree::{BLANK, CONS, Forest, Layer, NIL};
use super::{Node, Text};
use crate::{Dialect, Error, ErrorKind};

/// A number, a symbol, a string, a list or a compound term, independent of any state.
///
/// It is cheap to clone. It orders in the standard order: numbers by value and then spelling, symbols, strings,
/// and compound terms by name, arity and arguments. It displays as Epilog, and parses from it.
///
/// Converting text with [`From`] never parses it: the result is the symbol or number so spelled if there is one,
/// and otherwise a string. A term equals a `str` if it is the constant with that text.
///
/// ```
/// # use epilog_term::Term;
/// let cell: Term = "cell(1,x)".parse()?;
/// assert_eq!(cell.name(), Some("cell"));
/// assert_eq!(cell.arguments()[0], 1);
/// assert_eq!(cell.arguments()[1], "x");
/// assert_eq!(Term::from("New York").to_string(), r#""New York""#);
/// # Ok::<(), epilog_term::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(pub(super) Repr);

/// Each term has one representation: a number is `Integer` whenever that is spelled the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Repr {
    Integer(i64),
    Text(Text, Arc<str>),
    Compound(Arc<Compound>),
}

pub(super) struct Compound {
    /// Kept so that hashing, and most comparisons, need not look inside.
    hash: u64,
    pub name: Arc<str>,
    pub arguments: Vec<Term>,
}

/// The outermost layer of a [`Term`], to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// An integer that fits `i64` and is spelled plainly, as `7` is and `07` and `7.0` are not.
    Integer(i64),
    /// Any other number, as it is spelled.
    Decimal(&'a str),
    /// A symbol.
    Symbol(&'a str),
    /// A string, without quotes or escapes.
    String(&'a str),
    /// The empty list.
    Nil,
    /// The first item of a list, and the rest.
    Cons(&'a Term, &'a Term),
    /// A constructor and at least one argument.
    Compound(&'a str, &'a [Term]),
}

impl Term {
    /// The symbol with this name. The looser names of the EpilogJS dialect count.
    ///
    /// # Errors
    ///
    /// If no symbol is spelled so, as for `Art`, `new york` or `7`.
    pub fn symbol(name: &str) -> Result<Self, Error> {
        Ok(Self(Repr::Text(Text::Symbol, checked_name(name)?)))
    }

    /// The string with this text, even if a symbol or a number is spelled so.
    pub fn string(text: &str) -> Self {
        Self(Repr::Text(Text::String, text.into()))
    }

    /// The number with this spelling, such as `-19.90`.
    ///
    /// # Errors
    ///
    /// Unless the text is digits, with an optional `-` before them and an optional point among them.
    pub fn number(spelling: &str) -> Result<Self, Error> {
        if !spelling::is_number(spelling) {
            return Err(Error::new(ErrorKind::Syntax, format!("`{spelling}` is not a number")));
        }
        Ok(Self::constant(Node::Text(Text::Number, spelling)))
    }

    /// The constructor `name` applied to the arguments. Without arguments it is the symbol.
    ///
    /// # Errors
    ///
    /// As for [`Term::symbol`].
    pub fn compound(name: &str, arguments: impl IntoIterator<Item: Into<Self>>) -> Result<Self, Error> {
        Ok(Self::applied(checked_name(name)?, arguments.into_iter().map(Into::into).collect()))
    }

    /// The list of these items.
    pub fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        let items: Vec<Self> = items.into_iter().map(Into::into).collect();
        let (cons, nil) = (Arc::<str>::from(CONS), Self(Repr::Text(Text::Symbol, NIL.into())));
        items.into_iter().rfold(nil, |rest, item| Self::applied(cons.clone(), vec![item, rest]))
    }

    /// The symbol or number so spelled in the dialect, and otherwise the string.
    #[doc(hidden)]
    pub fn from_text(text: &str, dialect: Dialect) -> Self {
        Self::constant(spelling::classify(text, dialect))
    }

    /// The term for a node that has no arguments.
    pub(super) fn constant(node: Node<'_>) -> Self {
        Self(match node {
            Node::Small(integer) => Repr::Integer(integer),
            Node::Text(Text::Number, text) => spelling::plain_integer(text)
                .map_or_else(|| Repr::Text(Text::Number, text.into()), Repr::Integer),
            Node::Text(kind, text) => Repr::Text(kind, text.into()),
            Node::Compound(..) | Node::Unbound => Repr::Text(Text::Symbol, BLANK.into()),
        })
    }

    #[doc(hidden)]
    pub fn applied(name: Arc<str>, arguments: Vec<Self>) -> Self {
        if arguments.is_empty() {
            return Self(Repr::Text(Text::Symbol, name));
        }
        let hash = foldhash::quality::FixedState::default().hash_one((&name, &arguments));
        Self(Repr::Compound(Arc::new(Compound { hash, name, arguments })))
    }

    /// What kind of term this is, and its parts.
    pub fn shape(&self) -> Shape<'_> {
        match Owned.layer(self) {
            Layer::Integer(integer) => Shape::Integer(integer),
            Layer::Text(Text::Number, text) => Shape::Decimal(text),
            Layer::Text(Text::Symbol, NIL) => Shape::Nil,
            Layer::Text(Text::Symbol, text) => Shape::Symbol(text),
            Layer::Text(Text::String, text) => Shape::String(text),
            Layer::Compound(CONS, [head, rest]) => Shape::Cons(head, rest),
            Layer::Compound(name, arguments) => Shape::Compound(name, arguments),
        }
    }

    /// The value of a whole number that fits, however it is spelled: `7`, `07` or `7.00`.
    pub fn as_i64(&self) -> Option<i64> {
        match self.shape() {
            Shape::Integer(integer) => Some(integer),
            Shape::Decimal(text) if spelling::Digits::new(text).fraction.is_empty() => {
                text.split('.').next()?.parse().ok()
            }
            _ => None,
        }
    }

    /// The floating-point value nearest to a number.
    pub fn as_f64(&self) -> Option<f64> {
        match self.shape() {
            Shape::Integer(integer) => Some(integer as f64),
            Shape::Decimal(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// The name of a symbol, or the text of a string.
    pub fn as_str(&self) -> Option<&str> {
        match self.shape() {
            Shape::Symbol(text) | Shape::String(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list.
    pub fn items(&self) -> Option<impl Iterator<Item = &Self>> {
        let cells = std::iter::successors(Owned.split(self), |(_, rest)| Owned.split(rest));
        Owned.is_list(self).then(|| cells.map(|(item, _)| item))
    }

    /// The name of a symbol, or the constructor of a compound term.
    pub fn name(&self) -> Option<&str> {
        match self.shape() {
            Shape::Symbol(name) | Shape::Compound(name, _) => Some(name),
            _ => None,
        }
    }

    /// The arguments of a compound term. Other terms, lists included, have none.
    pub fn arguments(&self) -> &[Self] {
        match self.shape() {
            Shape::Compound(_, arguments) => arguments,
            _ => &[],
        }
    }
}

fn checked_name(name: &str) -> Result<Arc<str>, Error> {
    if spelling::is_constant(name, Dialect::EpilogJs) && !spelling::is_number(name) {
        return Ok(name.into());
    }
    let rule = "a name begins with a small letter or a digit, has no spaces, and is not a number";
    Err(Error::new(ErrorKind::Syntax, format!("`{name}` is not a name: {rule}")))
}

/// The forest of all owned terms.
pub(super) struct Owned;

impl Forest for Owned {
    type Tree = Term;

    #[inline]
    fn layer<'a>(&'a self, term: &'a Term) -> Layer<'a, Term> {
        match &term.0 {
            Repr::Integer(integer) => Layer::Integer(*integer),
            Repr::Text(kind, text) => Layer::Text(*kind, text),
            Repr::Compound(compound) => Layer::Compound(&compound.name, &compound.arguments),
        }
    }
}

impl std::hash::Hash for Compound {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Self) -> bool {
        let (mut pending, mut next) = (Vec::new(), Some((self, other)));
        // Shared parts are compared once, or a small term could take for ever.
        let mut seen = foldhash::HashSet::default();
        while let Some((left, right)) = next {
            if left.hash != right.hash
                || left.name != right.name
                || left.arguments.len() != right.arguments.len()
            {
                return false;
            }
            for (a, b) in left.arguments.iter().zip(&right.arguments) {
                if let (Repr::Compound(a), Repr::Compound(b)) = (&a.0, &b.0) {
                    let shared = Arc::strong_count(a) > 1 && Arc::strong_count(b) > 1;
                    if !Arc::ptr_eq(a, b) && (!shared || seen.insert((Arc::as_ptr(a), Arc::as_ptr(b)))) {
                        pending.push((&**a, &**b));
                    }
                } else if a != b {
                    return false;
                }
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Compound {}

// The derived drop would recurse as deep as the term.
impl Drop for Compound {
    fn drop(&mut self) {
        while let Some(Term(argument)) = self.arguments.pop() {
            if let Repr::Compound(inner) = argument
                && let Some(mut inner) = Arc::into_inner(inner)
            {
                self.arguments.append(&mut inner.arguments);
            }
        }
    }
}
