//! The `epilog` command: checks, runs and builds Epilog rules.

mod build;
mod emit;
mod rules;
mod shell;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use epilog_checker::{Checker, CommonOptions};

use build::Tuning;
use rules::{DiagnosticFormat, RuleArguments};

/// Checks, runs and builds Epilog rules
#[derive(Parser)]
#[command(name = "epilog", version, arg_required_else_help = true)]
enum EpilogCommand {
    /// Report the mistakes in rules; exit with 1 if there is an error
    Check {
        #[command(flatten)]
        rules: RuleArguments,
        /// How to report them
        #[arg(long, value_enum, default_value_t)]
        format: DiagnosticFormat,
    },
    /// Compile rules to a standalone checker; needs Cargo
    Build {
        #[command(flatten)]
        rules: RuleArguments,
        /// Where to put the checker
        #[arg(short, long, value_name = "CHECKER")]
        output: PathBuf,
        /// Tune it for this processor; it may then not run on others
        #[arg(long)]
        native: bool,
    },
    /// Run a checker's command on rules without compiling them
    #[command(after_help = "Example: epilog run family.epilog -- query 'parent(X,Y)' --facts family.facts")]
    Run {
        #[command(flatten)]
        rules: RuleArguments,
        /// The checker's command; `-- --help` lists them
        #[arg(last = true, value_name = "ARGUMENTS")]
        arguments: Vec<OsString>,
    },
    /// Explore rules at a prompt
    Shell {
        #[command(flatten)]
        rules: RuleArguments,
        #[command(flatten)]
        options: CommonOptions,
    },
    /// Print the Rust that rules compile to
    Emit {
        #[command(flatten)]
        rules: RuleArguments,
        /// Print the plan instead: join orders, indexes and a game's bit layout
        #[arg(long)]
        plan: bool,
    },
    /// Print a script that makes a shell complete this command
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The exit status when the rules have an error.
const REFUSED: u8 = 1;
/// The exit status for any other failure.
const FAILED: u8 = 2;

fn main() -> ExitCode {
    run(EpilogCommand::parse()).unwrap_or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return ExitCode::SUCCESS;
        }
        // There is nowhere left to report that standard error failed.
        writeln!(io::stderr(), "error: {error}").ok();
        FAILED.into()
    })
}

fn run(command: EpilogCommand) -> io::Result<ExitCode> {
    match command {
        EpilogCommand::Check { rules, format } => {
            if rules.check(format)?.is_none() {
                return Ok(REFUSED.into());
            }
        }
        EpilogCommand::Build { rules, output, native } => {
            let Some(program) = rules.check(DiagnosticFormat::Text)? else { return Ok(REFUSED.into()) };
            build::check_output(&output, &rules.files)?;
            let tuning = if native { Tuning::Native } else { Tuning::Portable };
            build::build(&emit::checker(&program), &output, tuning)?;
        }
        EpilogCommand::Run { rules, arguments } => {
            if arguments.is_empty() {
                refuse_command_among_files(&rules.files)?;
            }
            // A checker exits with 1 to say "no", so an error in its rules must not.
            let Some(program) = rules.load()? else { return Ok(FAILED.into()) };
            return Ok(Checker::interpreted(program).run(arguments));
        }
        EpilogCommand::Shell { rules, options } => {
            return Ok(shell::run(rules, options));
        }
        EpilogCommand::Emit { rules, plan } => {
            let Some(program) = rules.check(DiagnosticFormat::Text)? else { return Ok(REFUSED.into()) };
            let text = if plan { emit::plan(&program) } else { emit::module(&program)? };
            io::stdout().write_all(text.as_bytes())?;
        }
        EpilogCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut EpilogCommand::command(), "epilog", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Fails if a name after the first is no file, as when the `--` before a checker's command was left out.
fn refuse_command_among_files(files: &[PathBuf]) -> io::Result<()> {
    let Some(word) = files.iter().skip(1).find(|file| !file.exists()) else { return Ok(()) };
    let hint = "a checker's command goes after `--`, as in `epilog run RULES -- query GOAL`";
    Err(io::Error::other(format!("there is no file {}; {hint}", word.display())))
}
