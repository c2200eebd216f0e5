//! What a checker's commands need of a game, however it is held.

use std::hash::Hash;
use std::ops::Range;

use epilog_term::{Error, Term};

use super::dice::Dice;
use super::facts::FactPosition;
use super::interface::Game;
use super::tally::{Ending, Sightings, Tally};

/// What a checker's commands need beyond [`Game`].
#[doc(hidden)]
pub trait Playable: Game + Send + Sync {
    /// A compact form that is equal for equal positions.
    type Key: Eq + Hash;

    /// The facts of `role` in the order in which the rules state them, where the type knows its rules.
    fn stated_roles() -> &'static [Term] {
        &[]
    }

    /// The position with these facts.
    fn from_facts(facts: FactPosition) -> Self;

    /// The facts, on the join loops or the interpreter.
    fn to_facts(&self) -> FactPosition;

    /// Restarts the random numbers that the rules draw.
    fn reseed(&mut self, seed: u64);

    /// The key, and the bytes that it has on the heap.
    fn key(&self) -> (Self::Key, usize);

    /// Every score of each role.
    fn goals(&self) -> Result<Vec<Vec<Term>>, Error>;

    /// The least and the greatest score that any role can come to have, where that is known.
    fn score_range(&self) -> Option<(f64, f64)>;

    /// Plays the random games with these numbers, giving each up after `limit` moves.
    fn playouts(&self, seed: u64, numbers: Range<u64>, limit: u64) -> Result<Tally, Error> {
        let series = GameSeries { seed, limit };
        let mut tally = Tally::default();
        for number in numbers {
            series.play(self, number, &mut tally)?;
        }
        Ok(tally)
    }
}

/// Numbered random games from one position.
#[derive(Clone, Copy)]
pub(super) struct GameSeries {
    pub seed: u64,
    /// The most moves in a game.
    pub limit: u64,
}

impl GameSeries {
    fn begin<G: Playable>(self, start: &G, number: u64) -> (G, Dice) {
        let dice = Dice::new(self.seed, number);
        let mut position = start.clone();
        position.reseed(dice.seed_for_rules());
        (position, dice)
    }

    /// Plays one game in whatever form its positions take, and adds it to the tally.
    pub fn play<G: Playable>(self, start: &G, number: u64, tally: &mut Tally) -> Result<(), Error> {
        let (mut position, mut dice) = self.begin(start, number);
        let mut length = 0;
        while length < self.limit && position.play_random(dice.roll())? {
            length += 1;
        }
        let ending = if position.is_terminal()? {
            Ending::Scores(position.goals()?)
        } else if length < self.limit {
            Ending::Stuck
        } else {
            Ending::Endless
        };
        tally.add_length(length);
        tally.add_ending(ending, Sightings::once(number));
        Ok(())
    }
}

/// The first moves, at most `limit`, of the game that [`Playable::playouts`] plays under this number.
pub fn random_game<G: Playable>(
    start: &G,
    seed: u64,
    number: u64,
    limit: u64,
) -> Result<Vec<G::Move>, Error> {
    let (mut position, mut dice) = GameSeries { seed, limit }.begin(start, number);
    let mut made = Vec::new();
    for _ in 0..limit {
        let mut moves = position.legal_moves()?;
        let picked = dice.pick(moves.len());
        let Some(chosen) = moves.nth(picked) else { break };
        position.play_unchecked(&chosen)?;
        made.push(chosen);
    }
    Ok(made)
}

/// About what an allocator adds to the bytes that it is asked for.
const ALLOCATION_OVERHEAD: usize = 16;

impl Playable for FactPosition {
    type Key = Box<str>;

    fn from_facts(facts: FactPosition) -> Self {
        facts
    }

    fn to_facts(&self) -> FactPosition {
        self.clone()
    }

    fn reseed(&mut self, seed: u64) {
        let mut database = self.database();
        let mut settings = database.settings().clone();
        settings.seed = Some(seed);
        database.configure(settings);
    }

    fn key(&self) -> (Box<str>, usize) {
        let text = self.canonical_text();
        let bytes = text.len() + ALLOCATION_OVERHEAD;
        (text.into(), bytes)
    }

    fn goals(&self) -> Result<Vec<Vec<Term>>, Error> {
        self.roles().iter().map(|role| self.scores(role)).collect()
    }

    fn score_range(&self) -> Option<(f64, f64)> {
        None
    }
}
