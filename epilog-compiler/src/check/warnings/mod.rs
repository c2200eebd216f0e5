//! Things that are allowed but are probably slips.

mod endless;
mod layout;
mod spelling;

use epilog_runtime::{Dialect, functions};

pub use spelling::nearest;

use super::dependencies::Dependencies;
use super::draft::{Draft, Owner, leaves};
use super::names::{FORMS, Names};
use crate::diagnostics::{Code, Diagnostic};
use crate::program::{Aggregate, Expression, Goal, Pattern, Program, Span, Subgoal};
use crate::syntax::Parsed;

pub fn check(
    program: &Program,
    parsed: &Parsed<'_>,
    names: &Names,
    drafts: &[Draft],
    dependencies: &Dependencies,
    diagnostics: &mut Vec<Diagnostic>,
) {
    diagnostics.extend(spelling::check(program, names));
    diagnostics.extend(unknown_functions(program, names));
    diagnostics.extend(functions_as_relations(program, names));
    diagnostics.extend(layout::check(program, &parsed.sentences));
    diagnostics.extend(endless::check(program, drafts, dependencies));
    for draft in drafts {
        Sums { sets: Vec::new(), diagnostics }.rule(draft);
    }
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

/// Functions that are written as subgoals, where they can only be base relations.
fn functions_as_relations<'c>(
    program: &'c Program,
    names: &'c Names,
) -> impl Iterator<Item = Diagnostic> + 'c {
    names.usage.iter().filter_map(|(&owner, usage)| {
        let Owner::Predicate(number) = owner else { return None };
        let info = &program.schema.predicates[number];
        let (name, inputs) = (info.name.as_str(), info.arity.checked_sub(1)?);
        let form = FORMS.iter().find(|form| form.0 == name).map(|form| form.1);
        let predefined = form.or(functions::find(name).map(|function| function.arity));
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

/// Looks for statistics of a `setofall` of plain amounts.
struct Sums<'d> {
    /// The variables whose values are such sets.
    sets: Vec<usize>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl Sums<'_> {
    fn rule(&mut self, draft: &Draft) {
        self.conjunction(&draft.rule.body);
        draft.value.iter().for_each(|value| self.expression(value, draft.rule.span));
    }

    fn is_set(&self, value: &Expression) -> bool {
        match value {
            Expression::Aggregate(Aggregate::Set, Pattern::Variable(_), _) => true,
            Expression::Term(Pattern::Variable(variable)) => self.sets.contains(variable),
            _ => false,
        }
    }

    fn conjunction(&mut self, body: &[Subgoal]) {
        let subgoals = leaves(body);
        for subgoal in &subgoals {
            if let Goal::Evaluate(value, Pattern::Variable(variable)) = &subgoal.goal
                && self.is_set(value)
            {
                self.sets.push(*variable);
            }
        }
        for subgoal in subgoals {
            match &subgoal.goal {
                Goal::Evaluate(value, _) | Goal::Member(_, value) => self.expression(value, subgoal.span),
                Goal::Not(body) => self.conjunction(body),
                _ => {}
            }
        }
    }

    fn expression(&mut self, value: &Expression, span: Span) {
        match value {
            Expression::Predefined(function, arguments)
                if matches!(function.name, "sum" | "mean" | "median" | "variance" | "stddev")
                    && arguments.first().is_some_and(|list| self.is_set(list)) =>
            {
                let name = function.name;
                let help = format!(
                    "keep each amount with what it belongs to: `{name}(map(amount,setofall([Id,A],...)))`, \
                     where `amount([Id,A]) := A`"
                );
                let message = format!("`{name}` of a `setofall` counts equal amounts once");
                self.diagnostics.push(Diagnostic::new(Code::SumOfSet, span, message).help(help));
            }
            Expression::Compound(_, arguments)
            | Expression::Predefined(_, arguments)
            | Expression::Defined(_, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument, span));
            }
            Expression::Aggregate(_, _, body) => self.conjunction(body),
            Expression::If(branches) => {
                for (condition, value) in branches {
                    self.conjunction(condition);
                    self.expression(value, span);
                }
            }
            Expression::Map { list, .. } => self.expression(list, span),
            Expression::Term(_) => {}
        }
    }
}
