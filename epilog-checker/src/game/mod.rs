//! The commands for games. The searches are the session's, and their results are worded here.

mod json;
mod picture;
mod play;
mod report;

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use epilog_session::SessionErrorKind;
use epilog_session::game::{Effort, GamePosition, SearchLimits};
use epilog_session::mistake::excerpt;
use epilog_session::render::OutputFormat;

use crate::arguments::GameCommand;
use crate::console::Console;
use crate::failure::{CommandResult, Failure, Verdict};
use crate::progress::{self, ProgressLine};

/// How long the search of `play` thinks about a move, unless it is given a number of playouts.
const THINKING: Duration = Duration::from_secs(1);

/// Refuses a format that a command does not print.
pub(crate) fn check_format(command: &GameCommand, format: OutputFormat) -> Result<(), Failure> {
    match (command, format) {
        (_, OutputFormat::Text) | (GameCommand::Perft { .. }, _) => Ok(()),
        (GameCommand::Play { .. }, _) => Err(Failure::new("`play` prints only text")),
        (_, OutputFormat::Json) => Ok(()),
        _ => Err(Failure::new("this command prints text or JSON, not CSV")),
    }
}

pub(crate) fn run(command: &GameCommand, console: &mut Console) -> CommandResult {
    let mut position = console.session.position()?;
    if let GameCommand::Replay { moves } | GameCommand::Solve { moves, .. } = command
        && make_moves(&mut position, moves)? == Verdict::No
    {
        return Ok(Verdict::No);
    }
    let options = &console.options;
    // A short seed is easy to copy from a report.
    let seed = options.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
    let threads = options.thread_count();
    let limits = |max_moves| SearchLimits { threads, max_moves, max_memory: options.settings().max_memory };

    let report = match *command {
        GameCommand::Perft { depth } => {
            let line = ProgressLine::start("perft");
            report::perft(depth, position.perft(depth, threads, &|progress| line.follow(progress))?)
        }
        GameCommand::Replay { .. } => report::position(&position, console.session.facts_at(&position)?)?,
        GameCommand::Playouts { count, max_moves } => {
            let line = ProgressLine::start("playouts");
            let games =
                position.playouts(count, seed, limits(max_moves), &|progress| line.follow(progress))?;
            report::playouts(position.roles(), count, seed, &games)
        }
        GameCommand::Solve { max_moves, .. } => {
            let line = ProgressLine::start("positions searched");
            let solution = position.solve(limits(max_moves), &|progress| line.follow(progress))?;
            report::solution(position.roles(), &solution)
        }
        GameCommand::Play { ref roles, playouts, max_moves } => {
            let effort = playouts.map_or(Effort::Time(THINKING), Effort::Playouts);
            return play::run(position, roles, play::Opponent::new(effort, limits(max_moves), seed));
        }
    };
    report.print(console.options.format)
}

/// Makes the moves, or reports the first that is illegal.
fn make_moves(position: &mut GamePosition, moves: &[String]) -> CommandResult {
    for (number, text) in (1..).zip(moves) {
        match position.play(text) {
            Ok(()) => {}
            Err(error) if error.kind() == SessionErrorKind::IllegalMove => {
                progress::say(format_args!("move {number}: {error}"));
                return Ok(Verdict::No);
            }
            Err(error) => return Err(Failure::new(format!("move {number}, {}: {error}", excerpt(text)))),
        }
    }
    Ok(Verdict::Yes)
}
