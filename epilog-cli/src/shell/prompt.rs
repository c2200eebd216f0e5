//! Where the shell's commands come from: a line editor with a history, or a script.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Stdin};
use std::path::PathBuf;

use epilog_checker::{Failure, progress};
use epilog_session::mistake::excerpt;
use epilog_term::text::Utf8Stream;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::commands::is_unfinished;
use super::completion::NameCompleter;
use super::explorer::Explorer;

pub(super) enum Prompt<'a> {
    Terminal { editor: Box<Editor<NameCompleter<'a>, FileHistory>>, history: Option<PathBuf> },
    Script(BufReader<Utf8Stream<Stdin>>),
}

impl<'a> Prompt<'a> {
    pub(super) fn on_terminal(explorer: &'a RefCell<Explorer>) -> Result<Self, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor = Box::new(Editor::with_config(config).map_err(unreadable)?);
        editor.set_helper(Some(NameCompleter { explorer }));
        let history = history_file();
        if let Some(path) = &history {
            // The prompt works as well without a history, so errors in keeping one are passed over.
            editor.load_history(path).ok();
        }
        progress::say("Type a goal, or `help`. Tab completes names.");
        Ok(Self::Terminal { editor, history })
    }

    pub(super) fn on_script() -> Self {
        Self::Script(BufReader::new(Utf8Stream::new(io::stdin())))
    }

    /// The next command, which may have several lines, unless the input has ended.
    pub(super) fn read(&mut self) -> Result<Option<String>, Failure> {
        let (editor, history) = match self {
            Self::Terminal { editor, history } => (editor, history),
            Self::Script(script) => return read_from_script(script),
        };
        let line = editor.readline("epilog> ");
        if let Some(path) = history {
            editor.append_history(path).ok();
        }
        match line {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(unreadable(error)),
        }
    }
}

fn read_from_script(script: &mut dyn BufRead) -> Result<Option<String>, Failure> {
    let mut command = String::new();
    for line in script.lines() {
        let line = line.map_err(unreadable)?;
        let is_comment_within = !command.is_empty() && line.trim_start().starts_with('%');
        if is_comment_within {
            continue;
        }
        command.push_str(&line);
        if !is_unfinished(&command) {
            return Ok(Some(command));
        }
        command.push('\n');
    }
    if command.is_empty() {
        return Ok(None);
    }
    Err(Failure::new(format!("the input ends in the middle of {}", excerpt(command.trim()))))
}

fn unreadable(error: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot read the input: {error}"))
}

/// The file for the history, if its folder exists or can be made.
fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state_folder = match variable("XDG_STATE_HOME").or_else(|| variable("LOCALAPPDATA")) {
        Some(folder) => folder,
        None => variable("HOME")?.join(".local/state"),
    };
    let folder = state_folder.join("epilog");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
