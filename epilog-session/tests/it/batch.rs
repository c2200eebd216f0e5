//! The JSON form of requests and replies.

use std::io::Cursor;

use epilog_session::Session;
use epilog_session::batch::{BlockReplies, FirstWarnings, LineBlock, RequestLines, Responder};
use epilog_term::Settings;

use crate::{FAMILY, open, open_with};

/// The replies to a stream, which is taken in blocks of about this size.
fn replies_in_blocks(session: &mut Session, requests: &str, size: usize) -> BlockReplies {
    let mut lines = RequestLines::new(Box::new(Cursor::new(requests.to_owned())));
    let mut responder = Responder::new(session);
    let mut block = LineBlock::default();
    let mut replies = BlockReplies::default();
    while lines.take(size, &mut block).unwrap() {
        responder.reply_to_block(&block, &mut replies);
    }
    replies
}

fn replies(requests: &str) -> String {
    replies_in_blocks(&mut open(FAMILY), requests, 1000).lines
}

#[test]
fn replies_are_spelled_exactly_so() {
    for (request, reply) in [
        (r#"{"id": [1, "a"], "query": "parent(art,X)"}"#, r#"{"id":[1, "a"],"answers":["parent(art,bob)"]}"#),
        (
            r#"{"facts": ["parent(x,\"Y\")", "parent(x,z)"], "apply": "adopt(x,w)", "query": "parent(x,_)"}"#,
            r#"{"id":null,"answers":["parent(x,w)","parent(x,z)","parent(x,\"Y\")"]}"#,
        ),
        (
            r#"{"id": 3, "facts": null, "query": "parent(cal,X)", "why": true}"#,
            r#"{"id":3,"answers":[],"why":[{"goal":"parent(cal,_)","holds":false,"steps":[{"depth":0,"goal":"parent(cal,_)","holds":false,"reason":"missing","note":"there is no such fact"}]}]}"#,
        ),
        (r#"{"id": 4}"#, r#"{"id":4,"error":"the request has no `query`"}"#),
        (
            r#"{"query": "p", "query": "q", "id": 5}"#,
            r#"{"id":5,"error":"at byte 25 of the request: the request has `query` twice"}"#,
        ),
    ] {
        assert_eq!(replies(request), format!("{reply}\n"));
    }
}

#[test]
fn a_request_that_is_not_one_line_is_told_so() {
    let indented = "{\n  \"id\": 1,\n  \"query\": \"parent(X,Y)\"\n}";
    let broken_in_a_string = "{\"facts\": \"parent(a,b)\nparent(b,c)\", \"query\": \"parent(X,Y)\"}";
    let in_an_array = r#"[{"query": "parent(X,Y)"}, {"query": "parent(X,X)"}]"#;
    let two_on_a_line = r#"{"query": "parent(X,Y)"} {"query": "parent(X,X)"}"#;
    for requests in [indented, broken_in_a_string, in_an_array, two_on_a_line] {
        let replies = replies(requests);
        assert_eq!(replies.matches("on a line of its own").count(), requests.lines().count(), "{replies}");
    }
    assert!(!replies(r#"{"query": parent(X,Y)}"#).contains("line"));
}

#[test]
fn random_numbers_depend_on_the_seed_and_the_line_alone() {
    let mut settings = Settings::default();
    settings.seed = Some(7);
    let mut session = open_with("draw(R) :- evaluate(random(),R)", settings);
    let request = "{\"query\": \"draw(R)\"}\n";
    let all = replies_in_blocks(&mut session, &request.repeat(3), 1).lines;
    let all: Vec<_> = all.lines().collect();
    assert_ne!(all[0], all[1]);
    let third_alone = replies_in_blocks(&mut session, &format!("\n\n{request}"), 1000).lines;
    assert_eq!(third_alone.trim_end(), all[2]);
}

#[test]
fn each_warning_is_shown_once_with_its_first_line() {
    let slip = r#"{"facts": "cause(c,strom)", "query": "excused(C)"}"#;
    let mut weather = open("excused(C) :- cause(C,storm)");
    let mut replies = replies_in_blocks(&mut weather, &format!("\n{slip}\n{slip}"), 1);
    let shown = FirstWarnings::default().sift(&mut replies.warnings);
    assert_eq!(shown, ["request on line 2: `strom` is not the same as `storm`, which the rules use"]);
}

#[test]
fn the_terms_of_requests_do_not_pile_up() {
    let mut family = open(FAMILY);
    let request = |number| {
        format!("{{\"facts\": \"parent(n{number},x) note({number}y)\", \"query\": \"parent(_,x)\"}}\n")
    };
    let requests: String = (0..20_000).map(request).collect();
    let replies = replies_in_blocks(&mut family, &requests, 4096).lines;
    assert!(replies.ends_with("[\"parent(n19999,x)\"]}\n"));
    assert!(family.terms().values().len() < 20_000);
}
