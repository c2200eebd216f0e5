//! The commands for games.

use std::num::NonZeroU64;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::common::{actions, all_of, required};

pub(crate) enum GameCommand {
    Perft { depth: usize },
    Replay { moves: Vec<String> },
    Playouts { count: u64, max_moves: u64 },
    Solve { moves: Vec<String>, max_moves: u64 },
    Play { roles: Vec<String>, playouts: Option<NonZeroU64>, max_moves: u64 },
}

impl GameCommand {
    pub(super) fn read(name: &str, matches: &ArgMatches) -> Self {
        let max_moves = || required(matches, "max-moves");
        match name {
            "perft" => Self::Perft { depth: required(matches, "depth") },
            "replay" => Self::Replay { moves: all_of(matches, "actions") },
            "playouts" => Self::Playouts { count: required(matches, "count"), max_moves: max_moves() },
            "solve" => Self::Solve { moves: all_of(matches, "actions"), max_moves: max_moves() },
            "play" => Self::Play {
                roles: all_of(matches, "role"),
                playouts: matches.get_one("playouts").copied(),
                max_moves: max_moves(),
            },
            _ => unreachable!("the command `{name}` is described, and never read"),
        }
    }
}

pub(super) fn commands() -> [Command; 5] {
    [perft(), replay(), playouts(), solve(), play()]
}

fn perft() -> Command {
    let depth = Arg::new("depth")
        .help("The number of moves")
        .value_name("DEPTH")
        .required(true)
        .value_parser(value_parser!(usize));
    Command::new("perft").about("Count the sequences of exactly this many moves").arg(depth)
}

fn replay() -> Command {
    Command::new("replay")
        .about("Make moves in turn and show the position; exit with 1 if one is illegal")
        .arg(actions("Moves such as 'mark(1,1)'"))
}

fn playouts() -> Command {
    let count = Arg::new("count")
        .help("The number of games")
        .value_name("N")
        .required(true)
        .value_parser(value_parser!(u64));
    Command::new("playouts")
        .about("Play uniformly random games, and report their scores, lengths and faults")
        .args([count, max_moves()])
}

fn solve() -> Command {
    Command::new("solve")
        .about("Find the score that each role can be sure of, and a best move")
        .args([actions("Moves to make first"), max_moves()])
}

fn play() -> Command {
    let role = Arg::new("role")
        .long("role")
        .help("Your role; repeat it to take several [default: the first to move]")
        .value_name("ROLE")
        .action(ArgAction::Append);
    let playouts = Arg::new("playouts")
        .long("playouts")
        .help("Let the search play this many random games for each move [default: as many as take a second]")
        .value_name("N")
        .value_parser(value_parser!(NonZeroU64));
    Command::new("play").about("Play against Monte Carlo tree search").args([role, playouts, max_moves()])
}

fn max_moves() -> Arg {
    Arg::new("max-moves")
        .long("max-moves")
        .help("Take a game for endless after this many moves")
        .value_name("N")
        .default_value("10000")
        .value_parser(value_parser!(u64))
}
