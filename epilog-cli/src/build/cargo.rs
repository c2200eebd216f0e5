//! Running Cargo.

use std::collections::HashSet;
use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Output, Stdio};

use serde_json::Value;

use super::checksums::Checksums;
use super::files::{self, cannot};
use super::progress::{BuildProgress, Provenance, say};
use super::project::{HASH_VARIABLE, Project};
use super::{environment, profile};

const NATIVE_FLAG: &str = "-Ctarget-cpu=native";

/// The processors that a checker is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tuning {
    /// Any of this architecture.
    Portable,
    /// This one.
    Native,
}

impl Tuning {
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Native => "native",
        }
    }
}

/// Whether Cargo may download.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Connection {
    Offline,
    Online,
}

/// Cargo, set up for one checker.
pub struct Cargo {
    project: Project,
    target: PathBuf,
    tuning: Tuning,
    /// The variables that would mean something else in the project's folder.
    paths: Vec<(OsString, OsString)>,
}

impl Cargo {
    pub fn new(project: Project, target: PathBuf, tuning: Tuning) -> io::Result<Self> {
        Ok(Self { project, target, tuning, paths: environment::absolute_paths()? })
    }

    /// Cargo in the checker's folder. It reads the user's own configuration, but not that of the current project.
    fn command(&self, arguments: &[&str]) -> Command {
        let chosen = self.paths.iter().find(|(name, _)| name == "CARGO");
        let mut command = Command::new(chosen.map_or("cargo".as_ref(), |(_, program)| program.as_os_str()));
        command
            .args(arguments)
            .args(["--color", "never"])
            .current_dir(&self.project.folder)
            .stdin(Stdio::null())
            .envs(self.paths.iter().cloned())
            .env("CARGO_TARGET_DIR", &self.target)
            .env("CARGO_BUILD_BUILD_DIR", &self.target)
            .env("CARGO_INCREMENTAL", "0")
            .env(HASH_VARIABLE, self.project.hash.to_string());
        command
    }

    /// Makes sure that every dependency is on this machine, and returns the number of crates to build.
    ///
    /// The versions that this command was released with come first, from the network only if they are not here.
    /// Without a network, any versions that are here will do.
    pub fn fetch(&self) -> io::Result<u64> {
        let local = self.list_crates(Connection::Offline)?;
        if local.status.success() {
            return Ok(count_crates(&local));
        }
        say("Downloading the checker's dependencies");
        let downloaded = self.list_crates(Connection::Online)?;
        if downloaded.status.success() {
            return Ok(count_crates(&downloaded));
        }
        files::remove(&self.project.folder.join("Cargo.lock"))?;
        let any_versions = self.list_crates(Connection::Offline)?;
        if any_versions.status.success() {
            return Ok(count_crates(&any_versions));
        }
        Err(failure("get the checker's dependencies; the first build may need a network", &downloaded.stderr))
    }

    fn list_crates(&self, connection: Connection) -> io::Result<Output> {
        let mut command = self.command(&["tree", "--edges", "normal,build", "--prefix", "none"]);
        if connection == Connection::Offline {
            command.arg("--offline");
        }
        command.output().map_err(cannot_start)
    }

    /// Builds the checker, and returns where Cargo put it. It fails if Cargo reused a file that is damaged.
    pub fn build(&self, crates: u64) -> io::Result<PathBuf> {
        let checksums = Checksums::open(&self.target).map_err(cannot("write to", &self.target))?;
        let log = self.project.folder.join("cargo.log");
        let mut command = self.command(&["build", "--offline", "--quiet", "--profile", profile::NAME]);
        command
            .args(["--message-format", "json-render-diagnostics"])
            .stdout(Stdio::piped())
            .stderr(File::create(&log).map_err(cannot("write", &log))?);
        if self.tuning == Tuning::Native {
            add_native_flag(&mut command);
        }

        let mut cargo = command.spawn().map_err(cannot_start)?;
        let mut messages = BufReader::new(cargo.stdout.take().expect("its output is piped"));
        let followed = follow(&mut messages, checksums, BuildProgress::start(crates));
        // Cargo and its compilers must have ended before anyone else uses the target folder.
        io::copy(&mut messages, &mut io::sink())?;
        let status = cargo.wait()?;
        match followed? {
            Some(executable) if status.success() => Ok(executable),
            _ => Err(failure("build the checker", &fs::read(&log)?)),
        }
    }
}

fn count_crates(tree: &Output) -> u64 {
    let lines = String::from_utf8_lossy(&tree.stdout);
    // A crate that was listed before is marked with a star.
    let crates: HashSet<&str> = lines.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    crates.len() as u64
}

/// What Cargo says of a crate or a build script that is ready.
struct Artifact {
    provenance: Provenance,
    is_build_script: bool,
    files: Vec<PathBuf>,
    executable: Option<PathBuf>,
}

impl Artifact {
    /// Reads a line of Cargo's output, unless it is about something else.
    fn parse(line: &[u8]) -> Option<Self> {
        let message: Value = serde_json::from_slice(line).ok()?;
        if message["reason"] != "compiler-artifact" {
            return None;
        }
        let path = |name: &Value| name.as_str().map(PathBuf::from);
        Some(Self {
            provenance: if message["fresh"] == true { Provenance::Reused } else { Provenance::Compiled },
            is_build_script: message["target"]["kind"][0] == "custom-build",
            files: message["filenames"].as_array()?.iter().filter_map(path).collect(),
            executable: path(&message["executable"]),
        })
    }
}

/// Reads Cargo's messages as it builds, and returns the executable that they name.
fn follow(
    messages: &mut BufReader<ChildStdout>,
    mut checksums: Checksums,
    mut progress: BuildProgress,
) -> io::Result<Option<PathBuf>> {
    let mut executable = None;
    for line in messages.split(b'\n') {
        let Some(artifact) = Artifact::parse(&line?) else { continue };
        // Debugging information can be a folder.
        for file in artifact.files.iter().filter(|file| !file.is_dir()) {
            let checked = match artifact.provenance {
                Provenance::Compiled => checksums.record(file),
                Provenance::Reused => checksums.verify(file),
            };
            checked.map_err(cannot("use", file))?;
        }
        if !artifact.is_build_script {
            progress.count(artifact.provenance);
            executable = artifact.executable.or(executable);
        }
    }
    Ok(executable)
}

/// Adds the flag for this processor to whichever source of flags Cargo will read: it reads only the first it finds.
fn add_native_flag(command: &mut Command) {
    for (variable, separator) in [("CARGO_ENCODED_RUSTFLAGS", "\x1f"), ("RUSTFLAGS", " ")] {
        if let Some(mut flags) = env::var_os(variable) {
            if !flags.is_empty() {
                flags.push(separator);
            }
            flags.push(NATIVE_FLAG);
            command.env(variable, flags);
            return;
        }
    }
    command.args(["--config", &format!("target.'cfg(all())'.rustflags = ['{NATIVE_FLAG}']")]);
}

fn cannot_start(error: io::Error) -> io::Error {
    if error.kind() != io::ErrorKind::NotFound {
        return io::Error::other(format!("cannot start Cargo: {error}"));
    }
    io::Error::other(
        "`epilog build` needs Cargo, which comes with Rust, and there is no `cargo` on the PATH\n\
         help: install Rust, or use `epilog run`, which gives the same answers without it",
    )
}

fn failure(action: &str, said: &[u8]) -> io::Error {
    let oldest = env!("CARGO_PKG_RUST_VERSION");
    let help = format!("help: a build needs Rust {oldest} or later; `epilog run` needs none");
    let said = String::from_utf8_lossy(said);
    io::Error::other(format!("Cargo could not {action}. It said:\n\n{}\n\n{help}", said.trim_end()))
}
