//! `--threads`, against the threads that the process really has.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{EPILOG, Folder};

/// The threads of a command that has read a table large enough to share out, and has replied to a line.
fn threads_of(arguments: &[&str], variable: &str, line: &str) -> usize {
    let rows: String = (0..100_000).map(|number| format!("from{number},to{number}\n")).collect();
    let folder = Folder::new("linked(X) :- edge(X,_)").with("edge.csv", rows);
    let mut command = folder.command(EPILOG);
    command.args(arguments).args(["--facts", "edge.csv"]).env(variable, "200");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "{line}").unwrap();
    let reply = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    assert!(reply.contains("linked(from7)"), "{reply}");
    let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
    assert!(child.wait().unwrap().success());
    threads
}

#[test]
fn the_option_wins_over_the_environment() {
    let cores = std::thread::available_parallelism().unwrap().get();
    let batch = ["run", "rules.epilog", "--", "batch", "--threads", &cores.to_string()];
    // The main thread waits while the pool works.
    assert!(threads_of(&batch, "RAYON_NUM_THREADS", r#"{"query": "linked(from7)"}"#) <= cores + 1);
    assert!(
        threads_of(&["shell", "rules.epilog", "--threads", "3"], "RAYON_RS_NUM_CPUS", "linked(from7)") <= 4
    );
    assert_eq!(
        threads_of(&["shell", "rules.epilog", "--threads", "1"], "RAYON_NUM_THREADS", "linked(from7)"),
        1
    );
}
