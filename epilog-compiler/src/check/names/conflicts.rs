//! Names that are used in two ways, or that nothing defines.

use std::cmp::Reverse;
use std::collections::HashSet;

use epilog_term::functions::Arity;
use epilog_term::{Dialect, PredicateId};

use super::table::{Names, Subject};
use crate::check::slips::nearest;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Program};

/// Past this many mistakes no similar name is looked for, since each search reads every name.
const MAX_SUGGESTIONS: usize = 100;

pub fn check(program: &Program, names: &Names, diagnostics: &mut Vec<Diagnostic>) {
    let mut conflicts = Conflicts { program, names, diagnostics, of_odd_arity: HashSet::new() };
    if names.dialect == Dialect::Textbook && names.subject == Subject::Program {
        for predicates in names.predicates.overloaded() {
            conflicts.compare_arities(predicates.into_iter().map(Callee::Predicate).collect());
        }
        for operations in names.operations.overloaded() {
            conflicts.compare_arities(operations.into_iter().map(Callee::Operation).collect());
        }
    }
    let must_declare =
        names.subject == Subject::Query || names.usage.values().any(|usage| usage.base.is_some());
    for predicate in program.predicates.keys() {
        let is_reported = conflicts.of_odd_arity.contains(&Callee::Predicate(predicate));
        if is_reported || names.predicate_usage(predicate).is_imported {
            continue;
        }
        conflicts.check_kind(predicate);
        conflicts.check_view(predicate);
        if must_declare {
            conflicts.check_declared(predicate);
        }
    }
}

struct Conflicts<'c> {
    program: &'c Program,
    names: &'c Names,
    diagnostics: &'c mut Vec<Diagnostic>,
    /// The names that have been reported for their arity, of which nothing more is said.
    of_odd_arity: HashSet<Callee>,
}

impl Conflicts<'_> {
    /// Reports the uses of a name that depart from its declared or most usual arity.
    fn compare_arities(&mut self, mut namesakes: Vec<Callee>) {
        namesakes.sort_by_key(|callee| {
            let usage = &self.names.usage[callee];
            let is_declared = usage.base.is_some() || usage.given.is_some();
            let first_place = usage.places.iter().min().copied();
            (!is_declared, Reverse(usage.places.len()), usage.defined.is_none(), first_place)
        });
        let name = self.program.name(namesakes[0]);
        let usual = self.program.arity(namesakes[0]);
        let model = &self.names.usage[&namesakes[0]];
        let model = model.defined.unwrap_or(model.places[0]);
        for &odd in &namesakes[1..] {
            self.of_odd_arity.insert(odd);
            let message = format!(
                "`{name}` has {} here and {usual} elsewhere",
                Arity::exactly(self.program.arity(odd))
            );
            for &span in &self.names.usage[&odd].places {
                let mistake = Diagnostic::new(Code::Arity, span, &message)
                    .also(model, format!("with {}", Arity::exactly(usual)))
                    .help("give it the same arguments everywhere, with `_` for any, or use two names");
                self.diagnostics.push(mistake);
            }
        }
    }

    /// Reports a predicate that is also an operation, or that is declared as a view and is none.
    fn check_kind(&mut self, predicate: PredicateId) {
        let info = &self.program.schema.predicates[predicate];
        let usage = self.names.predicate_usage(predicate);
        let name = &info.name;
        let operation = self.names.operations.claimant(name, info.arity, self.names.dialect);
        let operation =
            operation.and_then(|operation| self.names.usage[&Callee::Operation(operation)].defined);
        if let (Some(operation), Some(defined)) = (operation, usage.defined) {
            let both = Diagnostic::new(
                Code::Misuse,
                operation,
                format!("`{name}` is both an operation and a predicate"),
            );
            self.diagnostics.push(both.also(defined, "as a predicate").help("give one of them another name"));
        }
        let lacks_rules = !info.view && operation.is_none() && !self.names.damaged.contains(name);
        if let Some(given) = usage.given.filter(|_| lacks_rules) {
            let message = format!("`#[given]` is for views, and no rule defines `{name}`");
            let mistake =
                Diagnostic::new(Code::Misuse, given, message).help("add its rules, or remove `#[given]`");
            self.diagnostics.push(mistake);
        }
    }

    /// Reports a view that is also treated as a base relation, which only the EpilogJS dialect allows.
    fn check_view(&mut self, predicate: PredicateId) {
        let usage = self.names.predicate_usage(predicate);
        let (Some(rule), Dialect::Textbook) = (usage.rule, self.names.dialect) else {
            return;
        };
        let name = &self.program.schema.predicates[predicate].name;
        if let Some(base) = usage.base {
            let mistake = Diagnostic::new(
                Code::Misuse,
                rule,
                format!("`{name}` is declared base, so no rule can define it"),
            )
            .also(base, "declared here")
            .help("remove the declaration, or give the view another name");
            return self.diagnostics.push(mistake);
        }
        let changes = usage.changes.iter().map(|&span| (span, "an effect cannot change it"));
        let initial = usage.initial.iter().map(|&span| (span, "`init` cannot give it facts"));
        for (span, what) in changes.chain(initial) {
            let mistake = Diagnostic::new(Code::Misuse, span, format!("`{name}` is a view, so {what}"))
                .also(rule, "this rule defines it")
                .help("change the base facts that the view depends on");
            self.diagnostics.push(mistake);
        }
    }

    /// Whether rules, a declaration or the program that a query is about say what a predicate is.
    fn is_known(&self, predicate: PredicateId) -> bool {
        let usage = self.names.predicate_usage(predicate);
        self.program.schema.predicates[predicate].view || usage.base.is_some() || usage.is_imported
    }

    /// Reports a base relation that is not declared.
    fn check_declared(&mut self, predicate: PredicateId) {
        let predicates = &self.program.schema.predicates;
        let usage = self.names.predicate_usage(predicate);
        let name = &predicates[predicate].name;
        let arity = predicates[predicate].arity;
        if self.is_known(predicate) || usage.given.is_some() || self.names.damaged.contains(name) {
            return;
        }
        let span = *usage.places.iter().min().expect("a predicate is entered where it is written");
        if let Some(namesake) = self.names.predicates.all(name).find(|&other| self.is_known(other)) {
            let message =
                format!("`{name}` takes {}, not {arity}", Arity::exactly(predicates[namesake].arity));
            let mistake = Diagnostic::new(Code::Arity, span, message)
                .help("write `_` for an argument that may be anything");
            return self.diagnostics.push(mistake);
        }
        let mut mistake = match self.names.subject {
            Subject::Query => {
                Diagnostic::new(Code::Undeclared, span, format!("the rules have no predicate `{name}`"))
            }
            Subject::Program => {
                Diagnostic::new(Code::Undeclared, span, format!("`{name}` has no rules and is not declared"))
                    .help(format!(
                        "where one base predicate is declared, all must be: add `#[base] {name}{}`",
                        made_up_columns(arity)
                    ))
            }
        };
        if self.diagnostics.len() < MAX_SUGGESTIONS {
            let known = predicates.keys().filter(|&other| self.is_known(other));
            if let Some(meant) = nearest(name, known.map(|other| predicates[other].name.as_str())) {
                mistake = mistake.help(format!("did you mean `{meant}`?"));
            }
        }
        self.diagnostics.push(mistake);
    }
}

fn made_up_columns(arity: usize) -> String {
    let columns: Vec<String> = (1..=arity).map(|column| format!("Column{column}")).collect();
    if columns.is_empty() { String::new() } else { format!("({})", columns.join(",")) }
}
