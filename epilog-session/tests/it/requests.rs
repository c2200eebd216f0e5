//! Each kind of typed request.

use epilog_session::json::Scanner;
use epilog_session::{Assumptions, Direction, Inquiry, Request, RequestFacts, SessionErrorKind};

use crate::{FAMILY, answers, ask, edit, open, send};

const STARTING: &str = "parent(art,bob) parent(bob,cal) parent(bob,coe)";

#[test]
fn a_goal_is_an_atom_a_body_or_rules() {
    let mut family = open(FAMILY);
    assert_eq!(answers(&mut family, "grandparent(art,X)"), "grandparent(art,cal) grandparent(art,coe)");
    assert_eq!(answers(&mut family, "parent(X,Y) & ~parent(_,X)"), "answer(art,bob)");
    assert_eq!(answers(&mut family, "elder(X) :- parent(X,_)"), "elder(art) elder(bob)");
    assert_eq!(answers(&mut family, "member(X,[2,1])"), "answer(1) answer(2)");
    assert_eq!(
        ask(&mut family, Inquiry::Counts(&["parent(X,Y)", "parent(X,X)", "parent(X,_) & true"])),
        "3 0 2"
    );
}

#[test]
fn a_query_that_is_asked_again_sees_the_dataset_as_it_is_then() {
    let mut family = open(FAMILY);
    let query = "parent(X,dan) & parent(_,X)";
    assert_eq!(answers(&mut family, query), "");
    edit(&mut family, Direction::Add, "parent(cal,dan)");
    assert_eq!(answers(&mut family, query), "answer(cal)");
}

#[test]
fn assumptions_hold_for_one_request_whether_or_not_it_fails() {
    let mut family = open(FAMILY);
    let json = RequestFacts::Json(Scanner::new(r#"{"parent": [["cal", "dan"]]}"#));
    for facts in [RequestFacts::Epilog(&["parent(cal,dan)"]), json] {
        let assuming = Assumptions { facts, actions: &["adopt(dan,eve)"], number: None };
        let mut suppose =
            |goal| send(&mut family, &Request::Ask { inquiry: Inquiry::Answers(&[goal]), assuming });
        assert_eq!(suppose("grandparent(cal,X)").unwrap(), "grandparent(cal,eve)");
        assert_eq!(suppose("absent(X)").unwrap_err().kind(), SessionErrorKind::Mismatch);
        assert_eq!(ask(&mut family, Inquiry::Dataset), STARTING);
    }
}

#[test]
fn an_expansion_changes_nothing_and_an_action_lasts() {
    let mut family = open(FAMILY);
    let expansion = ask(&mut family, Inquiry::Expansion("adopt(cal,dan)"));
    assert_eq!(expansion, "adopt(cal,dan) welcome(dan) parent(cal,dan) ~stranger(dan)");
    assert_eq!(answers(&mut family, "parent(cal,X)"), "");
    send(&mut family, &Request::Apply("adopt(cal,dan)")).unwrap();
    assert_eq!(answers(&mut family, "parent(cal,X)"), "parent(cal,dan)");
}

#[test]
fn an_edit_lists_only_what_changed() {
    let mut family = open(FAMILY);
    assert_eq!(edit(&mut family, Direction::Add, "parent(art,bob) stranger(dan)"), "+ stranger(dan)");
    let changes = send(&mut family, &Request::ApplyAndList("adopt(cal,dan) adopt(coe,dan)")).unwrap();
    assert_eq!(changes, "- stranger(dan) + parent(cal,dan)");
}

#[test]
fn an_edit_that_fails_changes_nothing() {
    let mut family = open(FAMILY);
    for request in [
        Request::Edit(Direction::Add, "parent(x,y) note(z) grandparent(x,y)"),
        Request::Edit(Direction::Remove, "parent(art,bob) parent(art)"),
        Request::ApplyAndList("adopt(cal,dan) adpot(x,y)"),
    ] {
        assert!(send(&mut family, &request).is_err());
        assert_eq!(ask(&mut family, Inquiry::Dataset), STARTING);
    }
}

#[test]
fn errors_have_kinds() {
    let mut session = open("#[base] p(A)  q(X) :- p(X)  big(N) :- evaluate(pow(10,1000000),N)");
    let mut kind = |request: Request<'_>| send(&mut session, &request).unwrap_err().kind();
    assert_eq!(kind(Request::ask(Inquiry::Answers(&["p(X"]))), SessionErrorKind::Syntax);
    assert_eq!(kind(Request::ask(Inquiry::Answers(&["p(X) & ~q(Y)"]))), SessionErrorKind::Syntax);
    assert_eq!(kind(Request::ask(Inquiry::Answers(&["p(X,Y)"]))), SessionErrorKind::Mismatch);
    assert_eq!(kind(Request::ask(Inquiry::Explanation("p(X) & q(X)"))), SessionErrorKind::Mismatch);
    assert_eq!(kind(Request::Apply("p(a)")), SessionErrorKind::Mismatch);
    assert_eq!(kind(Request::Edit(Direction::Add, "q(a)")), SessionErrorKind::Facts);
    assert_eq!(kind(Request::ask(Inquiry::Answers(&["big(N)"]))), SessionErrorKind::Evaluation);
}

/// The text of the warnings that a goal draws.
fn warnings(rules: &str, goal: &str) -> Vec<String> {
    let mut session = open(rules);
    let reply = session.reply(&Request::ask(Inquiry::Answers(&[goal])));
    reply.warnings.iter().map(|warning| warning.message.clone()).collect()
}

#[test]
fn a_slip_is_found_anywhere_in_a_goal_but_its_comments() {
    let weather = "excused(C) :- cause(C,storm)";
    for goal in
        ["cause(C,strom)", "cause(C,X) & member(X,[hail,strom])", "ok(C) :- cause(C,\n strom % a typo\n)"]
    {
        assert_eq!(
            warnings(weather, goal),
            ["`strom` is not the same as `storm`, which the rules use"],
            "{goal}"
        );
    }
    assert!(warnings(weather, "excused(C) & cause(C,_) % not cause(C,strom)").is_empty());
}

#[test]
fn a_variable_is_doubted_only_where_it_is_one() {
    let cells = r#"claim("C17") covered(C) :- claim(C)"#;
    assert_eq!(warnings(cells, "covered(C17)").len(), 1);
    assert!(warnings(cells, "covered(C) % such as C17").is_empty());
    assert!(warnings(cells, r#"covered(e"\"C17")"#).iter().all(|warning| !warning.contains("variable")));
}

#[test]
fn a_fork_goes_its_own_way() {
    let mut family = open(FAMILY);
    let mut fork = family.fork();
    edit(&mut fork, Direction::Remove, "parent(art,bob)");
    assert_eq!(answers(&mut fork, "grandparent(X,cal)"), "");
    assert_eq!(answers(&mut family, "grandparent(X,cal)"), "grandparent(art,cal)");
}
