//! `query`, `expand` and `apply`, and the options of every command.

use std::io::Read;
use std::process::Stdio;

use crate::{FAMILY, Folder, Run, mentions};

#[test]
fn query_exits_with_1_only_if_no_goal_has_an_answer() {
    let family = Folder::new(FAMILY);
    family.run(&["query", "grandparent(art,X)"]).prints(0, &["grandparent(art,cal)", "grandparent(art,coe)"]);
    family.run(&["query", "parent(X,X)", "parent(art,_)"]).prints(0, &["parent(art,bob)"]);
    family.run(&["query", "parent(cal,X)"]).prints(1, &[]);
    family.run(&["query", "ancestor(X,Y)", "parent(X,X)", "--count"]).prints(0, &["5", "0"]);
    family.run(&["query", "parent(cal,X)", "--count"]).prints(1, &["0"]);
}

#[test]
fn query_takes_conjunctions_and_rules() {
    let family = Folder::new(FAMILY);
    family.run(&["query", "parent(X,Y) & ~parent(Y,_)"]).prints(0, &["answer(bob,cal)", "answer(bob,coe)"]);
    let rules = "goal(X) :- parent(X,_)  goal(Y) :- grandparent(_,Y) & distinct(Y,cal)";
    family.run(&["query", rules]).prints(0, &["goal(art)", "goal(bob)", "goal(coe)"]);
    family.run(&["query", "evaluate(countofall(Y,parent(bob,Y)),N)"]).prints(0, &["answer(2)"]);
}

#[test]
fn a_mistake_in_a_question_is_named() {
    let family = Folder::new(FAMILY);
    family.run(&["query", "parnet(X,Y)"]).fails(&["did you mean `parent`"]);
    family.run(&["query", "parent(X)"]).fails(&["2 arguments"]);
    family.run(&["query", "parent(X,"]).fails(&["column 10"]);
    family.run(&["query", "adopt(X,Y)"]).fails(&["operation"]);
    family.run(&["apply", "parent(a,b)"]).fails(&["not an operation"]);
    family.run(&["expand", "adopt(X,b)"]).fails(&["`X` is a variable"]);
    family.run(&["query", "parent(X,Y)", "--facts", "absent"]).fails(&["absent"]);
    family.run(&["query", "parent(X,Y)", "--format", "html"]).fails(&["`why`"]);
    let unsafe_query = family.run(&["query", "parent(X,Y) & ~parent(Y,Z)"]);
    unsafe_query.fails(&["`Z`"]);
    assert!(unsafe_query.err.starts_with("error[unsafe]"), "{unsafe_query:?}");
}

#[test]
fn a_slip_in_a_question_gets_a_warning() {
    let weather = Folder::new("excused(C) :- cause(C,storm)");
    for goal in ["cause(C,strom)", "excused(C) & cause(C, strom)"] {
        mentions(&weather.run(&["query", goal]).err, &["warning", "`strom`", "`storm`"]);
    }
}

#[test]
fn a_variable_that_is_spelled_like_a_cell_gets_a_warning() {
    let family = Folder::new(FAMILY).with("parent.csv", "P1,P2\nP2,P3\n");
    let run = |goal| family.run(&["query", goal, "--facts", "parent.csv"]);
    mentions(&run("parent(P1,Child)").err, &["`P1` is a variable", "`\"P1\"`"]);
    run("parent(\"P1\",Child)").prints(0, &["parent(\"P1\",\"P2\")"]);
}

#[test]
fn a_mistake_in_the_options_is_named() {
    let family = Folder::new(FAMILY).with("parent.csv", "a,b\n").with("stranger.csv", "a\n");
    family.run(&["apply", "--facts", "parent.csv", "stranger.csv"]).fails(&["its own `--facts`"]);
    mentions(&family.run(&["apply", "--facts", "parent.csv", "--header=parnet"]).err, &["`parnet`"]);
    family.run(&["query", "parent(art,X)", "--threads", "0"]).fails(&["above 0"]);
    family.run(&["query", "parent(art,X)", "--threads", "1000000"]).prints(0, &["parent(art,bob)"]);
}

#[test]
fn expand_and_apply() {
    let family = Folder::new(FAMILY);
    let expansion = ["adopt(cal,dan)", "welcome(dan)", "parent(cal,dan)", "~stranger(dan)"];
    family.run(&["expand", "adopt(cal,dan)"]).prints(0, &expansion);
    let facts = ["parent(art,bob)", "parent(bob,cal)", "parent(bob,coe)", "parent(cal,dan)"];
    family.run(&["apply", "adopt(cal,dan)", "adopt(coe,dan)"]).prints(0, &facts);
}

#[test]
fn facts_of_every_form_replace_the_starting_dataset() {
    let family = Folder::new(FAMILY)
        .with("data/parent.csv", "a,b\n")
        .with("data/parent.tsv", "b\tc\n")
        .with("data/more.json", r#"{"parent": [["c", "d"]]}"#)
        .with("data/.hidden", "not facts!")
        .with("extra", "parent(d,e) note(hello)");
    let facts = ["note(hello)", "parent(a,b)", "parent(b,c)", "parent(c,d)", "parent(d,e)"];
    family.run(&["apply", "--facts", "data", "--facts", "extra"]).prints(0, &facts);
    family
        .run(&["query", "note(X)", "ancestor(c,e)", "--facts", "data", "--facts", "extra"])
        .prints(0, &["note(hello)", "ancestor(c,e)"]);
}

#[test]
fn text_stays_text_in_json_and_csv() {
    let notes = Folder::new(r#"note(1,"=SUM(A1)") note(-2,e"say \"a,b\"\n") note(3,"@x") note(4,f(a,b))"#);
    let json: serde_json::Value = notes.run(&["query", "note(X,Y)", "--format", "json"]).out.parse().unwrap();
    let lines = notes.run(&["query", "note(X,Y)"]).out;
    assert_eq!(json, serde_json::json!({"answers": lines.lines().collect::<Vec<_>>()}));
    let rows = [r#"note,-2,"say ""a,b"""#, "\"", "note,1,'=SUM(A1)", "note,3,'@x", r#"note,4,"f(a,b)""#];
    notes.run(&["query", "note(X,Y)", "--format", "csv"]).prints(0, &rows);
}

#[test]
fn json_has_a_key_for_each_command() {
    let light = Folder::new("switch :: ~on ==> on");
    light.run(&["query", "on", "--format", "json"]).prints(1, &[r#"{"answers":[]}"#]);
    light.run(&["query", "on", "--count", "--format", "json"]).prints(1, &[r#"{"counts":[0]}"#]);
    light.run(&["expand", "switch", "--format", "json"]).prints(0, &[r#"{"expansion":["switch","on"]}"#]);
    light.run(&["apply", "switch", "--format", "json"]).prints(0, &[r#"{"facts":["on"]}"#]);
}

#[test]
fn help_lists_the_names_of_the_rules() {
    let help = Folder::new(&format!("#[base] parent(Elder,Child) #[base] stranger(Name)\n{FAMILY}"))
        .run(&["--help"]);
    assert_eq!(help.status, Some(0));
    mentions(&help.out, &["parent(Elder,Child)", "Views:", "ancestor(_,_)", "Operations:", "adopt(_,_)"]);
    assert!(!help.out.contains("perft"));
}

#[test]
fn a_profile_has_the_tuples_of_each_rule() {
    let run = Folder::new(FAMILY).run(&["query", "grandparent(X,Y)", "--count", "--profile"]);
    assert_eq!(run.out, "2\n");
    mentions(&run.err, &["tuples", " 2  `grandparent` at rules.epilog:2"]);
}

#[test]
fn a_clock_and_a_seed_reproduce_a_decision() {
    let chance = Folder::new("now(T) :- evaluate(timestamp(),T)  draw(R) :- evaluate(random(),R)");
    chance.run(&["query", "now(T)", "--clock", "1970-01-02"]).prints(0, &["now(86400000)"]);
    let draw = |seed| chance.run(&["query", "draw(R)", "--seed", seed]).out;
    assert_eq!(draw("1"), draw("1"));
    assert_ne!(draw("1"), draw("2"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let rows: String = (0..30_000).map(|n| format!("{n},{n}\n")).collect();
    let family = Folder::new(FAMILY).with("parent.csv", rows);
    let mut command = family.checker(&["query", "parent(X,Y)", "--facts", "parent.csv"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    Run::from(child.wait_with_output().unwrap()).prints(0, &[]);
}

#[test]
fn a_closed_pipe_does_not_turn_a_no_into_a_yes() {
    // The explanation is longer than a pipe holds, so a write fails whenever the pipe is closed.
    let rules = Folder::new(&format!("q :- p(\"{}\")\n", "x".repeat(900)).repeat(2000));
    let mut child =
        rules.checker(&["why", "q"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    Run::from(child.wait_with_output().unwrap()).prints(1, &[]);
}

#[test]
fn deep_nesting_in_a_file_is_refused() {
    let family = Folder::new(FAMILY)
        .with("deep.json", format!("{{\"parent\": {}", "[".repeat(1_000_000)))
        .with("deep.epilog", format!("parent({}", "f(".repeat(1_000_000)));
    family.run(&["apply", "--facts", "deep.json"]).fails(&["deep.json:1:", "nested more than 128"]);
    family.run(&["apply", "--facts", "deep.epilog"]).fails(&["deep.epilog:1:", "nested more than 1000"]);
}
