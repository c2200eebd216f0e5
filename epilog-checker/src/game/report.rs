//! The results of the game commands, in words and in JSON.

use epilog_runtime::Term;
use epilog_runtime::game::only_score;
use epilog_session::game::{GameFault, GamePosition, PlayoutReport, RoleScores, Solution};
use epilog_session::mistake::counted;
use epilog_session::render::OutputFormat;

use super::json::JsonText;
use crate::console::print_lines;
use crate::failure::{CommandResult, Failure};
use crate::progress;

/// The result of a command in both its forms.
pub(super) struct GameReport {
    lines: Vec<String>,
    json: JsonText,
}

impl GameReport {
    pub(super) fn print(&self, format: OutputFormat) -> CommandResult {
        if format == OutputFormat::Json {
            print_lines(&[self.json.to_string()])
        } else {
            print_lines(&self.lines)
        }
    }
}

pub(super) fn perft(depth: usize, sequences: u64) -> GameReport {
    let json = JsonText::object([
        ("depth", JsonText::count(depth as u64)),
        ("sequences", JsonText::count(sequences)),
    ]);
    GameReport { lines: vec![sequences.to_string()], json }
}

/// As text, the facts come first and the rest are comments, so that the whole serves as `--facts`.
pub(super) fn position(position: &GamePosition, facts: Vec<String>) -> Result<GameReport, Failure> {
    let roles = position.roles();
    let legal = position.legal_moves()?;
    let is_over = position.is_over()?;
    let scores: Vec<_> =
        roles.iter().zip(position.goals()?).map(|(role, goals)| score(role, &goals)).collect();
    let json = JsonText::object([
        ("facts", JsonText::strings(&facts)),
        ("legal", JsonText::strings(&legal)),
        ("terminal", JsonText::truth(is_over)),
        ("goals", by_role(roles, scores.clone())),
    ]);

    let mut lines = facts;
    lines.push(match legal[..] {
        _ if is_over => "% the game is over".to_owned(),
        [] => "% no move is legal, though the game is not over".to_owned(),
        _ => format!("% legal: {}", legal.join(" ")),
    });
    lines.push(format!("% scores: {}", listed_by_role(roles, &scores)));
    Ok(GameReport { lines, json })
}

/// A role's score, or with a warning the list of what `goal` gives in its place.
fn score(role: &Term, goals: &[Term]) -> JsonText {
    let error = match only_score(role, goals) {
        Ok(score) => return JsonText::score(score),
        Err(error) => error,
    };
    progress::warn(error);
    let number_or_text = |goal: &Term| match goal.as_f64() {
        Some(number) => JsonText::score(number),
        None => JsonText::string(&goal.to_string()),
    };
    JsonText::array(goals.iter().map(number_or_text).collect())
}

/// It also warns of each fault.
pub(super) fn playouts(roles: &[Term], count: u64, seed: u64, games: &PlayoutReport) -> GameReport {
    for fault in &games.faults {
        progress::warn(format_args!(
            "in {} of {count} games, {}, {}",
            fault.games.count,
            fault.message,
            example(fault)
        ));
    }
    let PlayoutReport { moves, shortest, longest, .. } = *games;
    let seconds = games.time.as_secs_f64();
    let rate = count as f64 / seconds.max(1e-9);
    let mean_length = moves as f64 / count.max(1) as f64;
    let mut lines = vec![
        format!(
            "{} in {seconds:.3} s, {rate:.0} a second, from seed {seed}",
            counted(count as usize, "playout")
        ),
        format!("moves: {moves} in all; a game has {shortest} to {longest}, mean {mean_length:.2}"),
    ];
    for (role, scores) in roles.iter().zip(&games.scores) {
        if let Some(mean) = scores.mean() {
            lines.push(format!("{role}: mean score {mean:.2}; {}", shares(scores, count)));
        }
    }

    let length = JsonText::object([
        ("least", JsonText::count(shortest)),
        ("mean", JsonText::score(mean_length)),
        ("most", JsonText::count(longest)),
    ]);
    let json = JsonText::object([
        ("playouts", JsonText::count(count)),
        ("moves", JsonText::count(moves)),
        ("seconds", JsonText::float(seconds)),
        ("seed", JsonText::count(seed)),
        ("length", length),
        ("scores", by_role(roles, games.scores.iter().map(scores_json).collect())),
        ("faults", JsonText::array(games.faults.iter().map(fault_json).collect())),
    ]);
    GameReport { lines, json }
}

fn example(fault: &GameFault) -> String {
    if fault.moves.is_empty() {
        return "at the start".to_owned();
    }
    format!("for example after {}{}", fault.moves.join(" "), if fault.is_cut_short { " …" } else { "" })
}

/// The share of all games that ended in each score, the highest first.
fn shares(scores: &RoleScores, games: u64) -> String {
    let mut shares = Vec::new();
    for (score, count) in scores.counts().iter().rev() {
        shares.push(format!("{score} in {:.1}%", 100.0 * *count as f64 / games as f64));
    }
    shares.join(", ")
}

fn scores_json(scores: &RoleScores) -> JsonText {
    let counts = scores.counts().iter().map(|(score, count)| (score.to_string(), JsonText::count(*count)));
    let mean = scores.mean().map_or_else(JsonText::null, JsonText::score);
    JsonText::object([("mean", mean), ("counts", JsonText::object(counts))])
}

fn fault_json(fault: &GameFault) -> JsonText {
    JsonText::object([
        ("kind", JsonText::string(fault.kind.name())),
        ("message", JsonText::string(&fault.message)),
        ("games", JsonText::count(fault.games.count)),
        ("moves", JsonText::strings(&fault.moves)),
    ])
}

pub(super) fn solution(roles: &[Term], solution: &Solution) -> GameReport {
    let Solution { values, line, positions, .. } = solution;
    let verdict = match values[..] {
        [one, other] if solution.is_constant_sum && one == other => " (a draw)".to_owned(),
        [one, other] if solution.is_constant_sum => {
            format!(" (a win for {})", roles[usize::from(other > one)])
        }
        _ => String::new(),
    };
    let mut lines = vec![format!("value: {}{verdict}", listed_by_role(roles, values))];
    match line.first() {
        Some(best) => lines.extend([format!("best move: {best}"), format!("line: {}", line.join(" "))]),
        None => lines.push("the game is over".to_owned()),
    }
    lines.push(format!("positions searched: {positions}"));

    let json = JsonText::object([
        ("value", by_role(roles, values.iter().copied().map(JsonText::score).collect())),
        ("move", line.first().map_or_else(JsonText::null, |best| JsonText::string(best))),
        ("line", JsonText::strings(line)),
        ("positions", JsonText::count(*positions)),
    ]);
    GameReport { lines, json }
}

fn by_role(roles: &[Term], values: Vec<JsonText>) -> JsonText {
    JsonText::object(roles.iter().map(Term::to_string).zip(values))
}

/// Each role with its value, as in "x 100, o 0".
pub(super) fn listed_by_role(roles: &[Term], values: &[impl std::fmt::Display]) -> String {
    let listed: Vec<_> = roles.iter().zip(values).map(|(role, value)| format!("{role} {value}")).collect();
    listed.join(", ")
}
