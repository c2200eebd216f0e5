//! The term that callers hold.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::form::{TermForm, TermLayer};
use super::node::{BLANK, CONS, NIL, Node, Text};
use super::spelling::{self, Digits};
use crate::text::join_accents;
use crate::{Dialect, Error, ErrorKind};

/// A number, a symbol, a string, a list or a compound term, independent of any state.
///
/// It is cheap to clone. It orders in the standard order: numbers by value and then spelling, symbols, strings,
/// and compound terms by name, arity and arguments. It displays as Epilog, and parses from it.
///
/// Converting text with [`From`] never parses it: the result is the symbol or number so spelled if there is one,
/// and otherwise a string. A term equals a `str` if it is the constant with that text. In a string, a
/// letter and a separate accent become the one character that they stand for, as they do in rules and data.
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
pub struct Term {
    pub(super) repr: TermRepr,
}

/// Each term has one representation: a number is `Integer` whenever that is spelled the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum TermRepr {
    Integer(i64),
    Text(Text, Arc<str>),
    Compound(Arc<OwnedCompound>),
}

/// A constructor and at least one argument.
pub(super) struct OwnedCompound {
    /// Kept so that hashing, and most comparisons, need not look inside.
    hash: u64,
    pub(super) name: Arc<str>,
    pub(super) arguments: Vec<Term>,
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
        Ok(Self::of_text(Text::Symbol, checked_name(name)?))
    }

    /// The string with this text, even if a symbol or a number is spelled so.
    pub fn string(text: &str) -> Self {
        Self::of_text(Text::String, Arc::from(&*join_accents(text)))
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
        let name = checked_name(name)?;
        Ok(Self::applied(name, arguments.into_iter().map(Into::into).collect()))
    }

    /// The list of these items.
    pub fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::list_of_terms(items.into_iter().map(Into::into).collect())
    }

    /// The part of [`Term::list`] that is the same for any items, and so is compiled once.
    fn list_of_terms(mut items: Vec<Self>) -> Self {
        let cons = Arc::<str>::from(CONS);
        let mut list = Self::of_text(Text::Symbol, NIL.into());
        while let Some(item) = items.pop() {
            list = Self::applied(cons.clone(), vec![item, list]);
        }
        list
    }

    /// The symbol or number so spelled in the dialect, and otherwise the string.
    #[doc(hidden)]
    pub fn from_text(text: &str, dialect: Dialect) -> Self {
        match Node::of_text(text, dialect) {
            Node::Text(Text::String, text) => Self::string(text),
            constant => Self::constant(constant),
        }
    }

    #[inline]
    pub(super) fn of_integer(integer: i64) -> Self {
        Self { repr: TermRepr::Integer(integer) }
    }

    fn of_text(kind: Text, text: Arc<str>) -> Self {
        Self { repr: TermRepr::Text(kind, text) }
    }

    /// The term for a node that has no arguments.
    pub(super) fn constant(node: Node<'_>) -> Self {
        match node {
            Node::Small(integer) => Self::of_integer(integer),
            Node::Text(Text::Number, text) => match spelling::plain_integer(text) {
                Some(integer) => Self::of_integer(integer),
                None => Self::of_text(Text::Number, text.into()),
            },
            Node::Text(kind, text) => Self::of_text(kind, text.into()),
            Node::Unbound => Self::of_text(Text::Symbol, BLANK.into()),
            Node::Compound(..) => unreachable!("a compound term in a table has arguments"),
        }
    }

    /// As [`Term::compound`], for a name that is known to be one.
    #[doc(hidden)]
    pub fn applied(name: Arc<str>, arguments: Vec<Self>) -> Self {
        if arguments.is_empty() {
            return Self::of_text(Text::Symbol, name);
        }
        let hash = foldhash::quality::FixedState::default().hash_one((&name, &arguments));
        Self { repr: TermRepr::Compound(Arc::new(OwnedCompound { hash, name, arguments })) }
    }

    /// What kind of term this is, and its parts.
    pub fn shape(&self) -> Shape<'_> {
        match OwnedForm.layer(self) {
            TermLayer::Integer(integer) => Shape::Integer(integer),
            TermLayer::Text(Text::Number, text) => Shape::Decimal(text),
            TermLayer::Text(Text::Symbol, NIL) => Shape::Nil,
            TermLayer::Text(Text::Symbol, text) => Shape::Symbol(text),
            TermLayer::Text(Text::String, text) => Shape::String(text),
            TermLayer::Compound(CONS, [head, rest]) => Shape::Cons(head, rest),
            TermLayer::Compound(name, arguments) => Shape::Compound(name, arguments),
        }
    }

    /// The value of a whole number that fits, however it is spelled: `7`, `07` or `7.00`.
    pub fn as_i64(&self) -> Option<i64> {
        match self.shape() {
            Shape::Integer(integer) => Some(integer),
            Shape::Decimal(text) if Digits::new(text).fraction.is_empty() => {
                let whole = text.split_once('.').map_or(text, |(whole, _)| whole);
                whole.parse().ok()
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
        if !OwnedForm.is_list(self) {
            return None;
        }
        let mut list = self;
        Some(std::iter::from_fn(move || {
            let [item, rest] = OwnedForm.head_and_rest(list)?;
            list = rest;
            Some(item)
        }))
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

/// Opens owned terms, which need no table.
pub(super) struct OwnedForm;

impl TermForm for OwnedForm {
    type Term = Term;

    #[inline]
    fn layer<'a>(&'a self, term: &'a Term) -> TermLayer<'a, Term> {
        match &term.repr {
            TermRepr::Integer(integer) => TermLayer::Integer(*integer),
            TermRepr::Text(kind, text) => TermLayer::Text(*kind, text),
            TermRepr::Compound(compound) => TermLayer::Compound(&compound.name, &compound.arguments),
        }
    }
}

impl std::hash::Hash for OwnedCompound {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl OwnedCompound {
    /// Whether all agrees that can be seen without looking at the arguments.
    fn is_alike(&self, other: &Self) -> bool {
        self.hash == other.hash && self.name == other.name && self.arguments.len() == other.arguments.len()
    }
}

// The derived comparison would recurse as deep as the term.
impl PartialEq for OwnedCompound {
    fn eq(&self, other: &Self) -> bool {
        // The first pair stays off the list, so that flat terms need no allocation.
        let mut next = Some((self, other));
        let mut pending = Vec::new();
        // Shared parts are compared once, or a small term could take for ever.
        let mut seen = foldhash::HashSet::default();
        while let Some((left, right)) = next {
            if !left.is_alike(right) {
                return false;
            }
            for (left, right) in left.arguments.iter().zip(&right.arguments) {
                match (&left.repr, &right.repr) {
                    (TermRepr::Compound(left), TermRepr::Compound(right)) => {
                        if Arc::ptr_eq(left, right) {
                            continue;
                        }
                        let may_recur = Arc::strong_count(left) > 1 && Arc::strong_count(right) > 1;
                        if may_recur && !seen.insert([Arc::as_ptr(left), Arc::as_ptr(right)]) {
                            continue;
                        }
                        pending.push((&**left, &**right));
                    }
                    _ if left == right => continue,
                    _ => return false,
                }
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for OwnedCompound {}

// The derived drop would recurse as deep as the term.
impl Drop for OwnedCompound {
    fn drop(&mut self) {
        while let Some(argument) = self.arguments.pop() {
            if let TermRepr::Compound(inner) = argument.repr
                && let Some(mut inner) = Arc::into_inner(inner)
            {
                self.arguments.append(&mut inner.arguments);
            }
        }
    }
}
