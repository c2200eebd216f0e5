//! Recursive calls, without recursion.
//!
//! The planner cuts a rule at each call into its own stratum. The first part asks for the call and names the rest,
//! which is then run once for each answer, whenever that turns up. So every answer meets every waiting rule exactly
//! once, cycles end by themselves, and depth costs heap rather than stack.

use std::sync::Arc;

use epilog_term::shapes::{CallId, StratumId};

use super::{policy, rules};
use crate::engine::code::{SolveFn, SolvingRule};
use crate::engine::halt::{Flow, Halt};
use crate::engine::kept::{Completeness, MemoTableId};
use crate::engine::rule::Cx;
use crate::engine::scratch::{Agenda, AgendaTask, AnswerTableId, ConsumerId, Out, PendingMark, SubqueryId};
use crate::relation::{Row, Rows};
use crate::{Fault, Value};

/// Up to this many tail calls are followed without an agenda.
const FEW_TAIL_CALLS: usize = 8;
/// The most values in the key of each of those.
const SHORT_KEY: usize = 4;

/// How many empty agendas are kept for their memory.
const SPARE_AGENDAS: usize = 16;
/// An agenda that took this many bytes is not kept.
const LARGE_AGENDA: usize = 1 << 14;

impl Cx<'_> {
    /// Asks that `rest` be run on the saved variables followed by each answer of a recursive call.
    pub fn subscribe(&mut self, call: CallId, key: &[Value], saved: &[Value], rest: SolveFn) {
        let rest = SolvingRule { rule: self.running_rule(), solve: rest };
        self.workspace.recursion.pending.push(call, &policy::without_causes(key), saved, Some(rest));
    }

    /// Asks that each answer of a recursive call be an answer of the running rule.
    pub fn forward(&mut self, call: CallId, key: &[Value]) {
        self.workspace.recursion.pending.push(call, key, &[], None);
    }
}

/// Solves a call into a recursive stratum from outside it, or from under a negation or an aggregate.
pub(super) fn solve_recursive(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: &mut Out) -> Flow {
    let call = cx.call_spec(id);
    if !cx.stratum(call.stratum).unstratified {
        return complete(cx, id, key, out);
    }
    let active_keys = &mut cx.workspace.recursion.active_keys;
    if active_keys.is_empty() {
        active_keys.extend(cx.program.calls.iter().map(|call| Rows::new(call.bound.len())));
    }
    let is_in_progress = !active_keys[id].insert(key);
    if is_in_progress {
        let mut goal = String::new();
        cx.terms().write_atom(call.name, key, &mut goal);
        return Err(cx.fail(Fault::Paradox(goal)));
    }
    let flow = complete(cx, id, key, out);
    cx.workspace.recursion.active_keys[id].remove(key);
    flow
}

/// Runs the rules of a call, and all the recursive calls that they lead to.
fn complete(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: &mut Out) -> Flow {
    let mark = cx.workspace.recursion.pending.mark();
    let mut flow = rules::run_all(cx, cx.call_spec(id), key, out);
    if flow.is_ok() && cx.workspace.recursion.pending.count_after(mark) > 0 {
        flow = match follow_tail_calls(cx, out, mark) {
            Ok(TailCalls::AllDone) => Ok(()),
            Ok(TailCalls::NeedAgenda) => follow_on_agenda(cx, id, key, out, mark),
            Err(halt) => Err(halt),
        };
    }
    cx.workspace.recursion.pending.rewind(mark);
    flow
}

enum TailCalls {
    AllDone,
    /// Every call is still pending. To run one again only repeats its answers.
    NeedAgenda,
}

/// Runs the calls that are pending past a mark and those that they lead to, as long as they are a few tail calls.
fn follow_tail_calls(cx: &mut Cx<'_>, out: &mut Out, mark: PendingMark) -> Result<TailCalls, Halt> {
    let mut cursor = mark;
    while let Some(pending) = cx.workspace.recursion.pending.next(&mut cursor) {
        let call = cx.call_spec(pending.call);
        let are_few = cx.workspace.recursion.pending.count_after(mark) <= FEW_TAIL_CALLS;
        let is_simple = pending.rest.is_none()
            && pending.key.len() <= SHORT_KEY
            && policy::is_plain(cx, pending.call, call);
        if !are_few || !is_simple {
            return Ok(TailCalls::NeedAgenda);
        }
        // The rules add to the list that holds the key. A loop this short beats a call to `memcpy`.
        let mut key = [Value::ANY; SHORT_KEY];
        for (copy, &value) in key.iter_mut().zip(pending.key) {
            *copy = value;
        }
        let key = &key[..pending.key.len()];
        rules::run_all(cx, call, key, out)?;
    }
    Ok(TailCalls::AllDone)
}

/// Completes a call whose rules have run, and have left calls pending past a mark.
#[inline(never)]
fn follow_on_agenda(cx: &mut Cx<'_>, id: CallId, key: &[Value], out: &mut Out, mark: PendingMark) -> Flow {
    let call = cx.call_spec(id);
    let work_before = cx.work();
    let mut agenda = cx.workspace.recursion.spare_agendas.pop().unwrap_or_default();
    agenda.plant(id, key, std::mem::take(out));

    let mut solver = AgendaSolver { cx, agenda: &mut agenda };
    solver.take_on_pending(mark, AnswerTableId::ROOT);
    let flow = solver.work(call.stratum);
    *out = std::mem::take(&mut agenda.root().out);

    if flow.is_ok() && policy::should_remember(cx, call, work_before) {
        agenda.take_inner_answers(|inner, key, answers| {
            policy::remember(cx, inner, key, Arc::new(answers), Completeness::Complete);
        });
    }
    let spares = &mut cx.workspace.recursion.spare_agendas;
    if agenda.bytes() < LARGE_AGENDA && spares.len() < SPARE_AGENDAS {
        agenda.clear();
        spares.push(agenda);
    }
    flow
}

/// Runs the tasks of an agenda.
struct AgendaSolver<'s, 'a> {
    cx: &'s mut Cx<'a>,
    agenda: &'s mut Agenda<SolvingRule>,
}

impl<'a> AgendaSolver<'_, 'a> {
    /// Works until the root is full or nothing is left to do. The agenda's memory counts only meanwhile.
    fn work(&mut self, stratum: StratumId) -> Flow {
        let mut charged_bytes = 0;
        let flow = self.run_tasks(stratum, &mut charged_bytes);
        self.cx.workspace.meter.bytes -= charged_bytes;
        flow
    }

    fn run_tasks(&mut self, stratum: StratumId, charged_bytes: &mut usize) -> Flow {
        let can_be_whole = self.cx.program.whole_forms[stratum].exists();
        while !self.agenda.root().is_full {
            let Some(task) = self.agenda.next_task() else { return Ok(()) };
            if can_be_whole && self.cx.work() > self.cx.workspace.patience {
                return Err(Halt::Try(stratum));
            }
            match task {
                AgendaTask::Start(subquery) => self.start(subquery)?,
                AgendaTask::Feed(consumer) => self.feed(consumer)?,
            }
            let growth = self.agenda.bytes().saturating_sub(*charged_bytes);
            self.cx.workspace.meter.bytes += growth;
            *charged_bytes += growth;
        }
        Err(Halt::Enough)
    }

    /// Answers a subquery from a relation, from the memo, or else by its rules.
    fn start(&mut self, subquery: SubqueryId) -> Flow {
        let subquery = &self.agenda.subqueries[subquery];
        let id = subquery.call;
        let call = self.cx.call_spec(id);
        let key = Row::from_slice(&self.agenda.values[subquery.key.clone()]);
        self.fill(subquery.table, |cx, out| {
            if let Some(relation) = policy::whole_relation(cx, call) {
                return rules::read(cx, call, relation, &key, out);
            }
            match cx.workspace.memo.get(MemoTableId::Call(id), &key, usize::MAX) {
                Some(answers) => answers.iter().try_for_each(|answer| out.add_row(answer)),
                None => rules::run_all(cx, call, &key, out),
            }
        })
    }

    /// Runs the rest of a rule on each answer that it has not had.
    fn feed(&mut self, consumer: ConsumerId) -> Flow {
        let unseen = self.agenda.take_unseen(consumer);
        let consumer = &self.agenda.consumers[consumer];
        let call = self.cx.call_spec(consumer.call);
        let rest = consumer.rest;
        let source = consumer.source;
        let target = consumer.target;
        let mut input = Row::from_slice(&self.agenda.values[consumer.saved.clone()]);
        let saved_len = input.len();
        for answer in unseen {
            input.truncate(saved_len);
            input.extend_from_slice(self.agenda.tables[source].out.rows.row(answer));
            self.fill(target, |cx, out| rules::run_one(cx, call, rest, &input, out))?;
        }
        Ok(())
    }

    /// Runs some rules into a table, wakes those who wait on it, and takes on the calls that the rules ask for.
    fn fill(&mut self, target: AnswerTableId, run: impl FnOnce(&mut Cx<'a>, &mut Out) -> Flow) -> Flow {
        let table = &mut self.agenda.tables[target];
        if table.is_full {
            return Ok(());
        }
        let mark = self.cx.workspace.recursion.pending.mark();
        let answers_before = table.out.rows.len();
        match run(self.cx, &mut table.out) {
            Ok(()) => {}
            Err(Halt::Enough) => {
                table.is_full = true;
                self.cx.workspace.recursion.pending.rewind(mark);
            }
            Err(halt) => return Err(halt),
        }
        let new_answers = table.out.rows.len() - answers_before;
        self.agenda.announce(target, new_answers);
        self.take_on_pending(mark, target);
        Ok(())
    }

    /// Moves to the agenda the calls that are pending past a mark, which are of rules that answer into `target`.
    fn take_on_pending(&mut self, mark: PendingMark, target: AnswerTableId) {
        let cx = &*self.cx;
        let mut cursor = mark;
        while let Some(pending) = cx.workspace.recursion.pending.next(&mut cursor) {
            let host = pending.rest.is_none().then_some(target);
            let new_out = || policy::out_for(cx, cx.call_spec(pending.call), pending.key, usize::MAX);
            let source = self.agenda.table_for(pending.call, pending.key, host, new_out);
            if let Some(rest) = pending.rest {
                self.agenda.add_consumer(pending.call, rest, pending.saved, source, target);
            }
        }
        self.cx.workspace.recursion.pending.rewind(mark);
    }
}
