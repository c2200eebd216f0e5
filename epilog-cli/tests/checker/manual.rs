//! Runs the commands in the manual, and compares what they print.

use std::path::Path;
use std::{env, fs};

use crate::{EPILOG, Folder, Run};

/// Each command in a `console` block of a page, with the lines below it.
fn commands(page: &str) -> Vec<(&str, String)> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut commands = Vec::<(_, String)>::new();
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, String::new())),
            None => commands.last_mut().unwrap().1.extend([line, "\n"]),
        }
    }
    commands
}

/// Runs the commands of a page in a copy of the insurance example.
fn follow(page: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = Folder(tempfile::tempdir().unwrap());
    assert!(
        folder
            .command("cp")
            .arg("-R")
            .arg(root.join("examples/insurance/."))
            .arg(".")
            .status()
            .unwrap()
            .success()
    );
    let inherited = env::var_os("PATH").unwrap();
    let path =
        Path::new(EPILOG).parent().map(Path::to_path_buf).into_iter().chain(env::split_paths(&inherited));
    let path = env::join_paths(path).unwrap();
    let page = fs::read_to_string(root.join("docs").join(page)).unwrap();
    assert!(!commands(&page).is_empty());
    for (command, expected) in commands(&page) {
        let mut shell = folder.command("sh");
        shell
            .env("PATH", &path)
            .env("EPILOG_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        // Optimising the checker's dependencies would take minutes. `tests/install.sh` builds them as users do.
        shell.env("RUSTFLAGS", "-C opt-level=0");
        let run = Run::from(shell.args(["-c", command]).output().unwrap());
        if command.starts_with("epilog build") {
            // Its progress depends on the cache.
            assert_eq!(run.status, Some(0), "{}", run.err);
        } else {
            assert_eq!(run.err + &run.out, expected, "{command}");
        }
    }
}

#[test]
fn the_tutorial_is_true() {
    follow("tutorial.md");
}

#[test]
fn the_page_on_formats_is_true() {
    follow("formats.md");
}
