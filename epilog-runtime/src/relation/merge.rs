//! Merging sinks into a relation.

use super::rows::SCANNED;
use super::set::{Set, retiring};
use super::sink::{Run, Sink};
use super::union::{Extent, Piece, Union};
use super::{Batch, Relation, prefetch};
use crate::Value;
use crate::threads::Threads;

/// What merging changed in some of the groups.
#[derive(Default)]
struct Growth {
    fresh: Batch,
    used: usize,
    len: usize,
    bytes: isize,
    /// Storage that sets outgrew, which is freed with this.
    _retired: Vec<Set>,
}

/// The runs of all the sinks. A ticket holds a run's slot in its upper half and the run's number in the lower.
struct Runs<'a> {
    sinks: &'a [Sink],
    sink_bits: u32,
    extent: Extent,
    keep_fresh: bool,
    /// Whether several threads share the merge.
    shared: bool,
}

impl Runs<'_> {
    #[inline]
    fn get(&self, ticket: u64) -> (&Sink, &Run) {
        let sink = &self.sinks[ticket as usize & ((1 << self.sink_bits) - 1)];
        (sink, &sink.runs[(ticket as u32 >> self.sink_bits) as usize])
    }

    /// Merges the runs with these sorted tickets into `sets`, of which the first has slot `offset`.
    fn merge(&self, tickets: &[u64], sets: &mut [Set], offset: usize, threads: Threads) -> Vec<Growth> {
        let middle = tickets.get(tickets.len() / 2).map_or(0, |ticket| (ticket >> 32) as usize);
        let split = tickets.partition_point(|ticket| ((ticket >> 32) as usize) < middle);
        if !self.shared {
            return vec![self.merge_alone(tickets, sets, offset)];
        } else if threads.is_one() || split == 0 {
            let (growth, retired) = retiring(|| self.merge_alone(tickets, sets, offset));
            return vec![Growth { _retired: retired, ..growth }];
        }
        let (low, high) = sets.split_at_mut(middle - offset);
        let (mut growth, more) = threads.join(
            |threads| self.merge(&tickets[..split], low, offset, threads),
            |threads| self.merge(&tickets[split..], high, middle, threads),
        );
        growth.extend(more);
        growth
    }

    /// Fetches the set and the run of a later ticket, and what those of a nearer one point to.
    #[inline]
    fn look_ahead(&self, tickets: &[u64], sets: &[Set], offset: usize) {
        let Some(&[.., near, _, _, _, _, _, _, _, far]) = tickets.first_chunk::<17>() else { return };
        let set = |ticket: u64| &sets[(ticket >> 32) as usize - offset];
        prefetch(set(far));
        prefetch(self.get(far).1);
        set(near).prefetch();
        let (sink, run) = self.get(near);
        match sink.piece(run) {
            Piece::Values(values) => prefetch(values.as_ptr()),
            Piece::Words(_, words) => prefetch(words.as_ptr()),
        }
    }

    fn merge_alone(&self, tickets: &[u64], sets: &mut [Set], offset: usize) -> Growth {
        let mut growth = Growth::default();
        Union::with(|union| {
            let (all, mut done) = (tickets, 0);
            for tickets in tickets.chunk_by(|a, b| a >> 32 == b >> 32) {
                (done..done + tickets.len()).for_each(|place| self.look_ahead(&all[place..], sets, offset));
                done += tickets.len();
                let set = &mut sets[(tickets[0] >> 32) as usize - offset];
                let (len, bytes) = (set.len(), set.bytes());
                let pieces =
                    tickets.iter().map(|&ticket| self.get(ticket)).map(|(sink, run)| sink.piece(run));
                let fresh = union.add(set, pieces, self.extent, self.keep_fresh);
                growth.used += usize::from(len == 0 && !set.is_empty());
                growth.len += set.len() - len;
                growth.bytes += set.bytes() as isize - bytes as isize;
                if self.keep_fresh && !fresh.is_empty() {
                    growth.fresh.push_group(self.get(tickets[0]).1.key, fresh);
                }
            }
        });
        growth
    }
}

impl Relation {
    /// Empties the sinks into the relation, adds the new tuples to `fresh`, and returns their number.
    ///
    /// `distinct` promises that every tuple is new, which saves rows from being hashed.
    pub(crate) fn merge(
        &mut self,
        sinks: &mut [Sink],
        fresh: Option<&mut Batch>,
        distinct: bool,
        threads: Threads,
    ) -> usize {
        let (before, arity) = (self.len(), self.layout.arity);
        sinks.iter_mut().for_each(Sink::unspill);
        if matches!(arity, 1 | 2) {
            self.merge_groups(sinks, fresh, threads);
        } else if distinct && fresh.is_none() {
            self.indexes.take();
            sinks.iter().for_each(|sink| self.rows.append_many(&sink.values, sink.rows, threads));
        } else {
            sinks.iter().for_each(|sink| self.insert_rows(&sink.values, sink.rows));
            if let Some(fresh) = fresh {
                fresh.push_rows(&self.rows.values()[before * arity..], self.len() - before);
            }
        }
        sinks.iter_mut().for_each(Sink::clear);
        self.len() - before
    }

    /// Adds `count` rows, laid end to end, to a relation that is stored as rows.
    pub(super) fn insert_rows(&mut self, values: &[Value], count: usize) {
        let (before, arity) = (self.len(), self.layout.arity);
        if arity == 0 || count <= SCANNED {
            return (0..count).for_each(|number| _ = self.insert(&values[number * arity..][..arity]));
        }
        self.rows.insert_many(values);
        for index in Self::built(&mut self.indexes) {
            (before..self.rows.len()).for_each(|number| index.insert(self.rows.row(number), number));
        }
    }

    /// Sorts the runs by group, so that each group is visited once, in the order of memory, by one thread.
    fn merge_groups(&mut self, sinks: &[Sink], mut fresh: Option<&mut Batch>, threads: Threads) {
        let keep_fresh = fresh.is_some() || Self::built(&mut self.indexes).next().is_some();
        let extent = Extent::of(sinks.iter().map(|sink| &sink.values[..]));
        let sharing = threads.for_work(sinks.iter().map(Sink::size).sum());
        let runs = Runs {
            sinks,
            sink_bits: sinks.len().next_power_of_two().ilog2(),
            extent,
            keep_fresh,
            shared: !sharing.is_one(),
        };
        self.groups.make_room(sinks.iter().flat_map(|sink| &sink.runs).map(|run| run.key), threads);
        let mut tickets = Vec::with_capacity(sinks.iter().map(|sink| sink.runs.len()).sum());
        for (which, sink) in (0_u64..).zip(sinks) {
            let ticket = |(number, run): (u64, &Run)| {
                (self.groups.claim(run.key) as u64) << 32 | number << runs.sink_bits | which
            };
            tickets.extend((0..).zip(&sink.runs).map(ticket));
        }
        sharing.sort(&mut tickets);
        if let Some(fresh) = &mut fresh {
            fresh.fragmented |= fresh.len() > 0 && !tickets.is_empty();
        }
        for mut growth in runs.merge(&tickets, &mut self.groups.sets, 0, sharing) {
            self.groups.used += growth.used;
            self.groups.len += growth.len;
            self.groups.heap_bytes = self.groups.heap_bytes.saturating_add_signed(growth.bytes);
            for index in Self::built(&mut self.indexes) {
                growth.fresh.for_each(self.layout, |row| index.insert(row, 0));
            }
            match &mut fresh {
                Some(fresh) if self.layout.arity == 1 => {
                    growth.fresh.for_each_pair(|_, v| fresh.push_row(&[v]))
                }
                Some(fresh) => fresh.follow_with(&mut growth.fresh),
                None => {}
            }
        }
    }

    /// The number of slots of a relation that is stored as groups. Some may be empty.
    pub(crate) fn slots(&self) -> usize {
        self.groups.slots()
    }

    /// The key and the group in a slot.
    #[inline]
    pub(crate) fn slot(&self, slot: usize) -> (Value, &Set) {
        self.groups.at(slot)
    }
}
