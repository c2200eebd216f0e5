//! Works out one call, with all the recursive calls that it leads to.
//!
//! Recursion through a negation nests a frame for each step, so what is off that path is kept out of line. Inlined,
//! its variables would take stack at every level.

use std::collections::VecDeque;

use epilog_compiler::ir::Pattern;
use epilog_term::PredicateId;
use epilog_term::{Fault, Value};
use foldhash::HashSet;

use super::body::{Flow, Rest, Sink};
use super::tables::Status;
use super::{Scope, Solver};
use crate::prepare::{Purpose, Sentence};
use crate::store::Source;
use crate::{Result, Row};

#[derive(Default)]
pub(super) struct Frame<'a> {
    /// The tables that it opened. The first is for the call that it must finish.
    tables: smallvec::SmallVec<[usize; 2]>,
    queue: VecDeque<Task>,
    waiting: Vec<Waiting<'a>>,
    /// The tail calls whose answers go straight to the first table, if the frame follows them.
    tail_calls: Option<HashSet<Row>>,
    /// What it will give back to the memory limit when it ends.
    bytes: usize,
}

enum Task {
    /// Run the facts and rules for a call, and put the answers in a table.
    Start(usize, Row),
    /// Hand a waiting rule the answers that it has not seen.
    Resume(usize),
}

/// A rule that has got as far as a recursive call.
#[derive(Clone)]
pub(super) struct Suspension<'a> {
    pub scope: Scope<'a>,
    pub arguments: &'a [Pattern],
    pub rest: Rest<'a>,
    /// The table for the rule's own answers.
    pub owner: usize,
}

struct Waiting<'a> {
    rule: Suspension<'a>,
    callee: usize,
    seen: usize,
    queued: bool,
}

impl<'a, S: Source> Solver<'a, S> {
    fn frame(&mut self) -> &mut Frame<'a> {
        let depth = self.frames.len() - 1;
        &mut self.frames[depth]
    }

    /// The table of all the answers to a call, or of at least `limit`. `caller` is the rule that asks.
    pub(super) fn finish(
        &mut self,
        predicate: PredicateId,
        call: &[Value],
        limit: usize,
        caller: Option<usize>,
    ) -> Result<usize> {
        if let Some(table) = self.known(predicate, call, caller)? {
            return Ok(table);
        }
        let root = self.push_frame(predicate, call);
        // Going on after the one answer to a ground call completes other tables, but only if the work has an end.
        let limit = match (self.is_ground(call), self.prepared.analysis.endless[predicate.index()]) {
            (true, true) => 1,
            (true, false) => usize::MAX,
            (false, _) => limit,
        };
        while self.tables[root].answers.count < limit {
            match self.frame().queue.pop_front() {
                Some(Task::Start(table, call)) => self.start(table, &call)?,
                Some(Task::Resume(waiting)) => self.resume(waiting)?,
                None => break,
            }
        }
        self.pop_frame();
        Ok(root)
    }

    /// The complete table for a call, if there is one.
    ///
    /// A table that is open in an outer frame cannot be waited for, so the call is worked out afresh. But if that
    /// frame exists to finish this very call, the call depends on itself through whatever started the frames since.
    fn known(&self, predicate: PredicateId, call: &[Value], caller: Option<usize>) -> Result<Option<usize>> {
        let Some(table) = self.tables.find(predicate.index(), call) else { return Ok(None) };
        match (self.tables[table].status, caller) {
            (Status::Complete, _) => Ok(Some(table)),
            (Status::Open(depth), Some(rule)) if self.frames[depth].tables[0] == table => {
                let text = self.terms().show_atom(&self.program.schema.predicates[predicate].name, call);
                Err(self.error(Fault::Paradox(text), rule))
            }
            _ => Ok(None),
        }
    }

    fn is_ground(&self, call: &[Value]) -> bool {
        call.iter().all(|&value| self.terms().is_ground(value))
    }

    /// Starts a frame, and returns its first table.
    ///
    /// With a table for each call, asking where one end of a chain leads would store every pair of the chain. So a
    /// view's first open question follows tail calls instead. Later questions use tables, and so share their work.
    #[inline(never)]
    fn push_frame(&mut self, predicate: PredicateId, call: &[Value]) -> usize {
        let follows = self.prepared.analysis.recursive[predicate.index()]
            && !self.program.predicates[predicate].ordered
            && call.contains(&Value::ANY)
            && call.iter().all(|&value| value == Value::ANY || self.terms().is_ground(value))
            && self.followed.insert(predicate);
        let tail_calls = follows.then(|| [Row::from_slice(call)].into_iter().collect());
        self.frames.push(Frame { tail_calls, ..Frame::default() });
        self.hold(size_of::<Frame<'_>>() + 4 * size_of::<Task>());
        self.open(predicate, call)
    }

    #[inline(never)]
    fn pop_frame(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        let status = if frame.queue.is_empty() { Status::Complete } else { Status::Abandoned };
        frame.tables.iter().for_each(|&table| self.tables.close(table, status));
        self.meter.bytes -= frame.bytes;
    }

    /// Counts bytes that are filled until the frame ends.
    fn hold(&mut self, bytes: usize) {
        self.frame().bytes += bytes;
        self.meter.bytes += bytes;
    }

    fn open(&mut self, predicate: PredicateId, call: &[Value]) -> usize {
        let before = self.tables.bytes;
        let table = self.tables.open(predicate.index(), call, self.frames.len() - 1);
        self.fill(self.tables.bytes - before);
        self.frame().tables.push(table);
        self.frame().queue.push_back(Task::Start(table, Row::from_slice(call)));
        table
    }

    fn is_open(&self, table: usize) -> bool {
        matches!(self.tables[table].status, Status::Open(_))
    }

    fn start(&mut self, table: usize, call: &[Value]) -> Result<()> {
        let (program, predicate) = (self.program, self.tables[table].predicate);
        self.answer_with_facts(table, call);
        for rule in &program.predicates[epilog_term::PredicateId::new(predicate)].rules {
            if !self.is_open(table) {
                break;
            }
            let sentence = Sentence::view(program, predicate.into(), rule);
            if let Some((scope, schedule)) = self.enter(sentence, call, Purpose::Answer) {
                let rest = Rest::new(schedule.body);
                self.within(rule, |solver| solver.run(&scope, &rest, &mut Sink::Table(table)))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn answer_with_facts(&mut self, table: usize, call: &[Value]) {
        for row in self.source.facts(self.tables[table].predicate.into(), call).iter(call.len()) {
            self.answer(table, Row::from_slice(row));
        }
    }

    #[inline(never)]
    fn resume(&mut self, place: usize) -> Result<()> {
        let callee = self.frame().waiting[place].callee;
        let count = self.tables[callee].answers.count;
        let waiting = &mut self.frame().waiting[place];
        waiting.queued = false;
        let unseen = std::mem::replace(&mut waiting.seen, count)..count;
        let Suspension { scope, arguments, rest, owner } = waiting.rule.clone();
        if self.is_open(owner) {
            self.within(scope.rule, |solver| {
                solver.join_table(&scope, arguments, callee, unseen, &rest, &mut Sink::Table(owner))
            })?;
        }
        Ok(())
    }

    /// Makes a recursive call. The rule goes on when answers arrive.
    pub(super) fn suspend(
        &mut self,
        rule: Suspension<'a>,
        predicate: PredicateId,
        call: Row,
    ) -> Result<Flow> {
        if self.is_tail_call(&rule, predicate, &call) {
            if self.frame().tail_calls.get_or_insert_default().insert(call.clone()) {
                self.hold(3 * size_of::<Task>() + size_of_val(&call[..]));
                self.frame().queue.push_back(Task::Start(rule.owner, call));
            }
            return Ok(Flow::Go);
        }
        let here = Status::Open(self.frames.len() - 1);
        let callee =
            match self.tables.find(predicate.index(), &call).filter(|&n| self.tables[n].status == here) {
                Some(table) => table,
                None => match self.known(predicate, &call, Some(rule.scope.rule.id.index()))? {
                    Some(table) => {
                        let Suspension { scope, arguments, rest, owner } = &rule;
                        let all = 0..self.tables[table].answers.count;
                        return self.join_table(scope, arguments, table, all, rest, &mut Sink::Table(*owner));
                    }
                    None => self.open(predicate, &call),
                },
            };
        self.hold(size_of::<Waiting<'_>>() + size_of_val(&rule.scope.values[..]) + 2 * size_of::<Task>());
        let (place, queued) = (self.frame().waiting.len(), self.tables[callee].answers.count > 0);
        self.tables[callee].waiting.push(place as u32);
        self.frame().waiting.push(Waiting { rule, callee, seen: 0, queued });
        if queued {
            self.frame().queue.push_back(Task::Resume(place));
        }
        Ok(Flow::Go)
    }

    /// Whether each answer to this call is, in the blanks of the frame's own call, an answer to that.
    fn is_tail_call(&self, rule: &Suspension<'a>, predicate: PredicateId, call: &[Value]) -> bool {
        let (frame, owner) = (&self.frames[self.frames.len() - 1], &self.tables[rule.owner]);
        let passes = |n: usize| {
            let argument = &rule.arguments[n];
            call[n] == Value::ANY
                && *argument == rule.scope.rule.head[n]
                && !rule.arguments[..n].contains(argument)
        };
        frame.tail_calls.is_some()
            && frame.tables[0] == rule.owner
            && owner.predicate == predicate.index()
            && rule.rest.is_empty()
            && (0..call.len()).all(|n| {
                if owner.call[n] == Value::ANY { passes(n) } else { self.terms().is_ground(call[n]) }
            })
    }

    /// Adds an answer to a table, and says whether the table wants more.
    pub(super) fn answer(&mut self, table: usize, mut row: Row) -> Flow {
        let terms = self.source.terms();
        for (value, &asked) in row.iter_mut().zip(&self.tables[table].call) {
            match if terms.is_ground(asked) { Some(asked) } else { terms.unify(*value, asked) } {
                Some(merged) => *value = merged,
                None => return Flow::Go,
            }
        }
        let before = self.tables.bytes;
        if self.is_open(table) && self.tables.add(table, &row) {
            self.fill(self.tables.bytes - before);
            self.meter.derived();
            self.wake(table);
            if self.is_ground(&self.tables[table].call) {
                self.tables.close(table, Status::Complete);
            }
        }
        if self.is_open(table) { Flow::Go } else { Flow::Stop }
    }

    fn wake(&mut self, table: usize) {
        let Some(frame) = self.frames.last_mut() else { return };
        for &place in &self.tables[table].waiting {
            if !std::mem::replace(&mut frame.waiting[place as usize].queued, true) {
                frame.queue.push_back(Task::Resume(place as usize));
            }
        }
    }
}
