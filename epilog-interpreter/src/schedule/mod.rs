//! Puts the subgoals of a rule in an order that can run from left to right.
//!
//! What each subgoal needs and binds comes from the compiler's analysis. The ranking of those that are ready is the
//! interpreter's own, so that it stays a second opinion on the planner.

mod origins;
mod ranking;
mod scheduler;

use std::cell::RefCell;

use epilog_compiler::ir::{AnyRule, Expression, Program, Subgoal, VariableId};
use epilog_term::{IdSlice, RuleId, Value};
use foldhash::HashMap;
pub(crate) use ranking::Purpose;
use scheduler::ReorderedRule;
use smallvec::SmallVec;

/// A rule in a form that runs from left to right.
#[derive(Clone, Copy)]
pub(crate) struct Schedule<'a> {
    pub body: &'a [Subgoal],
    pub value: Option<&'a Expression>,
    /// The number of its variables, which may be more than the rule's.
    pub variable_count: usize,
}

/// All that a schedule depends on.
#[derive(PartialEq, Eq, Hash)]
struct Occasion {
    rule: RuleId,
    purpose: Purpose,
    /// A bit for each variable that the call leaves unbound.
    unbound: SmallVec<[u64; 2]>,
}

/// The schedules made so far for the rules of one program. They are lent out while more are added.
#[derive(Default)]
pub(crate) struct Schedules {
    /// The place of each in `made`. A rule that is to run as it is written has none.
    places: RefCell<HashMap<Occasion, Option<usize>>>,
    made: boxcar::Vec<ReorderedRule>,
}

impl Schedules {
    /// How to run a rule whose variables start with these values.
    pub fn get<'a>(
        &'a self,
        program: &Program,
        rule: AnyRule<'a>,
        values: &IdSlice<VariableId, Value>,
        purpose: Purpose,
    ) -> Schedule<'a> {
        let as_written = Schedule { body: &rule.rule.body, value: rule.value, variable_count: values.len() };
        if rule.ordered {
            return as_written;
        }
        let bits =
            |chunk: &[Value]| chunk.iter().fold(0, |bits, value| (bits << 1) | u64::from(value.is_unbound()));
        let occasion =
            Occasion { rule: rule.rule.id, purpose, unbound: values.raw.chunks(64).map(bits).collect() };
        let place = *self.places.borrow_mut().entry(occasion).or_insert_with(|| {
            // A query in the EpilogJS dialect can leave a given argument without a value. No order may then be safe,
            // and the rule runs as it would if an ordered rule of the program called it.
            let is_supplied =
                rule.supplied(program).into_iter().all(|variable| !values[variable].is_unbound());
            is_supplied.then(|| self.made.push(scheduler::reorder(program, rule, values, purpose)))
        });
        let Some(ReorderedRule { body, value, variable_count }) = place.map(|place| &self.made[place]) else {
            return as_written;
        };
        Schedule { body, value: value.as_ref(), variable_count: *variable_count }
    }
}
