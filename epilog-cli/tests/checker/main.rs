//! The commands of a checker, as a user runs them. Only the tutorial builds one; the rest interpret the rules.

mod batch;
mod commands;
mod games;
#[cfg(unix)]
mod manual;
mod saving;
#[cfg(unix)]
mod saving_on_unix;
mod shell;
#[cfg(target_os = "linux")]
mod threads;
mod why;

use std::fs::{self, File};
use std::process::{Command, Output};

use tempfile::TempDir;

const EPILOG: &str = env!("CARGO_BIN_EXE_epilog");

const FAMILY: &str = "\
parent(art,bob) parent(bob,cal) parent(bob,coe)
grandparent(X,Z) :- parent(X,Y) & parent(Y,Z)
ancestor(X,Y) :- parent(X,Y)
ancestor(X,Z) :- ancestor(X,Y) & parent(Y,Z)
adopt(X,Y) :: ~parent(_,Y) ==> parent(X,Y) & welcome(Y)
welcome(Y) :: ~stranger(Y)
";

/// A scratch folder with the file `rules.epilog`.
struct Folder(TempDir);

/// How a command ended.
#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn new(rules: &str) -> Self {
        Self(tempfile::tempdir().unwrap()).with("rules.epilog", rules)
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("NO_COLOR", "1");
        command
    }

    fn checker(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(EPILOG);
        command.args(["run", "rules.epilog", "--"]).args(arguments);
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.checker(arguments).output().unwrap().into()
    }

    fn feed(&self, mut command: Command, input: impl AsRef<[u8]>) -> Run {
        let path = self.0.path().join("input");
        fs::write(&path, input).unwrap();
        command.stdin(File::open(path).unwrap()).output().unwrap().into()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    /// Checks the status and the lines printed, and that there was no warning.
    #[track_caller]
    fn prints(&self, status: i32, lines: &[&str]) {
        assert_eq!(
            (self.status, &self.out.lines().collect::<Vec<_>>()[..], &*self.err),
            (Some(status), lines, "")
        );
    }

    /// Checks that it gave no results, and an error with these words.
    #[track_caller]
    fn fails(&self, words: &[&str]) {
        assert_eq!((self.status, &*self.out), (Some(2), ""), "{}", self.err);
        mentions(&self.err, words);
    }
}

#[track_caller]
fn mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "no `{word}` in:\n{text}");
    }
}
