//! Groups as a graph, with a link from each key to each of its members, cut into layers.
//!
//! This is Tarjan's search for strongly connected components, without recursion.

use epilog_term::IdVec;

use super::groups::{GroupSlot, Groups};
use super::set::Members;
use crate::Value;

/// A key that has links.
#[derive(Clone, Copy)]
pub(crate) struct LayeredKey {
    /// Each of its links leads to a lower layer, to a value without links, or round a cycle.
    pub(crate) layer: u32,
    pub(crate) key: Value,
    /// One key of its cycles, the same for all on them. It is its own if it is on none.
    pub(crate) leader: Value,
}

/// The keys by layer and then by leader.
pub(super) fn layers(links: &Groups) -> Vec<LayeredKey> {
    let unseen = SlotProgress { earliest: UNSEEN, layer: 0 };
    let mut search = LayerSearch {
        links,
        progress: vec![unseen; links.slot_count()].into(),
        path: Vec::new(),
        open: Vec::new(),
        visits: 0,
        layered: Vec::new(),
    };
    for root in links.slots() {
        if search.progress[root].earliest == UNSEEN && !links.set_at(root).is_empty() {
            search.explore(root);
        }
    }
    let mut layered = search.layered;
    layered.sort_unstable_by_key(|key| u64::from(key.layer) << 32 | u64::from(key.leader.0));
    layered
}

/// Visits are numbered from 1, in the order that the search makes them.
const UNSEEN: u32 = 0;
/// Later than any visit, so that a link to a finished component never looks like a way back.
const FINISHED: u32 = u32::MAX;

/// What the search knows of a key.
#[derive(Clone, Copy)]
struct SlotProgress {
    /// The earliest visit that it leads back to, or [`UNSEEN`], or [`FINISHED`].
    earliest: u32,
    /// The lowest layer that its links so far allow.
    layer: u32,
}

/// A key whose links are being followed.
struct KeyVisit<'a> {
    slot: GroupSlot,
    number: u32,
    /// Its place among the open keys.
    place: usize,
    targets: Members<'a>,
}

struct LayerSearch<'a> {
    links: &'a Groups,
    progress: IdVec<GroupSlot, SlotProgress>,
    /// The way from the root to the key in hand.
    path: Vec<KeyVisit<'a>>,
    /// The keys that have been visited and whose components are not finished.
    open: Vec<GroupSlot>,
    visits: u32,
    layered: Vec<LayeredKey>,
}

impl LayerSearch<'_> {
    /// Finishes every key that can be reached from a root.
    fn explore(&mut self, root: GroupSlot) {
        self.enter(root);
        while let Some(visit) = self.path.last_mut() {
            let source = visit.slot;
            let Some(target) = visit.targets.next() else {
                self.leave();
                continue;
            };
            let Some(target) = self.links.used_slot_of(target) else { continue };
            if self.progress[target].earliest == UNSEEN {
                self.enter(target);
            } else {
                self.note_link(source, target);
            }
        }
    }

    #[inline]
    fn enter(&mut self, slot: GroupSlot) {
        self.visits += 1;
        self.progress[slot].earliest = self.visits;
        let targets = self.links.set_at(slot).iter();
        self.path.push(KeyVisit { slot, number: self.visits, place: self.open.len(), targets });
        self.open.push(slot);
    }

    /// Goes back from a key whose links have all been followed.
    #[inline]
    fn leave(&mut self) {
        let visit = self.path.pop().expect("a key is being visited");
        let leads_its_component = self.progress[visit.slot].earliest == visit.number;
        if leads_its_component {
            self.finish_component(&visit);
        }
        if let Some(previous) = self.path.last() {
            self.note_link(previous.slot, visit.slot);
        }
    }

    /// Takes account of a link to a key that has been visited.
    #[inline]
    fn note_link(&mut self, source: GroupSlot, target: GroupSlot) {
        let target = self.progress[target];
        let source = &mut self.progress[source];
        source.earliest = source.earliest.min(target.earliest);
        if target.earliest == FINISHED {
            source.layer = source.layer.max(target.layer + 1);
        }
    }

    /// Puts a leader, and the keys that were opened after it, in the lowest layer that suits them all.
    #[inline]
    fn finish_component(&mut self, leader: &KeyVisit<'_>) {
        let component = &self.open[leader.place..];
        let mut layer = 0;
        for &slot in component {
            layer = layer.max(self.progress[slot].layer);
        }
        let leader_key = self.links.key_at(leader.slot);
        for &slot in component {
            self.progress[slot] = SlotProgress { earliest: FINISHED, layer };
            self.layered.push(LayeredKey { layer, key: self.links.key_at(slot), leader: leader_key });
        }
        self.open.truncate(leader.place);
    }
}
