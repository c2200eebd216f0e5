//! Building groups from many pairs. A counting sort by slot lets each set be built once, at its final size.

use epilog_term::IdVec;

use super::Groups;
use super::keys::GroupSlot;
use super::room::ComingKeys;
use crate::Value;
use crate::relation::range::ValueRange;
use crate::relation::union::{Addition, MarkedRange, NewMembers, UnionScratch};
use crate::threads::Threads;

/// How many sets one thread builds at a time.
const SETS_PER_STRETCH: usize = 4096;

/// The members of some pairs, in the order of their keys' slots.
struct MembersBySlot {
    members: Vec<Value>,
    /// Where each slot's members end, and those of the next begin.
    ends: Vec<u32>,
}

impl MembersBySlot {
    #[inline]
    fn of_slot(&self, place: usize) -> &[Value] {
        let start = if place == 0 { 0 } else { self.ends[place - 1] };
        &self.members[start as usize..self.ends[place] as usize]
    }
}

impl Groups {
    /// Groups pairs, laid end to end, by their value in one of the two columns.
    pub(crate) fn from_pairs(values: Vec<Value>, key_column: usize, threads: Threads) -> Self {
        let (pairs, rest) = values.as_chunks::<2>();
        assert!(rest.is_empty() && key_column < 2, "`from_pairs` takes whole pairs");
        assert!(u32::try_from(pairs.len()).is_ok(), "the pairs can be counted in 32 bits");
        let mut groups = Self::default();
        let coming = pairs.iter().fold(ComingKeys::NONE, |keys, pair| keys.with(pair[key_column]));
        groups.make_room(coming, threads);
        let sorted = groups.sort_by_slot(pairs, key_column);
        // The pairs go before the sets come, to lower the peak of memory.
        drop(values);
        groups.fill_sets(&sorted, threads);
        groups
    }

    /// Claims a slot for each key, and sorts the members by those.
    fn sort_by_slot(&mut self, pairs: &[[Value; 2]], key_column: usize) -> MembersBySlot {
        let mut counts: IdVec<GroupSlot, u32> = vec![0; self.sets.len()].into();
        for pair in pairs {
            let slot = self.claim(pair[key_column]);
            if slot.index() == counts.len() {
                counts.push(0);
            }
            counts[slot] += 1;
        }

        // Each count becomes the place for its slot's next member, and so in the end the end of its members.
        let mut cursors = counts;
        let mut start = 0;
        for cursor in &mut cursors {
            let count = std::mem::replace(cursor, start);
            start += count;
        }
        let mut members = vec![Value::ANY; pairs.len()];
        for pair in pairs {
            let cursor = &mut cursors[self.keys.slot_of(pair[key_column])];
            members[*cursor as usize] = pair[1 - key_column];
            *cursor += 1;
        }
        MembersBySlot { members, ends: cursors.raw }
    }

    /// Gives each slot's set, which is empty, its members.
    fn fill_sets(&mut self, sorted: &MembersBySlot, threads: Threads) {
        let marked = MarkedRange::covering(ValueRange::of_slice(&sorted.members));
        let mut stretches: Vec<_> = self.sets.raw.chunks_mut(SETS_PER_STRETCH).collect();
        threads.for_work(sorted.members.len()).for_each(&mut stretches, |stretch, sets| {
            UnionScratch::with(|scratch| {
                for (place, set) in (stretch * SETS_PER_STRETCH..).zip(sets.iter_mut()) {
                    let members = Addition::List(sorted.of_slot(place));
                    scratch.add(set, std::iter::once(members), marked, NewMembers::Unwanted);
                }
            });
        });
        for set in &self.sets {
            self.used += usize::from(!set.is_empty());
            self.len += set.len();
            self.heap_bytes += set.bytes();
        }
    }
}
