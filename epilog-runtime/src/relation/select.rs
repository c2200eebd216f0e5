//! Finding the tuples that agree with what is known of them.

use epilog_term::shapes::IndexId;

use super::Relation;
use super::layout::GroupedTuple;
use super::rows::{FEW_ROWS, Row, RowId, Rows};
use super::set::{Members, Set};
use crate::Value;

/// Takes a tuple, and says whether to go on.
type TupleVisitor<'a> = dyn FnMut(&[Value]) -> bool + 'a;

/// The rows that have some key, and perhaps others.
pub(crate) struct CandidateRows<'a> {
    rows: &'a Rows,
    ids: Members<'a>,
    total: usize,
}

impl<'a> CandidateRows<'a> {
    /// How many there were at the start.
    #[inline]
    pub(crate) fn total(&self) -> usize {
        self.total
    }

    pub(super) fn ids(self) -> impl Iterator<Item = RowId> + use<'a> {
        self.ids.map(RowId::from_value)
    }
}

impl<'a> Iterator for CandidateRows<'a> {
    type Item = &'a [Value];

    #[inline]
    fn next(&mut self) -> Option<&'a [Value]> {
        let id = RowId::from_value(self.ids.next()?);
        Some(&self.rows[id])
    }
}

impl Relation {
    /// Visits every tuple. Rows come in the order of their ids.
    pub(crate) fn for_each(&self, visit: &mut dyn FnMut(&[Value])) {
        self.scan(&mut |row| {
            visit(row);
            true
        });
    }

    fn scan(&self, visit: &mut TupleVisitor<'_>) {
        for row in self.rows.iter() {
            if !visit(row) {
                return;
            }
        }
        let arity = self.layout.arity;
        for (key, set) in self.groups.iter() {
            for member in set.iter() {
                if !visit(&self.layout.join(key, member)[..arity]) {
                    return;
                }
            }
        }
    }

    /// Visits the tuples that agree with a pattern of ground values and [`Value::ANY`], until `visit` returns
    /// false. Returns a measure of the work.
    pub(crate) fn select(&self, pattern: &[Value], visit: &mut TupleVisitor<'_>) -> usize {
        let blanks = pattern.iter().filter(|&&value| value == Value::ANY).count();
        if blanks == 0 {
            if self.contains(pattern) {
                visit(pattern);
            }
            1
        } else if blanks == pattern.len() {
            self.scan(visit);
            self.len()
        } else if let Some(known) = self.layout.split(pattern) {
            self.select_pairs(known, pattern, visit)
        } else {
            self.select_rows(pattern, visit)
        }
    }

    /// [`Relation::select`] for two arguments, of which one is known.
    fn select_pairs(&self, known: GroupedTuple, pattern: &[Value], visit: &mut TupleVisitor<'_>) -> usize {
        let others =
            if known.member == Value::ANY { self.group(known.key) } else { self.keys_of(known.member) };
        let is_first_blank = pattern[0] == Value::ANY;
        for other in others.iter() {
            let pair = if is_first_blank { [other, pattern[1]] } else { [pattern[0], other] };
            if !visit(&pair) {
                break;
            }
        }
        others.len()
    }

    /// [`Relation::select`] for rows, of which some columns are known.
    fn select_rows(&self, pattern: &[Value], visit: &mut TupleVisitor<'_>) -> usize {
        let index = self.best_index_for(pattern);
        let key: Row = self.layout.specs()[index].key.iter().map(|&column| pattern[column]).collect();
        let candidates = self.candidate_rows(index, &key);
        let work = candidates.total();
        for row in candidates {
            let agrees =
                row.iter().zip(pattern).all(|(&value, &known)| known == Value::ANY || known == value);
            if agrees && !visit(row) {
                break;
            }
        }
        work
    }

    /// The first of the indexes of rows that use the most of what a pattern knows.
    fn best_index_for(&self, pattern: &[Value]) -> IndexId {
        let mut best = None;
        let mut longest_key = 0;
        for (index, spec) in self.layout.specs().iter_enumerated() {
            let is_usable =
                spec.member.is_none() && spec.key.iter().all(|&column| pattern[column] != Value::ANY);
            if is_usable && spec.key.len() > longest_key {
                best = Some(index);
                longest_key = spec.key.len();
            }
        }
        best.expect("a relation of rows has an index by each column")
    }

    /// The rows that an index of rows has under a key. While the rows are few it is all of them, and no index is built.
    #[inline]
    pub(crate) fn candidate_rows(&self, index: IndexId, key: &[Value]) -> CandidateRows<'_> {
        debug_assert!(self.layout.specs()[index].member.is_none(), "the index gives rows");
        let rows = &self.rows;
        if rows.len() <= FEW_ROWS {
            return CandidateRows { rows, ids: Members::below(rows.len()), total: rows.len() };
        }
        let ids = self.lookup(index, key);
        CandidateRows { rows, ids: ids.iter(), total: ids.len() }
    }

    /// As [`Relation::keys_of`], but it looks at every group and builds no index.
    pub(crate) fn keys_with(&self, member: Value) -> Set {
        let mut keys = Vec::new();
        for slot in self.groups.slots() {
            if self.groups.set_at(slot).contains_unindexed(member) {
                keys.push(self.groups.key_at(slot));
            }
        }
        Set::from_distinct(&keys)
    }
}
