//! The words for a variable that is needed before it is bound.

use super::unmet::Unmet;
use crate::analysis::modes::Cause;
use crate::check::draft::Draft;
use crate::check::slips::nearest;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::walk::Part;
use crate::ir::{Callee, Program};

/// The error for a given argument that may have no value.
pub fn not_given(program: &Program, draft: &Draft, Unmet { need, span }: Unmet) -> Option<Diagnostic> {
    let Cause::Given(view) = need.cause else {
        return None;
    };
    let name = draft.name_of(need.variable);
    let message = format!("`{}` must be given a value for `{name}`", program.schema.predicates[view].name);
    let mistake = Diagnostic::new(Code::Unsafe, draft.blame(need.variable, span), message)
        .label("nothing before this is sure to give it one")
        .help(format!(
            "find `{name}` in an earlier subgoal, or declare with `#[given]` that callers supply it"
        ));
    Some(mistake)
}

/// The warning for a variable that is unbound whatever the caller supplies.
pub fn never_bound(draft: &Draft, Unmet { need, span }: Unmet) -> Option<Diagnostic> {
    let name = draft.name_of(need.variable);
    let message = match need.cause {
        Cause::Evaluated => format!("nothing gives `{name}` a value, so this function has none"),
        Cause::Test(test) => format!("`{test}` needs a value for `{name}`, and nothing gives it one"),
        Cause::Member => format!("`member` needs a value for `{name}`, and nothing gives it one"),
        Cause::Effect => format!("nothing gives `{name}` a value, so this effect is an error"),
        Cause::Template => format!("no subgoal of the aggregate gives `{name}` a value"),
        Cause::Given(_) | Cause::Same | Cause::Import(_) | Cause::Head => return None,
    };
    let is_argument = matches!(need.cause, Cause::Effect | Cause::Template);
    let code = if is_argument { Code::UnboundArgument } else { Code::UnboundInput };
    let help = match nearest(name, draft.names()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if draft.is_written_from(need.variable, span.end) => {
            format!("variables bind from left to right, so the subgoal that finds `{name}` must come first")
        }
        None => {
            format!("add a subgoal before this that finds `{name}`; a constant begins with a small letter")
        }
    };
    Some(Diagnostic::new(code, draft.blame(need.variable, span), message).help(help))
}

/// The warning for a variable of a view's head that is written nowhere else.
pub fn left_unbound(program: &Program, draft: &Draft, Unmet { need, span }: Unmet) -> Option<Diagnostic> {
    if need.cause != Cause::Head || !matches!(draft.owner, Callee::Predicate(_)) {
        return None;
    }
    let in_head = Part::Terms(&draft.rule.head).written_variables();
    let is_repeated = in_head.iter().filter(|&&other| other == need.variable).count() > 1;
    if is_repeated || draft.is_written_from(need.variable, span.end) {
        return None;
    }
    let name = draft.name_of(need.variable);
    let view = program.name(draft.owner);
    let message = format!("nothing gives `{name}` a value, so this argument of `{view}` matches anything");
    let help =
        "it is an error if it reaches an answer; if callers always supply it, declare that with `#[given]`";
    Some(Diagnostic::new(Code::UnboundArgument, draft.blame(need.variable, span), message).help(help))
}
