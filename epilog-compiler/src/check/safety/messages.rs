//! The words for an unsafe variable.

use crate::analysis::modes::{Cause, Need, ScopeKind};
use crate::check::draft::Draft;
use crate::check::slips::nearest;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Goal, Pattern, Program, VariableId};
use crate::sources::Span;

/// A rewritten negation is shown only if it is shorter than this.
const LONGEST_REWRITE: usize = 80;

/// A variable that is needed where nothing has bound it.
#[derive(Clone, Copy)]
pub struct Unbound {
    pub need: Need,
    /// The part of the rule that needs it.
    pub span: Span,
    /// Whether the only subgoals that would bind it wait for it, at some remove.
    pub is_circular: bool,
}

/// What is wrong, and how to mend it.
struct Wording {
    message: String,
    help: String,
}

fn words(message: impl Into<String>, help: impl Into<String>) -> Wording {
    Wording { message: message.into(), help: help.into() }
}

impl Unbound {
    pub fn message(self, program: &Program, draft: &Draft) -> Diagnostic {
        let variable = self.need.variable;
        let Wording { message, help } = self.wording(program, draft);
        let help =
            slip(draft, variable).or_else(|| caller_advice(program, draft, variable, &help)).unwrap_or(help);
        Diagnostic::new(Code::Unsafe, draft.blame(variable, self.span), message)
            .label(format!("nothing gives `{}` a value", draft.name_of(variable)))
            .help(help)
    }

    fn wording(self, program: &Program, draft: &Draft) -> Wording {
        let name = draft.name_of(self.need.variable);
        let bind = format!("add a subgoal that gives `{name}` a value");
        if self.is_circular {
            return words(format!("`{name}` is needed to compute itself"), bind);
        }
        match self.need.cause {
            Cause::Head if draft.is_fact => words(
                format!("a fact cannot hold the variable `{name}`"),
                "a constant begins with a small letter or is in quotes; if this is a subgoal, add `&` before it",
            ),
            Cause::Head if is_in_some_alternative(draft, self.need.variable) => words(
                format!("only some of the alternatives give `{name}` a value"),
                format!("use `{name}` on every side of the `|`"),
            ),
            Cause::Head => words(format!("`{name}` is in the head, but no subgoal gives it a value"), bind),
            Cause::Effect if name == "_" => words(
                "an effect cannot hold `_`",
                "to delete every such fact, find them first, as in `p(X,Y) ==> ~p(X,Y)`",
            ),
            Cause::Effect => words(
                format!("`{name}` is in an effect, but neither the action nor a condition gives it a value"),
                format!("add `{name}` to the action, or a condition that finds it"),
            ),
            Cause::Import(ScopeKind::Negation) => self.under_negation(program, draft),
            Cause::Import(ScopeKind::Aggregate | ScopeKind::Case) => words(
                format!(
                    "`{name}` is used outside this aggregate or `if` too, so it needs a value from outside"
                ),
                format!("{bind}, or rename it here"),
            ),
            Cause::Template => words(
                format!("`{name}` is in the template, but no subgoal of the aggregate gives it a value"),
                format!("use `{name}` in a subgoal of the aggregate"),
            ),
            Cause::Given(view) => {
                let view = &program.schema.predicates[view].name;
                words(format!("`{view}` must be given a value for `{name}`"), bind)
            }
            Cause::Test(test) => words(format!("`{test}` needs a value for `{name}`"), bind),
            Cause::Member => words(format!("`member` needs a value for `{name}`"), bind),
            Cause::Same => words("neither side of `same` has a value", bind),
            Cause::Evaluated if draft.value.is_some() => words(
                format!("`{name}` is not an argument of the function"),
                format!("add `{name}` to the head; a constant begins with a small letter"),
            ),
            Cause::Evaluated => words(format!("`{name}` is evaluated, but has no value"), bind),
        }
    }

    fn under_negation(self, program: &Program, draft: &Draft) -> Wording {
        let name = draft.name_of(self.need.variable);
        let places = draft.places_of(name);
        if !places.iter().all(|&place| self.span.contains(place)) {
            return words(
                format!("a negation cannot give `{name}` a value"),
                format!("add a subgoal without `~` that finds `{name}`"),
            );
        }
        let message = format!("`{name}` appears only under a negation");
        if let [place] = places[..] {
            let text = &program.sources[place.source].text;
            let rewritten =
                format!("{}_{}", &text[self.span.start..place.start], &text[place.end..self.span.end]);
            if rewritten.len() < LONGEST_REWRITE && !rewritten.contains('\n') {
                return words(message, format!("to say that there is no such `{name}`, write `{rewritten}`"));
            }
        }
        words(
            message,
            format!("to say that there is no such `{name}`, define a view that finds one, and negate that"),
        )
    }
}

/// The message for a variable that is written once, inside the aggregate at `span`.
pub fn loose(draft: &Draft, variable: VariableId, span: Span) -> Diagnostic {
    let name = draft.name_of(variable);
    let message = format!("`{name}` may mean \"for each `{name}`\" or \"for any `{name}`\"");
    Diagnostic::new(Code::Unsafe, draft.blame(variable, span), message)
        .label("it appears only here, inside an aggregate")
        .help(format!("for any, write `_`; for each, give `{name}` a value outside the aggregate"))
}

fn is_in_some_alternative(draft: &Draft, variable: VariableId) -> bool {
    let mut disjunctions = draft.rule.body.iter().filter(|subgoal| matches!(subgoal.goal, Goal::Or(_)));
    disjunctions.any(|subgoal| draft.first_place(variable, subgoal.span).is_some())
}

/// A hint for a variable that is written once and is one slip away from another.
fn slip(draft: &Draft, variable: VariableId) -> Option<String> {
    let name = draft.name_of(variable);
    let meant = nearest(name, draft.names())?;
    (draft.places_of(name).len() == 1).then(|| format!("did you mean `{meant}`?"))
}

/// The hint for a variable that a caller could supply.
fn caller_advice(program: &Program, draft: &Draft, variable: VariableId, help: &str) -> Option<String> {
    let Callee::Predicate(_) = draft.owner else {
        return None;
    };
    let columns = column_names(draft);
    let given = &columns[draft.column_of(variable)?];
    Some(format!(
        "{help}. If callers always supply it, declare `#[given({given})] {}({})`; \
         rules written for EpilogJS need the `epilogjs` dialect",
        program.name(draft.owner),
        columns.join(",")
    ))
}

/// A distinct name for each argument of the head: its variable's where that will do.
fn column_names(draft: &Draft) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    for argument in &draft.rule.head {
        let own = match *argument {
            Pattern::Variable(variable) => Some(draft.name_of(variable).to_owned()),
            _ => None,
        };
        let own = own.filter(|name| name != "_" && !columns.contains(name));
        columns.push(own.unwrap_or_else(|| format!("Argument{}", columns.len() + 1)));
    }
    columns
}
