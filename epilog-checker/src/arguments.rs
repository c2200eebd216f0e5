//! The command line.

use std::ffi::OsString;
use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use epilog_runtime::{PredicateInfo, Schema, Settings};

use crate::{game, load, table_flags};

/// Answers questions about facts under a fixed set of Epilog rules.
#[derive(Parser)]
#[command(name = "checker", no_binary_name = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the answers to each goal; exit with 1 if there are none
    Query {
        /// A goal such as 'p(a,X)', a conjunction such as 'p(X,Y) & ~q(Y)', or query rules
        #[arg(required = true, value_name = "GOAL")]
        goals: Vec<String>,
        /// Print only the number of answers to each goal
        #[arg(long)]
        count: bool,
    },
    /// Print all that an action leads to: further actions, additions, and deletions with ~
    Expand {
        /// An action such as 'settle(c1)'
        action: String,
    },
    /// Perform actions in turn and print the facts that result
    Apply {
        /// Actions such as 'settle(c1)'
        #[arg(value_name = "ACTION")]
        actions: Vec<String>,
        /// Save the facts in this file instead, replacing it only once they are all written
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print the proof of a fact, or why there is none and exit with 1
    Why {
        /// A fact such as 'covered(c1)'
        fact: String,
    },
    /// Reply to requests on standard input, one JSON object a line
    #[command(after_help = BATCH_HELP)]
    Batch,
    #[command(flatten)]
    Game(game::Command),
}

const BATCH_HELP: &str = r#"A request, in which only "query" is required:
  {"id": 1, "facts": "p(a) q(b)", "apply": ["act(a)"], "query": "goal(X)", "why": true}
Its reply:
  {"id":1,"answers":["goal(a)"],"why":[...]}  or  {"id":1,"error":"..."}"#;

/// What every command takes.
#[derive(Args, Clone, Default)]
pub(crate) struct Options {
    /// Use these facts in place of the starting ones: a file of Epilog facts, RELATION.csv, RELATION.tsv,
    /// a .json file, or a folder of them
    #[arg(long, global = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    pub(crate) facts: Vec<PathBuf>,
    /// How to print results
    #[arg(long, global = true, value_enum, default_value_t)]
    pub(crate) format: Format,
    /// Use up to this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = threads)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Report the time and tuples of each rule on standard error
    #[arg(long, global = true)]
    pub(crate) profile: bool,
    /// Fix the present time, as in 2025-03-01, 2025-03-01T09:30:00Z or milliseconds since 1970
    #[arg(long, global = true, value_name = "TIME", value_parser = clock, allow_negative_numbers = true)]
    pub(crate) clock: Option<i64>,
    /// Start random numbers from this seed
    #[arg(long, global = true, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// Stop work that may have no end after this long, as in 90s, 5m or 2h [default: 20s]
    #[arg(long, global = true, value_name = "DURATION", value_parser = duration)]
    pub(crate) max_time: Option<Duration>,
    /// Stop work that fills this much memory, as in 500M or 8G [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<usize>,
    #[command(flatten)]
    pub(crate) files: TableOptions,
}

#[derive(Clone, Default)]
pub(crate) struct TableOptions(pub(crate) load::Options);

impl Args for TableOptions {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(table_flags::flags())
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for TableOptions {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(table_flags::read(matches)))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|read| *self = read)
    }
}

/// The form of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
    Csv,
    Html,
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.max_time = self.max_time.unwrap_or(settings.max_time);
        settings.max_memory = self.max_memory.unwrap_or(settings.max_memory);
        settings.clock = self.clock;
        settings.seed = self.seed;
        settings.parallel = self.threads.is_none_or(|threads| threads.get() > 1);
        settings
    }
}

impl Arguments {
    /// Reads a command line. Asking for help is an error too, which holds the help.
    pub(crate) fn read(words: &[OsString], schema: impl FnOnce() -> Schema) -> Result<Self, clap::Error> {
        let command = || Self::command().bin_name(invocation());
        let matches = command().try_get_matches_from(words).or_else(|_| {
            // Only help needs the program's names, so the usual run does without them.
            let schema = schema();
            let hide = |command: clap::Command| {
                let hidden = !is_game(&schema) && game::Command::has_subcommand(command.get_name());
                command.hide(hidden)
            };
            command().mut_subcommands(hide).after_help(vocabulary(&schema)).try_get_matches_from(words)
        })?;
        Self::from_arg_matches(&matches)
    }
}

/// What the user typed to start this checker.
fn invocation() -> String {
    let mut words = std::env::args_os();
    let program = PathBuf::from(words.next().unwrap_or_default());
    let name = program.file_stem().unwrap_or("checker".as_ref()).to_string_lossy();
    if words.next().is_some_and(|word| word == "run") { format!("{name} run RULES --") } else { name.into() }
}

fn is_game(schema: &Schema) -> bool {
    [("role", 1), ("legal", 1), ("terminal", 0)]
        .iter()
        .all(|&(name, arity)| schema.predicate(name, arity).is_some())
}

/// The predicates and operations of a program, as help lists them.
pub(crate) fn vocabulary(schema: &Schema) -> String {
    let predicates = |view| schema.predicates.iter().filter(move |info| info.view == view).map(signature);
    let operations = schema.operations.iter().map(|info| call(&info.name, &vec!["_".into(); info.arity]));
    let sections: [(_, Vec<_>); 3] = [
        ("Base relations", predicates(false).collect()),
        ("Views", predicates(true).collect()),
        ("Operations", operations.collect()),
    ];
    let mut text = String::new();
    for (title, mut items) in sections.into_iter().filter(|(_, items)| !items.is_empty()) {
        items.sort();
        let _ = writeln!(text, "{title}:\n  {}\n", items.join("\n  "));
    }
    text.trim_end().into()
}

fn signature(info: &PredicateInfo) -> String {
    let column = |at: usize| info.columns.get(at).cloned().unwrap_or_else(|| "_".into());
    let atom = call(&info.name, &(0..info.arity).map(column).collect::<Vec<_>>());
    let name = |&at: &usize| info.columns.get(at).cloned().unwrap_or_else(|| format!("argument {}", at + 1));
    match info.given.iter().map(name).collect::<Vec<_>>() {
        given if given.is_empty() => atom,
        given => format!("{atom}  given {}", given.join(", ")),
    }
}

fn call(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(",")) }
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    // Thousands of threads on a few cores take minutes to start.
    let most = crate::session::cores().max(64);
    let count = text.parse::<usize>().ok().and_then(|count| NonZeroUsize::new(count.min(most)));
    count.ok_or_else(|| "write a whole number above 0".into())
}

fn clock(text: &str) -> Result<i64, String> {
    let utc = |time: jiff::civil::DateTime| jiff::tz::Offset::UTC.to_timestamp(time);
    text.parse().or_else(|_| {
        let time = text.parse::<jiff::Timestamp>().or_else(|_| utc(text.parse()?));
        time.map(jiff::Timestamp::as_millisecond)
            .map_err(|_| "write a time as in 2025-03-01 or 2025-03-01T09:30:00Z".into())
    })
}

/// A positive number and the unit after it, in lower case.
fn measure(text: &str) -> Option<(f64, String)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = number.trim().parse().ok().filter(|amount| *amount > 0.0)?;
    Some((amount, text[number.len()..].to_lowercase()))
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = measure(text).and_then(|(amount, unit)| match unit.as_str() {
        "ms" => Some(amount / 1000.0),
        "" | "s" => Some(amount),
        "m" | "min" => Some(amount * 60.0),
        "h" => Some(amount * 3600.0),
        _ => None,
    });
    // A century is as good as for ever, and can still be added to the present.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(3e9)))
        .ok_or_else(|| "write a duration as in 500ms, 90s, 5m or 2h".into())
}

fn size(text: &str) -> Result<usize, String> {
    let bytes = measure(text).and_then(|(amount, unit)| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["k", "m", "g", "t"].iter().position(|known| *known == prefix)?;
        Some((amount * 1024_f64.powi(power as i32 + 1)) as usize)
    });
    bytes.ok_or_else(|| "write a size with its unit, as in 500M or 8G".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_utc_unless_they_say_otherwise() {
        assert_eq!(clock("1970-01-02"), Ok(86_400_000));
        assert_eq!(clock("1970-01-01T01:00:00"), Ok(3_600_000));
        assert_eq!(clock("1970-01-01T01:00:00+01:00"), Ok(0));
        assert_eq!(clock("-5"), Ok(-5));
        assert!(clock("01/02/2024").is_err());
    }

    #[test]
    fn limits_have_units() {
        assert_eq!(duration("1.5"), Ok(Duration::from_millis(1500)));
        assert_eq!(duration("2m"), Ok(Duration::from_secs(120)));
        assert_eq!(size("1.5GiB"), Ok(3 << 29));
        assert_eq!(size("500 MB"), Ok(500 << 20));
        assert!(duration("-1").is_err() && duration("nan").is_err() && size("500").is_err());
    }
}
