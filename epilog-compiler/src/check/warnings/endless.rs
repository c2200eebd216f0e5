//! Recursion that builds new terms, with nothing in sight to stop it.

use std::collections::{BTreeMap, HashSet};

use crate::check::dependencies::Dependencies;
use crate::check::draft::{Draft, Owner, leaves, variables};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{EffectKind, Expression, Goal, Pattern, Program, Subgoal};

pub fn check(program: &Program, drafts: &[Draft], dependencies: &Dependencies) -> Vec<Diagnostic> {
    // For each function: its first definition, and whether any definition can end the recursion.
    let mut functions = BTreeMap::new();
    let mut endless = Vec::new();
    for draft in drafts.iter().filter(|draft| !draft.flawed) {
        let recursive = |target| dependencies.is_recursive(draft.owner, target);
        if let Some(value) = &draft.value {
            functions.entry(draft.owner).or_insert((draft, false)).1 |= !always_calls(value, draft.owner);
        } else if draft.calls.iter().any(|call| recursive(call.target)) && grows(program, draft, &recursive) {
            endless.push((
                draft,
                "builds a new term each time round",
                "bound it with a test such as `less(N,100)`",
            ));
        }
    }
    let baseless = functions.into_values().filter(|(_, ends)| !ends);
    endless.extend(baseless.map(|(draft, _)| {
        (draft, "has no case in which it stops", "add a definition for the simplest case")
    }));
    let warning = |(draft, what, help): (&Draft, &str, &str)| {
        let message = format!("the recursion of `{}` {what}, so it may never end", draft.owner.name(program));
        Diagnostic::new(Code::Endless, draft.head, message)
            .help(format!("{help}; if the data bounds it, add `#![allow(endless)]`"))
    };
    endless.into_iter().map(warning).collect()
}

fn always_calls(value: &Expression, function: Owner) -> bool {
    match value {
        Expression::Defined(number, _) if Owner::Function(number.index()) == function => true,
        Expression::Compound(_, arguments)
        | Expression::Predefined(_, arguments)
        | Expression::Defined(_, arguments) => {
            arguments.iter().any(|argument| always_calls(argument, function))
        }
        _ => false,
    }
}

/// Whether the rule passes a larger term round its cycle than it received.
fn grows(program: &Program, draft: &Draft, recursive: &dyn Fn(Owner) -> bool) -> bool {
    let subgoals = leaves(&draft.rule.body);
    let head: Vec<&Pattern> = draft.rule.head.iter().collect();
    let mut passed: Vec<&Pattern> = Vec::new();
    let mut finite = HashSet::new();
    for subgoal in &subgoals {
        match &subgoal.goal {
            Goal::Atom(number, arguments) if recursive(Owner::Predicate(number.index())) => {
                passed.extend(arguments)
            }
            Goal::Atom(_, arguments) => finite.extend(variables(arguments)),
            Goal::Member(item, _) => finite.extend(variables([item])),
            _ => {}
        }
    }
    passed.extend(
        draft.effects.iter()
            .filter(|effect| matches!(effect.kind, EffectKind::Perform(target) if recursive(Owner::Operation(target.index()))))
            .flat_map(|effect| &effect.arguments),
    );
    let growth = Growth { subgoals: &subgoals, finite: &finite };
    match draft.owner {
        Owner::Predicate(number)
            if !draft.ordered
                && program.schema.predicates[epilog_term::PredicateId::new(number)].given.is_empty() =>
        {
            growth.between(&passed, &head)
        }
        // What is called with its arguments supplied runs from the head to the calls. It ends if one of them shrinks.
        _ => {
            let shrinks = |pattern: &&Pattern| {
                let inner = head.iter().filter(|argument| matches!(argument, Pattern::Compound(..)));
                matches!(pattern, Pattern::Variable(variable) if variables(inner.copied()).contains(&variable.index()))
            };
            !passed.iter().any(shrinks) && growth.between(&head, &passed)
        }
    }
}

struct Growth<'r> {
    subgoals: &'r [&'r Subgoal],
    /// The variables that range over something outside the cycle.
    finite: &'r HashSet<usize>,
}

impl Growth<'_> {
    /// Whether an output is a new term made from the inputs, and no test looks at either.
    fn between(&self, inputs: &[&Pattern], outputs: &[&Pattern]) -> bool {
        let mut open: HashSet<usize> = variables(inputs.iter().copied()).into_iter().collect();
        open.retain(|variable| !self.finite.contains(variable));
        let mut grown = HashSet::new();
        while self.subgoals.iter().filter(|subgoal| self.spread(&subgoal.goal, &mut open, &mut grown)).count()
            > 0
        {}
        let is_open = |pattern: &Pattern| variables([pattern]).iter().any(|variable| open.contains(variable));
        let guarded = self.subgoals.iter().any(|subgoal| is_guard(&subgoal.goal, &is_open));
        !guarded
            && outputs.iter().any(|&output| match output {
                Pattern::Variable(variable) => grown.contains(&variable.index()),
                _ => is_open(output) && !inputs.iter().any(|input| holds(input, output)),
            })
    }

    /// Marks the variable that a subgoal computes from open ones, and says whether that is news.
    fn spread(&self, goal: &Goal, open: &mut HashSet<usize>, grown: &mut HashSet<usize>) -> bool {
        let (target, (sources, invents)) = match goal {
            Goal::Evaluate(value, Pattern::Variable(target)) => (target.index(), sources(value)),
            Goal::Same(Pattern::Variable(target), term @ Pattern::Compound(..))
            | Goal::Same(term @ Pattern::Compound(..), Pattern::Variable(target)) => {
                (target.index(), (variables([term]), true))
            }
            _ => return false,
        };
        let news = !self.finite.contains(&target)
            && sources.iter().any(|source| open.contains(source))
            && open.insert(target);
        if news && (invents || sources.iter().any(|source| grown.contains(source))) {
            grown.insert(target);
        }
        news
    }
}

/// The variables that an expression is computed from, and whether its value can be new.
fn sources(value: &Expression) -> (Vec<usize>, bool) {
    let (arguments, invents) = match value {
        Expression::Term(pattern) => return (variables([pattern]), matches!(pattern, Pattern::Compound(..))),
        Expression::Predefined(function, _) if function.name == "remainder" => return (Vec::new(), false),
        Expression::Predefined(function, arguments) => (arguments, function.inventive),
        Expression::Compound(_, arguments) | Expression::Defined(_, arguments) => (arguments, true),
        Expression::Aggregate(..) | Expression::If(_) | Expression::Map { .. } => return (Vec::new(), false),
    };
    arguments.iter().map(sources).fold((Vec::new(), invents), |(mut all, any), (more, invents)| {
        all.extend(more);
        (all, any || invents)
    })
}

fn is_guard(goal: &Goal, is_open: &dyn Fn(&Pattern) -> bool) -> bool {
    match goal {
        Goal::Test(_, arguments) => arguments.iter().any(is_open),
        Goal::Distinct(term, Pattern::Ground(_)) | Goal::Distinct(Pattern::Ground(_), term) => is_open(term),
        Goal::Not(body) => leaves(body).iter().any(|subgoal| match &subgoal.goal {
            Goal::Atom(_, arguments) => arguments.iter().any(is_open),
            Goal::Same(left, right) => is_open(left) || is_open(right),
            Goal::Member(_, Expression::Term(list)) => is_open(list),
            other => is_guard(other, is_open),
        }),
        _ => false,
    }
}

/// Whether `part` is `whole` or is inside it.
fn holds(whole: &Pattern, part: &Pattern) -> bool {
    whole == part
        || matches!(whole, Pattern::Compound(_, arguments) if arguments.iter().any(|inner| holds(inner, part)))
}
