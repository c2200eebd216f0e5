//! An action, and the trait for what can be applied.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use super::common::{add_terms, parse_term, traits_by_fields, write_atom};
use super::rules::{Rules, operation_name};
use super::typing::sealed::Sealed;
use crate::{Error, ErrorKind, GroundAtom, OperationId, Term, Terms};

/// An action of the rules `R`, made by the function of its operation's name or parsed from Epilog.
pub struct Action<R> {
    operation: OperationId,
    arguments: Vec<Term>,
    marker: PhantomData<fn(R)>,
}

traits_by_fields!([R: Rules] Action<R>, operation);

impl<R> Action<R> {
    /// Generated functions convert their arguments as those of an atom, but take only [`Known`](super::Known) ones.
    #[doc(hidden)]
    pub fn new(operation: OperationId, arguments: impl IntoIterator<Item = Option<Term>>) -> Self {
        let arguments =
            arguments.into_iter().map(|argument| argument.expect("an action has no blank")).collect();
        Self { operation, arguments, marker: PhantomData }
    }

    /// The action in values of a table.
    pub(super) fn in_table(&self, terms: &mut Terms) -> GroundAtom<OperationId> {
        GroundAtom { id: self.operation, arguments: add_terms(terms, &self.arguments) }
    }
}

impl<R: Rules> TryFrom<&Term> for Action<R> {
    type Error = Error;

    /// The action that a term spells, such as an answer of a game's `legal`.
    fn try_from(term: &Term) -> Result<Self, Error> {
        let schema = R::program().schema();
        let arguments = term.arguments();
        match term.name().and_then(|name| schema.operation(name, arguments.len())) {
            Some(operation) => Ok(Self { operation, arguments: arguments.to_vec(), marker: PhantomData }),
            None => Err(Error::new(ErrorKind::Mismatch, format!("no operation of the rules fits `{term}`"))),
        }
    }
}

impl<R: Rules> TryFrom<Term> for Action<R> {
    type Error = Error;

    fn try_from(term: Term) -> Result<Self, Error> {
        Self::try_from(&term)
    }
}

impl<R: Rules> From<Action<R>> for Term {
    fn from(action: Action<R>) -> Self {
        Self::applied(operation_name::<R>(action.operation).into(), action.arguments)
    }
}

impl<R: Rules> FromStr for Action<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_term(text, R::DIALECT)?.try_into()
    }
}

impl<R: Rules> fmt::Display for Action<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_atom(formatter, operation_name::<R>(self.operation), self.arguments.iter().map(Some))
    }
}

/// What can be applied: an [`Action`], or a reference to one.
#[diagnostic::on_unimplemented(
    message = "only an action of these rules can be applied",
    label = "this is not an action",
    note = "an action is the head of a rule with `::`; a fact goes to `insert`, and a view to `query`"
)]
pub trait IntoAction<R>: Sealed {
    #[doc(hidden)]
    fn as_action(&self) -> &Action<R>;
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoAction<R> for Action<R> {
    fn as_action(&self) -> &Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<R: Rules> IntoAction<R> for &Action<R> {
    fn as_action(&self) -> &Action<R> {
        self
    }
}
