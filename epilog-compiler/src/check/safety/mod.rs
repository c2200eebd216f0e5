//! The textbook's safety: some order of the subgoals binds every variable before it is needed.

mod messages;

use std::collections::HashSet;

use epilog_term::{Dialect, with_stack};
use messages::Unbound;

use super::draft::Draft;
use super::scopes;
use crate::analysis::modes::{InnerScope, Modes, Progress, ScopeKind, Stage, VariableSet, WaitingStage};
use crate::diagnostics::Diagnostic;
use crate::ir::{Callee, Program, VariableId};
use crate::sources::Span;

/// Numbers local variables apart, and reports each variable that nothing binds.
pub fn check(program: &mut Program, drafts: &mut [Draft], diagnostics: &mut Vec<Diagnostic>) {
    for draft in drafts.iter_mut() {
        scopes::separate(draft, Dialect::Textbook);
    }
    give_goal_its_role(program, drafts);
    for draft in drafts {
        diagnostics.append(&mut mistakes(program, draft));
    }
}

/// A game's `goal` is asked with the role given. It is declared so only if it must be, so that others can list it.
fn give_goal_its_role(program: &mut Program, drafts: &[Draft]) {
    let Some(goal) = program.game.and_then(|game| game.goal) else {
        return;
    };
    if !program.schema.predicates[goal].given.is_empty() {
        return;
    }
    let count_mistakes = |program: &Program| -> usize {
        let rules = drafts.iter().filter(|draft| draft.owner == Callee::Predicate(goal));
        rules.map(|draft| mistakes(program, draft).len()).sum()
    };
    let without_role = count_mistakes(program);
    program.schema.predicates[goal].given.push(0);
    if count_mistakes(program) >= without_role {
        program.schema.predicates[goal].given.clear();
    }
}

fn mistakes(program: &Program, draft: &Draft) -> Vec<Diagnostic> {
    if draft.is_flawed {
        return Vec::new();
    }
    let modes = Modes::new(&program.schema, draft.as_rule());
    let mut safety = Safety { program, draft, reported: HashSet::new(), mistakes: Vec::new() };
    safety.scope(&draft.stages(&modes), &draft.as_rule().supplied(program));
    safety.mistakes
}

struct Safety<'c> {
    program: &'c Program,
    draft: &'c Draft,
    reported: HashSet<Span>,
    mistakes: Vec<Diagnostic>,
}

impl Safety<'_> {
    fn scope(&mut self, stages: &[Stage], supplied: &[VariableId]) {
        let mut assumed: VariableSet = supplied.iter().copied().collect();
        let mut progress = Progress::new(stages);
        progress.advance(&assumed);
        while !progress.is_complete() {
            // Report a cause and take it as mended, so that what only follows from it is not reported.
            let unbound = Shortfall::of(&progress).cause();
            self.report(unbound.message(self.program, self.draft));
            assumed.insert(unbound.need.variable);
            progress.advance(&assumed);
        }
        self.inner_scopes(stages);
    }

    fn inner_scopes(&mut self, stages: &[Stage]) {
        for stage in stages {
            for branch in &stage.flow.branches {
                with_stack(|| self.inner_scopes(branch));
            }
            for scope in &stage.flow.scopes {
                with_stack(|| self.scope(&scope.stages(stage.span), &scope.imports));
                if scope.kind == ScopeKind::Aggregate {
                    self.loose_variables(scope, stage.span);
                }
            }
        }
    }

    /// Reports the variables of an aggregate that are not in its template and join nothing.
    fn loose_variables(&mut self, aggregate: &InnerScope, span: Span) {
        let template = aggregate.result.as_ref().expect("an aggregate has a template");
        for &variable in &aggregate.locals {
            let is_named = self.draft.name_of(variable) != "_";
            if is_named && !template.variables.contains(&variable) && !joins(&aggregate.body, variable) {
                self.report(messages::loose(self.draft, variable, span));
            }
        }
    }

    fn report(&mut self, mistake: Diagnostic) {
        if self.reported.insert(mistake.span) {
            self.mistakes.push(mistake);
        }
    }
}

/// Whether a variable is shared by two subgoals of one conjunction.
fn joins(stages: &[Stage], variable: VariableId) -> bool {
    let using: Vec<&Stage> = stages.iter().filter(|stage| stage.flow.variables.contains(&variable)).collect();
    match using[..] {
        [only] => only.flow.branches.iter().any(|branch| with_stack(|| joins(branch, variable))),
        _ => using.len() > 1,
    }
}

/// What the waiting stages of a conjunction lack.
#[derive(Default)]
struct Shortfall {
    lacking: Vec<Unbound>,
    /// What they would bind if they could run.
    promised: VariableSet,
}

impl Shortfall {
    fn of(progress: &Progress<'_>) -> Self {
        let mut shortfall = Self::default();
        shortfall.add(progress);
        shortfall
    }

    fn add(&mut self, progress: &Progress<'_>) {
        for WaitingStage { stage, branches } in &progress.waiting {
            let mode = stage.flow.usual_mode();
            for &need in &mode.needs {
                if !progress.bound.contains(need.variable) {
                    self.lacking.push(Unbound { need, span: stage.span, is_circular: false });
                }
            }
            let needed: VariableSet = mode.needs.iter().map(|need| need.variable).collect();
            self.promised.extend(mode.binds.iter().copied().filter(|&variable| !needed.contains(variable)));
            for branch in branches {
                with_stack(|| self.add(branch));
            }
        }
    }

    /// The first variable that no waiting stage would bind. If there is none, they wait for each other.
    fn cause(&self) -> Unbound {
        let first = *self.lacking.first().expect("a stage that waits lacks a variable");
        let hopeless = self.lacking.iter().find(|unbound| !self.promised.contains(unbound.need.variable));
        hopeless.copied().unwrap_or(Unbound { is_circular: true, ..first })
    }
}
