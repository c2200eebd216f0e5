//! The standard traits of [`Term`].

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::node::{Node, Text};
use super::owned::{OwnedForm, Shape, Term};
use super::table::Terms;
use super::{order, print, spelling};
use crate::reader::Reader;
use crate::text::join_accents;
use crate::{Dialect, Error};

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        order::compare(&OwnedForm, self, other)
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write = |out: &mut dyn fmt::Write| print::write(&OwnedForm, self, out);
        if formatter.width().is_none() {
            return write(formatter);
        }
        let mut text = String::new();
        write(&mut text)?;
        formatter.pad(&text)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Parses a term without variables. The looser names of the EpilogJS dialect count.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut terms = Terms::new();
        let value = Reader::of_any_dialect().term(text, &mut terms)?;
        Ok(terms.term(value))
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Self {
        Self::from_text(text, Dialect::Textbook)
    }
}

impl From<String> for Term {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Term {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<&Term> for Term {
    #[inline]
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

/// Collects a list.
impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::list(items)
    }
}

impl PartialEq<str> for Term {
    fn eq(&self, other: &str) -> bool {
        match self.shape() {
            Shape::Integer(integer) => spelling::plain_integer(other) == Some(integer),
            Shape::Decimal(text) | Shape::Symbol(text) => text == other,
            Shape::String(text) => text == join_accents(other),
            Shape::Nil | Shape::Cons(..) | Shape::Compound(..) => false,
        }
    }
}

impl PartialEq<&str> for Term {
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl PartialEq<String> for Term {
    fn eq(&self, other: &String) -> bool {
        self == other.as_str()
    }
}

impl Term {
    /// The number for an integer that does not fit `i64`.
    #[cold]
    fn of_huge_integer(integer: &dyn fmt::Display) -> Self {
        Self::constant(Node::Text(Text::Number, &integer.to_string()))
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Term {
            #[inline]
            fn from(integer: $integer) -> Self {
                i64::try_from(integer).map_or_else(|_| Self::of_huge_integer(&integer), Self::of_integer)
            }
        }

        impl PartialEq<$integer> for Term {
            #[inline]
            fn eq(&self, other: &$integer) -> bool {
                self.repr == Self::from(*other).repr
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// A term is serialized as its Epilog text.
#[cfg(feature = "serde")]
impl serde::Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Term {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
