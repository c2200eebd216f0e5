//! The textbook's safety: some order of the subgoals binds every variable before it is needed.

use std::collections::HashSet;

use epilog_term::Dialect;
use fixedbitset::FixedBitSet;

use super::draft::{Draft, Owner, variables};
use super::flow::{self, Need, Reason, Scope, ScopeKind, Step};
use super::scopes;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Goal, Program, Span};

/// Numbers local variables apart and reports each variable that nothing binds.
pub fn check(program: &mut Program, drafts: &mut [Draft], diagnostics: &mut Vec<Diagnostic>) {
    let depths: Vec<_> = drafts.iter_mut().map(|draft| scopes::separate(draft, Dialect::Textbook)).collect();
    let mistakes = |program: &Program, owner: Option<Owner>| -> Vec<Diagnostic> {
        let wanted = |draft: &Draft| !draft.flawed && owner.is_none_or(|owner| owner == draft.owner);
        let rules = drafts.iter().zip(&depths).filter(|(draft, _)| wanted(draft));
        rules.flat_map(|(draft, depths)| check_rule(program, draft, depths)).collect()
    };
    // A game's `goal` is asked with the role given. It is declared so only if it must be, so that others can list it.
    if let Some(goal) = program.game.and_then(|game| game.goal)
        && program.schema.predicates[goal].given.is_empty()
    {
        let without = mistakes(program, Some(Owner::Predicate(goal.index()))).len();
        program.schema.predicates[goal].given.push(0);
        if mistakes(program, Some(Owner::Predicate(goal.index()))).len() >= without {
            program.schema.predicates[goal].given.clear();
        }
    }
    diagnostics.extend(mistakes(program, None));
}

fn check_rule(program: &Program, draft: &Draft, depths: &[usize]) -> Vec<Diagnostic> {
    let mut safety = Safety { program, draft, reported: HashSet::new(), mistakes: Vec::new() };
    safety.scope(&flow::steps(program, draft, depths), &draft.supplied(program));
    safety.mistakes
}

/// How far a conjunction can get. It keeps its progress, so nested alternatives are never worked through twice.
struct Run<'s> {
    bound: FixedBitSet,
    /// The steps that cannot run yet, each with the runs of its alternatives.
    waiting: Vec<(&'s Step, Vec<Run<'s>>)>,
    started: bool,
}

impl<'s> Run<'s> {
    fn new(steps: &'s [Step]) -> Self {
        let waiting =
            steps.iter().map(|step| (step, step.branches.iter().map(|branch| Self::new(branch)).collect()));
        Self { bound: FixedBitSet::new(), waiting: waiting.collect(), started: false }
    }

    /// Runs every step that can run once `outer` is bound too.
    fn advance(&mut self, outer: &FixedBitSet) {
        if std::mem::replace(&mut self.started, true) && outer.is_subset(&self.bound) {
            return;
        }
        self.bound.union_with(outer);
        loop {
            let (before, bound) = (self.waiting.len(), &mut self.bound);
            self.waiting.retain_mut(|(step, branches)| !Self::try_step(step, branches, bound));
            if self.waiting.len() == before {
                return;
            }
        }
    }

    fn try_step(step: &Step, branches: &mut [Self], bound: &mut FixedBitSet) -> bool {
        branches.iter_mut().for_each(|branch| branch.advance(bound));
        let ready = step.needs.iter().all(|need| bound.contains(need.variable))
            || step.or_needs.as_ref().is_some_and(|others| others.iter().all(|&other| bound.contains(other)));
        if !ready || branches.iter().any(|branch| !branch.waiting.is_empty()) {
            return false;
        }
        bound.extend(step.binds.iter().copied());
        if let Some((first, others)) = branches.split_first() {
            let common = first
                .bound
                .ones()
                .filter(|&variable| others.iter().all(|other| other.bound.contains(variable)));
            bound.extend(common);
        }
        true
    }

    /// Collects what the waiting steps lack, and the variables that they would bind.
    fn lacks(&self, needs: &mut Vec<Need>, promised: &mut HashSet<usize>) {
        for (step, branches) in &self.waiting {
            needs.extend(step.needs.iter().filter(|need| !self.bound.contains(need.variable)));
            promised.extend(
                step.binds.iter().filter(|&&bound| step.needs.iter().all(|need| need.variable != bound)),
            );
            branches.iter().for_each(|branch| branch.lacks(needs, promised));
        }
    }
}

struct Safety<'c> {
    program: &'c Program,
    draft: &'c Draft,
    reported: HashSet<Span>,
    mistakes: Vec<Diagnostic>,
}

impl Safety<'_> {
    fn scope(&mut self, steps: &[Step], supplied: &[usize]) {
        let mut assumed = FixedBitSet::with_capacity(self.draft.rule.variables.len());
        assumed.extend(supplied.iter().copied());
        let mut run = Run::new(steps);
        loop {
            run.advance(&assumed);
            let (mut needs, mut promised) = (Vec::new(), HashSet::new());
            run.lacks(&mut needs, &mut promised);
            // Report a cause and take it as mended, so that what only follows from it is not reported.
            let Some(&need) = needs.iter().find(|need| !promised.contains(&need.variable)).or(needs.first())
            else {
                break;
            };
            self.report(self.unbound(need, promised.contains(&need.variable)));
            assumed.insert(need.variable);
        }
        self.inner_scopes(steps);
    }

    fn inner_scopes(&mut self, steps: &[Step]) {
        for step in steps {
            step.branches.iter().for_each(|branch| self.inner_scopes(branch));
            for scope in &step.scopes {
                self.scope(&scope.steps, &scope.imports);
                if scope.kind == ScopeKind::Aggregate {
                    self.loose_variables(scope);
                }
            }
        }
    }

    fn report(&mut self, mistake: Diagnostic) {
        if self.reported.insert(mistake.span) {
            self.mistakes.push(mistake);
        }
    }

    /// Reports the variables of an aggregate that are not in its template and join nothing.
    fn loose_variables(&mut self, scope: &Scope) {
        let Some((template, body)) = scope.steps.split_last() else { return };
        let counted = template.mentions();
        for &variable in &scope.locals {
            let name = &self.draft.rule.variables[crate::ir::VariableId::new(variable)];
            if name != "_" && !counted.contains(&variable) && !joins(body, variable) {
                let message = format!("`{name}` may mean \"for each `{name}`\" or \"for any `{name}`\"");
                self.report(
                    Diagnostic::new(Code::Unsafe, self.draft.place(variable, scope.span), message)
                        .label("it appears only here, inside an aggregate")
                        .help(format!(
                            "for any, write `_`; for each, give `{name}` a value outside the aggregate"
                        )),
                );
            }
        }
    }

    fn unbound(&self, need: Need, circular: bool) -> Diagnostic {
        let (draft, name) =
            (self.draft, &self.draft.rule.variables[crate::ir::VariableId::new(need.variable)]);
        let span = draft.place(need.variable, need.span);
        let bind = format!("add a subgoal that gives `{name}` a value");
        let (message, help) = match need.reason {
            _ if circular => (format!("`{name}` is needed to compute itself"), bind),
            Reason::Head if draft.is_fact => (
                format!("a fact cannot hold the variable `{name}`"),
                "a constant begins with a small letter or is in quotes; if this is a subgoal, add `&` before it".to_owned(),
            ),
            Reason::Head if self.is_in_some_alternative(need.variable) => (
                format!("only some of the alternatives give `{name}` a value"),
                format!("use `{name}` on every side of the `|`"),
            ),
            Reason::Head => (format!("`{name}` is in the head, but no subgoal gives it a value"), bind),
            Reason::Effect if name == "_" => (
                "an effect cannot hold `_`".to_owned(),
                "to delete every such fact, find them first, as in `p(X,Y) ==> ~p(X,Y)`".to_owned(),
            ),
            Reason::Effect => (
                format!("`{name}` is in an effect, but neither the action nor a condition gives it a value"),
                format!("add `{name}` to the action, or a condition that finds it"),
            ),
            Reason::Import(ScopeKind::Negation) => self.negation(need, span),
            Reason::Import(_) => (
                format!("`{name}` is used outside this aggregate or `if` too, so it needs a value from outside"),
                format!("{bind}, or rename it here"),
            ),
            Reason::Template => (
                format!("`{name}` is in the template, but no subgoal of the aggregate gives it a value"),
                format!("use `{name}` in a subgoal of the aggregate"),
            ),
            Reason::Given(number) => {
                (format!("`{}` must be given a value for `{name}`", self.program.schema.predicates[epilog_term::PredicateId::new(number)].name), bind)
            }
            Reason::Test(test) => (format!("`{test}` needs a value for `{name}`"), bind),
            Reason::Same => ("neither side of `same` has a value".to_owned(), bind),
            Reason::Function if draft.value.is_some() => (
                format!("`{name}` is not an argument of the function"),
                format!("add `{name}` to the head; a constant begins with a small letter"),
            ),
            Reason::Function => (format!("`{name}` is evaluated, but has no value"), bind),
        };
        let help =
            self.slip(need.variable).or_else(|| self.caller_advice(need.variable, &help)).unwrap_or(help);
        Diagnostic::new(Code::Unsafe, span, message)
            .label(format!("nothing gives `{name}` a value"))
            .help(help)
    }

    fn negation(&self, need: Need, span: Span) -> (String, String) {
        let name = &self.draft.rule.variables[crate::ir::VariableId::new(need.variable)];
        let inside = |place: &Span| need.span.start <= place.start && place.end <= need.span.end;
        let places: Vec<Span> = self.occurrences(name).collect();
        let text = &self.program.sources[span.source].text;
        let rewritten = format!("{}_{}", &text[need.span.start..span.start], &text[span.end..need.span.end]);
        if !places.iter().all(inside) {
            (
                format!("a negation cannot give `{name}` a value"),
                format!("add a subgoal without `~` that finds `{name}`"),
            )
        } else if places.len() == 1 && rewritten.len() < 80 && !rewritten.contains('\n') {
            let help = format!("to say that there is no such `{name}`, write `{rewritten}`");
            (format!("`{name}` appears only under a negation"), help)
        } else {
            let help = format!(
                "to say that there is no such `{name}`, define a view that finds one, and negate that"
            );
            (format!("`{name}` appears only under a negation"), help)
        }
    }

    fn occurrences(&self, name: &str) -> impl Iterator<Item = Span> {
        let named = move |(variable, _): &&(usize, Span)| {
            self.draft.rule.variables[crate::ir::VariableId::new(*variable)] == name
        };
        self.draft.occurrences.iter().filter(named).map(|&(_, span)| span)
    }

    fn is_in_some_alternative(&self, variable: usize) -> bool {
        let alternatives = self.draft.rule.body.iter().filter(|subgoal| matches!(subgoal.goal, Goal::Or(_)));
        alternatives.into_iter().any(|subgoal| self.draft.place(variable, subgoal.span) != subgoal.span)
    }

    /// A hint for a variable that is written once and is one slip away from another.
    fn slip(&self, variable: usize) -> Option<String> {
        let names = &self.draft.rule.variables;
        let meant = super::warnings::nearest(
            &names[crate::ir::VariableId::new(variable)],
            names.iter().map(String::as_str),
        )?;
        (self.occurrences(&names[crate::ir::VariableId::new(variable)]).count() == 1)
            .then(|| format!("did you mean `{meant}`?"))
    }

    /// The hint for a variable that a caller could supply.
    fn caller_advice(&self, variable: usize, help: &str) -> Option<String> {
        let Owner::Predicate(number) = self.draft.owner else { return None };
        let (info, names) = (
            &self.program.schema.predicates[epilog_term::PredicateId::new(number)],
            &self.draft.rule.variables,
        );
        let place =
            self.draft.rule.head.iter().position(|argument| variables([argument]).contains(&variable))?;
        let mut columns: Vec<String> = Vec::new();
        for (index, argument) in self.draft.rule.head.iter().enumerate() {
            columns.push(match *argument {
                crate::ir::Pattern::Variable(own) if names[own] != "_" && !columns.contains(&names[own]) => {
                    names[own].clone()
                }
                _ => format!("Argument{}", index + 1),
            });
        }
        Some(format!(
            "{help}. If callers always supply it, declare `#[given({})] {}({})`; \
             rules written for EpilogJS need the `epilogjs` dialect",
            columns[place],
            info.name,
            columns.join(",")
        ))
    }
}

/// Whether a variable is shared by two subgoals of one conjunction.
fn joins(steps: &[Step], variable: usize) -> bool {
    let mut using = steps.iter().filter(|step| step.mentions().contains(&variable));
    match (using.next(), using.next()) {
        (Some(step), None) => step.branches.iter().any(|branch| joins(branch, variable)),
        (_, second) => second.is_some(),
    }
}
