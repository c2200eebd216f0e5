//! A relation of two arguments as a graph, cut into layers.

use super::groups::Groups;
use crate::Value;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// A key that has links.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    /// Each of its links leads to a lower layer, to a value without links, or round a cycle.
    pub(crate) layer: u32,
    pub(crate) key: Value,
    /// One key of its cycles, the same for all on them. It is its own if it is on none.
    pub(crate) leader: Value,
}

/// The keys by layer and then by leader. This is Tarjan's search for strong components, without recursion.
pub(super) fn layers(links: &Groups) -> Vec<Node> {
    // For each slot, the earliest visit that it leads back to, and its layer so far.
    let mut marks = vec![(UNSEEN, 0_u32); links.slots()];
    let (mut nodes, mut path, mut open, mut visits) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for root in 0..links.slots() {
        let mut next = Some(root).filter(|&root| marks[root].0 == UNSEEN && !links.at(root).1.is_empty());
        loop {
            if let Some(slot) = next.take() {
                visits += 1;
                marks[slot].0 = visits;
                path.push((slot, visits, open.len(), links.at(slot).1.iter()));
                open.push(slot);
            }
            let Some((slot, visit, start, targets)) = path.last_mut() else { break };
            let reached = if let Some(target) = targets.next() {
                let Some(target) = links.slot_of(target) else { continue };
                if marks[target].0 == UNSEEN {
                    next = Some(target);
                    continue;
                }
                target
            } else {
                let slot = *slot;
                if marks[slot].0 == *visit {
                    let layer = open[*start..].iter().map(|&member| marks[member].1).max().unwrap_or(0);
                    for member in open.drain(*start..) {
                        marks[member] = (DONE, layer);
                        nodes.push(Node { layer, key: links.at(member).0, leader: links.at(slot).0 });
                    }
                }
                path.pop();
                slot
            };
            if let Some(&(slot, ..)) = path.last() {
                let ((earliest, layer), (own, height)) = (marks[reached], marks[slot]);
                marks[slot] =
                    (own.min(earliest), if earliest == DONE { height.max(layer + 1) } else { height });
            }
        }
    }
    nodes.sort_unstable_by_key(|node| u64::from(node.layer) << 32 | u64::from(node.leader.0));
    nodes
}
