//! Random games that never leave the words: the hottest loop of a game.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::FixedState;

use super::board::{Board, MoveOutcome};
use super::dice::Dice;
use super::playable::GameSeries;
use super::selector::BitSelector;
use super::tally::{Ending, Sightings, Tally};

/// Plays games from a position that is not terminal, for as long as they end and are scored on words. The first that
/// does not is left at the front of `numbers`, and out of the tally.
pub fn play_on_words<B: Board>(
    start: &B::Words,
    series: GameSeries,
    numbers: &mut Range<u64>,
    selector: BitSelector,
) -> Tally {
    if !B::TABLES.has_scores() {
        return Tally::default();
    }
    let mut endings = HashMap::<B::Goals, Sightings, FixedState>::default();
    let mut tally = selector.specialise(
        #[inline(always)]
        |selector| play_while_on_words::<B>(*start, series, numbers, &mut endings, selector),
    );
    for (goals, sightings) in endings {
        tally.add_ending(Ending::Scores(B::dictionary().all_scores(goals.as_ref())), sightings);
    }
    tally
}

/// Counts the endings by their bits, and gives a tally of the lengths alone.
#[inline(always)]
fn play_while_on_words<B: Board>(
    start: B::Words,
    series: GameSeries,
    numbers: &mut Range<u64>,
    endings: &mut HashMap<B::Goals, Sightings, FixedState>,
    selector: BitSelector,
) -> Tally {
    let mut lengths = Tally::default();
    let mut number = numbers.start;
    while number < numbers.end {
        let mut words = start;
        let dice = Dice::new(series.seed, number);
        let Some(length) = play_to_the_end::<B>(&mut words, dice, series.limit, selector) else { break };
        lengths.add_length(length);
        let goals = B::goals(&words);
        if let Some(sightings) = endings.get_mut(&goals) {
            sightings.count += 1;
        } else {
            endings.insert(goals, Sightings::once(number));
        }
        number += 1;
    }
    numbers.start = number;
    lengths
}

/// The length of the game, if it comes to an end on words and within the limit.
#[inline(always)]
fn play_to_the_end<B: Board>(
    words: &mut B::Words,
    mut dice: Dice,
    limit: u64,
    selector: BitSelector,
) -> Option<u64> {
    let mut length = 0;
    while length != limit {
        length += 1;
        match B::play_random(words, dice.roll(), selector) {
            MoveOutcome::Moved => {}
            MoveOutcome::Ended => return Some(length),
            MoveOutcome::Stuck | MoveOutcome::Escaped => return None,
        }
    }
    None
}
