//! Alpha-beta search for one role's score, with all other roles playing against it.

use std::cmp::Reverse;
use std::collections::HashMap;

use epilog_runtime::game::Playable;
use epilog_runtime::with_stack;
use foldhash::fast::FixedState;

use super::table::{Bounds, Table};
use crate::failure::Failure;
use crate::game::perft::after;
use crate::game::{mover, sorted_moves, unfinished};
use crate::progress::Task;

pub(super) struct Search<'a, G: Playable> {
    role: usize,
    max_moves: u64,
    /// What is known of a position before it is searched.
    range: Bounds,
    table: Table<G::Key>,
    /// For each move, the work that it has cut short, by the role and by its opponents.
    history: HashMap<G::Move, [u64; 2], FixedState>,
    /// In a game of two roles, the least and the greatest sum of their final scores so far.
    sums: Bounds,
    pub(super) positions: u64,
    task: &'a Task,
}

impl<'a, G: Playable> Search<'a, G> {
    pub(super) fn new(start: &G, role: usize, max_moves: u64, memory: usize, task: &'a Task) -> Self {
        let (least, most) = start.score_range().unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        Self {
            role,
            max_moves,
            range: Bounds { least, most },
            table: Table::new(memory),
            history: HashMap::default(),
            sums: Bounds { least: f64::INFINITY, most: f64::NEG_INFINITY },
            positions: 0,
            task,
        }
    }

    pub(super) fn value(&mut self, position: &G) -> Result<f64, Failure> {
        self.within(position, self.range, 0)
    }

    /// The sum of two roles' scores, if this search has proved the other's value too. It has if the sum was the
    /// same in every ending that it used, and the range cut it short only where it would for the other.
    pub(super) fn constant_sum(&self) -> Option<f64> {
        let (sums, range) = (self.sums, self.range);
        let balanced = range.most.is_infinite() || range.least + range.most == sums.least;
        (sums.least == sums.most && balanced).then_some(sums.least)
    }

    /// A game from this position in which no move changes the value.
    pub(super) fn line(&mut self, start: &G, value: f64) -> Result<Vec<G::Move>, Failure> {
        let (mut position, mut line) = (start.clone(), Vec::new());
        while !position.is_terminal()? {
            let own = mover(&position)? == self.role;
            let (least, most) = if own { (value.next_down(), value) } else { (value, value.next_up()) };
            let mut children = Vec::new();
            for chosen in sorted_moves(&position)? {
                let next = after(&position, &chosen)?;
                let known = self.known(&next)?;
                let proved = if own { known.least >= value } else { known.most <= value };
                children.push(((!proved, !next.is_terminal()?), chosen, next));
            }
            children.sort_by_key(|child| child.0);
            let mut found = None;
            for (_, chosen, next) in children {
                let result = self.within(&next, Bounds { least, most }, line.len() as u64 + 1)?;
                if (own && result >= value) || (!own && result <= value) {
                    found = Some((chosen, next));
                    break;
                }
            }
            let (chosen, next) = found.ok_or_else(|| {
                Failure::new("the rules give different answers for one position, so the game has no value")
            })?;
            line.push(chosen);
            position = next;
            self.check_depth(line.len() as u64)?;
        }
        Ok(line)
    }

    fn check_depth(&self, depth: u64) -> Result<(), Failure> {
        if depth <= self.max_moves {
            return Ok(());
        }
        Err(Failure::new(format!(
            "a line of play passed {} moves and may never end; to allow longer, raise `--max-moves`",
            self.max_moves
        )))
    }

    /// What is known of a position's value without searching it.
    fn known(&mut self, position: &G) -> Result<Bounds, Failure> {
        if !position.is_terminal()? {
            return Ok(self.table.get(&position.key().0).unwrap_or(self.range));
        }
        let score = position.score(self.role)?;
        if position.roles().len() == 2 {
            let sum = score + position.score(1 - self.role)?;
            self.sums = Bounds { least: self.sums.least.min(sum), most: self.sums.most.max(sum) };
        }
        Ok(Bounds { least: score, most: score })
    }

    /// The value if it lies strictly within the window, and otherwise a bound on it that does not.
    fn within(&mut self, position: &G, window: Bounds, depth: u64) -> Result<f64, Failure> {
        let known = self.known(position)?;
        if known.least >= window.most || known.least == known.most {
            return Ok(known.least);
        }
        if known.most <= window.least {
            return Ok(known.most);
        }
        self.check_depth(depth)?;
        let (window, before) = (window.meet(known), self.positions);
        self.positions += 1;
        if self.positions.is_multiple_of(256) {
            self.task.advance(256);
        }
        let value = with_stack(|| self.best_child(position, window, depth))?;
        let least = if value > window.least { value } else { known.least };
        let most = if value < window.most { value } else { known.most };
        self.table.put(position.key(), Bounds { least, most }, self.positions - before);
        Ok(value)
    }

    fn best_child(&mut self, position: &G, mut window: Bounds, depth: u64) -> Result<f64, Failure> {
        let (own, moves) = (mover(position)? == self.role, position.legal_moves()?);
        let mut children = Vec::with_capacity(moves.len());
        for chosen in moves {
            let next = after(position, &chosen)?;
            match self.known(&next)? {
                known if own && known.least >= window.most => return Ok(known.least),
                known if !own && known.most <= window.least => return Ok(known.most),
                _ => {}
            }
            children.push((self.history.get(&chosen).map_or(0, |cuts| cuts[usize::from(own)]), chosen, next));
        }
        if children.is_empty() {
            return Err(unfinished("no move is legal", position));
        }
        children.sort_by_key(|child| Reverse(child.0));
        let mut best = if own { f64::NEG_INFINITY } else { f64::INFINITY };
        for (_, chosen, next) in children {
            let before = self.positions;
            let value = self.within(&next, window, depth + 1)?;
            if own {
                (best, window.least) = (best.max(value), window.least.max(value));
            } else {
                (best, window.most) = (best.min(value), window.most.min(value));
            }
            if window.least >= window.most {
                self.history.entry(chosen).or_default()[usize::from(own)] += 1 + self.positions - before;
                break;
            }
        }
        Ok(best)
    }
}
