//! Things that are allowed but are probably slips.

mod endless;
mod layout;
mod numbers;
mod spelling;
mod uncomputed;
mod variables;

use epilog_term::{Dialect, functions};

pub use spelling::nearest;

use super::dependencies::Dependencies;
use super::draft::{Draft, Owner};
use super::names::{FORMS, Names};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;
use crate::syntax::Parsed;

pub fn check(
    program: &Program,
    parsed: &Parsed<'_>,
    names: &Names,
    drafts: &[Draft],
    dependencies: &Dependencies,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let slips = variables::check(&parsed.sentences, diagnostics);
    diagnostics.extend(slips);
    diagnostics.extend(spelling::check(program, names));
    diagnostics.extend(uncomputed::check(&parsed.sentences));
    diagnostics.extend(unknown_functions(program, names));
    diagnostics.extend(functions_as_relations(program, names));
    diagnostics.extend(layout::check(program, &parsed.sentences));
    diagnostics.extend(endless::check(program, drafts, dependencies));
    numbers::check(program, drafts, diagnostics);
}

/// Names that are applied inside `evaluate`, and are neither functions nor constructors that the rules use.
fn unknown_functions<'c>(program: &'c Program, names: &'c Names) -> impl Iterator<Item = Diagnostic> + 'c {
    names.applied.iter().filter(|(name, _)| !names.constructors.contains(name)).map(|(name, span)| {
        let predefined = functions::ALL.iter().map(|function| function.name).chain(FORMS.map(|form| form.0));
        let mut known = program.functions.iter().map(|function| function.name.as_str()).collect::<Vec<_>>();
        known.extend(predefined);
        let is_test = functions::find(name).is_some() || matches!(&**name, "same" | "distinct" | "member");
        let help = match nearest(name, known) {
            _ if is_test || program.schema.predicates.iter().any(|info| info.name == *name) => {
                format!("`{name}` is a predicate: write it as a subgoal, outside `evaluate`")
            }
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("define it with `{name}(...) := ...`, or build the term outside `evaluate`"),
        };
        let message = format!("`{name}` is not a function, so `{name}(...)` is left as it stands");
        Diagnostic::new(Code::UnknownFunction, *span, message).help(help)
    })
}

/// Comparisons that people expect to be predefined, and how each is written.
const COMPARISONS: [(&[&str], &str); 5] = [
    (&["geq"], "leq(Y,X)"),
    (&["greater", "greater_than", "greaterthan", "gt"], "less(Y,X)"),
    (&["less_than", "lessthan", "lt"], "less(X,Y)"),
    (&["eq", "equal", "equals"], "same(X,Y)"),
    (&["neq", "not_equal", "notequal"], "distinct(X,Y)"),
];

/// Functions, comparisons and spelled operators that are written as subgoals, where they can only be base relations.
fn functions_as_relations<'c>(
    program: &'c Program,
    names: &'c Names,
) -> impl Iterator<Item = Diagnostic> + 'c {
    names.usage.iter().filter_map(|(&owner, usage)| {
        let Owner::Predicate(number) = owner else { return None };
        let info = &program.schema.predicates[epilog_term::PredicateId::new(number)];
        let (name, inputs) = (info.name.as_str(), info.arity.checked_sub(1)?);
        let sign = match (name, info.arity) {
            ("not", 1) => Some('~'),
            ("and", 2..) => Some('&'),
            ("or", 2..) => Some('|'),
            _ => None,
        };
        if let Some(sign) = sign.filter(|_| usage.is_only_read()) {
            let message =
                format!("`{name}` is an operator only in the `epilogjs` dialect; here it is a base relation");
            let help = format!("write `{sign}`; if you mean facts, declare it with `#[base]`");
            return Some(Diagnostic::new(Code::FunctionAsRelation, usage.places[0], message).help(help));
        }
        let comparison = COMPARISONS.iter().find(|(names, _)| info.arity == 2 && names.contains(&name));
        if let Some((_, spelling)) = comparison.filter(|_| usage.is_only_read()) {
            let message = format!("`{name}` is not predefined, so it is read as a base relation");
            let help =
                format!("for `{name}(X,Y)` write `{spelling}`; if you mean facts, declare it with `#[base]`");
            return Some(Diagnostic::new(Code::FunctionAsRelation, usage.places[0], message).help(help));
        }
        let form = FORMS.iter().find(|form| form.0 == name).map(|form| form.1);
        let predefined = form.or(functions::find(name).map(|function| crate::check::names::bounds(function)));
        let predefined = predefined.is_some_and(|(least, most)| (least..=most).contains(&inputs));
        let is_function = names.function(name, inputs).is_some()
            || predefined && program.schema.dialect == Dialect::Textbook;
        (is_function && usage.is_only_read()).then(|| {
            let message = format!("`{name}` is a function, but here it is read as a base relation");
            Diagnostic::new(Code::FunctionAsRelation, usage.places[0], message).help(format!(
                "write `evaluate({name}(...),Result)`; if you mean facts, declare it with `#[base]`"
            ))
        })
    })
}
