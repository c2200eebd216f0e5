//! The answers found for each call.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use epilog_term::Value;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::Row;
use crate::store::Rows;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// The frame at this depth is still looking for answers.
    Open(usize),
    Complete,
    /// Its frame stopped early.
    Abandoned,
}

pub(crate) struct Table {
    pub(super) predicate: usize,
    pub(super) call: Row,
    pub(super) status: Status,
    pub(super) answers: Rows,
    /// The places of the answers, while more may come.
    places: HashTable<u32>,
    /// The rules that wait for its answers, by their places in its frame.
    pub(super) waiting: smallvec::SmallVec<[u32; 2]>,
}

#[derive(Default)]
pub(crate) struct Tables {
    all: Vec<Table>,
    /// The latest table for each call.
    latest: HashTable<usize>,
    hasher: RandomState,
    /// Roughly what they fill, over all the queries that they have served.
    pub bytes: usize,
}

impl Tables {
    pub fn clear(&mut self) {
        if !self.all.is_empty() {
            *self = Self::default();
        }
    }

    pub(super) fn find(&self, predicate: usize, call: &[Value]) -> Option<usize> {
        let same = |&n: &usize| self.all[n].predicate == predicate && self.all[n].call[..] == *call;
        self.latest.find(self.hasher.hash_one((predicate, call)), same).copied()
    }

    /// Starts a table, which takes the place of any other for the call.
    pub(super) fn open(&mut self, predicate: usize, call: &[Value], depth: usize) -> usize {
        let Self { all, latest, hasher, bytes } = self;
        let same = |&n: &usize| all[n].predicate == predicate && all[n].call[..] == *call;
        let hash = |&n: &usize| hasher.hash_one((all[n].predicate, &all[n].call[..]));
        latest.entry(hasher.hash_one((predicate, call)), same, hash).insert(all.len());
        all.push(Table {
            predicate,
            call: Row::from_slice(call),
            status: Status::Open(depth),
            answers: Rows::default(),
            places: HashTable::new(),
            waiting: Default::default(),
        });
        *bytes += size_of::<Table>() + 2 * size_of_val(call) + 96;
        all.len() - 1
    }

    /// Adds an answer, and says whether it is new.
    pub(super) fn add(&mut self, table: usize, row: &[Value]) -> bool {
        let Table { answers, places, .. } = &mut self.all[table];
        let (hash, get) = (self.hasher.hash_one(row), |n: &u32| answers.get(*n as usize, row.len()));
        if places.find(hash, |n| get(n) == row).is_some() {
            return false;
        }
        places.insert_unique(hash, answers.count as u32, |n| self.hasher.hash_one(get(n)));
        answers.push(row);
        self.bytes += 2 * size_of_val(row) + 16;
        true
    }

    /// Says that no more answers will come.
    pub(super) fn close(&mut self, table: usize, status: Status) {
        let table = &mut self.all[table];
        if matches!(table.status, Status::Open(_)) {
            table.status = status;
            table.places = HashTable::new();
            table.waiting = Default::default();
        }
    }
}

impl Index<usize> for Tables {
    type Output = Table;

    fn index(&self, table: usize) -> &Table {
        &self.all[table]
    }
}

impl IndexMut<usize> for Tables {
    fn index_mut(&mut self, table: usize) -> &mut Table {
        &mut self.all[table]
    }
}
