//! The commands for games.

use crate::failure::{Failure, Outcome};
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

/// Runs a game command on a compiled position.
pub(crate) type Runner = fn(&Command, &mut Session) -> Outcome;

/// Runs a game command.
pub(crate) fn run(runner: Option<Runner>, command: &Command, session: &mut Session) -> Outcome {
    runner.ok_or_else(|| Failure::new("these rules are not a game"))?(command, session)
}
