//! Line editing, history and completion.

use std::cell::RefCell;
use std::path::PathBuf;

use epilog_runtime::{Node, Text};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};

use super::COMMANDS;
use super::explorer::Explorer;
use crate::failure::Failure;
use crate::load::predicate_names;

const MAX_COMPLETIONS: usize = 500;

pub(super) struct Prompt<'a> {
    editor: Editor<Names<'a>, FileHistory>,
    history: Option<PathBuf>,
    text: &'static str,
}

impl<'a> Prompt<'a> {
    pub(super) fn new(explorer: &'a RefCell<Explorer>, interactive: bool) -> Result<Self, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor = Editor::with_config(config).map_err(unusable)?;
        editor.set_helper(Some(Names(explorer)));
        let history = interactive.then(history_file).flatten();
        // The prompt works as well without a history, so errors in keeping one are passed over.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Self { editor, history, text: if interactive { "epilog> " } else { "" } })
    }

    /// The next line, unless the input has ended.
    pub(super) fn read(&mut self) -> Result<Option<String>, Failure> {
        let line = self.editor.readline(self.text);
        let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
        match line {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(unusable(error)),
        }
    }
}

fn unusable(error: ReadlineError) -> Failure {
    Failure::new(format!("cannot read the input: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = variable("XDG_STATE_HOME").or_else(|| variable("LOCALAPPDATA"));
    let folder = state.or_else(|| Some(variable("HOME")?.join(".local/state")))?.join("epilog");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// Completes commands, relations, operations and constants.
struct Names<'a>(&'a RefCell<Explorer>);

impl Names<'_> {
    /// The names that begin with `word` and may follow `before`.
    fn completions(&self, before: &str, word: &str) -> Vec<String> {
        let explorer = self.0.borrow();
        let (schema, terms) = (explorer.session.database.schema(), explorer.session.database.terms());
        let opening = |name: &str, arity| if arity == 0 { name.to_owned() } else { format!("{name}(") };
        let mut names: Vec<String> = if before.matches('(').count() > before.matches(')').count() {
            let symbols = terms.values().filter_map(|value| match terms.node(value) {
                Node::Text(Text::Symbol, text) if text.starts_with(char::is_alphanumeric) => Some(text),
                _ => None,
            });
            let fitting = symbols.chain(predicate_names(schema)).filter(|name| name.starts_with(word));
            fitting.take(MAX_COMPLETIONS).map(String::from).collect()
        } else if matches!(before.split_whitespace().next(), Some("apply" | "expand")) {
            schema.operations.iter().map(|info| opening(&info.name, info.arity)).collect()
        } else {
            let commands =
                COMMANDS.iter().filter(|_| before.trim().is_empty()).map(|command| format!("{} ", command.0));
            commands.chain(schema.predicates.iter().map(|info| opening(&info.name, info.arity))).collect()
        };
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        names
    }
}

impl Completer for Names<'_> {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before =
            line[..at].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.'));
        Ok((before.len(), self.completions(before, &line[before.len()..at])))
    }
}

impl Validator for Names<'_> {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let text = context.input().trim_end_matches(' ');
        let unfinished = !text.starts_with('%') && ["&", "|", ":-"].iter().any(|sign| text.ends_with(sign));
        Ok(if unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Names<'_> {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names<'_> {}

impl rustyline::Helper for Names<'_> {}
