//! Recursion that builds new terms, with nothing in sight to stop it.
//!
//! The analysis says which rules *may* never end, and those are timed when they run. Most of them do end. The warning
//! is for those among them in which no test, finite relation or shrinking argument bounds the growth.

use std::collections::BTreeMap;

use epilog_term::functions::Law;
use epilog_term::with_stack;

use crate::analysis::modes::VariableSet;
use crate::check::draft::Draft;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::walk::{Part, builds, leaves};
use crate::ir::{Callee, EffectKind, Expression, Goal, Pattern, Program, Subgoal, VariableId};

pub fn check(program: &Program, drafts: &[Draft]) -> Vec<Diagnostic> {
    let warning = |draft: &Draft, fault: &str, mend: &str| {
        let message =
            format!("the recursion of `{}` {fault}, so it may never end", program.name(draft.owner));
        Diagnostic::new(Code::Endless, draft.places.head, message)
            .help(format!("{mend}; if the data bounds it, add `#![allow(endless)]`"))
    };
    let mut warnings = Vec::new();
    let mut functions: BTreeMap<Callee, Vec<&Draft>> = BTreeMap::new();
    for draft in drafts.iter().filter(|draft| !draft.is_flawed) {
        if draft.value.is_some() {
            functions.entry(draft.owner).or_default().push(draft);
        } else if program.analysis.is_endless(draft.rule.id) && grows(program, draft) {
            warnings.push(warning(
                draft,
                "builds a new term each time round",
                "bound it with a test such as `less(N,100)`",
            ));
        }
    }
    for (function, definitions) in functions {
        let mut values = definitions.iter().flat_map(|draft| &draft.value);
        if values.all(|value| always_calls(value, function)) {
            warnings.push(warning(
                definitions[0],
                "has no case in which it stops",
                "add a definition for the simplest case",
            ));
        }
    }
    warnings
}

fn always_calls(value: &Expression, function: Callee) -> bool {
    match value {
        Expression::Defined(called, _) if Callee::Function(*called) == function => true,
        Expression::Compound(_, arguments)
        | Expression::Predefined(_, arguments)
        | Expression::Defined(_, arguments) => {
            with_stack(|| arguments.iter().any(|argument| always_calls(argument, function)))
        }
        _ => false,
    }
}

/// Whether the rule passes a larger term round its cycle than it received.
fn grows(program: &Program, draft: &Draft) -> bool {
    let recurs = |callee| program.analysis.together(draft.owner, callee);
    let mut growth = Growth::new(leaves(&draft.rule.body));
    // The arguments of its recursive calls.
    let mut passed: Vec<&Pattern> = Vec::new();
    for subgoal in &growth.subgoals {
        match &subgoal.goal {
            Goal::Atom(predicate, arguments) if recurs(Callee::Predicate(*predicate)) => {
                passed.extend(arguments)
            }
            Goal::Atom(_, arguments) => growth.finite.extend(Part::Terms(arguments).variables()),
            Goal::Member(item, _) => growth.finite.extend(variables(item)),
            _ => {}
        }
    }
    for effect in &draft.effects {
        if matches!(effect.kind, EffectKind::Perform(operation) if recurs(Callee::Operation(operation))) {
            passed.extend(&effect.arguments);
        }
    }

    let head: Vec<&Pattern> = draft.rule.head.iter().collect();
    let runs_upwards = !draft.is_ordered
        && matches!(draft.owner, Callee::Predicate(view) if program.schema.predicates[view].given.is_empty());
    if runs_upwards {
        return growth.finds_unchecked(&passed, &head);
    }
    // What is called with its arguments supplied runs from the head to the calls. It ends if one of them shrinks.
    let parts: VariableSet = head
        .iter()
        .filter(|&&argument| builds([argument]))
        .flat_map(|&argument| variables(argument))
        .collect();
    let shrinks = passed
        .iter()
        .any(|argument| matches!(argument, Pattern::Variable(variable) if parts.contains(*variable)));
    !shrinks && growth.finds_unchecked(&head, &passed)
}

fn variables(pattern: &Pattern) -> Vec<VariableId> {
    Part::term(pattern).variables()
}

/// Follows the values that come into a rule from its cycle.
struct Growth<'r> {
    subgoals: Vec<&'r Subgoal>,
    /// The variables that range over something outside the cycle.
    finite: VariableSet,
    /// Those that come from the cycle, or are computed from such.
    open: VariableSet,
    /// Those of the open ones that hold new terms.
    grown: VariableSet,
}

impl<'r> Growth<'r> {
    fn new(subgoals: Vec<&'r Subgoal>) -> Self {
        Self {
            subgoals,
            finite: VariableSet::default(),
            open: VariableSet::default(),
            grown: VariableSet::default(),
        }
    }

    /// Whether an output is a new term made from the inputs, and no test looks at either.
    fn finds_unchecked(mut self, inputs: &[&Pattern], outputs: &[&Pattern]) -> bool {
        let incoming = inputs.iter().flat_map(|&input| variables(input));
        self.open = incoming.filter(|&variable| !self.finite.contains(variable)).collect();
        let computations: Vec<Computation> =
            self.subgoals.iter().filter_map(|subgoal| Computation::of(&subgoal.goal)).collect();
        let mut has_news = true;
        while has_news {
            has_news = false;
            for computation in &computations {
                has_news |= self.follow(computation);
            }
        }
        let is_new = |output: &Pattern| match output {
            Pattern::Variable(variable) => self.grown.contains(*variable),
            _ => self.is_open(output) && !inputs.iter().any(|input| holds(input, output)),
        };
        let is_guarded = self.subgoals.iter().any(|subgoal| self.is_guard(&subgoal.goal));
        !is_guarded && outputs.iter().copied().any(is_new)
    }

    /// Marks the variable that is computed from open ones, and says whether that is news.
    fn follow(&mut self, Computation { target, sources, invents }: &Computation) -> bool {
        let is_settled = self.finite.contains(*target) || self.open.contains(*target);
        if is_settled || !sources.iter().any(|&source| self.open.contains(source)) {
            return false;
        }
        self.open.insert(*target);
        if *invents || sources.iter().any(|&source| self.grown.contains(source)) {
            self.grown.insert(*target);
        }
        true
    }

    fn is_open(&self, pattern: &Pattern) -> bool {
        variables(pattern).into_iter().any(|variable| self.open.contains(variable))
    }

    fn is_guard(&self, goal: &Goal) -> bool {
        match goal {
            Goal::Test(_, arguments) => arguments.iter().any(|argument| self.is_open(argument)),
            Goal::Distinct(term, Pattern::Ground(_)) | Goal::Distinct(Pattern::Ground(_), term) => {
                self.is_open(term)
            }
            Goal::Not(body) => {
                with_stack(|| leaves(body).iter().any(|subgoal| self.is_guard_when_negated(&subgoal.goal)))
            }
            _ => false,
        }
    }

    fn is_guard_when_negated(&self, goal: &Goal) -> bool {
        match goal {
            Goal::Atom(_, arguments) => arguments.iter().any(|argument| self.is_open(argument)),
            Goal::Same(left, right) => self.is_open(left) || self.is_open(right),
            Goal::Member(_, Expression::Term(list)) => self.is_open(list),
            _ => self.is_guard(goal),
        }
    }
}

/// A subgoal that gives one variable a value made from others.
struct Computation {
    target: VariableId,
    /// The variables with which the value can grow.
    sources: Vec<VariableId>,
    /// Whether the value can be a new term.
    invents: bool,
}

impl Computation {
    fn of(goal: &Goal) -> Option<Self> {
        match goal {
            Goal::Evaluate(value, Pattern::Variable(target)) => {
                let mut computation = Self { target: *target, sources: Vec::new(), invents: false };
                computation.add(value);
                Some(computation)
            }
            Goal::Same(Pattern::Variable(target), term @ Pattern::Compound(..))
            | Goal::Same(term @ Pattern::Compound(..), Pattern::Variable(target)) => {
                Some(Self { target: *target, sources: variables(term), invents: true })
            }
            _ => None,
        }
    }

    fn add(&mut self, value: &Expression) {
        let arguments = match value {
            Expression::Term(pattern) => {
                self.sources.extend(variables(pattern));
                self.invents |= builds([pattern]);
                return;
            }
            Expression::Predefined(function, _) if function.law == Some(Law::Bounded) => return,
            Expression::Aggregate(..) | Expression::If(_) | Expression::Map { .. } => return,
            Expression::Predefined(function, arguments) => {
                self.invents |= function.inventive;
                arguments
            }
            Expression::Compound(_, arguments) | Expression::Defined(_, arguments) => {
                self.invents = true;
                arguments
            }
        };
        for argument in arguments {
            with_stack(|| self.add(argument));
        }
    }
}

/// Whether `part` is `whole` or is inside it.
fn holds(whole: &Pattern, part: &Pattern) -> bool {
    Part::term(whole).any(|inner| matches!(inner, Part::Terms(terms) if terms.contains(part)))
}
