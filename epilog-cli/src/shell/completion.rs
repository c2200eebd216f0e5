//! What the line editor asks of the shell: the names that complete a word, and whether a line goes on.

use std::cell::RefCell;

use epilog_session::Session;
use epilog_term::{Node, Text};
use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::commands::{COMMANDS, is_unfinished};
use super::explorer::Explorer;

const MOST_COMPLETIONS: usize = 500;

/// Completes commands, relations, operations and constants.
pub(super) struct NameCompleter<'a> {
    pub(super) explorer: &'a RefCell<Explorer>,
}

/// The names that begin with `word` and may follow `before`.
fn completions(session: &Session, before: &str, word: &str) -> Vec<String> {
    let is_inside_brackets = before.matches('(').count() > before.matches(')').count();
    let wants_action = matches!(before.split_whitespace().next(), Some("apply" | "expand"));
    let mut names = Vec::new();
    if is_inside_brackets {
        let relation_names = relations(session).into_iter().map(|(name, _)| name);
        let fitting = symbols(session).chain(relation_names).filter(|name| name.starts_with(word));
        names.extend(fitting.take(MOST_COMPLETIONS).map(String::from));
    } else if wants_action {
        names.extend(session.schema().operations.iter().map(|info| opening(&info.name, info.arity)));
    } else {
        if before.trim().is_empty() {
            names.extend(COMMANDS.iter().map(|usage| format!("{} ", usage.name)));
        }
        names.extend(relations(session).into_iter().map(|(name, arity)| opening(name, arity)));
    }
    names.retain(|name| name.starts_with(word));
    names.sort();
    names.dedup();
    names
}

/// The name and arity of each relation of the rules or of the facts.
fn relations(session: &Session) -> Vec<(&str, usize)> {
    let mut relations = session.unmentioned_relations();
    relations.extend(session.schema().predicates.iter().map(|info| (info.name.as_str(), info.arity)));
    relations
}

fn symbols(session: &Session) -> impl Iterator<Item = &str> {
    let terms = session.terms();
    terms.values().filter_map(|value| match terms.node(value) {
        Node::Text(Text::Symbol, text) if text.starts_with(char::is_alphanumeric) => Some(text),
        _ => None,
    })
}

/// The start of an atom.
fn opening(name: &str, arity: usize) -> String {
    if arity == 0 { name.to_owned() } else { format!("{name}(") }
}

impl Completer for NameCompleter<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_in_name =
            |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '.');
        let before = line[..cursor].trim_end_matches(is_in_name);
        let word = &line[before.len()..cursor];
        Ok((before.len(), completions(self.explorer.borrow().session(), before, word)))
    }
}

impl Validator for NameCompleter<'_> {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on = is_unfinished(context.input());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for NameCompleter<'_> {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for NameCompleter<'_> {}

impl rustyline::Helper for NameCompleter<'_> {}
