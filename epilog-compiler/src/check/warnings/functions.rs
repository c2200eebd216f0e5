//! Functions that are written as relations, and the other way round.

use epilog_term::functions::Meaning;
use epilog_term::{Dialect, PredicateInfo};

use crate::check::names::Names;
use crate::check::slips::nearest;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;
use crate::sources::Span;

/// Comparisons that people expect to be predefined, and how each is written.
const COMPARISONS: [(&[&str], &str); 5] = [
    (&["geq"], "leq(Y,X)"),
    (&["greater", "greater_than", "greaterthan", "gt"], "less(Y,X)"),
    (&["less_than", "lessthan", "lt"], "less(X,Y)"),
    (&["eq", "equal", "equals"], "same(X,Y)"),
    (&["neq", "not_equal", "notequal"], "distinct(X,Y)"),
];

pub fn check(program: &Program, names: &Names) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (name, span) in &names.applied {
        if !names.constructors.contains(name) {
            warnings.push(unknown_function(program, names, name, *span));
        }
    }
    for (predicate, info) in program.schema.predicates.iter_enumerated() {
        let usage = names.predicate_usage(predicate);
        if usage.is_only_read() {
            warnings.extend(unmeant_base_relation(names, info, usage.places[0]));
        }
    }
    warnings
}

/// The warning for a name that is applied inside `evaluate`, and is neither a function nor a known constructor.
fn unknown_function(program: &Program, names: &Names, name: &str, span: Span) -> Diagnostic {
    let is_predefined_relation = Meaning::of(name).is_some_and(|meaning| !meaning.has_value());
    let defined = program.functions.iter().map(|function| function.name.as_str());
    let predefined = Meaning::all().map(|(name, _)| -> &str { name });
    let help = if is_predefined_relation || names.predicates.all(name).next().is_some() {
        format!("`{name}` is a predicate: write it as a subgoal, outside `evaluate`")
    } else if let Some(meant) = nearest(name, defined.chain(predefined)) {
        format!("did you mean `{meant}`?")
    } else {
        format!("define it with `{name}(...) := ...`, or build the term outside `evaluate`")
    };
    let message = format!("`{name}` is not a function, so `{name}(...)` is left as it stands");
    Diagnostic::new(Code::UnknownFunction, span, message).help(help)
}

/// The warning for a spelled operator, a comparison or a function that, as a subgoal, can only be a base relation.
fn unmeant_base_relation(names: &Names, info: &PredicateInfo, span: Span) -> Option<Diagnostic> {
    let name = info.name.as_str();
    let warning = |message: String, mend: String| {
        let help = format!("{mend}; if you mean facts, declare it with `#[base]`");
        Some(Diagnostic::new(Code::FunctionAsRelation, span, message).help(help))
    };
    if let Some(sign) = operator_sign(name, info.arity) {
        let message =
            format!("`{name}` is an operator only in the `epilogjs` dialect; here it is a base relation");
        return warning(message, format!("write `{sign}`"));
    }
    if info.arity == 2
        && let Some((_, spelling)) = COMPARISONS.iter().find(|(expected, _)| expected.contains(&name))
    {
        let message = format!("`{name}` is not predefined, so it is read as a base relation");
        return warning(message, format!("for `{name}(X,Y)` write `{spelling}`"));
    }
    let inputs = info.arity.checked_sub(1)?;
    let is_predefined = names.dialect == Dialect::Textbook
        && Meaning::of(name).is_some_and(|meaning| meaning.has_value() && meaning.arity().allows(inputs));
    if is_predefined || names.functions.find(name, inputs).is_some() {
        let message = format!("`{name}` is a function, but here it is read as a base relation");
        return warning(message, format!("write `evaluate({name}(...),Result)`"));
    }
    None
}

fn operator_sign(name: &str, arity: usize) -> Option<char> {
    match (name, arity) {
        ("not", 1) => Some('~'),
        ("and", 2..) => Some('&'),
        ("or", 2..) => Some('|'),
        _ => None,
    }
}
