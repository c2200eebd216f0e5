//! What came of some random games.

use std::collections::BTreeMap;

use epilog_term::Term;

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

impl Sightings {
    /// Just the game with this number.
    pub(super) fn once(number: u64) -> Self {
        Self { count: 1, first: number }
    }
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
        for (ending, sightings) in other.endings {
            self.add_ending(ending, sightings);
        }
    }

    pub(super) fn add_ending(&mut self, ending: Ending, more: Sightings) {
        let sightings = self.endings.entry(ending).or_insert(Sightings { count: 0, first: more.first });
        sightings.count += more.count;
        sightings.first = sightings.first.min(more.first);
    }

    /// Counts the moves of one game.
    #[inline(always)]
    pub(super) fn add_length(&mut self, length: u64) {
        self.moves += length;
        self.shortest = self.shortest.min(length);
        self.longest = self.longest.max(length);
    }
}
