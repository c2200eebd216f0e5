//! `playouts`: random games, their statistics and their faults.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use epilog_runtime::Term;
use epilog_runtime::game::{Ending, Playable, Sightings, Tally, only_score, random_game};
use serde_json::json;

use super::{by_role, number, report, texts, workers};
use crate::failure::{Failure, Outcome, counted};
use crate::progress;
use crate::session::Session;

/// The most moves shown of a game that does not end.
const OPENING: u64 = 20;

pub(super) fn run<G: Playable>(start: &G, count: u64, seed: u64, limit: u64, session: &Session) -> Outcome {
    let (total, clock) = (Mutex::new(Tally::default()), Instant::now());
    workers::share("playouts", count, session.threads(), &|games| {
        let tally = start.playouts(seed, games, limit)?;
        total.lock().unwrap_or_else(PoisonError::into_inner).merge(tally);
        Ok(())
    })?;
    let seconds = clock.elapsed().as_secs_f64();
    let tally = total.into_inner().unwrap_or_else(PoisonError::into_inner);
    let games = Games { count, seed, limit, seconds, roles: start.roles(), tally };
    games.report(&|game, limit| Ok(texts(random_game(start, seed, game, limit)?)), session)
}

struct Games<'a> {
    count: u64,
    seed: u64,
    limit: u64,
    seconds: f64,
    roles: &'a [Term],
    tally: Tally,
}

/// Something wrong with the rules, and the games that showed it.
struct Fault {
    kind: &'static str,
    /// What went wrong in the first of them.
    message: String,
    games: Sightings,
}

/// For one role, the number of games that ended with each score.
#[derive(Clone, Default)]
struct Scores(BTreeMap<Term, u64>);

impl Scores {
    fn mean(&self) -> Option<f64> {
        let games = self.0.values().sum::<u64>();
        let points = self.0.iter().filter_map(|(score, &count)| Some(score.as_f64()? * count as f64));
        (games > 0).then(|| points.sum::<f64>() / games as f64)
    }

    fn line(&self, role: &Term, games: u64) -> Option<String> {
        let share = |(score, &count): (&Term, &u64)| {
            format!("{score} in {:.1}%", 100.0 * count as f64 / games as f64)
        };
        let shares: Vec<String> = self.0.iter().rev().map(share).collect();
        Some(format!("{role}: mean score {:.2}; {}", self.mean()?, shares.join(", ")))
    }

    fn json(&self) -> serde_json::Value {
        let counts: serde_json::Value =
            self.0.iter().map(|(score, &count)| (score.to_string(), count)).collect();
        json!({ "mean": self.mean().map(number), "counts": counts })
    }
}

impl Games<'_> {
    fn sort_endings(&self) -> (Vec<Scores>, Vec<Fault>) {
        let (mut scores, mut faults) = (vec![Scores::default(); self.roles.len()], Vec::<Fault>::new());
        let mut endings: Vec<_> = self.tally.endings.iter().collect();
        endings.sort_by_key(|ending| ending.1.first);
        for (ending, &games) in endings {
            let fault = match ending {
                Ending::Stuck => Some(("stuck", "no move is legal, though the game is not over".to_owned())),
                Ending::Endless => {
                    let message =
                        format!("the game had not ended after {} moves (`--max-moves`)", self.limit);
                    Some(("endless", message))
                }
                Ending::Scores(goals) => {
                    let mut fault = None;
                    for ((role, goals), scores) in self.roles.iter().zip(goals).zip(&mut scores) {
                        let score = goals.first().cloned().unwrap_or_else(|| 0.into());
                        match only_score(role, goals) {
                            Ok(_) => *scores.0.entry(score).or_default() += games.count,
                            Err(error) => _ = fault.get_or_insert(("score", error.to_string())),
                        }
                    }
                    fault
                }
            };
            let Some((kind, message)) = fault else { continue };
            match faults.iter_mut().find(|fault| fault.kind == kind) {
                Some(fault) => fault.games.count += games.count,
                None => faults.push(Fault { kind, message, games }),
            }
        }
        (scores, faults)
    }

    /// `moves_of` gives the moves of a game by its number, up to a limit.
    fn report(
        &self,
        moves_of: &dyn Fn(u64, u64) -> Result<Vec<String>, Failure>,
        session: &Session,
    ) -> Outcome {
        let Self { count, seed, seconds, roles, ref tally, .. } = *self;
        let (scores, faults) = self.sort_endings();
        let mut listed = Vec::new();
        for Fault { kind, message, games } in faults {
            let cut = kind == "endless" && self.limit > OPENING;
            let moves = moves_of(games.first, if cut { OPENING } else { self.limit })?;
            let example = match moves.join(" ") {
                moves if moves.is_empty() => "at the start".to_owned(),
                moves => format!("for example after {moves}{}", if cut { " …" } else { "" }),
            };
            progress::warn(format_args!("in {} of {count} games, {message}, {example}", games.count));
            listed.push(json!({ "kind": kind, "message": message, "games": games.count, "moves": moves }));
        }
        let mean = tally.moves as f64 / count.max(1) as f64;
        let (shortest, longest) = (tally.shortest.min(tally.longest), tally.longest);
        let rate = count as f64 / seconds.max(1e-9);
        let mut lines = vec![
            format!(
                "{} in {seconds:.3} s, {rate:.0} a second, from seed {seed}",
                counted(count as usize, "playout")
            ),
            format!("moves: {} in all; a game has {shortest} to {longest}, mean {mean:.2}", tally.moves),
        ];
        lines.extend(roles.iter().zip(&scores).filter_map(|(role, scores)| scores.line(role, count)));
        let json = json!({
            "playouts": count,
            "moves": tally.moves,
            "seconds": seconds,
            "seed": seed,
            "length": { "least": shortest, "mean": number(mean), "most": longest },
            "scores": by_role(roles, scores.iter().map(Scores::json)),
            "faults": listed,
        });
        report(session, &lines, &json)
    }
}
