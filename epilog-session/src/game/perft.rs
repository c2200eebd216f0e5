//! Perft: the number of sequences of moves of a given length, which tests a game's rules and times its moves.

use std::sync::atomic::{AtomicU64, Ordering};

use epilog_runtime::game::{Game, Playable};
use epilog_term::Error;

use super::search::{Watcher, after};
use super::workers;

/// The first moves are made at once, until there are this many positions to share among the threads.
const JOBS: usize = 64;

pub(super) fn run<G: Playable>(
    start: &G,
    depth: usize,
    threads: usize,
    watcher: Watcher<'_>,
) -> Result<u64, Error> {
    let mut positions = vec![start.clone()];
    let mut depth_left = depth;
    while depth_left > 1 && (1..JOBS).contains(&positions.len()) {
        for position in std::mem::take(&mut positions) {
            for chosen in position.legal_moves()? {
                positions.push(after(&position, &chosen)?);
            }
        }
        depth_left -= 1;
    }
    let total = AtomicU64::new(0);
    workers::share(positions.len() as u64, threads, watcher, &|jobs| {
        for position in &positions[jobs.start as usize..jobs.end as usize] {
            total.fetch_add(count(position.clone(), depth_left)?, Ordering::Relaxed);
        }
        Ok(())
    })?;
    Ok(total.into_inner())
}

/// A position on the way down, with the moves from it that are still to be followed.
struct Branching<G: Game> {
    position: G,
    moves: G::Moves,
}

/// Counts without recursion, since a game of forced moves may be asked for any depth.
fn count<G: Game>(start: G, depth: usize) -> Result<u64, Error> {
    if depth == 0 {
        return Ok(1);
    }
    let moves = start.legal_moves()?;
    if depth == 1 {
        return Ok(moves.len() as u64);
    }
    let mut path = vec![Branching { position: start, moves }];
    let mut total = 0;
    while let Some(last) = path.last_mut() {
        let Some(chosen) = last.moves.next() else {
            path.pop();
            continue;
        };
        let position = after(&last.position, &chosen)?;
        let moves = position.legal_moves()?;
        // The last moves are counted without being made.
        if path.len() + 1 == depth {
            total += moves.len() as u64;
        } else {
            path.push(Branching { position, moves });
        }
    }
    Ok(total)
}
