//! The answers found for each call.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use epilog_term::{IdVec, PredicateId, Value};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use crate::tuples::{Tuple, Tuples};

epilog_term::ids! {
    /// A [`CallTable`].
    pub(crate) struct CallTableId;
    /// A frame of the solver. The outermost is the first.
    pub(super) struct FrameId;
    /// A rule that waits in a frame.
    pub(super) struct WaiterId;
}

/// Roughly what a table fills beyond its own fields and its call: its first allocations, and its place in `latest`.
const TABLE_OVERHEAD: usize = 96;
/// Roughly what an answer fills beyond its values.
const ANSWER_OVERHEAD: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Completion {
    /// This frame is still looking for answers.
    Open(FrameId),
    Complete,
    /// Its frame stopped early.
    Abandoned,
}

/// The answers to one call.
pub(crate) struct CallTable {
    pub(super) predicate: PredicateId,
    pub(super) call: Tuple,
    pub(super) completion: Completion,
    pub(super) answers: Tuples,
    /// The places of the answers by their hashes, while more may come.
    places: HashTable<u32>,
    /// The rules in its frame that wait for its answers.
    pub(super) waiters: SmallVec<[WaiterId; 2]>,
}

impl CallTable {
    pub(super) fn is_open(&self) -> bool {
        matches!(self.completion, Completion::Open(_))
    }

    fn is_for(&self, predicate: PredicateId, call: &[Value]) -> bool {
        self.predicate == predicate && self.call[..] == *call
    }
}

#[derive(Default)]
pub(crate) struct CallTables {
    all: IdVec<CallTableId, CallTable>,
    /// The latest table for each call.
    latest: HashTable<CallTableId>,
    hasher: RandomState,
    /// Roughly what they fill, over all the queries that they have served.
    pub bytes: usize,
}

impl CallTables {
    pub fn clear(&mut self) {
        if !self.all.is_empty() {
            *self = Self::default();
        }
    }

    pub(super) fn find(&self, predicate: PredicateId, call: &[Value]) -> Option<CallTableId> {
        let hash = self.hasher.hash_one((predicate, call));
        self.latest.find(hash, |&table| self.all[table].is_for(predicate, call)).copied()
    }

    /// Starts a table, which takes the place of any other for the call.
    pub(super) fn open(&mut self, predicate: PredicateId, call: &[Value], frame: FrameId) -> CallTableId {
        let Self { all, latest, hasher, bytes } = self;
        let is_same = |&table: &CallTableId| all[table].is_for(predicate, call);
        let rehash = |&table: &CallTableId| hasher.hash_one((all[table].predicate, &all[table].call[..]));
        latest.entry(hasher.hash_one((predicate, call)), is_same, rehash).insert(all.next_key());
        *bytes += size_of::<CallTable>() + 2 * size_of_val(call) + TABLE_OVERHEAD;
        all.push_and_get_key(CallTable {
            predicate,
            call: Tuple::from_slice(call),
            completion: Completion::Open(frame),
            answers: Tuples::new(call.len()),
            places: HashTable::new(),
            waiters: SmallVec::new(),
        })
    }

    /// Adds an answer, and says whether it is new.
    pub(super) fn add(&mut self, table: CallTableId, answer: &[Value]) -> bool {
        debug_assert!(self.all[table].is_open(), "a closed table cannot tell a repeat");
        let CallTable { answers, places, .. } = &mut self.all[table];
        let hash = self.hasher.hash_one(answer);
        if places.find(hash, |&place| answers.get(place as usize) == answer).is_some() {
            return false;
        }
        places.insert_unique(hash, answers.len() as u32, |&place| {
            self.hasher.hash_one(answers.get(place as usize))
        });
        answers.push(answer);
        self.bytes += 2 * size_of_val(answer) + ANSWER_OVERHEAD;
        true
    }

    /// Says that no more answers will come, unless that has been said.
    pub(super) fn close(&mut self, table: CallTableId, completion: Completion) {
        let table = &mut self.all[table];
        if table.is_open() {
            table.completion = completion;
            table.places = HashTable::new();
            table.waiters = SmallVec::new();
        }
    }
}

impl Index<CallTableId> for CallTables {
    type Output = CallTable;

    fn index(&self, table: CallTableId) -> &CallTable {
        &self.all[table]
    }
}

impl IndexMut<CallTableId> for CallTables {
    fn index_mut(&mut self, table: CallTableId) -> &mut CallTable {
        &mut self.all[table]
    }
}
