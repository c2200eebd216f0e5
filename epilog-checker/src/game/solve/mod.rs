//! `solve`: the score that each role can be sure of, whatever the others do.

mod search;
mod table;

use epilog_runtime::game::Playable;
use serde_json::json;

use self::search::Search;
use super::{by_role, mover, number, report, texts};
use crate::failure::Outcome;
use crate::progress::Task;
use crate::session::Session;

pub(super) fn run<G: Playable>(start: &G, max_moves: u64, session: &Session) -> Outcome {
    let (task, roles) = (Task::start("positions searched", None), start.roles());
    let memory = session.options.settings().max_memory;
    let first = if start.is_terminal()? { 0 } else { mover(start)? };
    let mut search = Search::new(start, first, max_moves, memory, &task);
    let value = search.value(start)?;
    let line = texts(search.line(start, value)?);
    let (sum, mut positions) = (search.constant_sum(), search.positions);
    drop(search);

    let mut values = Vec::new();
    for role in 0..roles.len() {
        values.push(match sum {
            _ if role == first => value,
            Some(sum) => sum - value,
            None => {
                let mut search = Search::new(start, role, max_moves, memory, &task);
                let value = search.value(start)?;
                positions += search.positions;
                value
            }
        });
    }
    drop(task);

    let sure: Vec<_> = roles.iter().zip(&values).map(|(role, value)| format!("{role} {value}")).collect();
    let verdict = match values[..] {
        [one, other] if sum.is_some() && one == other => " (a draw)".to_owned(),
        [one, other] if sum.is_some() => format!(" (a win for {})", roles[usize::from(other > one)]),
        _ => String::new(),
    };
    let mut lines = vec![format!("value: {}{verdict}", sure.join(", "))];
    match line.first() {
        Some(best) => lines.extend([format!("best move: {best}"), format!("line: {}", line.join(" "))]),
        None => lines.push("the game is over".to_owned()),
    }
    lines.push(format!("positions searched: {positions}"));
    let values = by_role(roles, values.into_iter().map(number));
    report(
        session,
        &lines,
        &json!({ "value": values, "move": line.first(), "line": line, "positions": positions }),
    )
}
