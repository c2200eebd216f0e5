//! Alpha-beta search for one role's score, with all other roles playing against it.

use std::cmp::Reverse;
use std::collections::HashMap;

use epilog_runtime::game::Playable;
use epilog_term::with_stack;
use foldhash::fast::FixedState;

use super::transpositions::{ScoreRange, Transpositions};
use crate::error::{SessionError, SessionErrorKind};
use crate::game::search::{SearchLimits, SearchProgress, Watcher, after, mover, sorted_moves, unfinished};

/// Progress is reported after this many positions.
const REPORT_EVERY: u64 = 1024;

/// Who chooses a move.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// The role whose score is sought, which wants it high.
    Own,
    /// Any other, which wants it low.
    Opposing,
}

impl Side {
    /// The score of a position in this range, if it is sure to be at least as good for this side as the best that
    /// the window allows. The side's other moves then need no search.
    #[inline]
    fn cutoff(self, known: ScoreRange, window: ScoreRange) -> Option<f64> {
        match self {
            Self::Own => (known.least >= window.most).then_some(known.least),
            Self::Opposing => (known.most <= window.least).then_some(known.most),
        }
    }
}

/// A move with the position after it.
struct Successor<G: Playable> {
    chosen: G::Move,
    position: G,
    /// The higher, the sooner it is searched.
    priority: u64,
}

pub(super) struct AlphaBeta<'a, G: Playable> {
    role: usize,
    max_moves: u64,
    /// What is known of a position before it is searched.
    any_score: ScoreRange,
    table: Transpositions<G::Key>,
    /// For each move and [`Side`], the work after which it has cut searches short: the history heuristic.
    history: HashMap<G::Move, [u64; 2], FixedState>,
    /// In a game of two roles, the least and the greatest sum of their final scores so far.
    sums: ScoreRange,
    positions: u64,
    watcher: Watcher<'a>,
}

impl<'a, G: Playable> AlphaBeta<'a, G> {
    pub(super) fn new(start: &G, role: usize, limits: SearchLimits, watcher: Watcher<'a>) -> Self {
        let (least, most) = start.score_range().unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        Self {
            role,
            max_moves: limits.max_moves,
            any_score: ScoreRange { least, most },
            table: Transpositions::new(limits.max_memory),
            history: HashMap::default(),
            sums: ScoreRange { least: f64::INFINITY, most: f64::NEG_INFINITY },
            positions: 0,
            watcher,
        }
    }

    /// The score that the role can be sure of.
    pub(super) fn value(&mut self, position: &G) -> Result<f64, SessionError> {
        self.within(position, self.any_score, 0)
    }

    /// How many positions have been searched.
    pub(super) fn positions(&self) -> u64 {
        self.positions
    }

    /// The sum of two roles' scores, if this search has proved the other's value too. It has if the sum was the
    /// same in every ending that it used, and the range of scores cut it short only where it would for the other.
    pub(super) fn constant_sum(&self) -> Option<f64> {
        let sum = self.sums.least;
        let is_balanced =
            self.any_score.most.is_infinite() || self.any_score.least + self.any_score.most == sum;
        (self.sums.most == sum && is_balanced).then_some(sum)
    }

    /// A game from this position in which no move changes the value.
    pub(super) fn line(&mut self, start: &G, value: f64) -> Result<Vec<G::Move>, SessionError> {
        let mut position = start.clone();
        let mut line = Vec::new();
        while !position.is_terminal()? {
            let depth = line.len() as u64 + 1;
            let next = self.successor_worth(&position, value, depth)?;
            line.push(next.chosen);
            position = next.position;
            self.check_depth(depth)?;
        }
        Ok(line)
    }

    /// A successor that has the position's value: if possible one that is proved already, and that ends the game.
    fn successor_worth(
        &mut self,
        position: &G,
        value: f64,
        depth: u64,
    ) -> Result<Successor<G>, SessionError> {
        let side = self.side(position)?;
        let window = match side {
            Side::Own => ScoreRange { least: value.next_down(), most: value },
            Side::Opposing => ScoreRange { least: value, most: value.next_up() },
        };
        let mut successors = Vec::new();
        for chosen in sorted_moves(position)? {
            let next = after(position, &chosen)?;
            let is_proved = side.cutoff(self.known(&next)?, window).is_some();
            let priority = 2 * u64::from(is_proved) + u64::from(next.is_terminal()?);
            successors.push(Successor { chosen, position: next, priority });
        }
        sort_by_priority(&mut successors);
        for successor in successors {
            let found = self.within(&successor.position, window, depth)?;
            if side.cutoff(ScoreRange::only(found), window).is_some() {
                return Ok(successor);
            }
        }
        let message = "the rules give different answers for one position, so the game has no value";
        Err(SessionError::new(SessionErrorKind::Evaluation, message))
    }

    #[inline]
    fn side(&self, position: &G) -> Result<Side, SessionError> {
        Ok(if mover(position)? == self.role { Side::Own } else { Side::Opposing })
    }

    #[inline]
    fn check_depth(&self, depth: u64) -> Result<(), SessionError> {
        if depth <= self.max_moves { Ok(()) } else { Err(endless(self.max_moves)) }
    }

    /// What is known of a position's value without searching it.
    fn known(&mut self, position: &G) -> Result<ScoreRange, SessionError> {
        if !position.is_terminal()? {
            let (key, _) = position.key();
            return Ok(self.table.get(&key).unwrap_or(self.any_score));
        }
        let score = position.score(self.role)?;
        if position.roles().len() == 2 {
            let sum = score + position.score(1 - self.role)?;
            self.sums = ScoreRange { least: self.sums.least.min(sum), most: self.sums.most.max(sum) };
        }
        Ok(ScoreRange::only(score))
    }

    /// The value if it lies strictly within the window, and otherwise a bound on it that does not.
    fn within(&mut self, position: &G, window: ScoreRange, depth: u64) -> Result<f64, SessionError> {
        let known = self.known(position)?;
        if known.least >= window.most || known.least == known.most {
            return Ok(known.least);
        }
        if known.most <= window.least {
            return Ok(known.most);
        }
        self.check_depth(depth)?;
        let window = window.intersection(known);
        let positions_before = self.positions;
        self.positions += 1;
        if self.positions.is_multiple_of(REPORT_EVERY) {
            (self.watcher)(SearchProgress { done: self.positions, total: None });
        }
        let value = with_stack(|| self.best_successor(position, window, depth))?;
        let least = if value > window.least { value } else { known.least };
        let most = if value < window.most { value } else { known.most };
        let (key, heap_bytes) = position.key();
        self.table.put(key, heap_bytes, ScoreRange { least, most }, self.positions - positions_before);
        Ok(value)
    }

    /// The same for a position that must be searched.
    fn best_successor(
        &mut self,
        position: &G,
        mut window: ScoreRange,
        depth: u64,
    ) -> Result<f64, SessionError> {
        let side = self.side(position)?;
        let moves = position.legal_moves()?;
        let mut successors = Vec::with_capacity(moves.len());
        for chosen in moves {
            let next = after(position, &chosen)?;
            if let Some(score) = side.cutoff(self.known(&next)?, window) {
                return Ok(score);
            }
            let priority = self.history.get(&chosen).map_or(0, |work| work[side as usize]);
            successors.push(Successor { chosen, position: next, priority });
        }
        if successors.is_empty() {
            return Err(unfinished("no move is legal", position));
        }
        sort_by_priority(&mut successors);

        let mut best = if side == Side::Own { f64::NEG_INFINITY } else { f64::INFINITY };
        for successor in successors {
            let positions_before = self.positions;
            let value = self.within(&successor.position, window, depth + 1)?;
            if side == Side::Own {
                best = best.max(value);
                window.least = window.least.max(value);
            } else {
                best = best.min(value);
                window.most = window.most.min(value);
            }
            if window.least >= window.most {
                let work = 1 + self.positions - positions_before;
                self.history.entry(successor.chosen).or_default()[side as usize] += work;
                break;
            }
        }
        Ok(best)
    }
}

fn sort_by_priority<G: Playable>(successors: &mut [Successor<G>]) {
    successors.sort_by_key(|successor| Reverse(successor.priority));
}

#[cold]
fn endless(max_moves: u64) -> SessionError {
    let message = format!(
        "a line of play passed {max_moves} moves and may never end; to allow longer, raise `--max-moves`"
    );
    SessionError::new(SessionErrorKind::Limit, message)
}
