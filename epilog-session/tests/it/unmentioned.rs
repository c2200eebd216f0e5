//! Relations that only the facts mention.

use epilog_session::{Assumptions, Direction, Inquiry, Request, RequestFacts, Session};

use crate::{FAMILY, answers, ask, edit, open, send};

fn with_notes() -> Session {
    let mut family = open(FAMILY);
    edit(&mut family, Direction::Add, "note(bob,f(tall)) note(cal,cal) urgent");
    family
}

#[test]
fn every_kind_of_goal_can_ask_about_them() {
    let mut family = with_notes();
    assert_eq!(answers(&mut family, "note(_,f(X))"), "note(bob,f(tall))");
    assert_eq!(answers(&mut family, "note(X,X)"), "note(cal,cal)");
    assert_eq!(answers(&mut family, "urgent & grandparent(_,X) & ~note(X,_)"), "answer(coe)");
    assert_eq!(answers(&mut family, "known(X) :- note(X,_) & parent(X,_)"), "known(bob)");
    assert_eq!(ask(&mut family, Inquiry::Counts(&["note(X,Y)", "urgent"])), "2 1");
    assert_eq!(ask(&mut family, Inquiry::Explanation("note(cal,X)")), "yes note(cal,cal)  % a given fact");
    assert_eq!(
        ask(&mut family, Inquiry::Explanation("note(art,X)")),
        "no note(art,_)  % there is no such fact"
    );
}

#[test]
fn they_do_not_join_the_program() {
    let mut family = with_notes();
    let schema = family.schema().clone();
    answers(&mut family, "note(X,_) & parent(X,_)");
    assert_eq!(*family.schema(), schema);
    assert_eq!(family.unmentioned_relations(), [("note", 2), ("urgent", 0)]);
}

#[test]
fn a_query_follows_their_changes() {
    let mut family = with_notes();
    let query = "note(X,_) & parent(_,X)";
    assert_eq!(answers(&mut family, query), "answer(bob) answer(cal)");
    assert_eq!(edit(&mut family, Direction::Remove, "note(cal,cal) note(cal,x)"), "- note(cal,cal)");
    assert_eq!(edit(&mut family, Direction::Add, "note(coe,new) urgent"), "+ note(coe,new)");
    assert_eq!(answers(&mut family, query), "answer(bob) answer(coe)");
}

#[test]
fn those_of_a_request_leave_no_trace() {
    let mut family = with_notes();
    let before = ask(&mut family, Inquiry::Dataset);
    let facts = RequestFacts::Epilog(&["note(art,old) memo(art)"]);
    let assuming = Assumptions { facts, ..Assumptions::default() };
    assert_eq!(send(&mut family, &Request::Ask { inquiry: Inquiry::Dataset, assuming }).unwrap(), before);
    assert!(send(&mut family, &Request::ask(Inquiry::Answers(&["memo(X)"]))).is_err());
    assert_eq!(edit(&mut family, Direction::Add, "memo(bob)"), "+ memo(bob)");
}

#[test]
fn their_terms_outlast_much_garbage() {
    let mut family = with_notes();
    for round in 0..20 {
        let facts: String = (0..500).map(|number| format!("parent(long_name_{round}_{number},x) ")).collect();
        let texts = [facts.as_str()];
        let assuming = Assumptions { facts: RequestFacts::Epilog(&texts), ..Assumptions::default() };
        let inquiry = Inquiry::Counts(&["parent(_,x)"]);
        assert_eq!(send(&mut family, &Request::Ask { inquiry, assuming }).unwrap(), "500");
    }
    assert_eq!(answers(&mut family, "note(bob,X)"), "note(bob,f(tall))");
}

#[test]
fn a_slip_in_their_name_or_arity_is_named() {
    let mut family = with_notes();
    let mut error =
        |goal| send(&mut family, &Request::ask(Inquiry::Answers(&[goal]))).unwrap_err().to_string();
    assert_eq!(error("note(X)"), "`note` has 2 arguments in the facts, but 1 here");
    assert_eq!(error("urgnet"), "the rules never mention `urgnet`; did you mean `urgent`?");
}
