//! The command line round an [`epilog_session::Session`]: arguments, files, saving, printing and threads.
//!
//! `epilog build` writes a program that calls [`Checker::run`], and `epilog run` calls it on interpreted rules.
//! The commands are promised to stay; the items of this crate are not.
//!
//! A built checker has this crate unoptimised, which saves most of the time that it takes to compile. So no loop
//! over rows, requests, bytes or the moves of a search belongs here, nor a call of generic code that has one.

mod arguments;
mod batch;
mod console;
mod failure;
mod files;
mod game;
pub mod progress;
mod save;
mod table_flags;
mod threads;
mod vocabulary;

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::process::ExitCode;

pub use arguments::CommonOptions;
use arguments::{CheckerCommand, CommandLine};
pub use console::{Console, print_lines};
use epilog_compiler::Program;
pub use epilog_runtime as runtime;
use epilog_session::RuleSet;
use epilog_session::render::OutputFormat;
pub use failure::{CommandResult, Failure, Verdict, conclude};
pub use save::check_destination;
pub use threads::limit_threads;
pub use vocabulary::vocabulary;

/// A program with the commands of a checker.
pub struct Checker {
    rules: RuleSet,
}

impl Checker {
    /// The checker of compiled rules.
    pub fn compiled<R: runtime::Rules>() -> Self {
        Self { rules: RuleSet::compiled::<R>() }
    }

    /// Runs the game commands on a compiled position.
    #[must_use]
    pub fn with_game<G: runtime::game::Playable + 'static>(self) -> Self {
        Self { rules: self.rules.with_game::<G>() }
    }

    /// The checker that interprets a program.
    pub fn interpreted(program: Program) -> Self {
        Self { rules: RuleSet::interpreted(program) }
    }

    /// Runs a command line, given without the program's name. The process should then exit: the dataset is not freed.
    pub fn run(self, arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
        self.run_words(&arguments.into_iter().collect::<Vec<_>>())
    }

    fn run_words(self, words: &[OsString]) -> ExitCode {
        match CommandLine::read(words, &self.rules) {
            Ok(line) => conclude(self.execute(line)),
            Err(error) => {
                // Help that nobody reads to the end is no failure.
                error.print().ok();
                ExitCode::from(if error.use_stderr() { 2 } else { 0 })
            }
        }
    }

    fn execute(self, CommandLine { command, mut options }: CommandLine) -> CommandResult {
        self.check_format(&command, options.format)?;
        if matches!(command, CheckerCommand::Game(_)) && options.profile {
            progress::warn(
                "a game command has no profile; `query 'legal(Move)' --profile` and `apply MOVE --profile` have one",
            );
            options.profile = false;
        }
        limit_threads(&options)?;
        let mut console = ManuallyDrop::new(Console::open(self.rules, options)?);
        console.profiled(&mut |console| match &command {
            CheckerCommand::Query { goals } => console.query(&borrowed(goals)),
            CheckerCommand::Count { goals } => console.count(&borrowed(goals)),
            CheckerCommand::Expand { action } => console.expand(action),
            CheckerCommand::Apply { actions, output } => {
                for action in actions {
                    console.apply(action)?;
                }
                match output {
                    Some(path) => console.save(path),
                    None => console.print_dataset(),
                }
            }
            CheckerCommand::Why { fact } => console.why(fact),
            CheckerCommand::Batch => batch::run(console),
            CheckerCommand::Game(command) => game::run(command, console),
        })
    }

    /// Refuses a format that does not go with the command, before any work is done.
    fn check_format(&self, command: &CheckerCommand, format: OutputFormat) -> Result<(), Failure> {
        let refusal = match (command, format) {
            (CheckerCommand::Apply { output: Some(path), .. }, _) => {
                return check_destination(path, format, &self.rules);
            }
            (CheckerCommand::Why { .. }, OutputFormat::Csv) => "`why` prints text, JSON or HTML, not CSV",
            (CheckerCommand::Why { .. }, _) => return Ok(()),
            (_, OutputFormat::Html) => "only `why` prints HTML",
            (CheckerCommand::Batch, OutputFormat::Csv) => "`batch` replies in JSON, not CSV",
            (CheckerCommand::Game(command), _) => return game::check_format(command, format),
            _ => return Ok(()),
        };
        Err(Failure::new(refusal))
    }
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}
