//! The bookkeeping of a recursive call: the subqueries that it has led to, their answers, and who waits for those.
//!
//! [`calls::tabling`](crate::engine::calls) explains the method, and runs the tasks that are listed here.

use std::collections::VecDeque;
use std::ops::Range;

use epilog_term::IdVec;
use epilog_term::shapes::CallId;
use hashbrown::HashTable;

use super::out::Out;
use crate::Value;
use crate::relation::{Rows, hash};

epilog_term::ids! {
    /// A [`Subquery`] of an agenda.
    pub(crate) struct SubqueryId;
    /// An [`AnswerTable`] of an agenda.
    pub(crate) struct AnswerTableId;
    /// A [`WaitingRule`] of an agenda.
    pub(crate) struct ConsumerId;
}

impl AnswerTableId {
    /// The table of the call that the agenda is for.
    pub(crate) const ROOT: Self = Self::new(0);
}

/// A call with a key, and the table that its answers go to.
pub(crate) struct Subquery {
    pub(crate) call: CallId,
    /// Where its key is among the agenda's values.
    pub(crate) key: Range<usize>,
    pub(crate) table: AnswerTableId,
    /// Whether the table is another subquery's. Tail calls share one, which keeps a chain of them linear.
    is_guest: bool,
    hash: u64,
}

/// The answers of a subquery and of its guests.
pub(crate) struct AnswerTable {
    pub(crate) out: Out,
    /// Whether it has all the answers that are wanted.
    pub(crate) is_full: bool,
    /// The start of a linked list.
    first_consumer: Option<ConsumerId>,
}

/// A consumer: the rest of a rule, waiting for the answers of a table.
pub(crate) struct WaitingRule<Rest> {
    /// The call that it waits for.
    pub(crate) call: CallId,
    pub(crate) rest: Rest,
    /// Where its saved variables are among the agenda's values.
    pub(crate) saved: Range<usize>,
    /// The table that it waits on.
    pub(crate) source: AnswerTableId,
    /// The table that its own answers go to.
    pub(crate) target: AnswerTableId,
    /// How many answers it has had.
    seen: u32,
    /// Whether a task to feed it is waiting.
    is_queued: bool,
    /// The next consumer of the same table.
    next: Option<ConsumerId>,
}

/// Something to do.
pub(crate) enum AgendaTask {
    /// Run the rules of a subquery.
    Start(SubqueryId),
    /// Run a consumer on the answers that it has not had.
    Feed(ConsumerId),
}

/// The work that one call from outside a recursive stratum leads to. `Rest` stands for the rest of a rule.
pub(crate) struct Agenda<Rest> {
    pub(crate) subqueries: IdVec<SubqueryId, Subquery>,
    pub(crate) tables: IdVec<AnswerTableId, AnswerTable>,
    pub(crate) consumers: IdVec<ConsumerId, WaitingRule<Rest>>,
    /// Keys and saved variables, end to end.
    pub(crate) values: Vec<Value>,
    /// Finds a subquery by its call, its key and its host.
    index: HashTable<SubqueryId>,
    tasks: VecDeque<AgendaTask>,
    /// Roughly the memory of the answers in all the tables.
    answer_bytes: usize,
}

impl<Rest> Default for Agenda<Rest> {
    fn default() -> Self {
        Self {
            subqueries: IdVec::new(),
            tables: IdVec::new(),
            consumers: IdVec::new(),
            values: Vec::new(),
            index: HashTable::new(),
            tasks: VecDeque::new(),
            answer_bytes: 0,
        }
    }
}

impl<Rest> Agenda<Rest> {
    /// Starts an empty agenda with a call whose rules have already run, and the answers that they gave.
    pub(crate) fn plant(&mut self, call: CallId, key: &[Value], out: Out) {
        let table = self.table_for(call, key, None, || out);
        assert_eq!(table, AnswerTableId::ROOT, "an agenda is planted once");
        self.tasks.clear();
    }

    /// The answers of the call that the agenda is for.
    pub(crate) fn root(&mut self) -> &mut AnswerTable {
        &mut self.tables[AnswerTableId::ROOT]
    }

    pub(crate) fn next_task(&mut self) -> Option<AgendaTask> {
        self.tasks.pop_front()
    }

    fn save(&mut self, values: &[Value]) -> Range<usize> {
        let start = self.values.len();
        self.values.extend_from_slice(values);
        start..self.values.len()
    }

    /// The table of a subquery. A new one gets a task, and the table of its `host` or else one of its own.
    pub(crate) fn table_for(
        &mut self,
        call: CallId,
        key: &[Value],
        host: Option<AnswerTableId>,
        new_out: impl FnOnce() -> Out,
    ) -> AnswerTableId {
        let hash = hash_subquery(call, key, host);
        let is_the_one = |&other: &SubqueryId| {
            let other = &self.subqueries[other];
            let its_host = other.is_guest.then_some(other.table);
            other.call == call && its_host == host && self.values[other.key.clone()] == *key
        };
        if let Some(&known) = self.index.find(hash, is_the_one) {
            return self.subqueries[known].table;
        }
        let table = host.unwrap_or_else(|| {
            self.tables.push_and_get_key(AnswerTable { out: new_out(), is_full: false, first_consumer: None })
        });
        let key = self.save(key);
        let id =
            self.subqueries.push_and_get_key(Subquery { call, key, table, is_guest: host.is_some(), hash });
        self.index.insert_unique(hash, id, |&other| self.subqueries[other].hash);
        self.tasks.push_back(AgendaTask::Start(id));
        table
    }

    /// Makes the rest of a rule wait on the table `source` of a call, and answer into `target`.
    pub(crate) fn add_consumer(
        &mut self,
        call: CallId,
        rest: Rest,
        saved: &[Value],
        source: AnswerTableId,
        target: AnswerTableId,
    ) {
        let id = self.consumers.next_key();
        let saved = self.save(saved);
        let table = &mut self.tables[source];
        let next = table.first_consumer.replace(id);
        let is_queued = !table.out.rows.is_empty();
        self.consumers.push(WaitingRule { call, rest, saved, source, target, seen: 0, is_queued, next });
        if is_queued {
            self.tasks.push_back(AgendaTask::Feed(id));
        }
    }

    /// Takes note of some new answers in a table, and wakes those who wait on it.
    pub(crate) fn announce(&mut self, table: AnswerTableId, new_answers: usize) {
        let table = &self.tables[table];
        // Each row and its hash entry, in lists that may be half empty.
        self.answer_bytes += new_answers * (12 + 8 * table.out.rows.width());
        let mut next = table.first_consumer.filter(|_| new_answers > 0);
        while let Some(id) = next {
            let consumer = &mut self.consumers[id];
            if !consumer.is_queued {
                consumer.is_queued = true;
                self.tasks.push_back(AgendaTask::Feed(id));
            }
            next = consumer.next;
        }
    }

    /// The numbers of the answers that a consumer has not had. From here on it counts as having had them.
    pub(crate) fn take_unseen(&mut self, id: ConsumerId) -> Range<usize> {
        let consumer = &mut self.consumers[id];
        let unseen = consumer.seen as usize..self.tables[consumer.source].out.rows.len();
        consumer.seen = unseen.end as u32;
        consumer.is_queued = false;
        unseen
    }

    /// Hands over the call, the key and the answers of each subquery that has a table of its own, but for the root.
    pub(crate) fn take_inner_answers(&mut self, mut take: impl FnMut(CallId, &[Value], Rows)) {
        assert!(self.tasks.is_empty(), "tables are complete only when nothing is left to do");
        for subquery in &self.subqueries {
            if !subquery.is_guest && subquery.table != AnswerTableId::ROOT {
                let answers = std::mem::take(&mut self.tables[subquery.table].out.rows);
                take(subquery.call, &self.values[subquery.key.clone()], answers);
            }
        }
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.subqueries.len() * size_of::<Subquery>()
            + self.tables.len() * size_of::<AnswerTable>()
            + self.consumers.len() * size_of::<WaitingRule<Rest>>()
            + self.values.len() * size_of::<Value>()
            + 8 * self.index.capacity()
            + self.answer_bytes
    }

    /// Empties it, keeping its memory.
    pub(crate) fn clear(&mut self) {
        self.subqueries.clear();
        self.tables.clear();
        self.consumers.clear();
        self.values.clear();
        self.index.clear();
        self.tasks.clear();
        self.answer_bytes = 0;
    }
}

#[inline]
fn hash_subquery(call: CallId, key: &[Value], host: Option<AnswerTableId>) -> u64 {
    let host = host.map_or(u32::MAX, |table| table.index() as u32);
    let prefix = [Value(call.index() as u32), Value(host)];
    hash(prefix.into_iter().chain(key.iter().copied()))
}
