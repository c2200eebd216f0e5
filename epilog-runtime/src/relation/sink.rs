//! Where a rule puts what it derives, while the relations that it reads stand still.

use epilog_term::shapes::RelationId;

use super::Relation;
use super::layout::Layout;
use super::log::TupleLog;
use super::range::ValueRange;
use super::set::{Set, SetContents};
use super::union::{MarkedRange, NewMembers, UnionScratch};
use crate::threads::Threads;
use crate::{Flow, Halt, Value};

/// Past this size, in units of four bytes, a log is spilled. Only a rule that derives very much from one seed gets
/// there, since sinks are merged between seeds.
const SPILL_SIZE: usize = 1 << 24;

/// Each member may have a run of its own, which takes four units.
const MOST_MEMBERS: usize = SPILL_SIZE / 4;

const MOST_WORDS: usize = SPILL_SIZE / 2;

/// A log of derived tuples, repeats included. Appending touches no relation, so each thread can fill its own.
///
/// A log that grows very large is *spilled*: merged into a relation of the sink's own, which weeds out the repeats.
pub struct Sink {
    layout: &'static Layout,
    pub(super) log: TupleLog,
    spilled: Option<Box<Relation>>,
    /// The relation that it is for.
    pub(crate) head: RelationId,
    /// Whether so many tuples are in that already that it pays to look there first.
    pub(crate) wary: bool,
    /// The sink that [`Sink::gather`] lends out, which is kept for its memory.
    gathering: Option<Box<Sink>>,
    /// The memory limit. What is spilled may take half of it, since it is copied on its way into the relation.
    max_bytes: usize,
}

impl Sink {
    pub(crate) fn new(layout: &'static Layout, max_bytes: usize) -> Self {
        Self {
            layout,
            log: TupleLog::default(),
            spilled: None,
            head: RelationId::default(),
            wary: false,
            gathering: None,
            max_bytes,
        }
    }

    /// Empties it for another relation, keeping its memory.
    pub(crate) fn reuse(&mut self, layout: &'static Layout, max_bytes: usize) {
        self.log.clear();
        self.layout = layout;
        self.max_bytes = max_bytes;
        self.spilled = None;
    }

    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// Its size, in units of four bytes. What has been spilled counts as one full log.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        let spilled = if self.spilled.is_some() { SPILL_SIZE } else { 0 };
        self.log.size() + spilled
    }

    /// Adds a tuple to a relation of one or two arguments.
    #[inline]
    pub fn add(&mut self, key: Value, member: Value) -> Flow {
        self.log.add_member(key, member);
        if self.log.values.len() > MOST_MEMBERS { self.spill() } else { Ok(()) }
    }

    /// Adds a tuple for each member of a set, a word at a time where it is dense.
    pub fn add_all(&mut self, key: Value, members: &Set) -> Flow {
        match members.contents() {
            SetContents::Packed([]) => return Ok(()),
            SetContents::Packed(values) => self.log.add_packed(key, members, values),
            SetContents::Scattered(places) => self.log.add_scattered(key, places, members.len()),
            SetContents::Bits(bitset) => {
                self.log.add_bitset(key, bitset);
                return if self.log.words.len() > MOST_WORDS { self.spill() } else { Ok(()) };
            }
        }
        if self.log.values.len() > MOST_MEMBERS { self.spill() } else { Ok(()) }
    }

    /// Adds a tuple to a relation that is stored as rows.
    #[inline]
    pub fn add_row(&mut self, row: &[Value]) -> Flow {
        debug_assert!(
            !self.layout.is_grouped() && row.len() == self.layout.arity,
            "the row fits the relation"
        );
        self.log.add_row(row);
        if self.log.values.len() > SPILL_SIZE { self.spill() } else { Ok(()) }
    }

    /// Gives up the room beyond `usual` values that a seed with very many rows left behind. It keeps the room while
    /// it is that full, since such seeds often come in numbers.
    pub(crate) fn trim_rows(&mut self, usual: usize) {
        if self.log.row_count > 0 && self.log.values.len() <= usual {
            self.log.values.shrink_to(usual);
        }
    }

    #[cold]
    pub(super) fn spill(&mut self) -> Flow {
        let mut spilled = self.spilled.take().unwrap_or_else(|| Box::new(Relation::new(self.layout)));
        spilled.merge_sinks(std::slice::from_mut(self), None, Threads::ONE);
        let fits = spilled.bytes() <= self.max_bytes / 2;
        self.spilled = Some(spilled);
        if fits { Ok(()) } else { Err(Halt::Full) }
    }

    /// Moves what was spilled back into the log.
    pub(super) fn unspill(&mut self) {
        let Some(spilled) = self.spilled.take() else { return };
        let log = &mut self.log;
        log.values.extend_from_slice(spilled.rows().values());
        log.row_count += spilled.rows().len();
        for (key, set) in spilled.groups() {
            match set.contents() {
                SetContents::Packed(members) => log.add_packed(key, set, members),
                SetContents::Scattered(places) => log.add_scattered(key, places, set.len()),
                SetContents::Bits(bitset) => log.add_bitset(key, bitset),
            }
        }
        let longest = log.values.len().max(log.words.len());
        assert!(log.runs.is_empty() || u32::try_from(longest).is_ok(), "a run's place fits in 32 bits");
    }

    /// An empty sink for values alone, which [`Sink::gathered`] makes a set of.
    #[inline]
    pub fn gather(&mut self) -> &mut Self {
        static ONE_ARGUMENT: Layout = Layout { arity: 1, key: 0, indexes: &[] };
        let gathering = self.gathering.get_or_insert_with(|| Box::new(Self::new(&ONE_ARGUMENT, 0)));
        gathering.reuse(&ONE_ARGUMENT, self.max_bytes);
        gathering
    }

    /// The set of what has been gathered.
    pub fn gathered(&mut self) -> Set {
        let gathering = self.gathering.as_mut().expect("`gather` comes before `gathered`");
        gathering.unspill();
        let log = &gathering.log;
        let additions = log.runs.iter().map(|run| log.members_of(run));
        let marked = MarkedRange::covering(ValueRange::of_slice(&log.values));
        let mut set = Set::new();
        UnionScratch::with(|scratch| scratch.add(&mut set, additions, marked, NewMembers::Unwanted));
        set
    }
}
