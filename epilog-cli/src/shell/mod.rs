//! `epilog shell`: a prompt at which to explore rules and facts.

mod commands;
mod completion;
mod explorer;
mod prompt;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use commands::{ShellCommand, ShellLine};
use epilog_checker::{CommandResult, CommonOptions, Failure, Verdict, progress};
use epilog_session::mistake::counted;
use explorer::Explorer;
use prompt::Prompt;

use crate::rules::RuleArguments;

/// Runs the prompt until its input ends.
pub fn run(files: RuleArguments, options: CommonOptions) -> ExitCode {
    epilog_checker::conclude(converse(files, options))
}

fn converse(files: RuleArguments, options: CommonOptions) -> CommandResult {
    epilog_checker::limit_threads(&options)?;
    let explorer = RefCell::new(Explorer::open(files, options)?);
    let is_interactive = io::stdin().is_terminal();
    let mut prompt = if is_interactive { Prompt::on_terminal(&explorer)? } else { Prompt::on_script() };
    let mut failures = 0;
    while let Some(text) = prompt.read()? {
        let Some(line) = ShellLine::read(&text) else { continue };
        if line.command == ShellCommand::Quit {
            break;
        }
        match explorer.borrow_mut().execute(line) {
            Ok(_) => {}
            Err(Failure::ClosedPipe) => break,
            Err(failure) => {
                progress::error(&failure.to_string());
                failures += 1;
            }
        }
    }
    // A person has seen each error as it came, but whoever runs a script may see only how it ends.
    if failures > 0 && !is_interactive {
        return Err(Failure::new(format!("{} failed", counted(failures, "command"))));
    }
    Ok(Verdict::Yes)
}
