//! `perft`, `replay`, `playouts`, `solve` and `play`.

use serde_json::{Value, json};

use super::{FAMILY, Folder};

const TICTACTOE: &str = "\
role(x) role(o) other(x,o) other(o,x) index(1) index(2) index(3)
init(control(x))
legal(mark(M,N)) :- index(M) & index(N) & ~cell(M,N,_)
mark(M,N) :: control(R) & other(R,Q) ==> cell(M,N,R) & ~control(R) & control(Q)
line(R) :- cell(M,1,R) & cell(M,2,R) & cell(M,3,R)
line(R) :- cell(1,N,R) & cell(2,N,R) & cell(3,N,R)
line(R) :- cell(2,2,R) & (cell(1,1,R) & cell(3,3,R) | cell(1,3,R) & cell(3,1,R))
terminal :- line(_) | ~legal(_)
goal(R,100) :- line(R)
goal(R,50) :- role(R) & ~line(_)
";

/// Whoever takes the last of the pile wins, so multiples of three are lost.
const PILE: &str = "\
role(one) role(two) other(one,two) other(two,one)
init(control(one)) init(pile(20))
legal(take(N)) :- member(N,[1,2]) & pile(P) & leq(N,P)
take(N) :: pile(P) & evaluate(minus(P,N),L) & control(R) & other(R,Q) ==>
  ~pile(P) & pile(L) & ~control(R) & control(Q)
terminal :- pile(0)
goal(R,100) :- role(R) & terminal & ~control(R)
";

/// Each first move leads to a different fault.
const FAULTY: &str = "\
role(me)
legal(go(Way)) :- member(Way,[circle,ditch,fork,home]) & ~at(_)
legal(go(circle)) :- at(circle)
go(Way) :: at(Way)
terminal :- at(fork) | at(home)
goal(me,1) :- at(_)
goal(me,2) :- at(fork)
";

fn json(folder: &Folder, command: &str) -> Value {
    let run = folder.run(&[command.split(' ').collect(), vec!["--format", "json"]].concat());
    assert_eq!(run.status, Some(0), "{run:?}");
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn perft_counts_no_moves_past_the_end() {
    let folder = Folder::new(PILE).with("three.epilog", "pile(3) control(one)");
    let count = |depth| folder.run(&["perft", depth, "--facts", "three.epilog"]).out;
    assert_eq!(["0", "1", "2", "3", "4"].map(count), ["1\n", "2\n", "3\n", "1\n", "0\n"]);
    assert_eq!(folder.run(&["perft", "9"]).out, "512\n");
}

#[test]
fn replay_shows_a_position_that_reads_back() {
    let folder = Folder::new(PILE);
    let shown = folder.run(&["replay", "take(2)"]).out;
    assert_eq!(shown, "control(two)\npile(18)\n% legal: take(1) take(2)\n% scores: one 0, two 0\n");
    let folder = folder.with("saved.epilog", shown.replace("18", "2"));
    let end = json!({
        "facts": ["control(one)", "pile(0)"], "legal": [], "terminal": true, "goals": {"one": 0, "two": 100}
    });
    assert_eq!(json(&folder, "replay take(2) --facts saved.epilog"), end);
}

#[test]
fn replay_names_an_illegal_move_and_the_legal_ones() {
    let run = Folder::new(PILE).run(&["replay", "take(1)", "take(3)"]);
    assert_eq!((run.status, &*run.out), (Some(1), ""));
    assert_eq!(run.err, "move 2: `take(3)` is not legal; the legal moves are take(1) take(2)\n");
    assert_eq!(Folder::new(PILE).run(&["replay", "take("]).status, Some(2));
}

#[test]
fn playouts_are_the_same_on_any_number_of_threads() {
    let folder = Folder::new(PILE);
    let [one, three, other] = ["5 --threads 1", "5 --threads 3", "6"].map(|options| {
        let mut report = json(&folder, &format!("playouts 200 --seed {options}"));
        report["seconds"].take();
        report["seed"].take();
        report
    });
    assert_eq!(one, three);
    assert_ne!(one, other);
    assert_eq!(one["scores"]["one"]["counts"]["100"], one["scores"]["two"]["counts"]["0"]);
    assert_eq!(one["faults"], json!([]));
}

#[test]
fn playouts_flag_each_fault_with_its_moves() {
    let report = json(&Folder::new(FAULTY), "playouts 60 --seed 1 --max-moves 2");
    let mut faults = report["faults"].as_array().unwrap().clone();
    faults.sort_by_key(|fault| fault["kind"].to_string());
    let found: Vec<Value> = faults.iter().map(|fault| json!([fault["kind"], fault["moves"]])).collect();
    let expected =
        json!([["endless", ["go(circle)", "go(circle)"]], ["score", ["go(fork)"]], ["stuck", ["go(ditch)"]]]);
    assert_eq!(Value::from(found), expected);
    let faulty: u64 = faults.iter().map(|fault| fault["games"].as_u64().unwrap()).sum();
    assert_eq!(report["scores"]["me"]["counts"], json!({"1": 60 - faulty}));
}

#[test]
fn tictactoe_is_a_draw() {
    let folder = Folder::new(TICTACTOE);
    assert!(folder.run(&["solve"]).out.starts_with("value: x 50, o 50 (a draw)\nbest move: mark("));
    assert_eq!(json(&folder, "solve mark(2,2) mark(1,2)")["value"], json!({"x": 100, "o": 0}));
}

#[test]
fn solve_is_exact_with_almost_no_memory() {
    for command in ["solve", "solve --max-memory 1k"] {
        let found = json(&Folder::new(PILE), command);
        assert_eq!((&found["value"], &found["move"]), (&json!({"one": 100, "two": 0}), &json!("take(2)")));
    }
}

#[test]
fn solve_gives_what_each_role_can_be_sure_of() {
    let rules = "role(a) role(b) init(control(a))
        legal(share(X,Y)) :- member([X,Y],[[3,9],[5,6],[1,2]])
        share(X,Y) :: got(a,X) & got(b,Y)
        terminal :- got(_,_)
        goal(R,N) :- got(R,N)";
    let found = json(&Folder::new(rules), "solve");
    assert_eq!((&found["value"], &found["line"]), (&json!({"a": 5, "b": 2}), &json!(["share(5,6)"])));
}

#[test]
fn solve_refuses_a_game_without_an_end() {
    let run = Folder::new(FAULTY).run(&["solve", "go(circle)"]);
    assert!(run.status == Some(2) && run.err.contains("--max-moves"), "{run:?}");
}

#[test]
fn play_draws_the_board_and_takes_a_win() {
    let folder = Folder::new(TICTACTOE).with("late.epilog", "cell(1,1,o) cell(1,2,o) cell(3,3,x) control(x)");
    let play = folder.checker(&["play", "--facts", "late.epilog", "--playouts", "300", "--seed", "1"]);
    let run = folder.feed(play, "mark(1,1)\nundo\nmark(2,1)\n");
    for part in [
        "3 . . x\n2 o . .\n1 o . .\n  1 2 3\n",
        "`mark(1,1)` is not legal",
        "You have made no move yet",
        "o plays mark(1,3)",
        "The game is over: x 0, o 100",
    ] {
        assert!(run.out.contains(part), "{part} in {run:?}");
    }
}

#[test]
fn solve_shows_a_position_in_which_nobody_can_move() {
    let folder = Folder::new(PILE).with("idle.epilog", "pile(3)");
    folder.run(&["solve", "--facts", "idle.epilog"]).fails(&["no role has `control`", "pile(3)"]);
}

#[test]
fn a_game_command_says_that_it_has_no_profile() {
    let run = Folder::new(PILE).run(&["perft", "1", "--profile"]);
    assert_eq!((run.status, &*run.out, run.err.lines().count()), (Some(0), "2\n", 1));
    assert!(run.err.contains("no profile"), "{run:?}");
}

#[test]
fn other_rules_are_not_a_game() {
    let run = Folder::new(FAMILY).run(&["perft", "1"]);
    assert!(run.status == Some(2) && run.err.contains("not a game"), "{run:?}");
}
