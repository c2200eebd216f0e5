//! Monte Carlo tree search, with upper confidence bounds.

use std::num::NonZeroU64;
use std::ops::Range;
use std::time::{Duration, Instant};

use epilog_runtime::game::{Dice, Playable};

use super::mover;
use crate::failure::Failure;

const THINKING: Duration = Duration::from_secs(1);
/// The tree stops growing at this many nodes.
const NODES: usize = 1 << 22;

/// How hard to search for one move.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) playouts: Option<NonZeroU64>,
    pub(super) max_moves: u64,
}

struct Node<M> {
    /// The role that moved to it, and the move. The root has none.
    arrival: Option<(usize, M)>,
    children: Range<usize>,
    visits: f64,
    /// The sum of that role's scores.
    points: f64,
}

struct Tree<G: Playable> {
    nodes: Vec<Node<G::Move>>,
    /// The least and the greatest score seen. Their difference scales exploration.
    seen: (f64, f64),
}

/// The move that the search likes best, if any is legal.
pub(super) fn choose<G: Playable>(
    root: &G,
    effort: Effort,
    dice: &mut Dice,
) -> Result<Option<G::Move>, Failure> {
    let mut moves = root.legal_moves()?;
    if moves.len() < 2 {
        return Ok(moves.next());
    }
    let nodes = vec![Node { arrival: None, children: 0..0, visits: 1.0, points: 0.0 }];
    let (mut tree, start) = (Tree::<G> { nodes, seen: (f64::INFINITY, f64::NEG_INFINITY) }, Instant::now());
    let (mut path, mut played) = (Vec::new(), 0);
    while effort.playouts.map_or_else(|| played == 0 || start.elapsed() < THINKING, |all| played < all.get())
    {
        let mut position = tree.descend(root.clone(), &mut path, dice)?;
        let mut length = 0;
        while length < effort.max_moves && position.play_random(dice.roll())? {
            length += 1;
        }
        tree.credit(&position, &path)?;
        played += 1;
    }
    let children = tree.nodes[tree.nodes[0].children.clone()].iter();
    let best = children
        .max_by(|one, other| one.visits.total_cmp(&other.visits).then(one.points.total_cmp(&other.points)));
    Ok(best.and_then(|node| node.arrival.clone()).map(|arrival| arrival.1))
}

impl<G: Playable> Tree<G> {
    /// Follows the most promising moves to a node that is new or has no moves.
    fn descend(&mut self, mut position: G, path: &mut Vec<usize>, dice: &mut Dice) -> Result<G, Failure> {
        path.clear();
        let mut at = 0;
        loop {
            path.push(at);
            let fresh = self.nodes[at].children.is_empty() && self.nodes[at].visits > 0.0;
            if fresh && self.nodes.len() < NODES && !position.is_terminal()? {
                self.expand(at, &position, dice)?;
            }
            let reach = (self.seen.1 - self.seen.0).max(1e-9) * self.nodes[at].visits.ln().sqrt();
            let promise = |child: usize| match self.nodes[child] {
                Node { visits: 0.0, .. } => f64::INFINITY,
                Node { visits, points, .. } => points / visits + reach / visits.sqrt(),
            };
            let children = self.nodes[at].children.clone().map(|child| (promise(child), child));
            let Some((_, child)) = children.max_by(|one, other| one.0.total_cmp(&other.0)) else {
                return Ok(position);
            };
            if let Some((_, chosen)) = &self.nodes[child].arrival {
                position.play_unchecked(chosen)?;
            }
            at = child;
        }
    }

    /// Gives a node its children, in a random order.
    fn expand(&mut self, at: usize, position: &G, dice: &mut Dice) -> Result<(), Failure> {
        let (role, first) = (mover(position)?, self.nodes.len());
        for (count, chosen) in position.legal_moves()?.enumerate() {
            self.nodes.push(Node { arrival: Some((role, chosen)), children: 0..0, visits: 0.0, points: 0.0 });
            self.nodes.swap(first + count, first + dice.pick(count + 1));
        }
        self.nodes[at].children = first..self.nodes.len();
        Ok(())
    }

    fn credit(&mut self, end: &G, path: &[usize]) -> Result<(), Failure> {
        let scores = (0..end.roles().len()).map(|role| end.score(role)).collect::<Result<Vec<_>, _>>()?;
        self.seen = scores.iter().fold(self.seen, |seen, &score| (seen.0.min(score), seen.1.max(score)));
        for &at in path {
            let node = &mut self.nodes[at];
            node.visits += 1.0;
            node.points += node.arrival.as_ref().map_or(0.0, |arrival| scores[arrival.0]);
        }
        Ok(())
    }
}
