//! The command line.
//!
//! It is described through clap's builder, since the derive macros would add seconds to the first `epilog build`.

mod commands;
mod common;
mod games;
mod measures;
mod time;

pub(crate) use commands::{CheckerCommand, CommandLine};
pub use common::CommonOptions;
pub(crate) use common::cores;
pub(crate) use games::GameCommand;
