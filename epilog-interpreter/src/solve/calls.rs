//! Works out one call, with all the recursive calls that it leads to.
//!
//! Recursion through a negation nests a frame for each step, so what is off that path is kept out of line. Inlined,
//! its variables would take stack at every level.

use epilog_compiler::ir::AnyRule;
use epilog_term::{Fault, PredicateId, RuleId, Value};

use super::body::{Appetite, Destination};
use super::frame::{Continuation, Frame, FrameTask, Suspension, Waiter};
use super::solver::Solver;
use super::tables::{CallTableId, Completion, FrameId, WaiterId};
use crate::Result;
use crate::schedule::Purpose;
use crate::tuples::{Tuple, Tuples};

impl<'a> Solver<'a> {
    /// Up to `limit` answers to a call. Some may be partly unbound.
    pub fn answers(&mut self, predicate: PredicateId, call: &[Value], limit: usize) -> Result<Tuples> {
        if let Some(answers) = self.supply.answers(predicate, call, limit)? {
            return Ok(answers);
        }
        let table = self.finish(predicate, call, limit, None)?;
        let mut answers = Tuples::new(call.len());
        for answer in self.tables[table].answers.iter().take(limit) {
            answers.push(answer);
        }
        Ok(answers)
    }

    /// Up to `limit` answers to a call, which must be ground.
    pub fn final_answers(&mut self, predicate: PredicateId, call: &[Value], limit: usize) -> Result<Tuples> {
        let answers = self.answers(predicate, call, limit)?;
        self.require_ground(answers.values())?;
        Ok(answers)
    }

    fn frame_id(&self) -> FrameId {
        self.frames.last_key().expect("a call is under way")
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("a call is under way")
    }

    /// The table of all the answers to a call, or of at least `limit`. `caller` is the rule that asks.
    pub(super) fn finish(
        &mut self,
        predicate: PredicateId,
        call: &[Value],
        limit: usize,
        caller: Option<RuleId>,
    ) -> Result<CallTableId> {
        if let Some(table) = self.complete_table(predicate, call, caller)? {
            return Ok(table);
        }
        let root = self.push_frame(predicate, call);
        // Going on after the one answer to a ground call completes other tables, but only if the work has an end.
        let limit = match self.is_ground(call) {
            true if self.program.analysis.of_predicate(predicate).endless => 1,
            true => usize::MAX,
            false => limit,
        };
        while self.tables[root].answers.len() < limit {
            match self.frame().queue.pop_front() {
                Some(FrameTask::Start(table, call)) => self.start(table, &call)?,
                Some(FrameTask::Resume(waiter)) => self.resume(waiter)?,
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
    fn complete_table(
        &self,
        predicate: PredicateId,
        call: &[Value],
        caller: Option<RuleId>,
    ) -> Result<Option<CallTableId>> {
        let Some(table) = self.tables.find(predicate, call) else {
            return Ok(None);
        };
        match (self.tables[table].completion, caller) {
            (Completion::Complete, _) => Ok(Some(table)),
            (Completion::Open(frame), Some(rule)) if self.frames[frame].root() == table => {
                let text = self.terms().show_atom(&self.program.schema.predicates[predicate].name, call);
                Err(self.error(Fault::Paradox(text), rule))
            }
            _ => Ok(None),
        }
    }

    fn is_ground(&self, call: &[Value]) -> bool {
        let terms = self.terms();
        call.iter().all(|&value| terms.is_ground(value))
    }

    /// Starts a frame, and returns its root.
    ///
    /// With a table for each call, asking where one end of a chain leads would store every pair of the chain. So a
    /// view's first open question follows tail calls instead. Later questions use tables, and so share their work.
    #[inline(never)]
    fn push_frame(&mut self, predicate: PredicateId, call: &[Value]) -> CallTableId {
        let may_follow_tail_calls = self.program.analysis.of_predicate(predicate).recursive
            && !self.program.predicates[predicate].ordered
            && call.contains(&Value::ANY)
            && call.iter().all(|&value| value == Value::ANY || self.terms().is_ground(value));
        let mut frame = Frame::default();
        if may_follow_tail_calls && self.followed.insert(predicate) {
            frame.tail_calls = Some([Tuple::from_slice(call)].into_iter().collect());
        }
        self.frames.push(frame);
        self.hold(size_of::<Frame<'_>>() + 4 * size_of::<FrameTask>());
        self.open(predicate, call)
    }

    #[inline(never)]
    fn pop_frame(&mut self) {
        let frame = self.frames.pop().expect("a call is under way");
        let completion = if frame.queue.is_empty() { Completion::Complete } else { Completion::Abandoned };
        for &table in &frame.tables {
            self.tables.close(table, completion);
        }
        self.budget.bytes -= frame.bytes;
    }

    /// Counts bytes that are filled until the frame ends.
    fn hold(&mut self, bytes: usize) {
        self.frame().bytes += bytes;
        self.fill(bytes);
    }

    fn open(&mut self, predicate: PredicateId, call: &[Value]) -> CallTableId {
        let bytes_before = self.tables.bytes;
        let table = self.tables.open(predicate, call, self.frame_id());
        self.fill(self.tables.bytes - bytes_before);
        self.frame().tables.push(table);
        self.frame().queue.push_back(FrameTask::Start(table, Tuple::from_slice(call)));
        table
    }

    fn start(&mut self, table: CallTableId, call: &[Value]) -> Result<()> {
        let program = self.program;
        let view = self.tables[table].predicate;
        self.answer_with_facts(table, call);
        for rule in &program.predicates[view].rules {
            if !self.tables[table].is_open() {
                break;
            }
            if let Some((bindings, schedule)) =
                self.enter(AnyRule::of_view(program, view, rule), call, Purpose::Answer)
            {
                let rest = Continuation::new(schedule.body);
                self.within(rule, |solver| solver.run(&bindings, &rest, &mut Destination::Table(table)))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn answer_with_facts(&mut self, table: CallTableId, call: &[Value]) {
        for fact in self.supply.facts(self.tables[table].predicate, call).iter() {
            self.answer(table, Tuple::from_slice(fact));
        }
    }

    #[inline(never)]
    fn resume(&mut self, waiter: WaiterId) -> Result<()> {
        let callee = self.frame().waiters[waiter].callee;
        let answer_count = self.tables[callee].answers.len();
        let waiter = &mut self.frame().waiters[waiter];
        let unseen = waiter.seen..answer_count;
        waiter.seen = answer_count;
        waiter.is_queued = false;
        let Suspension { bindings, arguments, rest, owner } = waiter.suspension.clone();
        if self.tables[owner].is_open() {
            self.within(bindings.rule, |solver| {
                solver.join_table(&bindings, arguments, callee, unseen, &rest, &mut Destination::Table(owner))
            })?;
        }
        Ok(())
    }

    /// Makes a recursive call. The rule goes on when answers arrive.
    pub(super) fn suspend(
        &mut self,
        suspension: Suspension<'a>,
        predicate: PredicateId,
        call: Tuple,
    ) -> Result<Appetite> {
        if self.is_tail_call(&suspension, predicate, &call) {
            self.follow_tail_call(suspension.owner, call);
            return Ok(Appetite::More);
        }
        let open_here = Completion::Open(self.frame_id());
        let latest = self.tables.find(predicate, &call);
        if let Some(callee) = latest.filter(|&table| self.tables[table].completion == open_here) {
            self.wait(suspension, callee);
        } else if let Some(table) =
            self.complete_table(predicate, &call, Some(suspension.bindings.rule.id))?
        {
            let Suspension { bindings, arguments, rest, owner } = &suspension;
            let all = 0..self.tables[table].answers.len();
            return self.join_table(bindings, arguments, table, all, rest, &mut Destination::Table(*owner));
        } else {
            let callee = self.open(predicate, &call);
            self.wait(suspension, callee);
        }
        Ok(Appetite::More)
    }

    fn wait(&mut self, suspension: Suspension<'a>, callee: CallTableId) {
        let values = size_of_val(suspension.bindings.values());
        self.hold(size_of::<Waiter<'_>>() + values + 2 * size_of::<FrameTask>());
        let waiter =
            self.frame().waiters.push_and_get_key(Waiter { suspension, callee, seen: 0, is_queued: false });
        self.tables[callee].waiters.push(waiter);
        if !self.tables[callee].answers.is_empty() {
            self.frame().wake(waiter);
        }
    }

    fn follow_tail_call(&mut self, root: CallTableId, call: Tuple) {
        let followed = self.frame().tail_calls.as_mut().expect("the frame follows tail calls");
        if followed.insert(call.clone()) {
            self.hold(3 * size_of::<FrameTask>() + size_of_val(&call[..]));
            self.frame().queue.push_back(FrameTask::Start(root, call));
        }
    }

    /// Whether each answer to this call is, in the blanks of the frame's own call, an answer to that.
    fn is_tail_call(&self, suspension: &Suspension<'a>, predicate: PredicateId, call: &[Value]) -> bool {
        let Suspension { bindings, arguments, rest, owner } = suspension;
        let frame = &self.frames[self.frame_id()];
        let root = &self.tables[frame.root()];
        let is_passed_on = |column: usize| {
            let argument = &arguments[column];
            call[column] == Value::ANY
                && *argument == bindings.rule.head[column]
                && !arguments[..column].contains(argument)
        };
        let fits = |column: usize| {
            if root.call[column] == Value::ANY {
                is_passed_on(column)
            } else {
                self.terms().is_ground(call[column])
            }
        };
        frame.tail_calls.is_some()
            && frame.root() == *owner
            && root.predicate == predicate
            && rest.is_empty()
            && (0..call.len()).all(fits)
    }

    /// Adds an answer to a table, and says whether the table wants more.
    pub(super) fn answer(&mut self, table: CallTableId, mut answer: Tuple) -> Appetite {
        let terms = self.supply.terms();
        for (value, &asked) in answer.iter_mut().zip(&self.tables[table].call) {
            // Where the call is ground, a tail call's answer has other values. They are those of the call.
            let merged = if terms.is_ground(asked) { Some(asked) } else { terms.unify(*value, asked) };
            let Some(merged) = merged else {
                return Appetite::More;
            };
            *value = merged;
        }
        let bytes_before = self.tables.bytes;
        if self.tables[table].is_open() && self.tables.add(table, &answer) {
            self.fill(self.tables.bytes - bytes_before);
            self.budget.count_tuple();
            self.wake_waiters(table);
            if self.is_ground(&self.tables[table].call) {
                self.tables.close(table, Completion::Complete);
            }
        }
        if self.tables[table].is_open() { Appetite::More } else { Appetite::Enough }
    }

    fn wake_waiters(&mut self, table: CallTableId) {
        let frame = self.frame_id();
        debug_assert!(
            self.tables[table].completion == Completion::Open(frame),
            "only its own frame adds to a table"
        );
        for &waiter in &self.tables[table].waiters {
            self.frames[frame].wake(waiter);
        }
    }
}
