//! `epilog shell`, fed from a file or a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::{EPILOG, FAMILY, Folder, mentions};

fn shell(folder: &Folder) -> Command {
    let mut command = folder.command(EPILOG);
    command.args(["shell", "rules.epilog"]);
    command
}

#[test]
fn changes_can_be_undone() {
    let family = Folder::new(FAMILY);
    let script = "add parent(cal,dan) parent(art,bob)\nremove parent(bob,coe)\napply adopt(dan,eve)\n\
        count ancestor(art,X)\nundo\nundo\ngrandparent(X,coe)\nparent(dan,X)\nsave saved\n";
    let lines = [
        "+ parent(cal,dan)",
        "- parent(bob,coe)",
        "+ parent(dan,eve)",
        "4",
        "- parent(dan,eve)",
        "+ parent(bob,coe)",
        "grandparent(art,coe)",
        "no answers",
    ];
    family.feed(shell(&family), script).prints(0, &lines);
    assert_eq!(family.read("saved").lines().count(), 4);
}

#[test]
fn a_command_that_fails_changes_nothing_and_the_rest_go_on() {
    let family = Folder::new(FAMILY);
    let run = family.feed(shell(&family), "add parent(x,y) ancestor(x,y)\nwhy parent(x,y)\n");
    assert_eq!((run.status, &*run.out), (Some(2), "no parent(x,y)  % there is no such fact\n"));
    mentions(&run.err, &["`ancestor` is a view"]);
}

#[test]
fn save_takes_a_name_in_quotes_and_spares_the_rules() {
    let family = Folder::new(FAMILY);
    let run = family.feed(shell(&family), "save \"my facts\"\nsave rules.epilog\n");
    run.fails(&["one of the rule files"]);
    assert_eq!((family.read("my facts").lines().count(), &*family.read("rules.epilog")), (3, FAMILY));
}

#[test]
fn it_takes_the_options_of_a_checker() {
    let family = Folder::new(FAMILY).with("parent.csv", "From,To\na,b\n");
    let mut command = shell(&family);
    command.args(["--facts", "parent.csv", "--header"]);
    family.feed(command, "facts").prints(0, &["parent(a,b)"]);
}

#[test]
fn reload_reads_the_rules_again_and_keeps_the_changes() {
    let folder = Folder::new("q(X) :- p(X)");
    let mut child = shell(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut say = |line: &str| {
        writeln!(input, "{line}").unwrap();
        output.next().unwrap().unwrap()
    };
    assert_eq!(say("add p(a)"), "+ p(a)");
    let _folder = folder.with("rules.epilog", "q(f(X)) :- p(X)");
    assert_eq!(say("reload"), "reloaded");
    assert_eq!(say("q(X)"), "q(f(a))");
    drop(input);
    assert!(child.wait().unwrap().success());
}
