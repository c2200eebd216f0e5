//! What atoms, facts and actions have in common. Each is a predicate or an operation, and its arguments.

use std::fmt;

use crate::reader::Reader;
use crate::{Converter, Dialect, Error, Term, Terms, Value};

/// Reads one term.
pub(super) fn parse_term(text: &str, dialect: Dialect) -> Result<Term, Error> {
    let mut terms = Terms::new();
    let value = Reader::new(dialect).term(text, &mut terms)?;
    Ok(terms.term(value))
}

/// The values of some terms in a table, to which they are added.
pub(super) fn add_terms(table: &mut Terms, terms: &[Term]) -> Vec<Value> {
    terms.iter().map(|term| table.add_term(term)).collect()
}

/// A name and its arguments as one term.
pub(super) fn atom_term(terms: &Terms, name: &str, arguments: &[Value]) -> Term {
    let mut converter = Converter::new(terms);
    Term::applied(name.into(), arguments.iter().map(|&value| converter.term(value)).collect())
}

/// Writes a name and its arguments, with `_` for a blank.
pub(super) fn write_atom<'a>(
    formatter: &mut fmt::Formatter<'_>,
    name: &str,
    arguments: impl Iterator<Item = Option<&'a Term>>,
) -> fmt::Result {
    let arguments: Vec<_> = arguments.map(|term| term.map_or("_".to_owned(), Term::to_string)).collect();
    if arguments.is_empty() {
        formatter.pad(name)
    } else {
        formatter.pad(&format!("{name}({})", arguments.join(",")))
    }
}

/// Implements the standard traits for a struct of an id, `arguments` and `marker`, and seals it. `derive` would ask
/// each trait of the marker types too.
macro_rules! traits_by_fields {
    ([$($generics:tt)*] $type:ty, $id:ident) => {
        impl<$($generics)*> Clone for $type {
            fn clone(&self) -> Self {
                Self { $id: self.$id, arguments: self.arguments.clone(), marker: PhantomData }
            }
        }

        impl<$($generics)*> PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.$id == other.$id && self.arguments == other.arguments
            }
        }

        impl<$($generics)*> Eq for $type {}

        impl<$($generics)*> std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.$id.hash(state);
                self.arguments.hash(state);
            }
        }

        impl<$($generics)*> fmt::Debug for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, formatter)
            }
        }

        impl<$($generics)*> Sealed for $type {}
        impl<$($generics)*> Sealed for &$type {}
    };
}

pub(super) use traits_by_fields;
