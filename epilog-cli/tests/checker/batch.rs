//! `batch`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{FAMILY, Folder, mentions};

fn replies(folder: &Folder, options: &[&str], requests: impl AsRef<[u8]>) -> Vec<Value> {
    let run = folder.feed(folder.checker(&[&["batch"], options].concat()), requests);
    assert_eq!(run.status, Some(0), "{}", run.err);
    run.out.lines().map(|line| line.parse().unwrap()).collect()
}

#[track_caller]
fn is_error(reply: &Value, id: &Value, words: &[&str]) {
    assert_eq!((&reply["id"], reply.get("answers")), (id, None));
    mentions(reply["error"].as_str().unwrap(), words);
}

#[test]
fn a_request_adds_to_the_shared_facts_and_leaves_no_trace() {
    let requests = r#"{"id": "a", "facts": "parent(cal,dan)", "query": "grandparent(bob,X)"}
        {"id": [2], "facts": {"parent": [["cal", "Eve Li"], ["art", "bob"]]}, "query": "grandparent(bob,X)"}

        {"apply": ["adopt(coe,fay)", "adopt(fay,gus)"], "query": "grandparent(coe,X)"}
        {"id": 4, "query": "parent(X,Y) & ~parent(Y,_)"}"#;
    let expected = [
        json!({"id": "a", "answers": ["grandparent(bob,dan)"]}),
        json!({"id": [2], "answers": ["grandparent(bob,\"Eve Li\")"]}),
        json!({"id": null, "answers": ["grandparent(coe,gus)"]}),
        json!({"id": 4, "answers": ["answer(bob,cal)", "answer(bob,coe)"]}),
    ];
    let family = Folder::new(FAMILY).with("shared", "parent(bob,cal)");
    assert_eq!(replies(&family, &[], requests), expected);
    let shared = replies(&family, &["--facts", "shared"], requests);
    assert_eq!((&shared[0], &shared[3]["answers"]), (&expected[0], &json!(["answer(bob,cal)"])));
}

#[test]
fn a_bad_request_gets_an_error_and_the_rest_go_on() {
    let deep = format!(r#"{{"id": 0, "facts": {{"parent": {}"#, "[".repeat(1_000_000));
    let cases = [
        (&*deep, "nested more than 128"),
        (r#"{"id": 1}"#, "no `query`"),
        (r#"{"id": 2, "qeury": "parent(X,Y)"}"#, "`qeury`"),
        (r#"{"id": 3, "query": "parent(X,Y)""#, "expected"),
        (r#"{"id": 4, "facts": "parent(x,y) parent(", "query": "parent(X,Y)"}"#, "facts:1:20"),
        (r#"{"id": 5, "facts": "parent(x,y) ancestor(a,b)", "query": "parent(X,Y)"}"#, "view"),
        (r#"{"id": 6, "apply": ["adopt(x,y)", "adpot(x,z)"], "query": "parent(X,Y)"}"#, "`adopt`"),
    ];
    let requests = cases.map(|case| case.0).join("\n") + "\n{\"query\": \"parent(x,Y)\"}";
    let replies = replies(&Folder::new(FAMILY), &[], requests);
    for (id, (_, word)) in cases.iter().enumerate() {
        is_error(&replies[id], &json!(id), &[word]);
    }
    assert_eq!(replies[cases.len()..], [json!({"id": null, "answers": []})]);
}

#[test]
fn a_runaway_request_does_not_end_the_batch() {
    let counter = Folder::new("n(X) :- start(X)  n(s(X)) :- n(X)");
    let requests = r#"{"id": 1, "facts": "start(0)", "query": "n(X)"}
        {"id": 2, "facts": "start(a)", "query": "start(X)"}"#;
    // The other limit is out of reach, however fast or slow the machine is.
    for limit in [["--max-time", "100ms", "--max-memory", "1T"], ["--max-memory", "2M", "--max-time", "24h"]]
    {
        let replies = replies(&counter, &limit, requests);
        is_error(&replies[0], &json!(1), &["rules.epilog:1", limit[0]]);
        assert_eq!(replies[1], json!({"id": 2, "answers": ["start(a)"]}));
    }
}

#[test]
fn an_answer_too_long_to_print_is_an_error() {
    let folder = Folder::new(
        "tree(0,X) :- leaf(X)  tree(M,pair(X,X)) :- tree(N,X) & less(N,99) & evaluate(plus(N,1),M)",
    );
    let long = json!({"id": 1, "facts": format!("leaf({})", "a".repeat(100_000)), "query": "tree(99,X)"});
    let short = json!({"id": 2, "facts": "leaf(a)", "query": "tree(1,X)"});
    let replies = replies(&folder, &[], format!("{long}\n{short}"));
    is_error(&replies[0], &json!(1), &["longer than 256 MiB"]);
    assert_eq!(replies[1], json!({"id": 2, "answers": ["tree(1,pair(a,a))"]}));
}

#[test]
fn replies_are_the_same_on_any_number_of_threads() {
    let folder = Folder::new("double(X,Y) :- p(X) & evaluate(times(X,2),Y)  draw(R) :- evaluate(random(),R)");
    let request = |n| {
        let query = if n % 7 == 0 { "draw(R)" } else { "double(X,Y)" };
        format!("{}\n", json!({"id": n, "facts": format!("p({n})"), "query": query}))
    };
    let requests: String = (0..3000).map(request).collect();
    let on = |threads| replies(&folder, &["--seed", "1", "--threads", threads], &requests);
    let alone = on("1");
    assert!(alone.iter().enumerate().all(|(n, reply)| reply["id"] == n));
    assert_eq!(alone[2999]["answers"], json!(["double(2999,5998)"]));
    assert_eq!(on("4"), alone);
}

#[test]
fn a_caller_can_hold_a_conversation() {
    let family = Folder::new(FAMILY);
    let mut child = family.checker(&["batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut requests = child.stdin.take().unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    for id in 0..3 {
        // The next request has begun, and must not hold up this reply.
        let start = if id == 0 { "{" } else { "" };
        write!(requests, "{start}\"id\": {id}, \"query\": \"parent(art,X)\"}}\n{{").unwrap();
        assert_eq!(
            replies.next().unwrap().unwrap(),
            format!(r#"{{"id":{id},"answers":["parent(art,bob)"]}}"#)
        );
    }
    drop(requests);
    assert!(child.wait().unwrap().success());
}

#[test]
fn why_explains_each_answer_or_the_lack_of_one() {
    let requests = r#"{"query": "grandparent(art,X)", "why": true}
        {"query": "grandparent(bob,X)", "why": true}"#;
    let replies = replies(&Folder::new(FAMILY), &[], requests);
    let verdicts = |reply: &Value| -> Vec<_> {
        reply["why"]
            .as_array()
            .unwrap()
            .iter()
            .map(|why| format!("{} {}", why["goal"], why["holds"]))
            .collect()
    };
    assert_eq!(verdicts(&replies[0]), [r#""grandparent(art,cal)" true"#, r#""grandparent(art,coe)" true"#]);
    assert_eq!(verdicts(&replies[1]), [r#""grandparent(bob,_)" false"#]);
}

#[test]
fn requests_saved_on_windows_are_read() {
    let text = "\u{feff}{\"id\": \"é\", \"query\": \"parent(art,X)\"}\r\n".to_owned();
    let expected = [json!({"id": "é", "answers": ["parent(art,bob)"]})];
    let family = Folder::new(FAMILY);
    assert_eq!(replies(&family, &[], &text), expected);
    assert_eq!(
        replies(&family, &[], Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))),
        expected
    );
    is_error(&replies(&family, &[], b"{\"id\": 1, \"query\": \"\xe9\"}")[0], &json!(1), &["UTF-8"]);
}

#[test]
fn an_amount_that_is_text_is_reported() {
    let means = Folder::new("rich(P) :- saved(P,S) & less(16000,S)");
    let request = r#"{"facts": {"saved": [["ann", "20,000"]]}, "query": "rich(ann)"}"#;
    mentions(&means.feed(means.checker(&["batch"]), request).err, &["line 1", "20,000", "not a number"]);
}

#[test]
fn a_slip_is_reported_once() {
    let weather = Folder::new("excused(C) :- cause(C,storm)");
    let request = "{\"facts\": \"cause(c,strom)\", \"query\": \"excused(C)\"}\n";
    let run = weather.feed(weather.checker(&["batch"]), request.repeat(3));
    assert_eq!(run.err.lines().count(), 1);
    mentions(&run.err, &["line 1", "`strom`", "`storm`"]);
}
