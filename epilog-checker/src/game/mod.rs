//! The commands for games. Each is generic over the position, so that a built checker runs it on bitboards.

mod perft;
mod picture;
mod play;
mod playouts;
mod replay;
mod solve;
mod tree;
mod workers;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::num::NonZeroU64;

use epilog_runtime::Term;
use epilog_runtime::game::{Dataset, Playable};

use crate::arguments::Format;
use crate::failure::{Failure, Outcome, Verdict};
use crate::output;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Count the sequences of exactly this many moves
    Perft {
        /// The number of moves
        depth: usize,
    },
    /// Make moves in turn and show the position; exit with 1 if one is illegal
    Replay {
        /// Moves such as 'mark(1,1)'
        #[arg(value_name = "ACTION")]
        actions: Vec<String>,
    },
    /// Play uniformly random games, and report their scores, lengths and faults
    Playouts {
        /// The number of games
        #[arg(value_name = "N")]
        count: u64,
        #[command(flatten)]
        length: Length,
    },
    /// Find the score that each role can be sure of, and a best move
    Solve {
        /// Moves to make first
        #[arg(value_name = "ACTION")]
        actions: Vec<String>,
        #[command(flatten)]
        length: Length,
    },
    /// Play against Monte Carlo tree search
    Play {
        /// Your role; repeat it to take several [default: the first to move]
        #[arg(long, value_name = "ROLE")]
        role: Vec<String>,
        /// Let the search play this many random games for each move [default: as many as take a second]
        #[arg(long, value_name = "N")]
        playouts: Option<NonZeroU64>,
        #[command(flatten)]
        length: Length,
    },
}

#[derive(clap::Args)]
pub(crate) struct Length {
    /// Take a game for endless after this many moves
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_moves: u64,
}

/// Runs a game command on a compiled position.
pub(crate) type Runner = fn(&Command, &mut Session) -> Outcome;

pub(crate) fn runner<G: Playable>() -> Runner {
    |command, session| {
        let start = Dataset::new(session.database.fork(), G::stated_roles())?;
        execute(G::from_dataset(start), command, session)
    }
}

/// Runs a game command, on the session's database if there is no compiled position.
pub(crate) fn run(runner: Option<Runner>, command: &Command, session: &mut Session) -> Outcome {
    match (command, session.options.format) {
        (Command::Play { .. }, Format::Json | Format::Csv) => {
            return Err(Failure::new("`play` prints only text"));
        }
        (Command::Replay { .. } | Command::Playouts { .. } | Command::Solve { .. }, Format::Csv) => {
            return Err(Failure::new("this command prints text or JSON, not CSV"));
        }
        _ => {}
    }
    if let Some(runner) = runner {
        return runner(command, session);
    }
    let program = session.program()?;
    let game = program.game.ok_or_else(|| {
        Failure::new("these rules are not a game: a game defines `role`, `legal` and `terminal`")
    })?;
    let stated = program.predicates[game.role].facts.iter().map(|fact| program.terms.term(fact.arguments[0]));
    execute(Dataset::new(session.database.fork(), &stated.collect::<Vec<_>>())?, command, session)
}

fn execute<G: Playable>(mut position: G, command: &Command, session: &mut Session) -> Outcome {
    let seed = session.options.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
    match command {
        Command::Perft { depth } => perft::run(&position, *depth, session),
        Command::Replay { actions } => match replay::make_moves(&mut position, actions)? {
            Verdict::Yes => replay::show(&position, session),
            Verdict::No => Ok(Verdict::No),
        },
        Command::Playouts { count, length } => {
            playouts::run(&position, *count, seed, length.max_moves, session)
        }
        Command::Solve { actions, length } => match replay::make_moves(&mut position, actions)? {
            Verdict::Yes => solve::run(&position, length.max_moves, session),
            Verdict::No => Ok(Verdict::No),
        },
        Command::Play { role, playouts, length } => {
            play::run(position, role, tree::Effort { playouts: *playouts, max_moves: length.max_moves }, seed)
        }
    }
}

/// Prints the result of a command in the chosen format.
fn report(session: &Session, lines: &[String], json: &serde_json::Value) -> Outcome {
    let mut out = output::stdout();
    match session.options.format {
        Format::Json => writeln!(out, "{json}")?,
        _ => lines.iter().try_for_each(|line| writeln!(out, "{line}"))?,
    }
    out.flush()?;
    Ok(Verdict::Yes)
}

/// A score in JSON, where a whole number has no fraction.
fn number(score: f64) -> serde_json::Value {
    if score.fract() == 0.0 && score.abs() < 1e15 { (score as i64).into() } else { score.into() }
}

fn by_role(roles: &[Term], values: impl IntoIterator<Item = serde_json::Value>) -> serde_json::Value {
    roles.iter().map(Term::to_string).zip(values).collect()
}

fn texts(items: impl IntoIterator<Item: ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// The legal moves in the standard order.
fn sorted_moves<G: Playable>(position: &G) -> Result<Vec<G::Move>, Failure> {
    let mut moves: Vec<G::Move> = position.legal_moves()?.collect();
    moves.sort_unstable();
    Ok(moves)
}

/// The role that chooses the next move. A game of one role needs no `control`.
fn mover<G: Playable>(position: &G) -> Result<usize, Failure> {
    let role = if position.roles().len() == 1 { Some(0) } else { position.to_move()? };
    role.ok_or_else(|| unfinished("no role has `control`", position))
}

/// The error for a position in which play cannot go on.
fn unfinished<G: Playable>(problem: &str, position: &G) -> Failure {
    let facts = texts(position.to_dataset().facts()).join(" ");
    let facts = if facts.is_empty() { "a position without facts" } else { &facts };
    Failure::new(format!("{problem}, though the game is not over, in {facts}"))
}
