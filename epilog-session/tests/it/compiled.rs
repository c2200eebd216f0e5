//! Compiled rules, which reply as interpreted ones do and are never swapped for them.

use epilog_session::{Assumptions, Direction, Inquiry, Request, RequestFacts, RuleSet, Session};
use epilog_term::Settings;

use crate::games::LIMITS;
use crate::{answers, edit, send};

epilog::epilog! {
    mod roads;
    road(a,b) road(b,c)
    route(X,Y) :- road(X,Y)
    route(X,Z) :- route(X,Y) & road(Y,Z)
    close(X) :: road(X,Y) ==> ~road(X,Y)
}

fn compiled() -> Session {
    Session::starting(RuleSet::compiled::<roads::Rules>(), Settings::default()).unwrap()
}

#[test]
fn terms_of_one_request_are_not_taken_for_those_of_another() {
    let mut session = compiled();
    let suppose = |session: &mut Session, facts, goal| {
        let assuming = Assumptions { facts: RequestFacts::Epilog(&[facts]), ..Assumptions::default() };
        send(session, &Request::Ask { inquiry: Inquiry::Answers(&[goal]), assuming }).unwrap()
    };
    assert_eq!(suppose(&mut session, "road(c,ferry)", "route(b,X)"), "route(b,c) route(b,ferry)");
    edit(&mut session, Direction::Add, "road(c,bridge)");
    assert_eq!(suppose(&mut session, "road(bridge,tunnel)", "route(c,X) & ~road(c,X)"), "answer(tunnel)");
    edit(&mut session, Direction::Add, "toll(bridge,euro(3))");
    assert_eq!(suppose(&mut session, "road(pass,b)", "route(X,c) & ~road(_,X)"), "answer(a) answer(pass)");
    send(&mut session, &Request::Apply("close(a)")).unwrap();
    assert_eq!(
        answers(&mut session.fork(), "route(X,Y) & toll(Y,T)"),
        "answer(b,bridge,euro(3)) answer(c,bridge,euro(3))"
    );
}

#[test]
fn a_goal_about_an_unmentioned_relation_runs_on_the_same_database() {
    let mut session = compiled();
    edit(&mut session, Direction::Add, "toll(c,5)");
    // A profile belongs to one database, so it has the work of the query only if that database did it.
    session.start_profile();
    assert_eq!(answers(&mut session, "route(a,X) & toll(X,T)"), "answer(c,5)");
    assert!(session.profile().iter().any(|cost| cost.rule.contains("`route`")), "{:?}", session.profile());
}

epilog::epilog! {
    mod pile;
    role(one) role(two) other(one,two) other(two,one) amount(1) amount(2)
    init(control(one)) init(pile(7))
    legal(take(N)) :- amount(N) & pile(P) & leq(N,P)
    take(N) :: pile(P) & evaluate(minus(P,N),L) & control(R) & other(R,Q) ==>
        ~pile(P) & pile(L) & ~control(R) & control(Q)
    terminal :- pile(0)
    goal(R,100) :- role(R) & terminal & ~control(R)
}

#[test]
fn a_compiled_position_is_searched_as_its_facts_are() {
    let on_facts = RuleSet::compiled::<pile::Rules>();
    for rules in [on_facts.clone().with_game::<pile::Position>(), on_facts] {
        let mut position = Session::starting(rules, Settings::default()).unwrap().position().unwrap();
        assert_eq!(position.perft(5, 2, &|_| {}).unwrap(), 16);
        position.play_offered("take(2)").unwrap();
        let solution = position.solve(LIMITS, &|_| {}).unwrap();
        assert_eq!(solution.values, [0.0, 100.0]);
        assert_eq!(solution.line[0], "take(2)");
    }
}
