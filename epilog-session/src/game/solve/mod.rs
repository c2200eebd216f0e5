//! Solving a game: the score that each role can be sure of, whatever the others do.

mod alpha_beta;
mod transpositions;

use epilog_runtime::game::Playable;

use self::alpha_beta::AlphaBeta;
use super::search::{SearchLimits, SearchProgress, Watcher, mover, spelled};
use crate::error::SessionError;

/// What a position is worth.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The score that each role can be sure of.
    pub values: Vec<f64>,
    /// Whether there are two roles whose scores had the same sum in every ending that mattered. The higher value
    /// is then a win.
    pub is_constant_sum: bool,
    /// A game from here in which no move changes the value of the role that moves first. It is empty if the game
    /// is over.
    pub line: Vec<String>,
    /// How many positions were searched.
    pub positions: u64,
}

pub(super) fn run<G: Playable>(
    start: &G,
    limits: SearchLimits,
    watcher: Watcher<'_>,
) -> Result<Solution, SessionError> {
    let first_role = if start.is_terminal()? { 0 } else { mover(start)? };
    let mut search = AlphaBeta::new(start, first_role, limits, watcher);
    let first_value = search.value(start)?;
    let line = spelled(&search.line(start, first_value)?);
    let constant_sum = search.constant_sum();
    let mut positions = search.positions();
    // Each search may fill all the memory that is allowed.
    drop(search);

    let mut values = Vec::new();
    for role in 0..start.roles().len() {
        let value = match constant_sum {
            _ if role == first_role => first_value,
            Some(sum) => sum - first_value,
            None => {
                let earlier = positions;
                let watcher = |progress: SearchProgress| {
                    watcher(SearchProgress { done: earlier + progress.done, total: None });
                };
                let mut search = AlphaBeta::new(start, role, limits, &watcher);
                let value = search.value(start)?;
                positions += search.positions();
                value
            }
        };
        values.push(value);
    }
    Ok(Solution { values, is_constant_sum: constant_sum.is_some(), line, positions })
}
