//! What can be said of the names once every rule has been seen.

use std::collections::HashSet;

use epilog_term::{Dialect, PredicateId};

use super::conflicts;
use super::table::{Names, Subject};
use crate::check::draft::Draft;
use crate::diagnostics::Diagnostic;
use crate::ir::{GameConventions, Program};

impl Names {
    /// Decides which predicates are views, and reports names that are used in two ways.
    pub fn settle(&mut self, program: &mut Program, drafts: &[Draft], diagnostics: &mut Vec<Diagnostic>) {
        // A fact with variables is a rule wherever callers can bind them.
        let dialect = self.dialect;
        for draft in drafts.iter().filter(|draft| draft.is_fact) {
            let usage = self.usage_mut(draft.owner);
            if dialect == Dialect::EpilogJs || usage.given.is_some() {
                usage.rule.get_or_insert(draft.places.head);
            }
        }
        for predicate in program.predicates.keys() {
            if !self.predicate_usage(predicate).is_imported {
                self.classify(program, predicate);
            }
        }
        conflicts::check(program, self, diagnostics);
        if self.subject == Subject::Program {
            program.game = self.game(program);
        }
    }

    /// The predicates of the game conventions, if the program defines those that make a game.
    pub(super) fn game(&self, program: &Program) -> Option<GameConventions> {
        let mentioned = |name, arity| program.schema.predicate(name, arity);
        let defined = |name, arity| {
            mentioned(name, arity).filter(|&found| self.predicate_usage(found).defined.is_some())
        };
        Some(GameConventions {
            role: defined("role", 1)?,
            legal: defined("legal", 1)?,
            terminal: defined("terminal", 0)?,
            init: defined("init", 1),
            goal: mentioned("goal", 2),
            control: mentioned("control", 1),
        })
    }

    /// Says in the schema whether a predicate is a view, and whether a dataset may hold its facts.
    fn classify(&self, program: &mut Program, predicate: PredicateId) {
        let usage = self.predicate_usage(predicate);
        let facts = &mut program.predicates[predicate].facts;
        let mut seen = HashSet::new();
        facts.retain(|fact| seen.insert(fact.arguments.clone()));

        let has_facts = !facts.is_empty() || (usage.defined.is_some() && usage.given.is_none());
        let is_initialised = self.dialect == Dialect::Textbook && !usage.initial.is_empty();
        let may_change = usage.base.is_some() || !usage.changes.is_empty() || is_initialised;
        let info = &mut program.schema.predicates[predicate];
        info.view = usage.rule.is_some() || (has_facts && !may_change);
        info.stored = !info.view || self.dialect == Dialect::EpilogJs;
    }
}
