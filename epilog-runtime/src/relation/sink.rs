//! Where a rule puts what it derives, while the relations that it reads stand still.

use super::set::{Raw, Set};
use super::union::{Extent, Piece, Union};
use super::{Layout, Relation, map_apart};
use crate::threads::Threads;
use crate::{Flow, Halt, Value};

/// Members for one key, at `start..start + len` in the sink's values or words.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) key: Value,
    pub(super) start: u32,
    pub(super) len: u32,
    /// The number of the first word, or [`Run::VALUES`].
    pub(super) first: u32,
}

impl Run {
    pub(super) const VALUES: u32 = u32::MAX;
}

/// Past this size, a sink weeds out its repeats. Only a rule that derives very much from one seed gets there.
const SPILL: usize = 1 << 24;

/// A log of derived tuples, repeats included. Appending touches no relation, so each thread can fill its own.
pub struct Sink {
    layout: &'static Layout,
    pub(super) runs: Vec<Run>,
    /// The members of the runs, or whole rows.
    pub(super) values: Vec<Value>,
    pub(super) words: Vec<u64>,
    pub(super) rows: usize,
    pub(super) spilled: Option<Box<Relation>>,
    /// The number of the relation that it is for.
    pub(crate) head: usize,
    /// Whether so many tuples are in that already that it pays to look there first.
    pub(crate) wary: bool,
    inner: Option<Box<Sink>>,
    max_bytes: usize,
}

impl Sink {
    pub(crate) fn new(layout: &'static Layout, max_bytes: usize) -> Self {
        Self {
            layout,
            runs: Vec::new(),
            values: Vec::new(),
            words: Vec::new(),
            rows: 0,
            spilled: None,
            head: 0,
            wary: false,
            inner: None,
            max_bytes,
        }
    }

    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// Empties it for another relation, keeping its memory.
    pub(crate) fn reuse(&mut self, layout: &'static Layout, max_bytes: usize) {
        self.clear();
        (self.layout, self.max_bytes, self.spilled) = (layout, max_bytes, None);
    }

    /// Its size, in units of four bytes.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        let spilled = if self.spilled.is_some() { SPILL } else { 0 };
        self.values.len() + 2 * self.words.len() + 4 * self.runs.len() + self.rows + spilled
    }

    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.values.clear();
        self.words.clear();
        self.rows = 0;
    }

    /// Counts the last `len` values as members for `key`.
    #[inline]
    fn extend_run(&mut self, key: Value, len: usize) -> Flow {
        match self.runs.last_mut() {
            Some(run) if run.key == key && run.first == Run::VALUES => run.len += len as u32,
            _ => {
                let start = (self.values.len() - len) as u32;
                self.runs.push(Run { key, start, len: len as u32, first: Run::VALUES });
            }
        }
        if self.values.len() > SPILL / 4 { self.spill() } else { Ok(()) }
    }

    /// Adds a tuple to a relation of one or two arguments.
    #[inline]
    pub fn add(&mut self, key: Value, member: Value) -> Flow {
        self.values.push(member);
        self.extend_run(key, 1)
    }

    /// Adds a tuple for each member of a set, a word at a time where it is dense.
    pub fn add_all(&mut self, key: Value, members: &Set) -> Flow {
        match members.raw() {
            Raw::Values([]) => return Ok(()),
            Raw::Values(values) if values.len() < 8 => {
                // A copy of fixed length beats a call to `memcpy`.
                self.values.extend_from_slice(members.first_places());
                self.values.truncate(self.values.len() - members.first_places().len() + values.len());
            }
            Raw::Values(values) => self.values.extend_from_slice(values),
            Raw::Scattered(places) => {
                // Writing every place and stepping past only the members avoids an unpredictable branch.
                let mut end = self.values.len();
                self.values.resize(end + members.len() + 1, Value::ANY);
                for &value in places {
                    self.values[end] = value;
                    end += usize::from(value != Value::ANY);
                }
                self.values.truncate(end);
            }
            Raw::Words(first, words) => {
                self.runs.push(Run { key, start: self.words.len() as u32, len: words.len() as u32, first });
                self.words.extend_from_slice(words);
                return if self.words.len() > SPILL / 2 { self.spill() } else { Ok(()) };
            }
        }
        self.extend_run(key, members.len())
    }

    /// Adds a tuple to a relation that is stored as rows.
    #[inline]
    pub fn add_row(&mut self, row: &[Value]) -> Flow {
        if self.values.capacity() - self.values.len() < row.len() {
            self.grow(row.len());
        }
        self.values.extend_from_slice(row);
        self.rows += 1;
        if self.values.len() > SPILL { self.spill() } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        map_apart(&mut self.values, more);
    }

    /// Gives up the room beyond `usual` values that a seed with very many rows left behind. It keeps the room while
    /// it is that full, since such seeds often come in numbers.
    pub(crate) fn trim_rows(&mut self, usual: usize) {
        if self.rows > 0 && self.values.len() <= usual {
            self.values.shrink_to(usual);
        }
    }

    #[cold]
    fn spill(&mut self) -> Flow {
        let mut spilled = self.spilled.take().unwrap_or_else(|| Box::new(Relation::new(self.layout)));
        spilled.merge(std::slice::from_mut(self), None, false, Threads::ONE);
        let fits = spilled.bytes() <= self.max_bytes / 2;
        self.spilled = Some(spilled);
        if fits { Ok(()) } else { Err(Halt::Full) }
    }

    /// Moves what was spilled back into the log.
    pub(super) fn unspill(&mut self) {
        let Some(spilled) = self.spilled.take() else { return };
        self.values.extend_from_slice(spilled.rows.values());
        self.rows += spilled.rows.len();
        for (key, set) in spilled.groups() {
            let run =
                |start: usize, len: usize, first| Run { key, start: start as u32, len: len as u32, first };
            if let Raw::Words(first, words) = set.raw() {
                self.runs.push(run(self.words.len(), words.len(), first));
                self.words.extend_from_slice(words);
            } else {
                self.runs.push(run(self.values.len(), set.len(), Run::VALUES));
                self.values.extend(set.iter());
            }
        }
    }

    #[inline]
    pub(super) fn piece(&self, run: &Run) -> Piece<'_> {
        let range = run.start as usize..(run.start + run.len) as usize;
        if run.first == Run::VALUES {
            Piece::Values(&self.values[range])
        } else {
            Piece::Words(run.first, &self.words[range])
        }
    }

    /// An empty sink for values alone, which [`Sink::gathered`] makes a set of.
    #[inline]
    pub fn gather(&mut self) -> &mut Self {
        static VALUES: Layout = Layout { arity: 1, key: 0, indexes: &[] };
        let inner = self.inner.get_or_insert_with(|| Box::new(Self::new(&VALUES, 0)));
        inner.reuse(&VALUES, self.max_bytes);
        inner
    }

    /// The set of what has been gathered.
    pub fn gathered(&mut self) -> Set {
        let mut set = Set::new();
        if let Some(inner) = &mut self.inner {
            inner.unspill();
            let (pieces, extent) =
                (inner.runs.iter().map(|run| inner.piece(run)), Extent::of([&inner.values[..]].into_iter()));
            Union::with(|union| union.add(&mut set, pieces, extent, false));
        }
        set
    }
}
