//! Running Cargo.

use std::collections::HashSet;
use std::env;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

use super::progress::Progress;
use super::project::STAMP;

const NATIVE: &str = "-Ctarget-cpu=native";

pub struct Cargo {
    pub project: PathBuf,
    pub target: PathBuf,
    pub native: bool,
    pub hash: u64,
}

impl Cargo {
    /// Cargo in the checker's folder. It reads the user's own configuration, but not that of the current project.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command.args(arguments).args(["--color", "never"]).current_dir(&self.project).stdin(Stdio::null());
        command.env("CARGO_TARGET_DIR", &self.target).env("CARGO_BUILD_BUILD_DIR", &self.target);
        command.env("CARGO_INCREMENTAL", "0").env(STAMP, self.hash.to_string());
        command
    }

    /// Makes sure that every dependency is on this machine, and returns their number.
    ///
    /// The versions that this command was released with come first, from the network only if they are not here.
    /// Without a network, any versions that are here will do.
    pub fn fetch(&self) -> io::Result<u64> {
        let list = |offline: &[&str]| -> io::Result<Output> {
            let mut command = self.command(&["tree", "--edges", "normal,build", "--prefix", "none"]);
            command.args(offline).output().map_err(missing)
        };
        let mut listed = list(&["--offline"])?;
        if !listed.status.success() {
            Progress::say("Downloading the checker's dependencies");
            listed = list(&[])?;
        }
        if !listed.status.success() {
            let _ = fs::remove_file(self.project.join("Cargo.lock"));
            listed = Some(list(&["--offline"])?).filter(|any| any.status.success()).unwrap_or(listed);
        }
        if !listed.status.success() {
            let said = String::from_utf8_lossy(&listed.stderr);
            return Err(failure("get the checker's dependencies; the first build may need a network", &said));
        }
        let packages = String::from_utf8_lossy(&listed.stdout);
        Ok(packages.lines().map(|line| line.trim_end_matches(" (*)")).collect::<HashSet<_>>().len() as u64)
    }

    /// Builds the checker, and returns where Cargo put it.
    pub fn build(&self, packages: u64) -> io::Result<PathBuf> {
        let log = self.project.join("cargo.log");
        let mut command = self.command(&["build", "--offline", "--quiet", "--profile", "checker"]);
        command
            .args(["--message-format", "json-render-diagnostics"])
            .stdout(Stdio::piped())
            .stderr(File::create(&log)?);
        if self.native {
            tune(&mut command);
        }
        let mut child = command.spawn().map_err(missing)?;
        let (mut progress, mut executable) = (Progress::start(packages), None);
        for line in child
            .stdout
            .take()
            .into_iter()
            .flat_map(|output| BufReader::new(output).lines().map_while(Result::ok))
        {
            let message: Value = serde_json::from_str(&line).unwrap_or_default();
            if message["reason"] == "compiler-artifact" && message["target"]["kind"][0] != "custom-build" {
                executable = message["executable"].as_str().map(PathBuf::from).or(executable);
                progress.compiled(message["fresh"] == true);
            }
        }
        let succeeded = child.wait()?.success();
        executable.filter(|_| succeeded).ok_or_else(|| {
            failure("build the checker", &String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()))
        })
    }
}

/// Adds the flag for this processor to whichever source of flags Cargo will read: it reads only the first it finds.
fn tune(command: &mut Command) {
    for (variable, separator) in [("CARGO_ENCODED_RUSTFLAGS", "\x1f"), ("RUSTFLAGS", " ")] {
        if let Some(mut flags) = env::var_os(variable) {
            flags.push(if flags.is_empty() { "" } else { separator });
            flags.push(NATIVE);
            command.env(variable, flags);
            return;
        }
    }
    command.args(["--config", &format!("target.'cfg(all())'.rustflags = ['{NATIVE}']")]);
}

fn missing(error: io::Error) -> io::Error {
    io::Error::other(if error.kind() == io::ErrorKind::NotFound {
        "`epilog build` needs Cargo, which comes with Rust, and there is no `cargo` on the PATH\n\
         help: install Rust, or use `epilog run`, which gives the same answers without it"
            .to_owned()
    } else {
        format!("cannot start Cargo: {error}")
    })
}

fn failure(action: &str, said: &str) -> io::Error {
    let oldest = env!("CARGO_PKG_RUST_VERSION");
    io::Error::other(format!(
        "Cargo could not {action}. It said:\n\n{}\n\nhelp: a build needs Rust {oldest} or later; `epilog run` needs none",
        said.trim_end()
    ))
}
