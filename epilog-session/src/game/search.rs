//! What all searches share.

use epilog_runtime::game::{Game, Playable};
use epilog_term::Error;

use crate::error::{SessionError, SessionErrorKind};

/// What a search may use.
#[derive(Clone, Copy, Debug)]
pub struct SearchLimits {
    /// The most threads. Without the feature `threads` there is only the caller's.
    pub threads: usize,
    /// A game that goes on for more moves than this is taken for endless.
    pub max_moves: u64,
    /// Roughly how many bytes it may fill.
    pub max_memory: usize,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchProgress {
    /// The steps that are done. Reports from several threads may come out of order.
    pub done: u64,
    /// The number of steps in all, if it is known.
    pub total: Option<u64>,
}

/// What a search tells of its progress, every few milliseconds and from any of its threads.
pub(super) type Watcher<'a> = &'a (dyn Fn(SearchProgress) + Sync);

/// The position after a legal move.
#[inline]
pub(super) fn after<G: Game>(position: &G, chosen: &G::Move) -> Result<G, Error> {
    let mut next = position.clone();
    next.play_unchecked(chosen)?;
    Ok(next)
}

/// The legal moves in the standard order.
pub(super) fn sorted_moves<G: Game>(position: &G) -> Result<Vec<G::Move>, Error> {
    let mut moves: Vec<G::Move> = position.legal_moves()?.collect();
    moves.sort_unstable();
    Ok(moves)
}

/// The text of each move.
pub(super) fn spelled<M: ToString>(moves: &[M]) -> Vec<String> {
    moves.iter().map(M::to_string).collect()
}

/// The role that chooses the next move. A game of one role needs no `control`.
pub(super) fn mover<G: Playable>(position: &G) -> Result<usize, SessionError> {
    let role = if position.roles().len() == 1 { Some(0) } else { position.to_move()? };
    role.ok_or_else(|| unfinished("no role has `control`", position))
}

/// The error for a position in which play cannot go on.
#[cold]
pub(super) fn unfinished<G: Playable>(problem: &str, position: &G) -> SessionError {
    let facts = spelled(&position.to_facts().facts()).join(" ");
    let facts = if facts.is_empty() { "a position without facts" } else { &facts };
    SessionError::new(
        SessionErrorKind::Evaluation,
        format!("{problem}, though the game is not over, in {facts}"),
    )
}
