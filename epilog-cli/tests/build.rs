//! How `epilog build` drives Cargo. A script points the real Cargo at a tiny crate, so each build takes a moment.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

const TINY_MANIFEST: &str = r#"
package = { name = "checker", edition = "2024" }
dependencies.greeting.path = "greeting"
profile.checker.inherits = "release"
[workspace]
"#;

const TARGET: &str = "cache/portable/epilog-target";

/// A folder with rules, a cache, a tiny crate and the script `tools/cargo`.
struct Site(TempDir);

impl Site {
    fn new() -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        site.write("rules", "p(a)");
        site.write("tiny/Cargo.toml", TINY_MANIFEST);
        site.write("tiny/src/main.rs", r#"fn main() { print!("{}", greeting::text()) }"#);
        site.write("tiny/greeting/Cargo.toml", r#"package = { name = "greeting", edition = "2024" }"#);
        site.write("tiny/greeting/src/lib.rs", r#"pub fn text() -> String { "good morning".repeat(1) }"#);
        site.write_cargo("");
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Writes a Cargo that runs these lines first.
    fn write_cargo(&self, prologue: &str) {
        let manifest = self.path("tiny/Cargo.toml");
        let cargo = format!("exec '{}' \"$@\" --manifest-path '{}'", env!("CARGO"), manifest.display());
        // Another test's child could inherit the script while it is open for writing, and then it could not be run.
        self.write("tools/draft", &format!("#!/bin/sh -e\n{prologue}\n{cargo}\n"));
        let copied = Command::new("cp").args(["tools/draft", "tools/cargo"]).current_dir(&self.0).status();
        assert!(copied.unwrap().success());
        fs::set_permissions(self.path("tools/cargo"), Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_epilog"));
        command.args(["build", "rules", "-o", "checker"]).current_dir(&self.0);
        command.env("EPILOG_CACHE_DIR", "cache").env("CARGO", "tools/cargo");
        command
    }

    /// Checks that the build gives a checker that works, and returns what it said.
    #[track_caller]
    fn builds(&self, mut command: Command) -> String {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", said(&output));
        let greeting = Command::new("sh").args(["-c", "./checker"]).current_dir(&self.0).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&greeting.stdout), "good morning");
        said(&output)
    }

    /// The files in the cache whose names begin like this.
    fn cached(&self, prefix: &str) -> Vec<PathBuf> {
        let mut files = files_under(&self.path("cache"));
        files.retain(|file| file.file_name().unwrap().to_string_lossy().starts_with(prefix));
        assert!(!files.is_empty(), "the cache has no {prefix}");
        files
    }
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else {
            files.push(path);
        }
    }
    files
}

/// Changes a file as a crash or a bad disk does, which leaves its time as it was.
fn corrupt(file: &Path, change: impl Fn(&mut Vec<u8>)) {
    let time = fs::metadata(file).unwrap().modified().unwrap();
    let mut bytes = fs::read(file).unwrap();
    change(&mut bytes);
    fs::write(file, bytes).unwrap();
    fs::File::open(file).unwrap().set_modified(time).unwrap();
}

fn empty(file: &Path) {
    corrupt(file, Vec::clear);
}

/// Leaves the file as valid as it was.
fn alter_greeting(file: &Path) {
    corrupt(file, |bytes| {
        while let Some(at) = bytes.windows(7).position(|word| word == b"morning") {
            bytes[at..at + 7].copy_from_slice(b"evening");
        }
    });
}

fn replace_by_folder(file: &Path) {
    fs::remove_file(file).unwrap();
    fs::create_dir_all(file.join("inner")).unwrap();
}

#[test]
fn a_damaged_cache_is_mended() {
    let site = Site::new();
    site.builds(site.command());
    type Damage = fn(&Path);
    let cases: [(&str, Damage); 7] = [
        ("libgreeting-", empty),
        ("checker", empty),
        ("", empty),
        ("checker", alter_greeting),
        ("libgreeting-", alter_greeting),
        ("libgreeting-", replace_by_folder),
        ("", replace_by_folder),
    ];
    for (prefix, damage) in cases {
        for file in site.cached(prefix) {
            damage(&file);
        }
        site.builds(site.command());
        assert_eq!(site.builds(site.command()), "", "a sound cache is reused");
    }
}

#[test]
fn a_damaged_library_is_not_linked_into_new_rules() {
    let site = Site::new();
    site.builds(site.command());
    for file in site.cached("libgreeting-") {
        alter_greeting(&file);
    }
    site.write("tiny/src/main.rs", r#"fn main() { let text = greeting::text(); print!("{text}") }"#);
    assert!(site.builds(site.command()).contains("may be damaged"));
}

#[test]
fn a_file_in_place_of_a_folder_of_the_cache_is_replaced() {
    let site = Site::new();
    site.write(TARGET, "");
    site.write("cache/portable/epilog-sources", "");
    site.builds(site.command());
}

#[test]
fn a_failure_that_is_not_the_fault_of_the_cache_leaves_it_warm() {
    let site = Site::new();
    site.builds(site.command());
    site.write_cargo("test $1 = tree || { echo 'no linker' >&2; exit 1; }");
    let output = site.command().output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(said(&output).contains("no linker"));
    site.write_cargo("");
    assert_eq!(site.builds(site.command()), "");
}

#[test]
fn relative_paths_in_the_environment_start_from_the_current_folder() {
    let site = Site::new();
    site.write("my home/config.toml", "");
    site.write("scratch/empty", "");
    site.write_cargo(r#"test -f "$CARGO_HOME/config.toml"; test -d "$TMPDIR""#);
    let mut command = site.command();
    command
        .env_remove("CARGO")
        .env("PATH", format!("tools:{}", std::env::var("PATH").unwrap()))
        .env("CARGO_HOME", "my home")
        .env("TMPDIR", "./scratch");
    site.builds(command);
}

#[test]
fn a_checker_for_windows_is_named_exe() {
    let site = Site::new();
    site.write("checker-for-windows.exe", "MZ");
    let file = site.path("checker-for-windows.exe");
    let message = serde_json::json!({"reason": "compiler-artifact", "filenames": [file], "executable": file});
    site.write_cargo(&format!("echo '{message}'; exit"));
    assert!(site.command().status().unwrap().success());
    assert_eq!(fs::read_to_string(site.path("checker.exe")).unwrap(), "MZ");
    assert!(!site.path("checker").exists());
}
