//! What can be said of the names once every rule has been seen.

use std::cmp::Reverse;
use std::collections::HashSet;

use epilog_term::Dialect;

use super::{Arities, Names, Usage, find};
use crate::check::draft::{Draft, Owner};
use crate::check::warnings::nearest;
use crate::diagnostics::{Code, Diagnostic, arguments};
use crate::ir::{Game, Program};

/// Past this many mistakes no similar name is looked for, since each search reads every name.
const MAX_SUGGESTIONS: usize = 100;

impl Names {
    /// Decides which predicates are views, and reports names that are used in two ways.
    pub fn settle(&mut self, program: &mut Program, drafts: &[Draft], diagnostics: &mut Vec<Diagnostic>) {
        for draft in drafts.iter().filter(|draft| draft.is_fact) {
            let dialect = self.dialect;
            let usage = self.usage(draft.owner);
            if dialect == Dialect::EpilogJs || usage.given.is_some() {
                usage.rule.get_or_insert(draft.head);
            }
        }
        for (&owner, usage) in self.usage.iter().filter(|(_, usage)| !usage.old) {
            if let Owner::Predicate(number) = owner {
                self.classify(program, number, usage);
            }
        }
        let mut clashing = HashSet::new();
        if self.dialect == Dialect::Textbook && !self.query {
            self.compare_arities(&self.predicates, Owner::Predicate, &mut clashing, diagnostics);
            self.compare_arities(&self.operations, Owner::Operation, &mut clashing, diagnostics);
        }
        let declares = self.usage.values().any(|usage| usage.base.is_some());
        for (&owner, usage) in
            self.usage.iter().filter(|(owner, usage)| !usage.old && !clashing.contains(*owner))
        {
            let Owner::Predicate(number) = owner else { continue };
            self.check_roles(program, number, usage, diagnostics);
            let info = &program.schema.predicates[epilog_term::PredicateId::new(number)];
            let undeclared = !info.view && usage.base.is_none() && usage.given.is_none();
            if undeclared && (declares || self.query) && !self.is_damaged(&info.name) {
                let suggest = diagnostics.len() < MAX_SUGGESTIONS;
                diagnostics.extend(self.undeclared(program, number, usage, suggest));
            }
        }
        if !self.query {
            program.game = self.game(program);
        }
    }

    /// The predicates of the game conventions, if the program defines those that make a game.
    pub(super) fn game(&self, program: &Program) -> Option<Game> {
        let any = |name, arity| program.schema.predicate(name, arity);
        let defined = |name, arity| {
            any(name, arity).filter(|&number| self.usage[&Owner::Predicate(number.index())].defined.is_some())
        };
        Some(Game {
            role: defined("role", 1)?,
            legal: defined("legal", 1)?,
            terminal: defined("terminal", 0)?,
            init: defined("init", 1),
            goal: any("goal", 2),
            control: any("control", 1),
        })
    }

    fn classify(&self, program: &mut Program, number: usize, usage: &Usage) {
        let facts = &mut program.predicates[epilog_term::PredicateId::new(number)].facts;
        let mut seen = HashSet::new();
        facts.retain(|fact| seen.insert(fact.arguments.clone()));
        let has_facts = !facts.is_empty() || usage.defined.is_some() && usage.given.is_none();
        let initial = self.dialect == Dialect::Textbook && !usage.initial.is_empty();
        let changing = usage.base.is_some() || !usage.changes.is_empty() || initial;
        let info = &mut program.schema.predicates[epilog_term::PredicateId::new(number)];
        info.view = usage.rule.is_some() || has_facts && !changing;
        info.stored = !info.view || self.dialect == Dialect::EpilogJs;
    }

    /// Reports the uses of a name that depart from its declared or most usual arity.
    fn compare_arities(
        &self,
        table: &Arities,
        owner: fn(usize) -> Owner,
        clashing: &mut HashSet<Owner>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for (name, arities) in table.iter().filter(|(_, arities)| arities.len() > 1) {
            let mut uses: Vec<_> = arities
                .iter()
                .map(|(&arity, &number)| (arity, owner(number), &self.usage[&owner(number)]))
                .collect();
            uses.sort_by_key(|(_, _, usage)| {
                let declared = usage.base.or(usage.given).is_some();
                (
                    !declared,
                    Reverse(usage.places.len()),
                    usage.defined.is_none(),
                    usage.places.iter().min().copied(),
                )
            });
            let (usual, _, model) = uses[0];
            for &(arity, owner, usage) in &uses[1..] {
                clashing.insert(owner);
                diagnostics.extend(usage.places.iter().map(|&span| {
                    let message = format!("`{name}` has {} here and {} elsewhere", arguments(arity), usual);
                    Diagnostic::new(Code::Arity, span, message)
                        .also(model.defined.unwrap_or(model.places[0]), format!("with {}", arguments(usual)))
                        .help("give it the same arguments everywhere, with `_` for any, or use two names")
                }));
            }
        }
    }

    /// Reports a predicate that is also an operation, or both a view and base.
    fn check_roles(
        &self,
        program: &Program,
        number: usize,
        usage: &Usage,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let info = &program.schema.predicates[epilog_term::PredicateId::new(number)];
        let name = &info.name;
        let operation = match self.dialect {
            Dialect::Textbook => {
                self.operations.get(name).and_then(|arities| arities.values().next().copied())
            }
            Dialect::EpilogJs => find(&self.operations, name, info.arity),
        };
        let operation = operation.and_then(|number| self.usage[&Owner::Operation(number)].defined);
        if let (Some(operation), Some(predicate)) = (operation, usage.defined) {
            let both = Diagnostic::new(
                Code::Misuse,
                operation,
                format!("`{name}` is both an operation and a predicate"),
            );
            diagnostics.push(both.also(predicate, "as a predicate").help("give one of them another name"));
        }
        if let Some(given) =
            usage.given.filter(|_| !info.view && operation.is_none() && !self.is_damaged(name))
        {
            let message = format!("`#[given]` is for views, and no rule defines `{name}`");
            diagnostics.push(
                Diagnostic::new(Code::Misuse, given, message).help("add its rules, or remove `#[given]`"),
            );
        }
        let Some(rule) = usage.rule.filter(|_| self.dialect == Dialect::Textbook) else { return };
        if let Some(base) = usage.base {
            let message = format!("`{name}` is declared base, so no rule can define it");
            let help = "remove the declaration, or give the view another name";
            return diagnostics
                .push(Diagnostic::new(Code::Misuse, rule, message).also(base, "declared here").help(help));
        }
        let effects = usage.changes.iter().map(|span| (span, "an effect cannot change it"));
        for (&span, what) in
            effects.chain(usage.initial.iter().map(|span| (span, "`init` cannot give it facts")))
        {
            diagnostics.push(
                Diagnostic::new(Code::Misuse, span, format!("`{name}` is a view, so {what}"))
                    .also(rule, "this rule defines it")
                    .help("change the base facts that the view depends on"),
            );
        }
    }

    fn undeclared(
        &self,
        program: &Program,
        number: usize,
        usage: &Usage,
        suggest: bool,
    ) -> Option<Diagnostic> {
        let info = &program.schema.predicates[epilog_term::PredicateId::new(number)];
        let (name, span) = (&info.name, *usage.places.iter().min()?);
        let known = |other: usize| {
            let (info, usage) = (
                &program.schema.predicates[epilog_term::PredicateId::new(other)],
                &self.usage[&Owner::Predicate(other)],
            );
            (info.view || usage.base.is_some() || usage.old).then_some(info)
        };
        if let Some(other) = self.predicates[name].values().find_map(|&other| known(other)) {
            let message = format!("`{name}` takes {}, not {}", arguments(other.arity), info.arity);
            return Some(
                Diagnostic::new(Code::Arity, span, message)
                    .help("write `_` for an argument that may be anything"),
            );
        }
        let mistake = if self.query {
            Diagnostic::new(Code::Undeclared, span, format!("the rules have no predicate `{name}`"))
        } else {
            let columns: Vec<_> = (1..=info.arity).map(|column| format!("Column{column}")).collect();
            let columns = if columns.is_empty() { String::new() } else { format!("({})", columns.join(",")) };
            Diagnostic::new(Code::Undeclared, span, format!("`{name}` has no rules and is not declared"))
                .help(format!(
                    "where one base predicate is declared, all must be: add `#[base] {name}{columns}`"
                ))
        };
        let others = (0..program.predicates.len()).take_while(|_| suggest).filter_map(known);
        Some(match nearest(name, others.map(|info| info.name.as_str())) {
            Some(meant) => mistake.help(format!("did you mean `{meant}`?")),
            None => mistake,
        })
    }
}
