//! Merging sinks into a relation.
//!
//! For groups, the runs of all the sinks are sorted by slot. So each group is visited once, in the order of memory,
//! by one thread, and nothing is locked.

use super::Relation;
use super::batch::Batch;
use super::groups::{ComingKeys, GroupGrowth, GroupSlot, Groups};
use super::index::NO_ROW;
use super::log::{KeyRun, TupleLog};
use super::memory::prefetch;
use super::range::ValueRange;
use super::set::{Set, retiring};
use super::sink::Sink;
use super::union::{Addition, MarkedRange, NewMembers, UnionScratch};
use crate::threads::Threads;

/// So many tickets ahead, the set and the run are fetched.
const FAR_AHEAD: usize = 16;
/// So many tickets ahead, those have arrived, and what they point to is fetched.
const NEAR_AHEAD: usize = 8;

impl Relation {
    /// Empties the sinks into the relation, adds the new tuples to `fresh`, and returns their number.
    pub(crate) fn merge_sinks(
        &mut self,
        sinks: &mut [Sink],
        fresh: Option<&mut Batch>,
        threads: Threads,
    ) -> usize {
        let old_len = self.len();
        for sink in &mut *sinks {
            sink.unspill();
        }
        if self.layout.is_grouped() {
            self.merge_groups(sinks, fresh, threads);
        } else {
            self.merge_rows(sinks, fresh);
        }
        for sink in sinks {
            sink.log.clear();
        }
        self.len() - old_len
    }

    /// As [`Relation::merge_sinks`], when every tuple is known to be new. Rows then need not be hashed.
    pub(crate) fn append_distinct(&mut self, sinks: &mut [Sink], threads: Threads) -> usize {
        if self.layout.is_grouped() {
            return self.merge_sinks(sinks, None, threads);
        }
        let old_len = self.len();
        self.indexes.discard();
        for sink in sinks {
            sink.unspill();
            self.rows.append_many(&sink.log.values, sink.log.row_count, threads);
            sink.log.clear();
        }
        self.len() - old_len
    }

    fn merge_rows(&mut self, sinks: &[Sink], fresh: Option<&mut Batch>) {
        let old_len = self.rows.len();
        for sink in sinks {
            self.insert_rows(&sink.log.values, sink.log.row_count);
        }
        if let Some(fresh) = fresh {
            let new_values = &self.rows.values()[old_len * self.layout.arity..];
            fresh.push_rows(new_values, self.rows.len() - old_len);
        }
    }

    fn merge_groups(&mut self, sinks: &[Sink], mut fresh: Option<&mut Batch>, threads: Threads) {
        let has_indexes = self.indexes.built_mut().next().is_some();
        let new_members =
            if fresh.is_some() || has_indexes { NewMembers::Wanted } else { NewMembers::Unwanted };
        let merge = GroupMerge::new(sinks, new_members);
        let sharing = threads.for_work(sinks.iter().map(Sink::size).sum());

        let mut tickets = merge.claim_slots(&mut self.groups, threads);
        sharing.sort(&mut tickets);
        let whole = MergeStretch { tickets: &tickets, first_slot: 0, sets: self.groups.sets_mut() };
        let changes = merge.run(whole, sharing);

        if let Some(fresh) = &mut fresh
            && !tickets.is_empty()
        {
            fresh.expect_same_keys();
        }
        for change in changes {
            self.take_in(change, fresh.as_deref_mut());
        }
    }

    /// Brings the totals, the indexes and `fresh` up to date with some merged sets.
    fn take_in(&mut self, mut change: StretchChange, fresh: Option<&mut Batch>) {
        self.groups.record(change.growth);
        for index in self.indexes.built_mut() {
            change.fresh.for_each(self.layout, |row| index.insert(row, NO_ROW));
        }
        let Some(fresh) = fresh else { return };
        if self.layout.arity == 1 {
            // Each member of the single group is a seed of its own, so that threads can share them.
            change.fresh.for_each_pair(|_, member| fresh.push_rows(&[member], 1));
        } else {
            fresh.take_from(&mut change.fresh);
        }
    }
}

/// Stands for a run while the runs are sorted. It is a bare integer, since those sort fastest.
///
/// From the top down it holds the slot of the run's key in 32 bits, the run's number in its sink, and the sink's number
/// in [`GroupMerge::sink_bits`] bits.
type Ticket = u64;

#[inline(always)]
fn slot_of(ticket: Ticket) -> GroupSlot {
    GroupSlot::new((ticket >> 32) as usize)
}

/// The sets of some slots in a row, and the sorted tickets for them. One thread has it to itself.
struct MergeStretch<'a> {
    tickets: &'a [Ticket],
    first_slot: usize,
    sets: &'a mut [Set],
}

impl MergeStretch<'_> {
    #[inline]
    fn set_for(&mut self, ticket: Ticket) -> &mut Set {
        &mut self.sets[slot_of(ticket).index() - self.first_slot]
    }

    /// Cuts it into at most so many stretches, with about as many tickets in each.
    fn cut(self, pieces: usize) -> Vec<Self> {
        let share = self.tickets.len().div_ceil(pieces);
        let mut stretches = Vec::with_capacity(pieces);
        let mut rest = self;
        while rest.tickets.len() > share {
            // All the tickets for one slot stay together.
            let last_slot = slot_of(rest.tickets[share - 1]);
            let ticket_count = rest.tickets.partition_point(|&ticket| slot_of(ticket) <= last_slot);
            let next_slot = last_slot.index() + 1;
            let (tickets, later_tickets) = rest.tickets.split_at(ticket_count);
            let (sets, later_sets) = rest.sets.split_at_mut(next_slot - rest.first_slot);
            stretches.push(Self { tickets, first_slot: rest.first_slot, sets });
            rest = Self { tickets: later_tickets, first_slot: next_slot, sets: later_sets };
        }
        stretches.push(rest);
        stretches
    }
}

/// What merging has changed in a [`MergeStretch`].
#[derive(Default)]
struct StretchChange {
    growth: GroupGrowth,
    /// The new members, if they are wanted.
    fresh: Batch,
    /// Storage that sets outgrew, which is freed with this.
    _retired: Vec<Set>,
}

/// The runs of all the sinks, on their way into groups.
struct GroupMerge<'a> {
    sinks: &'a [Sink],
    /// How many bits of a ticket tell the sink.
    sink_bits: u32,
    /// It covers the members of every run that is a list.
    marked: Option<MarkedRange>,
    new_members: NewMembers,
}

impl<'a> GroupMerge<'a> {
    fn new(sinks: &'a [Sink], new_members: NewMembers) -> Self {
        let mut range = ValueRange::EMPTY;
        for sink in sinks {
            range = range.union(ValueRange::of_slice(&sink.log.values));
        }
        let sink_bits = sinks.len().next_power_of_two().ilog2();
        Self { sinks, sink_bits, marked: MarkedRange::covering(range), new_members }
    }

    /// Gives the key of each run a slot, and returns a ticket for each run.
    fn claim_slots(&self, groups: &mut Groups, threads: Threads) -> Vec<Ticket> {
        let mut coming = ComingKeys::NONE;
        for sink in self.sinks {
            coming = sink.log.runs.iter().fold(coming, |keys, run| keys.with(run.key));
        }
        groups.make_room(coming, threads);

        let mut tickets = Vec::with_capacity(self.sinks.iter().map(|sink| sink.log.runs.len()).sum());
        for (sink_number, sink) in (0..).zip(self.sinks) {
            let runs = &sink.log.runs;
            assert!((runs.len() as u64) << self.sink_bits <= 1 << 32, "a ticket has room for a run's number");
            let ticket = |(run_number, run): (u64, &KeyRun)| {
                let slot = groups.claim(run.key).index() as u64;
                slot << 32 | run_number << self.sink_bits | sink_number
            };
            tickets.extend((0..).zip(runs).map(ticket));
        }
        tickets
    }

    #[inline]
    fn log_of(&self, ticket: Ticket) -> &'a TupleLog {
        let sink_number = ticket as usize & ((1 << self.sink_bits) - 1);
        &self.sinks[sink_number].log
    }

    #[inline]
    fn run_of(&self, ticket: Ticket) -> &'a KeyRun {
        let run_number = (ticket as u32 >> self.sink_bits) as usize;
        &self.log_of(ticket).runs[run_number]
    }

    #[inline]
    fn members_of(&self, ticket: Ticket) -> Addition<'a> {
        self.log_of(ticket).members_of(self.run_of(ticket))
    }

    /// Merges all the runs, and says what has changed, in the order of the slots.
    fn run(&self, mut whole: MergeStretch<'_>, threads: Threads) -> Vec<StretchChange> {
        if threads.is_one() {
            return vec![self.merge_stretch(&mut whole)];
        }
        let stretches = whole.cut(threads.pieces());
        let mut tasks: Vec<_> =
            stretches.into_iter().map(|stretch| (stretch, StretchChange::default())).collect();
        threads.for_each(&mut tasks, |_, (stretch, outcome)| {
            let (change, retired) = retiring(|| self.merge_stretch(stretch));
            *outcome = StretchChange { _retired: retired, ..change };
        });
        tasks.into_iter().map(|(_, change)| change).collect()
    }

    fn merge_stretch(&self, stretch: &mut MergeStretch<'_>) -> StretchChange {
        let tickets = stretch.tickets;
        let mut change = StretchChange::default();
        UnionScratch::with(|scratch| {
            let mut done = 0;
            for same_slot in tickets.chunk_by(|&left, &right| slot_of(left) == slot_of(right)) {
                for place in done..done + same_slot.len() {
                    self.look_ahead(&tickets[place..], stretch);
                }
                done += same_slot.len();
                self.merge_set(same_slot, stretch.set_for(same_slot[0]), scratch, &mut change);
            }
        });
        change
    }

    /// Adds all the runs for one key to its set.
    #[inline(always)]
    fn merge_set(
        &self,
        tickets: &[Ticket],
        set: &mut Set,
        scratch: &mut UnionScratch,
        change: &mut StretchChange,
    ) {
        let old_len = set.len();
        let old_bytes = set.bytes();
        let additions = tickets.iter().map(|&ticket| self.members_of(ticket));
        let fresh = scratch.add(set, additions, self.marked, self.new_members);
        change.growth.used += usize::from(old_len == 0 && !set.is_empty());
        change.growth.members += set.len() - old_len;
        change.growth.heap_bytes += set.bytes() as isize - old_bytes as isize;
        if self.new_members == NewMembers::Wanted && !fresh.is_empty() {
            change.fresh.push_group(self.run_of(tickets[0]).key, fresh);
        }
    }

    /// Asks for the memory that the coming tickets will need.
    #[inline]
    fn look_ahead(&self, tickets: &[Ticket], stretch: &mut MergeStretch<'_>) {
        let Some(coming) = tickets.first_chunk::<{ FAR_AHEAD + 1 }>() else { return };
        let far = coming[FAR_AHEAD];
        prefetch(stretch.set_for(far));
        prefetch(self.run_of(far));
        let near = coming[NEAR_AHEAD];
        stretch.set_for(near).prefetch();
        match self.members_of(near) {
            Addition::List(values) => prefetch(values.as_ptr()),
            Addition::Bits(bitset) => prefetch(bitset.words.as_ptr()),
        }
    }
}
