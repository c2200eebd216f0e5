//! `perft`: counts sequences of moves.

use std::sync::atomic::{AtomicU64, Ordering};

use epilog_runtime::Error;
use epilog_runtime::game::{Game, Playable};
use serde_json::json;

use super::{report, workers};
use crate::failure::Outcome;
use crate::session::Session;

/// The first moves are made at once, until there are this many positions to share among the threads.
const JOBS: usize = 64;

pub(super) fn run<G: Playable>(start: &G, depth: usize, session: &Session) -> Outcome {
    let (mut positions, mut left) = (vec![start.clone()], depth);
    while left > 1 && (1..JOBS).contains(&positions.len()) {
        for position in std::mem::take(&mut positions) {
            for chosen in position.legal_moves()? {
                positions.push(after(&position, &chosen)?);
            }
        }
        left -= 1;
    }
    let total = AtomicU64::new(0);
    workers::share("perft", positions.len() as u64, session.threads(), &|jobs| {
        for position in &positions[jobs.start as usize..jobs.end as usize] {
            total.fetch_add(count(position.clone(), left)?, Ordering::Relaxed);
        }
        Ok(())
    })?;
    let total = total.into_inner();
    report(session, &[total.to_string()], &json!({ "depth": depth, "sequences": total }))
}

#[inline]
pub(super) fn after<G: Game>(position: &G, chosen: &G::Move) -> Result<G, Error> {
    let mut next = position.clone();
    next.play_unchecked(chosen)?;
    Ok(next)
}

fn count<G: Game>(start: G, depth: usize) -> Result<u64, Error> {
    if depth == 0 {
        return Ok(1);
    }
    let moves = start.legal_moves()?;
    if depth == 1 {
        return Ok(moves.len() as u64);
    }
    let (mut path, mut total) = (vec![(start, moves)], 0);
    while let Some((position, moves)) = path.last_mut() {
        let Some(chosen) = moves.next() else {
            path.pop();
            continue;
        };
        let next = after(position, &chosen)?;
        let moves = next.legal_moves()?;
        if path.len() + 1 == depth { total += moves.len() as u64 } else { path.push((next, moves)) }
    }
    Ok(total)
}
