//! The answers of calls and the values of aggregates that took real work, kept until what they depend on changes.

use std::sync::Arc;

use epilog_term::IdVec;
use epilog_term::shapes::{CallId, ReuseId, StratumId};

use crate::Value;
use crate::engine::spec::ProgramSpec;
use crate::relation::{RowId, Rows};

/// Roughly what keeping some answers takes, beside the answers: their key, its hash entry and their allocation.
const BYTES_FOR_A_KEY: usize = 128;

/// Whose answers a table of the memo holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemoTableId {
    /// A call's.
    Call(CallId),
    /// Those of an expression with an aggregate: one row with its value, or none.
    Expression(ReuseId),
}

/// Whether some answers are all that there are for their key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Completeness {
    Complete,
    /// The search stopped when its caller had enough.
    #[default]
    Partial,
}

impl Completeness {
    /// Whether `len` answers with this completeness will do for a caller that wants all, but no more than `limit`.
    #[inline(always)]
    pub(crate) fn suffices(self, len: usize, limit: usize) -> bool {
        self == Self::Complete || len >= limit
    }
}

/// The answers for one key.
pub(crate) struct KeptAnswers {
    pub(crate) rows: Arc<Rows>,
    pub(crate) completeness: Completeness,
}

struct MemoTable {
    keys: Rows,
    /// For each key.
    answers: IdVec<RowId, KeptAnswers>,
    bytes: usize,
    /// What [`Memo::puts`] was after the last answers came here.
    last_put: u64,
}

/// The tables that have had answers.
#[derive(Default)]
struct MemoTables {
    calls: Vec<Option<Box<MemoTable>>>,
    expressions: Vec<Option<Box<MemoTable>>>,
}

impl MemoTables {
    #[inline(always)]
    fn get(&self, id: MemoTableId) -> Option<&MemoTable> {
        let slot = match id {
            MemoTableId::Call(call) => self.calls.get(call.index()),
            MemoTableId::Expression(step) => self.expressions.get(step.index()),
        };
        slot?.as_deref()
    }

    /// The place for a table. The lists grow on demand, so that an unused memo costs no allocation.
    fn slot(&mut self, id: MemoTableId) -> &mut Option<Box<MemoTable>> {
        let (slots, place) = match id {
            MemoTableId::Call(call) => (&mut self.calls, call.index()),
            MemoTableId::Expression(step) => (&mut self.expressions, step.index()),
        };
        if slots.len() <= place {
            slots.resize_with(place + 1, || None);
        }
        &mut slots[place]
    }

    fn iter(&self) -> impl Iterator<Item = &MemoTable> {
        self.calls.iter().chain(&self.expressions).filter_map(Option::as_deref)
    }
}

/// Kept answers, and a note of the strata on which they or any whole view rest.
///
/// Such a stratum is *watched*, and so is every input of a watched stratum. A change to any other costs nothing.
#[derive(Default)]
pub(crate) struct Memo {
    tables: MemoTables,
    /// For each stratum, whether it is watched. It is empty until one is.
    watched: IdVec<StratumId, bool>,
    /// For each stratum, the tables that rest directly on it. It is as long as `watched`.
    resting: IdVec<StratumId, Vec<MemoTableId>>,
    bytes: usize,
    puts: u64,
}

impl Memo {
    /// Roughly the memory that the answers take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// How often answers have been kept. It never goes back.
    pub(crate) fn puts(&self) -> u64 {
        self.puts
    }

    /// The answers for a key, if they are all there or at least `limit`.
    #[inline]
    pub(crate) fn get(&self, id: MemoTableId, key: &[Value], limit: usize) -> Option<&Arc<Rows>> {
        let table = self.tables.get(id)?;
        let answers = &table.answers[table.keys.id_of(key)?];
        answers.completeness.suffices(answers.rows.len(), limit).then_some(&answers.rows)
    }

    /// Whether it may have answers for a call.
    #[inline]
    pub(crate) fn knows(&self, call: CallId) -> bool {
        self.tables.get(MemoTableId::Call(call)).is_some()
    }

    /// Keeps answers that rest on some strata, and returns the bytes that they take.
    pub(crate) fn put(
        &mut self,
        spec: &ProgramSpec,
        id: MemoTableId,
        strata: &[StratumId],
        key: &[Value],
        answers: KeptAnswers,
    ) -> usize {
        for &stratum in strata {
            self.watch(spec, stratum);
        }
        if self.tables.get(id).is_none() {
            self.note_resting(id, strata);
        }
        let table = self.tables.slot(id).get_or_insert_with(|| {
            Box::new(MemoTable { keys: Rows::new(key.len()), answers: IdVec::new(), bytes: 0, last_put: 0 })
        });
        let bytes = BYTES_FOR_A_KEY + answers.rows.bytes();
        self.bytes += bytes;
        self.puts += 1;
        table.bytes += bytes;
        table.last_put = self.puts;
        match table.answers.get_mut(table.keys.intern(key)) {
            Some(old) => *old = answers,
            None => table.answers.push(answers),
        }
        bytes
    }

    fn note_resting(&mut self, id: MemoTableId, strata: &[StratumId]) {
        for &stratum in strata {
            // A change to another of the strata may have dropped the table, and left it listed here.
            let is_listed = strata.len() > 1 && self.resting[stratum].contains(&id);
            if !is_listed {
                self.resting[stratum].push(id);
            }
        }
    }

    /// Empties a table if it takes more than so many bytes.
    pub(crate) fn cap(&mut self, id: MemoTableId, most_bytes: usize) {
        if let Some(table) = self.tables.slot(id)
            && table.bytes > most_bytes
        {
            self.bytes -= table.bytes;
            table.bytes = 0;
            table.keys.clear();
            table.answers.clear();
        }
    }

    /// Whether it still has answers that were kept after [`Memo::puts`] gave this count.
    #[inline]
    pub(crate) fn has_any_after(&self, puts: u64) -> bool {
        self.puts > puts && self.bytes > 0 && self.tables.iter().any(|table| table.last_put > puts)
    }

    /// Notes that something kept rests on a stratum.
    pub(crate) fn watch(&mut self, spec: &ProgramSpec, stratum: StratumId) {
        if self.is_watched(stratum) {
            return;
        }
        self.watched.resize(spec.strata.len(), false);
        self.resting.resize(spec.strata.len(), Vec::new());
        let mut waiting = vec![stratum];
        while let Some(stratum) = waiting.pop() {
            if !self.watched[stratum] {
                self.watched[stratum] = true;
                waiting.extend(spec.strata[stratum].inputs);
            }
        }
    }

    #[inline]
    pub(crate) fn is_watched(&self, stratum: StratumId) -> bool {
        self.watched.get(stratum) == Some(&true)
    }

    /// Drops the tables that rest directly on a watched stratum, and stops watching it. The caller must go on to the
    /// watched strata that have it as an input.
    pub(crate) fn forget(&mut self, stratum: StratumId) {
        self.watched[stratum] = false;
        for id in self.resting[stratum].drain(..) {
            if let Some(table) = self.tables.slot(id).take() {
                self.bytes -= table.bytes;
            }
        }
    }

    /// Drops every table, and goes on watching for the sake of the whole views.
    pub(crate) fn drop_answers(&mut self) {
        self.tables = MemoTables::default();
        for tables in &mut self.resting {
            tables.clear();
        }
        self.bytes = 0;
    }

    /// Drops every table, and stops watching.
    pub(crate) fn reset(&mut self) {
        *self = Self { puts: self.puts, ..Self::default() };
    }
}
