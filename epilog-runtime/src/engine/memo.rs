//! The answers of calls and aggregates that took real work, kept until something that they depend on changes.

use std::sync::Arc;

use super::spec::Compiled;
use crate::Value;
use crate::relation::Rows;

#[derive(Clone)]
struct Table {
    keys: Rows,
    /// For each key its answers, and whether those are all of them.
    answers: Vec<(Arc<Rows>, bool)>,
    bytes: usize,
    /// The count of [`Memo::puts`] at its last.
    last_put: u64,
}

/// A table for each call and each aggregate, and a note of which strata have anything cached that rests on them.
#[derive(Default)]
pub(super) struct Memo {
    tables: Vec<Option<Box<Table>>>,
    /// For each stratum, the tables that rest on it.
    filled: Vec<Vec<usize>>,
    /// Every input of a watched stratum is watched too.
    watched: Vec<bool>,
    pub(super) bytes: usize,
    /// How often answers have been stored.
    pub(super) puts: u64,
}

impl Memo {
    /// The answers for a key, if they are all there or at least `limit`.
    #[inline]
    pub(super) fn get(&self, call: usize, key: &[Value], limit: usize) -> Option<&Arc<Rows>> {
        let table = self.tables.get(call)?.as_ref()?;
        let (answers, complete) = &table.answers[table.keys.find(key)?];
        (*complete || answers.len() >= limit).then_some(answers)
    }

    #[inline]
    pub(super) fn has_table(&self, call: usize) -> bool {
        matches!(self.tables.get(call), Some(Some(_)))
    }

    /// Stores answers that rest on some strata, and returns the bytes that they take.
    pub(super) fn put(
        &mut self,
        program: &Compiled,
        call: usize,
        strata: &[usize],
        key: &[Value],
        answers: Arc<Rows>,
        complete: bool,
    ) -> usize {
        strata.iter().for_each(|&stratum| self.watch(program, stratum));
        self.tables.resize(self.tables.len().max(call + 1), None);
        let table = self.tables[call].get_or_insert_with(|| {
            for &stratum in strata {
                // A change to another of the strata may have dropped the table, and left it listed here.
                if strata.len() == 1 || !self.filled[stratum].contains(&call) {
                    self.filled[stratum].push(call);
                }
            }
            Box::new(Table { keys: Rows::new(key.len()), answers: Vec::new(), bytes: 0, last_put: 0 })
        });
        let bytes = 128 + answers.bytes();
        self.puts += 1;
        table.last_put = self.puts;
        table.bytes += bytes;
        self.bytes += bytes;
        match table.answers.get_mut(table.keys.number(key)) {
            Some(old) => *old = (answers, complete),
            None => table.answers.push((answers, complete)),
        }
        bytes
    }

    /// Empties a table if it takes more than so many bytes.
    pub(super) fn limit(&mut self, call: usize, bytes: usize) {
        if let Some(Some(table)) = self.tables.get_mut(call)
            && table.bytes > bytes
        {
            self.bytes -= std::mem::take(&mut table.bytes);
            table.keys.clear();
            table.answers.clear();
        }
    }

    /// Whether it still has answers that were stored after this count of [`Memo::puts`].
    #[inline]
    pub(super) fn has_any_after(&self, puts: u64) -> bool {
        self.puts > puts && self.bytes > 0 && self.tables.iter().flatten().any(|table| table.last_put > puts)
    }

    /// Notes that something cached rests on a stratum.
    pub(super) fn watch(&mut self, program: &Compiled, stratum: usize) {
        if self.is_watched(stratum) {
            return;
        }
        self.watched.resize(program.strata.len(), false);
        self.filled.resize(program.strata.len(), Vec::new());
        let mut waiting = vec![stratum];
        while let Some(stratum) = waiting.pop() {
            if !std::mem::replace(&mut self.watched[stratum], true) {
                waiting.extend(program.strata[stratum].inputs);
            }
        }
    }

    #[inline]
    pub(super) fn is_watched(&self, stratum: usize) -> bool {
        self.watched.get(stratum) == Some(&true)
    }

    /// Drops the tables of a watched stratum, and stops watching it.
    pub(super) fn forget(&mut self, stratum: usize) {
        self.watched[stratum] = false;
        for call in self.filled[stratum].drain(..) {
            self.bytes -= self.tables[call].take().map_or(0, |table| table.bytes);
        }
    }

    /// Drops every table, and stops watching.
    pub(super) fn reset(&mut self) {
        *self = Self { puts: self.puts, ..Self::default() };
    }

    /// Drops every table.
    pub(super) fn empty(&mut self) {
        self.tables.clear();
        self.filled.iter_mut().for_each(Vec::clear);
        self.bytes = 0;
    }
}
