//! Recursive calls, without recursion.
//!
//! The planner cuts a rule at each call into its own stratum. The first part asks for the call and names the rest,
//! which is then run once for each answer, whenever that turns up. So every answer meets every waiting rule exactly
//! once, cycles end by themselves, and depth costs heap rather than stack.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;

use super::call::forget_causes;
use super::context::{Cx, Flow, Halt, Out};
use super::spec::Solve;
use crate::relation::{Row, Rows, hash};
use crate::{Fault, Value};

/// Up to this many tail calls are followed without an agenda.
const FEW_TAIL_CALLS: usize = 8;
const NONE: u32 = u32::MAX;

/// A recursive call that a rule has asked for. Its key and saved variables follow those of the request before.
struct Request {
    call: usize,
    key: usize,
    saved: usize,
    /// The rest of the rule. Without one, the call's answers are the caller's own.
    rest: Option<(u32, Solve)>,
}

/// What recursive calls keep between uses.
#[derive(Default)]
pub(super) struct Tabling {
    requests: Vec<Request>,
    values: Vec<Value>,
    spare: Vec<Agenda>,
    /// For each call, the keys in progress under a negation or an aggregate.
    active: Vec<Rows>,
}

/// A call with a key, and the table that its answers go to.
struct Goal {
    call: usize,
    key: Range<usize>,
    table: u32,
    /// Whether the table is another goal's. Tail calls share one, which keeps a chain of them linear.
    guest: bool,
    hash: u64,
}

struct Table {
    out: Out,
    full: bool,
    first_consumer: u32,
}

/// The rest of a rule, waiting on a table.
struct Consumer {
    call: usize,
    rest: (u32, Solve),
    saved: Range<usize>,
    source: u32,
    target: u32,
    /// How many answers it has had.
    seen: u32,
    queued: bool,
    next: u32,
}

enum Task {
    Start(u32),
    Feed(u32),
}

/// The work that one call from outside the stratum leads to. Its own table is the first.
#[derive(Default)]
struct Agenda {
    goals: Vec<Goal>,
    index: HashTable<u32>,
    tables: Vec<Table>,
    consumers: Vec<Consumer>,
    values: Vec<Value>,
    tasks: VecDeque<Task>,
    answer_bytes: usize,
}

impl Agenda {
    fn save(&mut self, values: &[Value]) -> Range<usize> {
        self.values.extend_from_slice(values);
        self.values.len() - values.len()..self.values.len()
    }

    /// The table of a goal. A new goal gets the table of its `host`, or else one of its own, and is put on the agenda.
    fn goal(&mut self, cx: &Cx<'_>, call: usize, key: &[Value], host: Option<u32>) -> u32 {
        let hash =
            hash([Value(call as u32), Value(host.unwrap_or(NONE))].into_iter().chain(key.iter().copied()));
        let is_it = |goal: &Goal| {
            goal.call == call
                && goal.guest.then_some(goal.table) == host
                && self.values[goal.key.clone()] == *key
        };
        if let Some(&found) = self.index.find(hash, |&other| is_it(&self.goals[other as usize])) {
            return self.goals[found as usize].table;
        }
        let table = host.unwrap_or_else(|| {
            let out = cx.out_for(&cx.store.program.calls[call], key, usize::MAX);
            self.tables.push(Table { out, full: false, first_consumer: NONE });
            self.tables.len() as u32 - 1
        });
        let (number, key) = (self.goals.len() as u32, self.save(key));
        self.goals.push(Goal { call, key, table, guest: host.is_some(), hash });
        self.index.insert_unique(hash, number, |&other| self.goals[other as usize].hash);
        self.tasks.push_back(Task::Start(number));
        table
    }

    /// Takes on the requests made since `mark` by rules that answer into `target`.
    fn accept(&mut self, cx: &mut Cx<'_>, mark: (usize, usize), target: u32) {
        let mut values = &cx.session.tabling.values[mark.1..];
        for request in &cx.session.tabling.requests[mark.0..] {
            let (key, saved);
            (key, values) = values.split_at(request.key);
            (saved, values) = values.split_at(request.saved);
            let source = self.goal(cx, request.call, key, request.rest.is_none().then_some(target));
            let Some(rest) = request.rest else { continue };
            let (number, saved) = (self.consumers.len() as u32, self.save(saved));
            let table = &mut self.tables[source as usize];
            let (next, queued) =
                (std::mem::replace(&mut table.first_consumer, number), !table.out.rows.is_empty());
            self.consumers.push(Consumer {
                call: request.call,
                rest,
                saved,
                source,
                target,
                seen: 0,
                queued,
                next,
            });
            if queued {
                self.tasks.push_back(Task::Feed(number));
            }
        }
        cx.session.tabling.rewind(mark);
    }

    /// Runs some rules into a table, and wakes those who wait on it.
    fn fill(
        &mut self,
        cx: &mut Cx<'_>,
        target: u32,
        work: impl FnOnce(&mut Cx<'_>, &mut Out) -> Flow,
    ) -> Flow {
        let (table, mark) = (&mut self.tables[target as usize], cx.session.tabling.mark());
        if table.full {
            return Ok(());
        }
        let before = table.out.rows.len();
        match work(cx, &mut table.out) {
            Ok(()) => {}
            Err(Halt::Enough) => {
                table.full = true;
                cx.session.tabling.rewind(mark);
            }
            Err(halt) => return Err(halt),
        }
        let added = table.out.rows.len() - before;
        self.answer_bytes += added * (12 + 8 * table.out.rows.width());
        let mut next = if added > 0 { table.first_consumer } else { NONE };
        while let Some(consumer) = self.consumers.get_mut(next as usize) {
            if !std::mem::replace(&mut consumer.queued, true) {
                self.tasks.push_back(Task::Feed(next));
            }
            next = consumer.next;
        }
        self.accept(cx, mark, target);
        Ok(())
    }

    fn start(&mut self, cx: &mut Cx<'_>, goal: u32) -> Flow {
        let Goal { call: number, ref key, table, .. } = self.goals[goal as usize];
        let (call, key) = (&cx.store.program.calls[number], Row::from_slice(&self.values[key.clone()]));
        self.fill(cx, table, |cx, out| {
            match (cx.whole_relation(call), cx.session.memo.get(number, &key, usize::MAX)) {
                (Some(relation), _) => cx.read(call, relation, &key, out),
                (None, Some(answers)) => answers.iter().try_for_each(|answer| out.add_row(answer)),
                (None, None) => cx.start(call, &key, out),
            }
        })
    }

    fn feed(&mut self, cx: &mut Cx<'_>, number: u32) -> Flow {
        let consumer = &mut self.consumers[number as usize];
        let Consumer { call, rest, source, target, seen, .. } = *consumer;
        let (len, saved) = (self.tables[source as usize].out.rows.len(), consumer.saved.len());
        (consumer.seen, consumer.queued) = (len as u32, false);
        let mut input = Row::from_slice(&self.values[consumer.saved.clone()]);
        (seen as usize..len).try_for_each(|answer| {
            input.truncate(saved);
            input.extend_from_slice(self.tables[source as usize].out.rows.row(answer));
            self.fill(cx, target, |cx, out| cx.run(&cx.store.program.calls[call], rest, &input, out))
        })
    }

    fn bytes(&self) -> usize {
        let lists =
            size_of_val(&self.goals[..]) + size_of_val(&self.tables[..]) + size_of_val(&self.consumers[..]);
        lists + size_of_val(&self.values[..]) + 8 * self.index.capacity() + self.answer_bytes
    }

    /// Works until the first table is full or nothing is left to do.
    fn work(&mut self, cx: &mut Cx<'_>, stratum: usize) -> Flow {
        let can_be_whole = !cx.store.program.strata[stratum].rules.is_empty();
        let (mut flow, mut charged) = (Ok(()), 0);
        while let (Ok(()), false, Some(task)) = (flow, self.tables[0].full, self.tasks.pop_front()) {
            flow = match task {
                _ if can_be_whole && cx.session.meter.work > cx.session.patience => {
                    Err(Halt::Try(stratum as u32))
                }
                Task::Start(goal) => self.start(cx, goal),
                Task::Feed(consumer) => self.feed(cx, consumer),
            };
            let bytes = self.bytes();
            cx.session.meter.bytes += bytes.saturating_sub(charged);
            charged = charged.max(bytes);
        }
        cx.session.meter.bytes -= charged;
        flow.and(if self.tables[0].full { Err(Halt::Enough) } else { Ok(()) })
    }

    /// Remembers the tables of the inner goals, all of which are complete.
    fn remember(&mut self, cx: &mut Cx<'_>) {
        for goal in self.goals.iter().filter(|goal| !goal.guest && goal.table != 0) {
            let answers = Arc::new(std::mem::take(&mut self.tables[goal.table as usize].out.rows));
            cx.remember(goal.call, &self.values[goal.key.clone()], answers, true);
        }
    }

    fn clear(&mut self) {
        self.goals.clear();
        self.index.clear();
        self.tables.clear();
        self.consumers.clear();
        self.values.clear();
        self.tasks.clear();
        self.answer_bytes = 0;
    }
}

impl Tabling {
    fn mark(&self) -> (usize, usize) {
        (self.requests.len(), self.values.len())
    }

    fn rewind(&mut self, mark: (usize, usize)) {
        self.requests.truncate(mark.0);
        self.values.truncate(mark.1);
    }
}

impl Cx<'_> {
    /// Asks that `rest` be run on the saved variables followed by each answer of a recursive call.
    pub fn subscribe(&mut self, call: usize, key: &[Value], saved: &[Value], rest: Solve) {
        let rest = Some((self.session.meter.rule, rest));
        let tabling = &mut self.session.tabling;
        tabling.requests.push(Request { call, key: key.len(), saved: saved.len(), rest });
        tabling.values.extend(forget_causes(key));
        tabling.values.extend_from_slice(saved);
    }

    /// Asks that each answer of a recursive call be an answer of the running rule.
    pub fn forward(&mut self, call: usize, key: &[Value]) {
        self.session.tabling.requests.push(Request { call, key: key.len(), saved: 0, rest: None });
        self.session.tabling.values.extend_from_slice(key);
    }

    /// Solves a call into a recursive stratum from outside it, or from under a negation or an aggregate.
    pub(super) fn solve_recursive(&mut self, number: usize, key: &[Value], out: &mut Out) -> Flow {
        let program = self.store.program;
        if !program.strata[program.calls[number].stratum].unstratified {
            return self.complete(number, key, out);
        }
        let active = &mut self.session.tabling.active;
        active.extend(program.calls[active.len()..].iter().map(|call| Rows::new(call.bound.len())));
        if !active[number].insert(key) {
            let mut goal = String::new();
            self.terms().write_atom(program.calls[number].name, key, &mut goal);
            return Err(self.fail(Fault::Paradox(goal), self.session.meter.rule));
        }
        let flow = self.complete(number, key, out);
        self.session.tabling.active[number].remove(key);
        flow
    }

    fn complete(&mut self, number: usize, key: &[Value], out: &mut Out) -> Flow {
        let (call, mark) = (&self.store.program.calls[number], self.session.tabling.mark());
        let mut flow = self.start(call, key, out);
        if flow.is_ok() && self.session.tabling.mark() != mark {
            flow = match self.follow_tail_calls(out, mark) {
                Ok(false) => self.follow_requests(number, key, out, mark),
                ended => ended.map(drop),
            };
        }
        self.session.tabling.rewind(mark);
        flow
    }

    /// Runs the requests since `mark` and those that they lead to, as long as they are a few tail calls, and says
    /// whether that was all. If not, the requests still stand. To run one again only repeats its answers.
    fn follow_tail_calls(&mut self, out: &mut Out, mark: (usize, usize)) -> Result<bool, Halt> {
        let (mut next, mut start) = mark;
        while let Some(request) = self.session.tabling.requests.get(next) {
            let (call, tabling) = (&self.store.program.calls[request.call], &self.session.tabling);
            let is_usual =
                self.store.shared.routine[request.call] && !self.session.memo.has_table(request.call);
            if request.rest.is_some() || tabling.requests.len() > mark.0 + FEW_TAIL_CALLS || !is_usual {
                return Ok(false);
            }
            let mut key = [Value::ANY; 4];
            let Some(key) = key.get_mut(..request.key) else { return Ok(false) };
            key.iter_mut().zip(&tabling.values[start..]).for_each(|(value, saved)| *value = *saved);
            (next, start) = (next + 1, start + key.len());
            self.start(call, key, out)?;
        }
        Ok(true)
    }

    #[inline(never)]
    fn follow_requests(&mut self, number: usize, key: &[Value], out: &mut Out, mark: (usize, usize)) -> Flow {
        let (call, before) = (&self.store.program.calls[number], self.session.meter.work);
        let mut agenda = self.session.tabling.spare.pop().unwrap_or_default();
        agenda.goal(self, number, key, None);
        agenda.tasks.clear();
        std::mem::swap(&mut agenda.tables[0].out, out);
        agenda.accept(self, mark, 0);
        let flow = agenda.work(self, call.stratum);
        std::mem::swap(&mut agenda.tables[0].out, out);
        if flow.is_ok() && self.should_remember(call, before) {
            agenda.remember(self);
        }
        if agenda.bytes() < 1 << 14 && self.session.tabling.spare.len() < 16 {
            agenda.clear();
            self.session.tabling.spare.push(agenda);
        }
        flow
    }
}
