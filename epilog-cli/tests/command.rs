//! The `epilog` command, short of compiling a checker. `tests/install.sh` in the workspace compiles some.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

const EPILOG: &str = env!("CARGO_BIN_EXE_epilog");

/// A folder of rule files, with no Cargo in reach.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("good", "parent(art,bob)\nchild(Y) :- parent(_,Y)"),
            ("doubtful", "both(X) :- parent(X,_) & parnet(_,X)"),
            ("unsafe", "% ages\nadult(Age) :- leq(18,Age)"),
        ] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_clear().env("PATH", self.0.path()).env("EPILOG_CACHE_DIR", "cache");
        command
    }

    /// The exit status, standard output and standard error of a command line.
    fn run(&self, line: &str) -> (i32, String, String) {
        let output = self.command(EPILOG).args(line.split(' ')).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    #[track_caller]
    fn says(&self, line: &str, status: i32, words: &str) {
        let (found, output, said) = self.run(line);
        assert_eq!((found, &*output), (status, ""), "{said}");
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn check_tells_errors_from_warnings_and_failures() {
    let folder = Folder::new();
    assert_eq!(folder.run("check good"), (0, String::new(), String::new()));
    assert_eq!(folder.run("check unsafe --dialect epilogjs").0, 0);
    folder.says("check good doubtful", 0, "warning[misspelled]");
    folder.says("check good doubtful unsafe", 1, "1 error and 1 warning");
    folder.says("check absent", 2, "cannot read absent");
}

#[test]
fn check_reports_as_json() {
    let (status, output, _) = Folder::new().run("check good unsafe --format json");
    let report: Value = serde_json::from_str(&output).unwrap();
    let fields = ["severity", "code", "file", "line", "column"].map(|field| &report[field]);
    assert_eq!((status, json!(fields)), (1, json!(["error", "unsafe", "unsafe", 2, 22])));
}

#[test]
fn run_needs_no_cargo_and_keeps_status_1_for_no() {
    let folder = Folder::new();
    assert_eq!(folder.run("run good doubtful -- query child(X)"), (0, "child(bob)\n".into(), String::new()));
    assert_eq!(folder.run("run good -- query child(art)").0, 1);
    folder.says("run unsafe -- query adult(20)", 2, "error[unsafe]");
    folder.says("run good query child(X)", 2, "goes after `--`");
}

#[test]
fn build_says_what_stops_it() {
    let folder = Folder::new();
    folder.says("build good -o checker", 2, "needs Cargo");
    folder.says("build unsafe -o checker", 1, "error[unsafe]");
    folder.says("build good -o ./good", 2, "it is one of the rule files");
    folder.says("build good -o .", 2, "it is not a file");
    folder.says("build good -o absent/checker", 2, "its folder does not exist");
    assert!(!folder.0.path().join("checker").exists());
}

#[test]
fn build_names_the_setting_for_a_cache_that_it_cannot_use() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("cache"), "").unwrap();
    folder.says("build good -o checker", 2, "set EPILOG_CACHE_DIR");
}

#[test]
fn emit_prints_the_module_or_its_plan() {
    let folder = Folder::new();
    assert!(folder.run("emit good").1.contains("\npub fn child<"));
    assert!(folder.run("emit good --plan").1.contains("parent/2"));
    folder.says("emit unsafe", 1, "error[unsafe]");
}

#[cfg(target_os = "linux")]
#[test]
fn emit_and_build_take_only_the_stack_that_the_rules_need() {
    let folder = Folder::new();
    let links: Vec<String> = (0..60).map(|n| format!("link(X{n},X{})", n + 1)).collect();
    fs::write(folder.0.path().join("long"), format!("far(X0,X60) :- {}", links.join(" & "))).unwrap();
    for (line, status, words) in [
        ("emit good --plan", 0, "parent/2"),
        ("emit good", 0, "pub fn child"),
        ("emit long", 0, "pub fn far"),
        ("build long -o checker", 2, "needs Cargo"),
    ] {
        let mut shell = folder.command("/bin/sh");
        let output =
            shell.args(["-c", &format!("ulimit -v 500000; \"$0\" {line} 2>&1"), EPILOG]).output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.code() == Some(status) && said.contains(words), "{line}: {said}");
    }
}

#[test]
fn completions_cover_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (status, script, _) = Folder::new().run(&format!("completions {shell}"));
        assert!(status == 0 && script.contains("dialect") && script.contains("native"), "{shell}");
    }
}
