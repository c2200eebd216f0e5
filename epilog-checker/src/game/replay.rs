//! `replay`: checks moves and shows where they lead.

use epilog_runtime::game::{Playable, only_score};
use epilog_runtime::{ErrorKind, Term};
use serde_json::json;

use super::{by_role, number, report, sorted_moves, texts};
use crate::failure::{Failure, Outcome, Verdict, excerpt};
use crate::progress;
use crate::session::Session;

/// Makes the moves, or reports the first that is illegal.
pub(super) fn make_moves<G: Playable>(position: &mut G, actions: &[String]) -> Outcome {
    for (count, action) in (1..).zip(actions) {
        let unreadable = |error| Failure::new(format!("move {count}, {}: {error}", excerpt(action)));
        match position.play(&action.parse().map_err(unreadable)?) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::IllegalMove => {
                progress::say(format_args!("move {count}: {error}"));
                return Ok(Verdict::No);
            }
            Err(error) => return Err(unreadable(error)),
        }
    }
    Ok(Verdict::Yes)
}

pub(super) fn show<G: Playable>(position: &G, session: &mut Session) -> Outcome {
    let (legal, terminal) = (texts(sorted_moves(position)?), position.is_terminal()?);
    describe(&position.to_dataset().facts(), &legal, terminal, position.roles(), &position.goals()?, session)
}

/// As text, the facts come first and the rest are comments, so that the whole serves as `--facts`.
fn describe(
    facts: &[Term],
    legal: &[String],
    terminal: bool,
    roles: &[Term],
    goals: &[Vec<Term>],
    session: &mut Session,
) -> Outcome {
    let facts = with_unmentioned(facts, session)?;
    let mut lines = facts.clone();
    lines.push(match legal {
        _ if terminal => "% the game is over".to_owned(),
        [] => "% no move is legal, though the game is not over".to_owned(),
        _ => format!("% legal: {}", legal.join(" ")),
    });
    let scores: Vec<_> = roles.iter().zip(goals).map(|(role, scores)| score(role, scores)).collect();
    let named: Vec<_> = roles.iter().zip(&scores).map(|(role, score)| format!("{role} {score}")).collect();
    lines.push(format!("% scores: {}", named.join(", ")));
    let json =
        json!({ "facts": facts, "legal": legal, "terminal": terminal, "goals": by_role(roles, scores) });
    report(session, &lines, &json)
}

/// A role's score, or with a warning the list of what `goal` gives in its place.
fn score(role: &Term, scores: &[Term]) -> serde_json::Value {
    only_score(role, scores).map(number).unwrap_or_else(|error| {
        progress::warn(error);
        scores.iter().map(|score| score.as_f64().map_or_else(|| score.to_string().into(), number)).collect()
    })
}

/// The facts, with those from `--facts` that the rules never mention.
fn with_unmentioned(facts: &[Term], session: &mut Session) -> std::io::Result<Vec<String>> {
    let database = &mut session.database;
    database.clear();
    for fact in facts {
        let row: Vec<_> = fact.arguments().iter().map(|term| database.terms_mut().add_term(term)).collect();
        if let Some(predicate) = fact.name().and_then(|name| database.schema().predicate(name, row.len())) {
            database.insert(predicate, &row);
        }
    }
    session.dataset().texts(session.database.terms())
}
