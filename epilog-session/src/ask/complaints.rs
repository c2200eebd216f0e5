//! The errors for goals and actions that do not fit the rules.

use epilog_term::reader::SyntaxError;
use epilog_term::{PredicateInfo, Schema};

use crate::error::{SessionError, SessionErrorKind};
use crate::load::{nearest, predicate_names, wrong_arity};
use crate::mistake::{counted, excerpt};

fn mismatch(message: String) -> SessionError {
    SessionError::new(SessionErrorKind::Mismatch, message)
}

#[cold]
pub(super) fn unreadable(text: &str, error: &SyntaxError) -> SessionError {
    let message = format!("in {}, column {}: {}", excerpt(text), error.column, error.message);
    SessionError::new(SessionErrorKind::Syntax, message)
}

#[cold]
pub(super) fn not_one_atom() -> SessionError {
    mismatch("`why` explains one goal of a predicate of the rules, such as `covered(c1)`".into())
}

#[cold]
pub(super) fn unexplained_repeat(goal: &str) -> SessionError {
    mismatch(format!("{} has no answers; to see why, give the repeated variable a value", excerpt(goal)))
}

#[cold]
pub(super) fn not_given(predicate: &PredicateInfo, column: usize) -> SessionError {
    let argument = match predicate.columns.get(column) {
        Some(name) => format!("`{name}`"),
        None => format!("argument {}", column + 1),
    };
    mismatch(format!("`{}` must be asked with a value for {argument}, which is `#[given]`", predicate.name))
}

/// `unmentioned` has the name and arity of each relation that only the facts mention.
#[cold]
pub(super) fn no_predicate(
    schema: &Schema,
    unmentioned: &[(&str, usize)],
    name: &str,
    arity: usize,
) -> SessionError {
    if let Some(complaint) = wrong_arity(schema, name, arity) {
        return mismatch(complaint);
    }
    if let Some(&(_, known_arity)) = unmentioned.iter().find(|&&(known, _)| known == name) {
        let arguments = counted(known_arity, "argument");
        return mismatch(format!("`{name}` has {arguments} in the facts, but {arity} here"));
    }
    if schema.operations.iter().any(|operation| operation.name == name) {
        return mismatch(format!("`{name}` is an operation, not a relation; `expand` shows what it does"));
    }
    let known = predicate_names(schema).chain(unmentioned.iter().map(|&(known, _)| known));
    mismatch(format!("the rules never mention `{name}`; {}", advice(nearest(name, known), "relations")))
}

#[cold]
pub(super) fn no_operation(schema: &Schema, name: &str, arity: usize) -> SessionError {
    if let Some(known) = schema.operations.iter().find(|operation| operation.name == name) {
        let arguments = counted(known.arity, "argument");
        return mismatch(format!("`{name}` has {arguments} in the rules, but {arity} here"));
    }
    if predicate_names(schema).any(|known| known == name) {
        return mismatch(format!("`{name}` is a relation, not an operation"));
    }
    let known = schema.operations.iter().map(|operation| operation.name.as_str());
    mismatch(format!("the rules have no operation `{name}`; {}", advice(nearest(name, known), "operations")))
}

fn advice(meant: Option<&str>, kind: &str) -> String {
    match meant {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("`--help` lists the {kind}"),
    }
}
