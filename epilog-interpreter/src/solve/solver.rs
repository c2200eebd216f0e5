//! The state of one query or action.

use epilog_compiler::ir::{AnyRule, Pattern, Program, Rule};
use epilog_term::functions::World;
use epilog_term::{Error, Fault, IdVec, PredicateId, RuleId, Terms, Value, with_stack};
use foldhash::HashSet;

use super::bindings::Bindings;
use super::budget::Budget;
use super::frame::Frame;
use super::tables::{CallTables, FrameId};
use crate::Result;
use crate::schedule::{Purpose, Schedule, Schedules};
use crate::store::Supply;
use crate::tuples::Tuple;

/// What stays the same throughout a query.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub program: &'a Program,
    pub schedules: &'a Schedules,
    pub world: &'a World,
    /// If `program` is a query, the labels of the rules of the program that it imports from.
    pub outer_labels: &'a [String],
}

/// The work of one query or action. After an error, its tables must be cleared.
pub(crate) struct Solver<'a> {
    pub program: &'a Program,
    schedules: &'a Schedules,
    pub world: &'a World,
    outer_labels: &'a [String],
    pub supply: &'a mut dyn Supply,
    pub(super) tables: &'a mut CallTables,
    pub(super) frames: IdVec<FrameId, Frame<'a>>,
    /// The views that have had their turn at following tail calls without tables.
    pub(super) followed: HashSet<PredicateId>,
    pub(super) budget: Budget<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(
        surroundings: Surroundings<'a>,
        supply: &'a mut dyn Supply,
        tables: &'a mut CallTables,
        budget: Budget<'a>,
    ) -> Self {
        let Surroundings { program, schedules, world, outer_labels } = surroundings;
        Self {
            program,
            schedules,
            world,
            outer_labels,
            supply,
            tables,
            frames: IdVec::new(),
            followed: HashSet::default(),
            budget,
        }
    }

    pub fn terms(&self) -> &Terms {
        self.supply.terms()
    }

    /// The term that a pattern stands for as it leaves its rule, which is named in any unbound part. A query's rules
    /// are counted after the program's there, since values pass between the two.
    pub fn result(&self, bindings: &Bindings<'a>, pattern: &Pattern) -> Value {
        let terms = self.terms();
        let culprit = self.outer_labels.len() + bindings.rule.id.index();
        terms.sign(bindings.term(terms, pattern), culprit as u32)
    }

    pub(super) fn results(&self, bindings: &Bindings<'a>, patterns: &[Pattern]) -> Tuple {
        patterns.iter().map(|pattern| self.result(bindings, pattern)).collect()
    }

    /// Fails if a rule has left a part of these values unbound.
    pub fn require_ground(&self, values: &[Value]) -> Result<()> {
        let terms = self.terms();
        let Some(culprit) = values.iter().find_map(|&value| terms.first_unbound(value)?.leaving_rule())
        else {
            return Ok(());
        };
        let mut labels = self.outer_labels.iter().chain(&self.program.labels);
        Err(Fault::Unbound.in_rule(labels.nth(culprit as usize).expect("an unbound value names a rule")))
    }

    /// The bindings and the schedule of a rule for a call, if its head matches.
    pub fn enter(
        &self,
        rule: AnyRule<'a>,
        call: &[Value],
        purpose: Purpose,
    ) -> Option<(Bindings<'a>, Schedule<'a>)> {
        let mut bindings = Bindings::enter(self.terms(), rule, call)?;
        let schedule = self.schedules.get(self.program, rule, bindings.values(), purpose);
        bindings.widen(schedule.variable_count);
        Some((bindings, schedule))
    }

    /// Does work on behalf of a rule, with room on the stack.
    pub fn within<T>(&mut self, rule: &Rule, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.budget.enter(rule.id, self.program.analysis.is_endless(rule.id));
        let result = self.step().and_then(|()| with_stack(|| work(self)));
        self.budget.leave(outer);
        result
    }

    /// Counts bytes towards the memory limit.
    pub fn fill(&mut self, bytes: usize) {
        self.budget.bytes += bytes;
    }

    pub(super) fn step(&mut self) -> Result<()> {
        if self.budget.step() { self.check_limits() } else { Ok(()) }
    }

    pub(super) fn check_limits(&mut self) -> Result<()> {
        match self.budget.check(self.supply.terms()) {
            Some(overrun) => Err(self.error(overrun.fault, overrun.rule)),
            None => Ok(()),
        }
    }

    #[cold]
    pub(super) fn error(&self, fault: Fault, rule: RuleId) -> Error {
        fault.in_rule(&self.program.labels[rule])
    }
}
