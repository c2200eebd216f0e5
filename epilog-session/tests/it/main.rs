//! The session by itself, as a host without files or a terminal uses it.

mod batch;
mod compiled;
mod games;
mod rendering;
mod requests;
mod unmentioned;

use epilog_compiler::{Source, check};
use epilog_session::render::{self, OutputFormat};
use epilog_session::{Direction, Inquiry, Request, RuleSet, Session, SessionError};
use epilog_term::{Dialect, Settings};

const FAMILY: &str = "\
parent(art,bob) parent(bob,cal) parent(bob,coe)
grandparent(X,Z) :- parent(X,Y) & parent(Y,Z)
adopt(X,Y) :: ~parent(_,Y) ==> parent(X,Y) & welcome(Y)
welcome(Y) :: ~stranger(Y)
";

fn open_with(rules: &str, settings: Settings) -> Session {
    let checked = check(vec![Source::new("rules", rules)], Dialect::Textbook);
    Session::starting(RuleSet::interpreted(checked.program.unwrap()), settings).unwrap()
}

fn open(rules: &str) -> Session {
    open_with(rules, Settings::default())
}

fn written(
    session: &mut Session,
    request: &Request<'_>,
    format: OutputFormat,
) -> Result<String, SessionError> {
    let mut out = Vec::new();
    render::write(&session.reply(request).result?, format, &mut out).unwrap();
    Ok(String::from_utf8(out).unwrap())
}

/// What a request finds, as text on one line.
fn send(session: &mut Session, request: &Request<'_>) -> Result<String, SessionError> {
    Ok(written(session, request, OutputFormat::Text)?.lines().collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn ask(session: &mut Session, inquiry: Inquiry<'_>) -> String {
    send(session, &Request::ask(inquiry)).unwrap()
}

#[track_caller]
fn answers(session: &mut Session, goal: &str) -> String {
    ask(session, Inquiry::Answers(&[goal]))
}

#[track_caller]
fn edit(session: &mut Session, direction: Direction, facts: &str) -> String {
    send(session, &Request::Edit(direction, facts)).unwrap()
}
