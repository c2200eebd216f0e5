//! Random games, and what came of them.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use foldhash::fast::FixedState;

use super::{Board, Playable, Step, pick};
use crate::{Error, Term};

/// The random numbers of one game. They depend only on the seed and the game's number, so games may be played in
/// any order and on any thread.
#[derive(Clone, Debug)]
pub struct Dice(u64);

impl Dice {
    /// Starts from a state that SplitMix64 scatters.
    #[inline(always)]
    pub fn new(seed: u64, number: u64) -> Self {
        let mixed =
            seed.wrapping_mul(0xd1b5_4a32_d192_ed03).wrapping_add(number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(mixed ^ mixed >> 31)
    }

    /// The upper half of the next state of Knuth's linear congruential generator.
    #[inline(always)]
    pub fn roll(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) as u32
    }

    /// The place, among this many legal moves, of the one that `play_random` makes with the next number.
    pub fn pick(&mut self, count: usize) -> usize {
        pick(self.roll(), count)
    }
}

fn begin<G: Playable>(start: &G, seed: u64, number: u64) -> (G, Dice) {
    let (mut position, dice) = (start.clone(), Dice::new(seed, number));
    position.reseed(dice.0);
    (position, dice)
}

/// The first moves, at most `limit`, of the random game that has this number.
pub fn random_game<G: Playable>(
    start: &G,
    seed: u64,
    number: u64,
    limit: u64,
) -> Result<Vec<G::Move>, Error> {
    let ((mut position, mut dice), mut made) = (begin(start, seed, number), Vec::new());
    for _ in 0..limit {
        let mut moves = position.legal_moves()?;
        let Some(chosen) = moves.nth(dice.pick(moves.len())) else { break };
        position.play_unchecked(&chosen)?;
        made.push(chosen);
    }
    Ok(made)
}

/// How a random game stopped.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// In a terminal position, with every score of each role.
    Scores(Vec<Vec<Term>>),
    /// In a position that is not terminal and has no legal move.
    Stuck,
    /// At the limit on moves.
    Endless,
}

/// The games that ended in one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sightings {
    /// How many there were.
    pub count: u64,
    /// The number of the first.
    pub first: u64,
}

/// What came of some random games.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    /// The moves in all of them.
    pub moves: u64,
    /// The moves in the shortest, or the largest number if there was none.
    pub shortest: u64,
    /// The moves in the longest.
    pub longest: u64,
    /// How they ended.
    pub endings: BTreeMap<Ending, Sightings>,
}

impl Default for Tally {
    fn default() -> Self {
        Self { moves: 0, shortest: u64::MAX, longest: 0, endings: BTreeMap::new() }
    }
}

impl Tally {
    /// Adds the games of another tally.
    pub fn merge(&mut self, other: Self) {
        self.moves += other.moves;
        self.shortest = self.shortest.min(other.shortest);
        self.longest = self.longest.max(other.longest);
        other.endings.into_iter().for_each(|(ending, sightings)| self.note(ending, sightings));
    }

    fn note(&mut self, ending: Ending, more: Sightings) {
        let sightings = self.endings.entry(ending).or_insert(Sightings { count: 0, first: more.first });
        *sightings =
            Sightings { count: sightings.count + more.count, first: sightings.first.min(more.first) };
    }

    #[inline(always)]
    fn measure(&mut self, length: u64) {
        self.moves += length;
        self.shortest = self.shortest.min(length);
        self.longest = self.longest.max(length);
    }

    /// Plays one game in whatever form its positions take.
    pub(super) fn play_out<G: Playable>(
        &mut self,
        start: &G,
        seed: u64,
        number: u64,
        limit: u64,
    ) -> Result<(), Error> {
        let ((mut position, mut dice), mut length) = (begin(start, seed, number), 0);
        while length < limit && position.play_random(dice.roll())? {
            length += 1;
        }
        let ending = match position.is_terminal()? {
            true => Ending::Scores(position.goals()?),
            false if length < limit => Ending::Stuck,
            false => Ending::Endless,
        };
        self.measure(length);
        self.note(ending, Sightings { count: 1, first: number });
        Ok(())
    }

    /// Plays games from a position that is not terminal, for as long as they reach one that is without leaving the
    /// words. The first that does not is left at the front of `numbers`.
    #[inline(never)]
    pub(super) fn play_out_on_words<B: Board>(
        &mut self,
        start: &B::Words,
        seed: u64,
        numbers: &mut Range<u64>,
        limit: u64,
    ) {
        let (mut seen, mut lengths) =
            (HashMap::<B::Goals, Sightings, FixedState>::default(), Self::default());
        let (start, mut number) = (*start, numbers.start);
        'games: while number < numbers.end && B::TABLES.goals.is_some() {
            let (mut words, mut dice, mut length) = (start, Dice::new(seed, number), 0);
            loop {
                if length == limit {
                    break 'games;
                }
                length += 1;
                match B::step(&mut words, dice.roll()) {
                    Step::Moved => {}
                    Step::Ended => break,
                    Step::Stuck | Step::Escaped => break 'games,
                }
            }
            lengths.measure(length);
            let goals = B::goals(&words);
            match seen.get_mut(&goals) {
                Some(sightings) => sightings.count += 1,
                None => _ = seen.insert(goals, Sightings { count: 1, first: number }),
            }
            number += 1;
        }
        numbers.start = number;
        self.merge(lengths);
        for (goals, sightings) in seen {
            self.note(Ending::Scores(B::dictionary().all_scores(goals.as_ref())), sightings);
        }
    }
}
