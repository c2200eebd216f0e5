//! Calls: a view with some arguments known, computed from the top down.

use std::sync::Arc;

use super::context::{Cx, Flow, Halt, Out};
use super::spec::{Call, CallKind, Solve};
use super::store::{Status, Strategy};
use crate::Value;
use crate::relation::{Row, Rows};

/// A call that took less work than this is cheaper to repeat than to remember. Since every dearer one is
/// remembered, no program repeats work exponentially.
const WORTH_REMEMBERING: usize = 512;
/// A call that took more than this is kept among the recent ones.
const WORTH_NOTING: usize = 5;

/// Calls up to this deep do not ask how much stack is left.
const UNCHECKED_DEPTH: usize = 8;
const STACK_RESERVE: usize = 256 << 10;
const STACK_PIECE: usize = 8 << 20;

/// The answers of a call.
pub enum Found {
    /// Computed for this caller.
    Own(Rows),
    /// Remembered.
    Shared(Arc<Rows>),
}

impl std::ops::Deref for Found {
    type Target = Rows;

    #[inline]
    fn deref(&self) -> &Rows {
        match self {
            Self::Own(rows) => rows,
            Self::Shared(rows) => rows,
        }
    }
}

impl Cx<'_> {
    /// The answers of a call: all of them, or at least `limit`.
    pub fn call(&mut self, number: usize, key: &[Value], limit: usize) -> Result<Found, Halt> {
        let call = &self.store.program.calls[number];
        if !self.must_run(number, call) {
            return self.find_or_run(number, key, limit);
        }
        self.run_routine(number, call, key, limit, |found| found)
    }

    /// Whether a call has an answer.
    pub fn holds(&mut self, number: usize, key: &[Value]) -> Result<bool, Halt> {
        let call = &self.store.program.calls[number];
        if !self.must_run(number, call) {
            return match self.whole_relation(call) {
                Some(relation) if call.free.is_empty() => Ok(self.contains(relation, key)),
                _ => Ok(!self.find_or_run(number, key, 1)?.is_empty()),
            };
        }
        self.run_routine(number, call, key, 1, |found| !found.is_empty())
    }

    /// Answers a call that [`Cx::must_run`], and hands the answers to `take`.
    #[inline(always)]
    fn run_routine<T>(
        &mut self,
        number: usize,
        call: &Call,
        key: &[Value],
        limit: usize,
        take: impl FnOnce(Found) -> T,
    ) -> Result<T, Halt> {
        let before = self.session.meter.work;
        if let Some(rows) = self.session.recent.get(number, key, call.free.len(), limit) {
            self.session.meter.work += 1;
            return Ok(take(Found::Own(rows)));
        }
        let mut out = self.out(call.free.len(), if call.free.is_empty() { 1 } else { limit });
        match self.descend_from(number, call, key, &mut out) {
            flow @ (Ok(()) | Err(Halt::Enough)) if self.is_cheap(before) => {
                if self.session.meter.work - before > WORTH_NOTING {
                    self.session.recent.put(number, key, &out.rows, flow.is_ok() || call.free.is_empty());
                }
                Ok(take(Found::Own(out.rows)))
            }
            flow => self.conclude(number, key, out, flow).map(take),
        }
    }

    /// Whether a call is of the commonest sort: neither a relation nor the memo could answer it.
    #[inline(always)]
    fn must_run(&self, number: usize, call: &Call) -> bool {
        self.store.shared.routine[number]
            && self.store.strategy() == Strategy::Best
            && self.store.status[call.stratum] != Status::Fresh
            && !self.session.memo.has_table(number)
    }

    #[inline(always)]
    fn is_cheap(&self, work_before: usize) -> bool {
        self.session.meter.work - work_before <= WORTH_REMEMBERING
    }

    #[inline(never)]
    fn find_or_run(&mut self, number: usize, key: &[Value], limit: usize) -> Result<Found, Halt> {
        let call = &self.store.program.calls[number];
        if call.kind == CallKind::Ordered && key.iter().any(|value| value.leaving_rule().is_some()) {
            return self.call(number, &forget_causes(key), limit);
        }
        let mut out = self.out_for(call, key, limit);
        if let Some(answers) = self.session.memo.get(number, key, out.limit) {
            self.session.meter.work += 1;
            return Ok(Found::Shared(answers.clone()));
        }
        let before = self.session.meter.work;
        let flow = match self.whole_relation(call) {
            Some(relation) => self.read(call, relation, key, &mut out),
            None if self.wants_whole(call, out.limit) => Err(Halt::Need(call.stratum as u32)),
            None => self.descend(number, key, &mut out),
        };
        match flow {
            Ok(()) | Err(Halt::Enough) if !self.should_remember(call, before) => Ok(Found::Own(out.rows)),
            flow => self.conclude(number, key, out, flow),
        }
    }

    /// Ends a call that has failed, or whose answers are to be remembered.
    #[cold]
    fn conclude(&mut self, number: usize, key: &[Value], out: Out, flow: Flow) -> Result<Found, Halt> {
        if flow != Err(Halt::Enough) {
            flow?;
        }
        let single = self.out_for(&self.store.program.calls[number], key, usize::MAX).limit == 1;
        let answers = Arc::new(out.rows);
        self.remember(number, key, answers.clone(), flow.is_ok() || single);
        Ok(Found::Shared(answers))
    }

    /// The value of a function defined with `:=`.
    pub fn apply(&mut self, number: usize, arguments: &[Value]) -> Result<Option<Value>, Halt> {
        Ok(self.call(number, arguments, 1)?.values().first().copied())
    }

    /// A place for the answers of a call, which knows when there can be only one.
    #[inline]
    pub(super) fn out_for(&self, call: &Call, key: &[Value], limit: usize) -> Out {
        let ground = || key.iter().all(|&value| self.terms().is_ground(value));
        let single = call.free.is_empty() || (call.kind == CallKind::Ordered && ground());
        self.out(call.free.len(), if single { 1 } else { limit })
    }

    /// The relation that already holds a call's answers.
    #[inline]
    pub(super) fn whole_relation(&self, call: &Call) -> Option<usize> {
        match call.kind {
            CallKind::View(relation) if self.store.status[call.stratum] == Status::Fresh => {
                Some(relation.index())
            }
            _ => None,
        }
    }

    #[inline]
    pub(super) fn wants_whole(&self, call: &Call, limit: usize) -> bool {
        let stratum = &self.store.program.strata[call.stratum];
        let all_wanted = call.bound.is_empty()
            && limit > 1
            && (stratum.recursive || self.store.is_large())
            && stratum.spares.iter().all(|&spared| self.store.status[spared] != Status::Absent);
        (all_wanted || (self.store.insists_on_whole() && !stratum.unbounded))
            && !stratum.rules.is_empty()
            && !self.session.only_calls
    }

    #[inline]
    pub(super) fn should_remember(&self, call: &Call, work_before: usize) -> bool {
        if self.store.program.strata[call.stratum].volatile {
            // A view has one meaning throughout a query, while a function draws anew each time.
            return call.kind != CallKind::Function;
        }
        !self.is_cheap(work_before) || self.store.strategy() == Strategy::Calls
    }

    pub(super) fn remember(&mut self, number: usize, key: &[Value], answers: Arc<Rows>, complete: bool) {
        let (program, memo) = (self.store.program, &mut self.session.memo);
        let strata = [program.calls[number].stratum];
        self.session.meter.bytes += memo.put(program, number, &strata, key, answers, complete);
    }

    /// Runs a call's rules, on more stack if need be.
    pub(super) fn descend(&mut self, number: usize, key: &[Value], out: &mut Out) -> Flow {
        self.descend_from(number, &self.store.program.calls[number], key, out)
    }

    #[inline(always)]
    fn descend_from(&mut self, number: usize, call: &Call, key: &[Value], out: &mut Out) -> Flow {
        self.session.depth += 1;
        let flow = if self.session.depth > UNCHECKED_DEPTH {
            self.solve_deep(number, key, out)
        } else {
            self.solve(number, call, key, out)
        };
        self.session.depth -= 1;
        flow
    }

    #[inline(never)]
    fn solve_deep(&mut self, number: usize, key: &[Value], out: &mut Out) -> Flow {
        let call = &self.store.program.calls[number];
        if stacker::remaining_stack().is_some_and(|left| left >= STACK_RESERVE) {
            return self.solve(number, call, key, out);
        }
        self.session.meter.bytes += STACK_PIECE;
        let flow =
            self.poll().and_then(|()| stacker::grow(STACK_PIECE, || self.solve(number, call, key, out)));
        self.session.meter.bytes -= STACK_PIECE;
        flow
    }

    #[inline(always)]
    fn solve(&mut self, number: usize, call: &Call, key: &[Value], out: &mut Out) -> Flow {
        if self.store.program.strata[call.stratum].recursive && call.kind != CallKind::Function {
            self.solve_recursive(number, key, out)
        } else {
            self.start(call, key, out)
        }
    }

    /// Adds a call's facts, and runs each of its rules.
    #[inline(always)]
    pub(super) fn start(&mut self, call: &Call, key: &[Value], out: &mut Out) -> Flow {
        let endless = self.store.program.strata[call.stratum].endless;
        if endless || !call.facts.is_empty() || self.session.profile.is_some() {
            return self.start_with_care(call, key, out);
        }
        let (outer, before, mut flow) = (self.session.meter.rule, out.rows.len(), Ok(()));
        for &(rule, solve) in call.rules {
            self.session.meter.rule = rule;
            flow = solve(self, key, out);
            if flow.is_err() {
                break;
            }
        }
        flow = match flow {
            Ok(()) | Err(Halt::Enough) => self.spend(call.rules.len() + out.rows.len() - before).and(flow),
            Err(Halt::Full) => Err(self.fail(crate::Fault::Memory, self.session.meter.rule)),
            _ => flow,
        };
        self.session.meter.rule = outer;
        flow
    }

    #[inline(never)]
    fn start_with_care(&mut self, call: &Call, key: &[Value], out: &mut Out) -> Flow {
        for &relation in call.facts {
            self.read(call, relation, key, out)?;
        }
        call.rules.iter().try_for_each(|&rule| self.run(call, rule, key, out))
    }

    #[inline]
    pub(super) fn run(
        &mut self,
        call: &Call,
        (rule, solve): (u32, Solve),
        input: &[Value],
        out: &mut Out,
    ) -> Flow {
        self.in_rule(rule, self.store.program.strata[call.stratum].endless, |cx| {
            let before = out.rows.len();
            (solve(cx, input, out), out.rows.len() - before)
        })
    }

    /// Adds the answers that a relation holds for a call.
    pub(super) fn read(&mut self, call: &Call, relation: usize, key: &[Value], out: &mut Out) -> Flow {
        let relation_ref = self.store.relation(relation);
        if relation_ref.is_empty() {
            return Ok(());
        }
        let mut pattern = Row::from_elem(Value::ANY, relation_ref.layout().arity);
        call.bound.iter().zip(key).for_each(|(&column, &value)| pattern[column] = value);
        let mut flow = Ok(());
        self.select(relation, &pattern, &mut |row| {
            flow = out.add_row(&call.free.iter().map(|&column| row[column]).collect::<Row>());
            flow.is_ok()
        });
        if flow == Err(Halt::Full) {
            Err(self.fail(crate::Fault::Memory, self.session.meter.rule))
        } else {
            flow
        }
    }

    /// Visits the tuples of a relation that fit a pattern, until `visit` returns false.
    fn select(&mut self, relation: usize, pattern: &[Value], visit: &mut dyn FnMut(&[Value]) -> bool) {
        let (terms, relation) = (self.terms(), self.store.relation(relation));
        let key: Row =
            pattern.iter().map(|&value| if terms.is_ground(value) { value } else { Value::ANY }).collect();
        self.session.meter.work += if *key == *pattern {
            relation.select(&key, visit)
        } else {
            relation.select(&key, &mut |row| {
                !pattern.iter().zip(row).all(|(&p, &v)| terms.matches(p, v)) || visit(row)
            })
        };
    }

    /// The tuples of a predicate that is not ordered, for a pattern whose blanks are known only at run time.
    pub fn matching(&mut self, predicate: usize, pattern: &[Value], limit: usize) -> Result<Found, Halt> {
        let mut rows = Rows::new(pattern.len());
        self.ask(predicate, pattern, limit, &mut |row| rows.append(row, 1))?;
        Ok(Found::Own(rows))
    }

    /// Visits at most `limit` answers for any pattern, by the call that makes most use of it. Returns their number.
    ///
    /// It visits nothing unless it will succeed, so that a query can be started again.
    pub(super) fn ask(
        &mut self,
        predicate: usize,
        pattern: &[Value],
        limit: usize,
        visit: &mut dyn FnMut(&[Value]),
    ) -> Result<usize, Halt> {
        let (program, terms) = (self.store.program, self.terms());
        let (spec, mut count) = (&program.predicates[predicate], 0);
        let mut counted = |row: &[Value]| {
            visit(row);
            count += 1;
            count < limit
        };
        let Some(number) = self.best_call(predicate, pattern) else {
            self.select(spec.relation, pattern, &mut counted);
            return Ok(count);
        };
        let call = &program.calls[number];
        if call.kind == CallKind::Ordered {
            let found = self.call(number, pattern, limit)?;
            found.iter().take(limit).flatten().try_for_each(|&value| self.require_ground(value))?;
            found.iter().all(counted);
            return Ok(count);
        }
        let key: Row = call.bound.iter().map(|&column| pattern[column]).collect();
        let exact = call.free.iter().all(|&column| pattern[column].is_unbound());
        let found = self.call(number, &key, if exact { limit } else { usize::MAX })?;
        let mut row = Row::from_slice(pattern);
        found.iter().all(|answer| {
            call.free.iter().zip(answer).for_each(|(&column, &value)| row[column] = value);
            !(exact || call.free.iter().all(|&column| terms.matches(pattern[column], row[column])))
                || counted(&row)
        });
        Ok(count)
    }

    /// The call that binds most of a pattern, unless a relation already has the answers.
    pub(super) fn best_call(&self, predicate: usize, pattern: &[Value]) -> Option<usize> {
        let calls = self.store.program.calls;
        let (mut best, mut most) = (None, 0);
        for &number in self.store.program.predicates[predicate].calls {
            let Call { kind, bound, .. } = calls[number];
            let is_ground = |&column: &usize| self.terms().is_ground(pattern[column]);
            if bound.len() >= most && (kind == CallKind::Ordered || bound.iter().all(is_ground)) {
                (best, most) = (Some(number), bound.len());
            }
        }
        best.filter(|&number| self.whole_relation(&calls[number]).is_none())
    }
}

/// A key in which it no longer matters which rule left an argument unbound.
pub(super) fn forget_causes(key: &[Value]) -> Row {
    key.iter().map(|&value| if value.is_unbound() { Value::ANY } else { value }).collect()
}
