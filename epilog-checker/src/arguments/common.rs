//! What every command takes, and what the descriptions of commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use epilog_runtime::Settings;
use epilog_session::load;
use epilog_session::render::OutputFormat;

use super::{measures, time};
use crate::table_flags;

const FORMATS: [(&str, OutputFormat); 4] = [
    ("text", OutputFormat::Text),
    ("json", OutputFormat::Json),
    ("csv", OutputFormat::Csv),
    ("html", OutputFormat::Html),
];

/// The options that every command of a checker takes, and the shell too.
#[derive(Clone)]
pub struct CommonOptions {
    pub(crate) facts: Vec<PathBuf>,
    pub(crate) format: OutputFormat,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) profile: bool,
    pub(crate) seed: Option<u64>,
    pub(crate) tables: load::LoadOptions,
    clock: Option<i64>,
    max_time: Option<Duration>,
    max_memory: Option<usize>,
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).global(true)
}

impl CommonOptions {
    pub(super) fn flags() -> Vec<Arg> {
        let facts_help = "Use these facts in place of the starting ones: a file of Epilog facts, RELATION.csv, \
                          RELATION.tsv, a .json file, or a folder of them";
        let mut flags = vec![
            flag("facts", facts_help)
                .value_name("PATH")
                .value_hint(ValueHint::AnyPath)
                .value_parser(value_parser!(PathBuf))
                .action(ArgAction::Append),
            flag("format", "How to print results")
                .value_name("FORMAT")
                .value_parser(FORMATS.map(|(name, _)| name))
                .default_value("text"),
            flag("threads", "Use up to this many threads [default: one for each core]")
                .value_name("N")
                .value_parser(threads),
            flag("profile", "Report the time and tuples of each rule on standard error")
                .action(ArgAction::SetTrue),
            flag(
                "clock",
                "Fix the present time, as in 2025-03-01, 2025-03-01T09:30:00Z or milliseconds since 1970",
            )
            .value_name("TIME")
            .value_parser(time::timestamp)
            .allow_negative_numbers(true),
            flag("seed", "Start random numbers from this seed")
                .value_name("N")
                .value_parser(value_parser!(u64)),
            flag(
                "max-time",
                "Stop work that may have no end after this long, as in 90s, 5m or 2h [default: 20s]",
            )
            .value_name("DURATION")
            .value_parser(measures::duration),
            flag("max-memory", "Stop work that fills this much memory, as in 500M or 8G [default: 2G]")
                .value_name("SIZE")
                .value_parser(measures::size),
        ];
        flags.extend(table_flags::flags());
        flags
    }

    pub(super) fn read(matches: &ArgMatches) -> Self {
        let format_name: String = required(matches, "format");
        let format = FORMATS.into_iter().find(|(name, _)| *name == format_name);
        let (_, format) = format.expect("only the name of a format is accepted");
        Self {
            facts: all_of(matches, "facts"),
            format,
            threads: matches.get_one("threads").copied(),
            profile: matches.get_flag("profile"),
            seed: matches.get_one("seed").copied(),
            tables: table_flags::read(matches),
            clock: matches.get_one("clock").copied(),
            max_time: matches.get_one("max-time").copied(),
            max_memory: matches.get_one("max-memory").copied(),
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.max_time = self.max_time.unwrap_or(settings.max_time);
        settings.max_memory = self.max_memory.unwrap_or(settings.max_memory);
        settings.clock = self.clock;
        settings.seed = self.seed;
        settings.parallel = self.threads.is_none_or(|threads| threads.get() > 1);
        settings
    }

    /// How many threads the work may use.
    pub(crate) fn thread_count(&self) -> usize {
        self.threads.map_or_else(cores, NonZeroUsize::get)
    }
}

/// This lets a derived command line, such as that of `epilog shell`, take the options too.
impl clap::Args for CommonOptions {
    fn augment_args(command: Command) -> Command {
        command.args(Self::flags())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for CommonOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self::read(matches))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::read(matches);
        Ok(())
    }
}

/// The number of cores that this process may use.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    // Thousands of threads on a few cores take minutes to start.
    let most = cores().max(64);
    let count = text.parse::<usize>().ok().and_then(|count| NonZeroUsize::new(count.min(most)));
    count.ok_or("write a whole number above 0")
}

/// The argument for any number of actions.
pub(super) fn actions(help: &'static str) -> Arg {
    Arg::new("actions").help(help).value_name("ACTION").num_args(1..).action(ArgAction::Append)
}

/// The value of an argument that is required, or has a default.
pub(super) fn required<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> T {
    matches.get_one(name).cloned().expect("clap has seen that the argument has a value")
}

/// The values of an argument that may be repeated.
pub(super) fn all_of<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches.get_many(name).into_iter().flatten().cloned().collect()
}
