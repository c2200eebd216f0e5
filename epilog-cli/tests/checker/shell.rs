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

#[test]
fn a_command_goes_on_after_a_sign_that_wants_more() {
    let family = Folder::new(FAMILY);
    let script = "parent(X,Y) & % a child\n% who has none\n  ~parent(Y,_) &\r\n same(Y,cal) % not parent(X,_) &\ncount parent(_,_)";
    family.feed(shell(&family), script).prints(0, &["answer(bob,cal)", "3"]);
}

#[test]
fn a_script_that_ends_in_the_middle_of_a_command_fails() {
    let family = Folder::new(FAMILY);
    for script in
        ["parent(X,Y) &\n", "count parent(X,Y) |", "goal(X) :-\r\n parent(X,_) & % more\n% to come\n"]
    {
        family.feed(shell(&family), script).fails(&["ends in the middle of", "parent(X,"]);
    }
}

#[test]
fn a_script_may_be_saved_as_on_windows() {
    let family = Folder::new(FAMILY);
    let script: Vec<u8> = "\u{feff}count parent(_,_)\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    family.feed(shell(&family), script).prints(0, &["3"]);
}

#[test]
fn relations_that_only_the_facts_mention_can_be_changed_and_asked_about() {
    let family = Folder::new(FAMILY).with("facts", "parent(a,b) note(a) note(b)");
    let mut command = shell(&family);
    command.args(["--facts", "facts"]);
    let script = "remove note(a)\nnote(X) & parent(X,_)\nundo\nnote(X) & parent(X,_)\n";
    family.feed(command, script).prints(0, &["- note(a)", "no answers", "+ note(a)", "answer(a)"]);
}
