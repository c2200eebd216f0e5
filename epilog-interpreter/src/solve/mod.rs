//! Answers calls top-down, with a table of answers for each call.
//!
//! A rule runs from left to right. A call to a view that does not depend on the rule's own is finished first, in a
//! *frame* of its own, and so is any call under a negation or an aggregate. A recursive call instead leaves the
//! rest of the rule waiting on the callee's table, to be resumed with each answer that arrives there. A frame works
//! through its queue until nothing is left to resume, which completes every table that it opened.

mod body;
mod expression;
mod frame;
mod meter;
mod operation;
mod scope;
mod tables;

use epilog_compiler::ir::{Program, Rule};
use epilog_term::PredicateId;
use epilog_term::functions::World;
use epilog_term::{Database, Error, Fault, Settings, Terms, Value, with_stack};

pub(crate) use body::Flow;
pub(crate) use meter::Cost;
pub(crate) use scope::Scope;
pub(crate) use tables::Tables;

use crate::Result;
use crate::prepare::{Prepared, Purpose, Schedule, Sentence};
use crate::store::{Oracle, Rows, Source};

/// What stays the same throughout a query.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub program: &'a Program,
    pub prepared: &'a Prepared,
    pub world: &'a World,
}

/// The work of one query or action. After an error, its tables must be cleared.
pub(crate) struct Solver<'a, S> {
    pub program: &'a Program,
    pub prepared: &'a Prepared,
    world: &'a World,
    pub source: S,
    tables: &'a mut Tables,
    frames: Vec<frame::Frame<'a>>,
    /// The views that have had their turn at following tail calls without tables.
    followed: foldhash::HashSet<PredicateId>,
    meter: meter::Meter<'a>,
}

impl<'a, S: Source> Solver<'a, S> {
    pub fn new(
        Setting { program, prepared, world }: Setting<'a>,
        settings: &Settings,
        source: S,
        tables: &'a mut Tables,
        profile: Option<&'a mut [Cost]>,
    ) -> Self {
        let meter = meter::Meter::new(settings, source.terms(), profile);
        Self {
            program,
            prepared,
            world,
            source,
            tables,
            frames: Vec::new(),
            followed: Default::default(),
            meter,
        }
    }

    /// Makes it give up after about this many steps, whether or not the work has an end.
    pub fn limit_steps(mut self, steps: u64) -> Self {
        self.meter.max_steps = steps;
        self
    }

    pub fn terms(&self) -> &Terms {
        self.source.terms()
    }

    /// Up to `limit` answers to a call. Some may be partly unbound.
    pub fn answers(&mut self, predicate: PredicateId, call: &[Value], limit: usize) -> Result<Rows> {
        if let Some(rows) = self.source.answers(predicate, call, limit)? {
            return Ok(rows);
        }
        let table = self.finish(predicate, call, limit, None)?;
        let mut rows = Rows::default();
        self.tables[table].answers.iter(call.len()).take(limit).for_each(|row| rows.push(row));
        Ok(rows)
    }

    /// Up to `limit` answers to a call, which must be ground.
    pub fn final_answers(&mut self, predicate: PredicateId, call: &[Value], limit: usize) -> Result<Rows> {
        let rows = self.answers(predicate, call, limit)?;
        self.require_ground(&rows.cells)?;
        Ok(rows)
    }

    fn require_ground(&self, values: &[Value]) -> Result<()> {
        let unbound = values.iter().find_map(|&value| self.terms().first_unbound(value)?.leaving_rule());
        unbound.map_or(Ok(()), |rule| Err(self.error(Fault::Unbound, rule as usize)))
    }

    /// The scope and the schedule of a sentence for a call, if its head matches.
    pub fn enter(
        &self,
        sentence: Sentence<'a>,
        call: &[Value],
        purpose: Purpose,
    ) -> Option<(Scope<'a>, Schedule<'a>)> {
        let mut scope = Scope::enter(self.terms(), sentence.rule, sentence.ordered, call)?;
        let schedule = self.prepared.schedule(self.program, sentence, &scope.values, purpose);
        scope.values.resize(schedule.width, Value::ANY);
        Some((scope, schedule))
    }

    /// Does work on behalf of a rule, with room on the stack.
    pub fn within<T>(&mut self, rule: &Rule, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.meter.enter(rule.id.index(), self.prepared.analysis.timed[rule.id.index()]);
        let result = self.step().and_then(|()| with_stack(|| work(self)));
        self.meter.leave(outer);
        result
    }

    /// Counts bytes towards the memory limit.
    pub fn fill(&mut self, bytes: usize) {
        self.meter.bytes += bytes;
    }

    fn step(&mut self) -> Result<()> {
        if self.meter.step() { self.check_limits() } else { Ok(()) }
    }

    fn check_limits(&mut self) -> Result<()> {
        self.meter.check(self.source.terms()).map_or(Ok(()), |(fault, rule)| Err(self.error(fault, rule)))
    }

    fn error(&self, fault: Fault, rule: usize) -> Error {
        fault.in_rule(&self.program.labels[epilog_term::RuleId::new(rule)])
    }
}

/// Runs `work` with a solver that leaves the database's own predicates to the database.
pub(crate) fn consult<T>(
    program: &Program,
    database: &mut dyn Database,
    work: impl for<'a> FnOnce(Solver<'a, Oracle<'a>>) -> Result<T>,
) -> Result<T> {
    let settings = database.settings().clone();
    let (prepared, world) = (Prepared::of(program), World::new(program.schema.dialect, &settings));
    let setting = Setting { program, prepared: &prepared, world: &world };
    work(Solver::new(setting, &settings, Oracle::new(program, database), &mut Tables::default(), None))
}
