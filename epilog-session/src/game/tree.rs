//! Monte Carlo tree search, with upper confidence bounds.

use std::num::NonZeroU64;
use std::ops::Range;
use std::time::Duration;

use epilog_runtime::game::{Dice, Playable};
use epilog_term::clock::{self, Moment};

use super::search::{SearchProgress, Watcher, mover};
use crate::error::SessionError;

/// The tree stops growing at this many nodes.
const MOST_NODES: usize = 1 << 22;
/// What stands in for a length of time on a host without a clock.
const PLAYOUTS_WITHOUT_CLOCK: u64 = 10_000;
/// Progress is reported after this many playouts.
const REPORT_EVERY: u64 = 256;

/// How hard to search for one move.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    /// This many random games, which gives the same move each time from the same dice.
    Playouts(NonZeroU64),
    /// As many as take this long, and at least one.
    Time(Duration),
}

impl Effort {
    /// The number of playouts, if it is settled in advance.
    fn total(self) -> Option<u64> {
        match self {
            Self::Playouts(count) => Some(count.get()),
            Self::Time(_) => clock::calendar().is_none().then_some(PLAYOUTS_WITHOUT_CLOCK),
        }
    }
}

/// The move that the search likes best, if any is legal.
pub(super) fn choose<G: Playable>(
    root: &G,
    effort: Effort,
    max_moves: u64,
    dice: &mut Dice,
    watcher: Watcher<'_>,
) -> Result<Option<G::Move>, SessionError> {
    let mut moves = root.legal_moves()?;
    if moves.len() < 2 {
        return Ok(moves.next());
    }
    let mut tree = SearchTree::<G>::new();
    let total = effort.total();
    let start = Moment::now();
    for done in 1.. {
        tree.play_out(root, max_moves, dice)?;
        if done % REPORT_EVERY == 0 {
            watcher(SearchProgress { done, total });
        }
        let is_out_of_time = matches!(effort, Effort::Time(time) if start.elapsed() >= time);
        if is_out_of_time || total == Some(done) {
            break;
        }
    }
    Ok(tree.most_visited_move())
}

/// The move that leads to a node.
struct Arrival<M> {
    /// The role that makes it.
    role: usize,
    chosen: M,
}

struct TreeNode<M> {
    /// Only the root has none.
    arrival: Option<Arrival<M>>,
    /// Their places among the nodes.
    children: Range<usize>,
    visits: f64,
    /// The sum of the scores of the role that moved here.
    points: f64,
}

/// The place of the root among the nodes.
const ROOT: usize = 0;

struct SearchTree<G: Playable> {
    nodes: Vec<TreeNode<G::Move>>,
    /// The nodes that the current playout has passed through.
    path: Vec<usize>,
    /// The least and the greatest score seen. Their difference scales exploration.
    least_score: f64,
    greatest_score: f64,
}

impl<G: Playable> SearchTree<G> {
    fn new() -> Self {
        Self {
            nodes: vec![TreeNode { arrival: None, children: 0..0, visits: 1.0, points: 0.0 }],
            path: Vec::new(),
            least_score: f64::INFINITY,
            greatest_score: f64::NEG_INFINITY,
        }
    }

    /// Plays one game: by the tree as far as it reaches, and then at random.
    fn play_out(&mut self, root: &G, max_moves: u64, dice: &mut Dice) -> Result<(), SessionError> {
        let mut position = self.descend(root.clone(), dice)?;
        let mut length = 0;
        while length < max_moves && position.play_random(dice.roll())? {
            length += 1;
        }
        self.credit(&position)
    }

    /// Follows the most promising moves to a node that is new or has no moves, and gives its position.
    fn descend(&mut self, mut position: G, dice: &mut Dice) -> Result<G, SessionError> {
        self.path.clear();
        let mut current = ROOT;
        loop {
            self.path.push(current);
            let node = &self.nodes[current];
            let is_ripe = node.children.is_empty() && node.visits > 0.0;
            if is_ripe && self.nodes.len() < MOST_NODES && !position.is_terminal()? {
                self.expand(current, &position, dice)?;
            }
            let Some(child) = self.most_promising_child(current) else { return Ok(position) };
            let arrival = self.nodes[child].arrival.as_ref().expect("a child has a move");
            position.play_unchecked(&arrival.chosen)?;
            current = child;
        }
    }

    /// The child with the highest upper confidence bound, and the last of several.
    fn most_promising_child(&self, parent: usize) -> Option<usize> {
        let parent = &self.nodes[parent];
        let spread = (self.greatest_score - self.least_score).max(1e-9);
        let exploration = spread * parent.visits.ln().sqrt();
        let mut best = None;
        let mut best_bound = f64::NEG_INFINITY;
        for child in parent.children.clone() {
            let TreeNode { visits, points, .. } = self.nodes[child];
            let bound =
                if visits == 0.0 { f64::INFINITY } else { points / visits + exploration / visits.sqrt() };
            if best.is_none() || bound.total_cmp(&best_bound).is_ge() {
                best = Some(child);
                best_bound = bound;
            }
        }
        best
    }

    /// Gives a node its children, in a random order.
    fn expand(&mut self, parent: usize, position: &G, dice: &mut Dice) -> Result<(), SessionError> {
        let role = mover(position)?;
        let first = self.nodes.len();
        for (count, chosen) in position.legal_moves()?.enumerate() {
            let arrival = Some(Arrival { role, chosen });
            self.nodes.push(TreeNode { arrival, children: 0..0, visits: 0.0, points: 0.0 });
            self.nodes.swap(first + count, first + dice.pick(count + 1));
        }
        self.nodes[parent].children = first..self.nodes.len();
        Ok(())
    }

    /// Adds the scores at the end of a playout to the nodes on its path.
    fn credit(&mut self, end: &G) -> Result<(), SessionError> {
        let scores = (0..end.roles().len()).map(|role| end.score(role)).collect::<Result<Vec<_>, _>>()?;
        for &score in &scores {
            self.least_score = self.least_score.min(score);
            self.greatest_score = self.greatest_score.max(score);
        }
        for &place in &self.path {
            let node = &mut self.nodes[place];
            node.visits += 1.0;
            if let Some(arrival) = &node.arrival {
                node.points += scores[arrival.role];
            }
        }
        Ok(())
    }

    fn most_visited_move(&self) -> Option<G::Move> {
        let children = &self.nodes[self.nodes[ROOT].children.clone()];
        let best = children.iter().max_by(|one, other| {
            one.visits.total_cmp(&other.visits).then(one.points.total_cmp(&other.points))
        })?;
        best.arrival.as_ref().map(|arrival| arrival.chosen.clone())
    }
}
