//! `epilog shell`: a prompt at which to explore rules and facts.

mod editor;
mod explorer;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use editor::Prompt;
use epilog_runtime::Dialect;
use explorer::{Explorer, Files};

use crate::arguments::Options;
use crate::failure::{self, Failure, Outcome, Verdict};
use crate::progress;

/// Each command with what follows it, and what it does.
const COMMANDS: [(&str, &str, &str); 14] = [
    ("query", "GOAL", "the answers to a goal, a conjunction or query rules; the word `query` is optional"),
    ("count", "GOAL", "their number"),
    ("why", "FACT", "the proof, or why there is none"),
    ("add", "FACTS", "add facts"),
    ("remove", "FACTS", "remove facts"),
    ("expand", "ACTION", "what an action would do"),
    ("apply", "ACTIONS", "perform actions in turn"),
    ("undo", "", "take back the last add, remove or apply"),
    ("facts", "", "the whole dataset"),
    ("save", "FILE", "save the dataset"),
    ("reload", "", "read the files again, keeping the changes made here"),
    ("names", "", "the relations and operations of the rules"),
    ("help", "", "this list"),
    ("quit", "", "leave, as Ctrl-D does"),
];

/// The options of the prompt, which are those of a checker.
#[derive(clap::Args)]
pub struct ShellOptions {
    #[command(flatten)]
    options: Options,
}

/// Runs the prompt on the rule files at `paths`.
pub fn shell(paths: &[PathBuf], dialect: Dialect, ShellOptions { options }: ShellOptions) -> ExitCode {
    failure::conclude(converse(Files { rules: paths.to_vec(), dialect, options }))
}

fn converse(files: Files) -> Outcome {
    let explorer = RefCell::new(Explorer::open(files)?);
    let interactive = io::stdin().is_terminal();
    let mut prompt = Prompt::new(&explorer, interactive)?;
    if interactive {
        progress::say("Type a goal, or `help`. Tab completes names.");
    }
    let mut failures = 0;
    while let Some(line) = prompt.read()? {
        let result = match split(&line) {
            ("quit", _) | ("query", "exit") => break,
            ("query", rest) if rest.is_empty() || rest.starts_with('%') => Ok(()),
            ("query", "?") => explorer.borrow_mut().execute("help", ""),
            (command, rest) => explorer.borrow_mut().execute(command, rest),
        };
        match result {
            Ok(()) => {}
            Err(Failure::ClosedPipe) => break,
            Err(failure) => {
                progress::error(&failure.to_string());
                failures += 1;
            }
        }
    }
    match failures {
        1.. if !interactive => Err(Failure::new(format!("{} failed", failure::counted(failures, "command")))),
        _ => Ok(Verdict::Yes),
    }
}

/// The command of a line and the rest. A line such as `count(X)` is a goal, whatever its name.
fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (word, rest) =
        line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
    let fits =
        |&(name, takes, _): &(&str, &str, &str)| name == word && (!takes.is_empty() || rest.is_empty());
    if COMMANDS.iter().any(fits) && !rest.starts_with(['&', '|', ':']) {
        (word, rest)
    } else {
        ("query", line)
    }
}
