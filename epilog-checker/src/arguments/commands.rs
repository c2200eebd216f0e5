//! The commands of a checker.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use epilog_runtime::Schema;
use epilog_session::RuleSet;

use super::common::{CommonOptions, actions, all_of, required};
use super::games::{self, GameCommand};
use crate::vocabulary::vocabulary;

const BATCH_HELP: &str = r#"A request, in which only "query" is required:
  {"id": 1, "facts": "p(a) q(b)", "apply": ["act(a)"], "query": "goal(X)", "why": true}
Its reply:
  {"id":1,"answers":["goal(a)"],"why":[...]}  or  {"id":1,"error":"..."}"#;

pub(crate) struct CommandLine {
    pub(crate) command: CheckerCommand,
    pub(crate) options: CommonOptions,
}

pub(crate) enum CheckerCommand {
    Query { goals: Vec<String> },
    Count { goals: Vec<String> },
    Expand { action: String },
    Apply { actions: Vec<String>, output: Option<PathBuf> },
    Why { fact: String },
    Batch,
    Game(GameCommand),
}

impl CommandLine {
    /// Reads a command line. Asking for help is an error too, which holds the help.
    pub(crate) fn read(words: &[OsString], rules: &RuleSet) -> Result<Self, clap::Error> {
        // Only help and errors need the program's names and the other commands, and describing those takes longer
        // than many a query.
        let mut commands = dataset_commands();
        commands.extend(games::commands());
        let is_first_word = |command: &Command| words.first().is_some_and(|word| word == command.get_name());
        if commands.iter().any(is_first_word) {
            commands.retain(is_first_word);
        }
        let matches = match grammar(commands).try_get_matches_from(words) {
            Ok(matches) => matches,
            Err(_) => grammar_with_help(&rules.schema()).try_get_matches_from(words)?,
        };
        let (name, own_matches) = matches.subcommand().expect("a command is required");
        Ok(Self { command: CheckerCommand::read(name, own_matches), options: CommonOptions::read(&matches) })
    }
}

impl CheckerCommand {
    fn read(name: &str, matches: &ArgMatches) -> Self {
        match name {
            "query" if matches.get_flag("count") => Self::Count { goals: all_of(matches, "goals") },
            "query" => Self::Query { goals: all_of(matches, "goals") },
            "expand" => Self::Expand { action: required(matches, "action") },
            "apply" => Self::Apply {
                actions: all_of(matches, "actions"),
                output: matches.get_one("output").cloned(),
            },
            "why" => Self::Why { fact: required(matches, "fact") },
            "batch" => Self::Batch,
            _ => Self::Game(GameCommand::read(name, matches)),
        }
    }
}

/// The command line with these commands.
fn grammar(commands: Vec<Command>) -> Command {
    Command::new("checker")
        .about("Answers questions about facts under a fixed set of Epilog rules")
        .bin_name(invocation())
        .no_binary_name(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands)
        .args(CommonOptions::flags())
}

/// The whole command line. Its help lists the program's names, and the commands for games only if it is one.
fn grammar_with_help(schema: &Schema) -> Command {
    let mut commands = dataset_commands();
    commands.extend(games::commands().map(|command| command.hide(!is_game(schema))));
    grammar(commands).after_help(vocabulary(schema, &[]))
}

/// The commands that any rules have.
fn dataset_commands() -> Vec<Command> {
    vec![query(), expand(), apply(), why(), batch()]
}

fn query() -> Command {
    let goals = Arg::new("goals")
        .help("A goal such as 'p(a,X)', a conjunction such as 'p(X,Y) & ~q(Y)', or query rules")
        .value_name("GOAL")
        .required(true)
        .num_args(1..)
        .action(ArgAction::Append);
    let count = Arg::new("count")
        .long("count")
        .help("Print only the number of answers to each goal")
        .action(ArgAction::SetTrue);
    Command::new("query")
        .about("Print the answers to each goal; exit with 1 if there are none")
        .args([goals, count])
}

fn expand() -> Command {
    Command::new("expand")
        .about("Print all that an action leads to: further actions, additions, and deletions with ~")
        .arg(Arg::new("action").help("An action such as 'settle(c1)'").value_name("ACTION").required(true))
}

fn apply() -> Command {
    let output = Arg::new("output")
        .long("output")
        .short('o')
        .help("Save the facts in this file instead, replacing it only once they are all written")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf));
    Command::new("apply")
        .about("Perform actions in turn and print the facts that result")
        .args([actions("Actions such as 'settle(c1)'"), output])
}

fn why() -> Command {
    Command::new("why")
        .about("Print the proof of a fact, or why there is none and exit with 1")
        .arg(Arg::new("fact").help("A fact such as 'covered(c1)'").value_name("FACT").required(true))
}

fn batch() -> Command {
    Command::new("batch")
        .about("Reply to requests on standard input, one JSON object a line")
        .after_help(BATCH_HELP)
}

/// What the user typed to start this checker.
fn invocation() -> String {
    let mut words = std::env::args_os();
    let program = PathBuf::from(words.next().unwrap_or_default());
    let name = program.file_stem().unwrap_or("checker".as_ref()).to_string_lossy();
    let is_interpreted = words.next().is_some_and(|word| word == "run");
    if is_interpreted { format!("{name} run RULES --") } else { name.into() }
}

fn is_game(schema: &Schema) -> bool {
    let conventions = [("role", 1), ("legal", 1), ("terminal", 0)];
    conventions.iter().all(|&(name, arity)| schema.predicate(name, arity).is_some())
}
