//! The EpilogJS dialect's binding from left to right: which rules depend on it, and what it never binds.

use std::collections::{BTreeMap, HashSet};

use epilog_term::Dialect;
use fixedbitset::FixedBitSet;

use super::draft::{Draft, Owner, variables};
use super::flow::{self, Need, Reason, Step};
use super::scopes;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;

/// Marks the rules that are ordered on their own account, and warns of variables that no caller can bind.
pub fn check(program: &Program, drafts: &mut [Draft], diagnostics: &mut Vec<Diagnostic>) {
    // The rules of one view tend to ignore the same argument, which is then warned of once.
    let mut ignored: BTreeMap<(Owner, usize), (Diagnostic, usize)> = BTreeMap::new();
    for draft in drafts.iter_mut().filter(|draft| !draft.flawed) {
        let mut separated = draft.clone();
        let depths = scopes::separate(&mut separated, Dialect::EpilogJs);
        let steps = flow::steps(program, &separated, &depths);
        let unmet = |supplied: Vec<usize>, hopeful| {
            let mut bound = FixedBitSet::with_capacity(depths.len());
            bound.extend(supplied);
            let mut walk = Walk { hopeful, unmet: Vec::new() };
            walk.conjunction(&steps, &mut bound);
            walk.unmet
        };

        let doubtful = unmet(separated.supplied(program), false);
        diagnostics.extend(doubtful.iter().filter_map(|&need| not_given(program, &separated, need)));
        let mut seen = HashSet::new();
        let hopeless = unmet(variables(&separated.rule.head), true)
            .into_iter()
            .filter(|need| seen.insert(need.variable));
        diagnostics.extend(hopeless.filter_map(|need| never_bound(&separated, need)));
        for &need in &doubtful {
            let holds = |argument| variables([argument]).contains(&need.variable);
            let place = separated.rule.head.iter().position(holds);
            if let Some((warning, place)) = left_unbound(program, &separated, need).zip(place) {
                ignored.entry((draft.owner, place)).or_insert((warning, 0)).1 += 1;
            }
        }

        draft.ordered = !doubtful.is_empty();
        draft.separated = Some(Box::new(separated));
    }
    diagnostics.extend(ignored.into_values().map(|(warning, rules)| match rules {
        1 => warning,
        _ => warning.label(format!("the first of {rules} such rules")),
    }));
}

/// A walk from left to right that notes each variable which is needed before it is bound.
struct Walk {
    /// Whether to count a variable as bound when it only may be.
    hopeful: bool,
    unmet: Vec<Need>,
}

impl Walk {
    fn conjunction(&mut self, steps: &[Step], bound: &mut FixedBitSet) {
        for step in steps {
            if !step.or_needs.as_ref().is_some_and(|others| others.iter().all(|&other| bound.contains(other)))
            {
                self.unmet.extend(step.needs.iter().filter(|need| !bound.contains(need.variable)));
            }
            step.scopes.iter().for_each(|scope| self.conjunction(&scope.steps, &mut bound.clone()));
            let hopeful = self.hopeful;
            let after = step.branches.iter().map(|branch| {
                let mut inner = bound.clone();
                self.conjunction(branch, &mut inner);
                inner
            });
            if let Some(after) = after.reduce(|all, one| if hopeful { &all | &one } else { &all & &one }) {
                *bound = after;
            }
            bound.extend(step.binds.iter().copied());
        }
    }
}

fn not_given(program: &Program, draft: &Draft, need: Need) -> Option<Diagnostic> {
    let Reason::Given(number) = need.reason else { return None };
    let name = &draft.rule.variables[crate::ir::VariableId::new(need.variable)];
    let message = format!(
        "`{}` must be given a value for `{name}`",
        program.schema.predicates[epilog_term::PredicateId::new(number)].name
    );
    Some(
        Diagnostic::new(Code::Unsafe, draft.place(need.variable, need.span), message)
            .label("nothing before this is sure to give it one")
            .help(format!(
                "find `{name}` in an earlier subgoal, or declare with `#[given]` that callers supply it"
            )),
    )
}

/// The warning for a variable that is unbound whatever the caller supplies.
fn never_bound(draft: &Draft, need: Need) -> Option<Diagnostic> {
    let name = &draft.rule.variables[crate::ir::VariableId::new(need.variable)];
    let (code, message) = match need.reason {
        Reason::Function => {
            (Code::UnboundInput, format!("nothing gives `{name}` a value, so this function has none"))
        }
        Reason::Test(test) => {
            (Code::UnboundInput, format!("`{test}` needs a value for `{name}`, and nothing gives it one"))
        }
        Reason::Effect => {
            (Code::UnboundArgument, format!("nothing gives `{name}` a value, so this effect is an error"))
        }
        Reason::Template => {
            (Code::UnboundArgument, format!("no subgoal of the aggregate gives `{name}` a value"))
        }
        Reason::Given(_) | Reason::Same | Reason::Import(_) | Reason::Head => return None,
    };
    let span = draft.place(need.variable, need.span);
    let later = draft
        .occurrences
        .iter()
        .any(|&(other, place)| other == need.variable && place.start >= need.span.end);
    let help = match super::warnings::nearest(name, draft.rule.variables.iter().map(String::as_str)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if later => {
            format!("variables bind from left to right, so the subgoal that finds `{name}` must come first")
        }
        None => {
            format!("add a subgoal before this that finds `{name}`; a constant begins with a small letter")
        }
    };
    Some(Diagnostic::new(code, span, message).help(help))
}

/// The warning for a variable of a view's head that its body never mentions.
fn left_unbound(program: &Program, draft: &Draft, need: Need) -> Option<Diagnostic> {
    let in_body = draft
        .occurrences
        .iter()
        .any(|&(other, place)| other == need.variable && place.start >= draft.head.end);
    let repeated =
        variables(&draft.rule.head).into_iter().filter(|&other| other == need.variable).count() > 1;
    if need.reason != Reason::Head || in_body || repeated || !matches!(draft.owner, Owner::Predicate(_)) {
        return None;
    }
    let name = &draft.rule.variables[crate::ir::VariableId::new(need.variable)];
    let message = format!(
        "nothing gives `{name}` a value, so this argument of `{}` matches anything",
        draft.owner.name(program)
    );
    Some(Diagnostic::new(Code::UnboundArgument, draft.place(need.variable, draft.head), message).help(
        "it is an error if it reaches an answer; if callers always supply it, declare that with `#[given]`",
    ))
}
