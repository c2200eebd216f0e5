//! Playouts: uniformly random games, their statistics, and the faults that they show in the rules.

use std::ops::Range;
use std::sync::Mutex;
use std::time::Duration;

use epilog_runtime::game::{Ending, Playable, Sightings, Tally, only_score, random_game};
use epilog_term::clock::Moment;
use epilog_term::{Error, Term};

use super::search::{SearchLimits, Watcher, spelled};
use super::workers::{self, lock};

/// The most moves shown of a game that does not end.
const OPENING: u64 = 20;

/// What came of some random games.
#[derive(Clone, Debug)]
pub struct PlayoutReport {
    /// The moves in all of them.
    pub moves: u64,
    /// The moves in the shortest.
    pub shortest: u64,
    /// The moves in the longest.
    pub longest: u64,
    /// How long they took to play.
    pub time: Duration,
    /// The scores of each role.
    pub scores: Vec<RoleScores>,
    /// One fault of each kind that showed, in the order of their first games.
    pub faults: Vec<GameFault>,
}

/// For one role, each score with the number of games that ended in it, in the standard order of the scores.
#[derive(Clone, Debug, Default)]
pub struct RoleScores(Vec<(Term, u64)>);

impl RoleScores {
    /// Each score with its number of games, the lowest first.
    pub fn counts(&self) -> &[(Term, u64)] {
        let Self(counts) = self;
        counts
    }

    /// The mean score, unless no game gave one.
    pub fn mean(&self) -> Option<f64> {
        let mut games = 0;
        let mut points = 0.0;
        for (score, count) in self.counts() {
            games += count;
            points += score.as_f64().expect("only numbers are counted as scores") * *count as f64;
        }
        (games > 0).then(|| points / games as f64)
    }

    fn add(&mut self, score: Term, games: u64) {
        let Self(counts) = self;
        match counts.binary_search_by(|(known, _)| known.cmp(&score)) {
            Ok(place) => {
                let (_, count) = &mut counts[place];
                *count += games;
            }
            Err(place) => counts.insert(place, (score, games)),
        }
    }
}

/// Something wrong with the rules of a game.
#[derive(Clone, Debug)]
pub struct GameFault {
    /// What kind of fault it is.
    pub kind: GameFaultKind,
    /// What went wrong in the first game that showed it.
    pub message: String,
    /// How many games showed it, and which was the first.
    pub games: Sightings,
    /// The moves of that game.
    pub moves: Vec<String>,
    /// Whether those are only its opening.
    pub is_cut_short: bool,
}

/// The kinds of [`GameFault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GameFaultKind {
    /// No move is legal, though the game is not over.
    Stuck,
    /// The game passed the limit on moves.
    Endless,
    /// A role has two scores, or one that is not a number.
    Score,
}

impl GameFaultKind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stuck => "stuck",
            Self::Endless => "endless",
            Self::Score => "score",
        }
    }
}

/// The random games from one position and seed, each known by its number.
pub(super) trait RandomGames: Sync {
    fn role_names(&self) -> &[Term];
    fn tally(&self, seed: u64, numbers: Range<u64>, max_moves: u64) -> Result<Tally, Error>;
    fn moves_of(&self, seed: u64, number: u64, max_moves: u64) -> Result<Vec<String>, Error>;
}

impl<G: Playable> RandomGames for G {
    fn role_names(&self) -> &[Term] {
        self.roles()
    }

    fn tally(&self, seed: u64, numbers: Range<u64>, max_moves: u64) -> Result<Tally, Error> {
        self.playouts(seed, numbers, max_moves)
    }

    fn moves_of(&self, seed: u64, number: u64, max_moves: u64) -> Result<Vec<String>, Error> {
        Ok(spelled(&random_game(self, seed, number, max_moves)?))
    }
}

pub(super) fn run(
    games: &dyn RandomGames,
    count: u64,
    seed: u64,
    limits: SearchLimits,
    watcher: Watcher<'_>,
) -> Result<PlayoutReport, Error> {
    let total = Mutex::new(Tally::default());
    let start = Moment::now();
    workers::share(count, limits.threads, watcher, &|numbers| {
        let tally = games.tally(seed, numbers, limits.max_moves)?;
        lock(&total).merge(tally);
        Ok(())
    })?;
    let time = start.elapsed();

    let tally = lock(&total);
    let mut report = PlayoutReport {
        moves: tally.moves,
        shortest: tally.shortest.min(tally.longest),
        longest: tally.longest,
        time,
        scores: vec![RoleScores::default(); games.role_names().len()],
        faults: Vec::new(),
    };
    for (ending, &sightings) in &tally.endings {
        report.note_ending(ending, sightings, games.role_names(), limits.max_moves);
    }
    for fault in &mut report.faults {
        fault.is_cut_short = fault.kind == GameFaultKind::Endless && limits.max_moves > OPENING;
        let length = if fault.is_cut_short { OPENING } else { limits.max_moves };
        fault.moves = games.moves_of(seed, fault.games.first, length)?;
    }
    Ok(report)
}

impl PlayoutReport {
    fn note_ending(&mut self, ending: &Ending, games: Sightings, roles: &[Term], max_moves: u64) {
        match ending {
            Ending::Stuck => {
                let message = "no move is legal, though the game is not over";
                self.note_fault(GameFaultKind::Stuck, message.into(), games);
            }
            Ending::Endless => {
                let message = format!("the game had not ended after {max_moves} moves (`--max-moves`)");
                self.note_fault(GameFaultKind::Endless, message, games);
            }
            Ending::Scores(goals) => self.note_scores(goals, games, roles),
        }
    }

    fn note_scores(&mut self, goals: &[Vec<Term>], games: Sightings, roles: &[Term]) {
        let mut first_error = None;
        for (number, role) in roles.iter().enumerate() {
            let scores = &goals[number];
            match only_score(role, scores) {
                // A role for which `goal` has no answer scores 0.
                Ok(_) => {
                    self.scores[number].add(scores.first().cloned().unwrap_or(Term::from(0)), games.count)
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        if let Some(error) = first_error {
            self.note_fault(GameFaultKind::Score, error.to_string(), games);
        }
    }

    /// Merges a fault with any other of its kind, keeping the message of the earlier game.
    fn note_fault(&mut self, kind: GameFaultKind, message: String, games: Sightings) {
        let mut fault = GameFault { kind, message, games, moves: Vec::new(), is_cut_short: false };
        if let Some(place) = self.faults.iter().position(|known| known.kind == kind) {
            let known = self.faults.remove(place);
            let count = known.games.count + games.count;
            if known.games.first < games.first {
                fault = known;
            }
            fault.games.count = count;
        }
        let place = self.faults.partition_point(|known| known.games.first < fault.games.first);
        self.faults.insert(place, fault);
    }
}
