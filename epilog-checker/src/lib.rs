//! What a standalone checker adds to its rules: commands, data files and explanations.
//!
//! `epilog build` writes a program that calls [`Checker::run`], and `epilog run` calls it on interpreted rules.
//! The commands are promised to stay; the items of this crate are not.

mod arguments;
mod batch;
mod commands;
mod explanation;
mod failure;
mod files;
#[doc(hidden)]
pub mod fuzzing;
mod game;
mod output;
mod progress;
mod question;
mod session;
#[cfg(feature = "shell")]
mod shell;
mod table_flags;

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::sync::Arc;

use arguments::{Arguments, Command};
use epilog_compiler::ir::Program;
pub use epilog_runtime as runtime;
use epilog_session::{json, load, rules};
use failure::{Failure, Outcome};
use rules::RuleSet as Rules;
use session::Session;
#[cfg(feature = "shell")]
pub use shell::{ShellOptions, shell};

/// A program with the commands of a checker.
pub struct Checker {
    rules: Rules,
    game: Option<game::Runner>,
}

impl Checker {
    /// The checker of compiled rules.
    pub fn compiled<R: runtime::Rules>() -> Self {
        Self { rules: Rules::compiled::<R>(), game: None }
    }

    /// Runs the game commands on a compiled position.
    #[must_use]
    pub fn with_game<G: runtime::game::Playable>(self) -> Self {
        Self { game: Some(game::runner::<G>()), ..self }
    }

    /// The checker that interprets a program.
    pub fn interpreted(program: Program) -> Self {
        Self { rules: Rules::Interpreted(Arc::new(program)), game: None }
    }

    /// Runs a command line, given without the program's name. The process should then exit: the dataset is not freed.
    pub fn run(self, arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
        self.run_words(&arguments.into_iter().collect::<Vec<_>>())
    }

    fn run_words(self, words: &[OsString]) -> ExitCode {
        match Arguments::read(words, || self.rules.empty().schema().clone()) {
            Ok(arguments) => failure::conclude(self.execute(arguments)),
            Err(error) => {
                // Help that nobody reads to the end is no failure.
                let _ = error.print();
                ExitCode::from(if error.use_stderr() { 2 } else { 0 })
            }
        }
    }

    fn execute(self, Arguments { command, mut options }: Arguments) -> Outcome {
        commands::check(&command, options.format, &self.rules)?;
        if matches!(command, Command::Game(_)) && std::mem::take(&mut options.profile) {
            progress::warn(
                "a game command has no profile; `query 'legal(Move)' --profile` and `apply MOVE --profile` have one",
            );
        }
        // Left alone, rayon starts a thread for each core, and only when there is work for them.
        if let Some(threads) =
            options.threads.filter(|threads| ![1, session::cores()].contains(&threads.get()))
        {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global();
            pool.map_err(|error| Failure::new(format!("cannot start {threads} threads: {error}")))?;
        }
        let session = &mut *ManuallyDrop::new(Session::open(self.rules, options)?);
        session.profiled(|session| match &command {
            Command::Query { goals, count: false } => commands::query(session, goals),
            Command::Query { goals, count: true } => commands::count(session, goals),
            Command::Expand { action } => commands::expand(session, action),
            Command::Apply { actions, output } => commands::apply(session, actions, output.as_deref()),
            Command::Why { fact } => commands::why(session, fact),
            Command::Batch => batch::run(session),
            Command::Game(command) => game::run(self.game, command, session),
        })
    }
}
