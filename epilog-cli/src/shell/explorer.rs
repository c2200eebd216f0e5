//! Carrying out the commands of the shell.

use std::path::PathBuf;

use epilog_checker::{CommandResult, CommonOptions, Console, Failure, Verdict, print_lines, progress};
use epilog_session::render::OutputFormat;
use epilog_session::{DatasetChange, Direction, Finding, Request, RuleSet, Session};

use super::commands::{self, ShellCommand, ShellLine};
use crate::rules::RuleArguments;

/// A session, the files that it came from, and what has been changed since.
pub(super) struct Explorer {
    console: Console,
    files: RuleArguments,
    options: CommonOptions,
    /// What each command changed, the oldest first. A command that changed nothing is left out.
    history: Vec<Vec<DatasetChange>>,
}

impl Explorer {
    pub(super) fn open(files: RuleArguments, options: CommonOptions) -> Result<Self, Failure> {
        Ok(Self { console: open_console(&files, &options)?, files, options, history: Vec::new() })
    }

    pub(super) fn session(&self) -> &Session {
        &self.console.session
    }

    pub(super) fn execute(&mut self, line: ShellLine<'_>) -> CommandResult {
        if let Some(advice) = line.lack() {
            return Err(Failure::new(advice));
        }
        let ShellLine { command, rest } = line;
        match command {
            ShellCommand::Query => match self.console.profiled(&mut |console| console.query(&[rest]))? {
                Verdict::Yes => Ok(Verdict::Yes),
                Verdict::No => print_line("no answers"),
            },
            ShellCommand::Count => self.console.profiled(&mut |console| console.count(&[rest])),
            ShellCommand::Why => self.console.why(rest),
            ShellCommand::Expand => self.console.expand(rest),
            ShellCommand::Add => self.change(&Request::Edit(Direction::Add, rest), rest),
            ShellCommand::Remove => self.change(&Request::Edit(Direction::Remove, rest), rest),
            ShellCommand::Apply => self.change(&Request::ApplyAndList(rest), rest),
            ShellCommand::Undo => self.undo(),
            ShellCommand::Facts => self.console.print_dataset(),
            ShellCommand::Save => {
                let path = file_name(rest);
                epilog_checker::check_destination(&path, OutputFormat::Text, self.session().rules())?;
                self.console.save(&path)
            }
            ShellCommand::Reload => self.reload(),
            ShellCommand::Names => {
                let session = self.session();
                print_line(&epilog_checker::vocabulary(session.schema(), &session.unmentioned_relations()))
            }
            ShellCommand::Help => print_lines(&commands::help()),
            ShellCommand::Quit => unreachable!("the conversation ends before `quit` is carried out"),
        }
    }

    /// Makes changes that `undo` takes back together.
    fn change(&mut self, request: &Request<'_>, typed: &str) -> CommandResult {
        let changes = changes_in(self.console.send(request, &[typed])?);
        let printed = show(&changes);
        self.remember(changes);
        printed
    }

    fn remember(&mut self, changes: Vec<DatasetChange>) {
        if !changes.is_empty() {
            self.history.push(changes);
        }
    }

    fn undo(&mut self) -> CommandResult {
        let last = self.history.pop().ok_or_else(|| Failure::new("there is nothing to undo"))?;
        let mut reversals = Vec::new();
        for DatasetChange { direction, fact } in last.iter().rev() {
            // Any doubt about the fact was shown when it was first changed.
            let reply = self.console.session.reply(&Request::Edit(direction.reversed(), fact));
            reversals.extend(changes_in(reply.result?));
        }
        show(&reversals)
    }

    fn reload(&mut self) -> CommandResult {
        self.console = open_console(&self.files, &self.options)?;
        for earlier in std::mem::take(&mut self.history) {
            let mut changes = Vec::new();
            for DatasetChange { direction, fact } in earlier {
                let reply = self.console.session.reply(&Request::Edit(direction, &fact));
                for warning in reply.warnings {
                    progress::warn(&warning.message);
                }
                match reply.result {
                    Ok(finding) => changes.extend(changes_in(finding)),
                    Err(error) => progress::warn(format_args!("the change to `{fact}` was dropped: {error}")),
                }
            }
            self.remember(changes);
        }
        print_line("reloaded")
    }
}

fn open_console(files: &RuleArguments, options: &CommonOptions) -> Result<Console, Failure> {
    let checked = files.read().map_err(|error| Failure::new(error.to_string()))?;
    if !checked.diagnostics.is_empty() {
        progress::say(checked.render().trim_end());
    }
    let program =
        checked.program.ok_or_else(|| Failure::new("the rules have errors, and were not loaded"))?;
    Console::open(RuleSet::interpreted(program), options.clone())
}

fn changes_in(finding: Finding<'_>) -> Vec<DatasetChange> {
    let Finding::Changes(changes) = finding else { unreachable!("an edit gives its changes") };
    changes
}

/// A file's name as it is typed in other shells: perhaps in quotes, or after `~/`.
fn file_name(typed: &str) -> PathBuf {
    let unquoted = |quote| typed.strip_prefix(quote)?.strip_suffix(quote);
    let name = unquoted('"').or_else(|| unquoted('\'')).unwrap_or(typed);
    match (name.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    }
}

fn show(changes: &[DatasetChange]) -> CommandResult {
    if changes.is_empty() {
        return print_line("nothing changed");
    }
    print_lines(&changes.iter().map(DatasetChange::to_string).collect::<Vec<_>>())
}

fn print_line(line: &str) -> CommandResult {
    print_lines(&[line.to_owned()])
}
