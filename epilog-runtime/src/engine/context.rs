//! What a compiled rule calls on: relations, terms and functions.

use super::memo::Memo;
use super::meter::{Meter, Profile};
use super::recent::Recent;
use super::store::Store;
use super::tabling::Tabling;
use crate::functions::{Context, Outcome};
use crate::relation::{Buffer, Members, Rows, Set, Sink};
use crate::{Error, Fault, Terms, Value};

/// Why a rule stopped short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The caller has all the answers that it wants.
    Enough,
    /// This stratum is wanted whole. The engine computes it and starts the query again.
    Need(u32),
    /// Calls into this stratum have cost so much that computing it whole may be cheaper.
    Try(u32),
    /// Such a try has used up its share of work.
    Spent,
    /// What the rule derives does not fit in memory.
    Full,
    /// There is an error, which the session holds.
    Failed,
}

/// How a rule ends.
pub type Flow = Result<(), Halt>;

/// The part of an engine that changes while rules run. Each thread has its own.
#[derive(Default)]
pub(super) struct Session {
    pub(super) meter: Meter,
    pub(super) memo: Memo,
    pub(super) recent: Recent,
    /// For some places in the running variant, the keys for which it has derived all that it can.
    pub(super) finished: Vec<(usize, Rows)>,
    pub(super) tabling: Tabling,
    pub(super) profile: Option<Box<Profile>>,
    pub(super) error: Option<Error>,
    /// The number of calls in progress.
    pub(super) depth: usize,
    /// The work past which recursive calls give way to a try at the whole stratum.
    pub(super) patience: usize,
    /// Whether the query keeps to calls, since a whole view has failed.
    pub(super) only_calls: bool,
}

/// The context in which a compiled rule runs.
pub struct Cx<'a> {
    pub(super) store: &'a Store,
    pub(super) session: &'a mut Session,
}

/// Where a call's rules, or an aggregate's subgoals, put their answers.
#[derive(Default)]
pub struct Out {
    pub(super) rows: Rows,
    pub(super) limit: usize,
    max_bytes: usize,
}

impl Out {
    /// The rows, laid end to end.
    pub fn values(&self) -> &[Value] {
        self.rows.values()
    }

    /// Adds an answer. It halts the rule when no more are wanted.
    #[inline(never)]
    pub fn add<const N: usize>(&mut self, row: &[Value; N]) -> Flow {
        match self.rows.insert_among_few(row) {
            Some(true) if self.rows.len() >= self.limit => Err(Halt::Enough),
            Some(_) => Ok(()),
            None => self.add_row(row),
        }
    }

    #[inline(never)]
    pub(super) fn add_row(&mut self, row: &[Value]) -> Flow {
        if self.insert(row)? && self.rows.len() >= self.limit { Err(Halt::Enough) } else { Ok(()) }
    }

    /// Adds a row, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, row: &[Value]) -> Result<bool, Halt> {
        let new = self.rows.insert(row);
        let full = new && self.rows.len().is_multiple_of(1 << 12) && self.rows.bytes() > self.max_bytes / 2;
        if full { Err(Halt::Full) } else { Ok(new) }
    }

    /// The rows so far.
    #[inline]
    pub fn rows(&self) -> &Rows {
        &self.rows
    }
}

/// A slice as an array of the length that the planner knows it to have.
#[inline]
pub fn row<const N: usize>(values: &[Value]) -> [Value; N] {
    std::array::from_fn(|column| values[column])
}

impl<'a> Cx<'a> {
    /// The table of terms.
    #[inline]
    pub fn terms(&self) -> &'a Terms {
        &self.store.terms
    }

    /// The group under a key, in a relation of one or two arguments.
    #[inline]
    pub fn group(&self, relation: usize, key: Value) -> &'a Set {
        self.store.relation(relation).group(key)
    }

    /// The values that an index holds under a key.
    #[inline]
    pub fn lookup<const N: usize>(&self, relation: usize, index: usize, key: &[Value; N]) -> &'a Set {
        let built = self.store.relation(relation).lookup_built(index, key);
        built.unwrap_or_else(|| self.store.lookup_unbuilt(relation, index, key))
    }

    /// The members of a set.
    #[inline]
    pub fn members<'s>(&mut self, set: &'s Set) -> Members<'s> {
        self.session.meter.work += 1 + set.len();
        set.iter()
    }

    /// The values that are in all of some sets. It walks the smallest and probes the others.
    #[inline(always)]
    pub fn common<'b, const N: usize>(&mut self, mut sets: [&Set; N], buffer: &'b mut Buffer) -> &'b [Value] {
        for other in 1..N {
            let (first, second) = (sets[0], sets[other]);
            // Among tiny sets the order does not matter, and would be a branch that is hard to predict.
            if first.len() > 4 && second.len() < first.len() {
                (sets[0], sets[other]) = (second, first);
            }
        }
        self.session.meter.work += 1 + sets[0].len();
        let values =
            sets[2..].iter().fold(sets[0].intersection(sets[1], buffer), |values, set| set.keep(values));
        &*values
    }

    /// Derives a tuple for each member of a set, unless they are plainly known.
    pub fn derive_all(&self, sink: &mut Sink, key: Value, members: &Set) -> Flow {
        if sink.wary && self.group(sink.head, key).plainly_covers(members) {
            Ok(())
        } else {
            sink.add_all(key, members)
        }
    }

    /// Every key and group of a relation of two arguments.
    #[inline]
    pub fn groups(&mut self, relation: usize) -> impl Iterator<Item = (Value, &'a Set)> + use<'a> {
        self.session.meter.work += self.store.relation(relation).len();
        self.store.relation(relation).groups()
    }

    /// Every row of a relation of more than two arguments.
    #[inline]
    pub fn scan<const N: usize>(&mut self, relation: usize) -> &'a [[Value; N]] {
        self.session.meter.work += self.store.relation(relation).len();
        self.store.relation(relation).rows().arrays()
    }

    /// The rows that have a key, among which there may be others.
    #[inline]
    pub fn rows(
        &mut self,
        relation: usize,
        index: usize,
        key: &[Value],
    ) -> impl Iterator<Item = &'a [Value]> + use<'a> {
        let relation = self.store.relation(relation);
        let (numbers, count) = relation.candidates(index, key);
        self.session.meter.work += 1 + count;
        numbers.map(|number| relation.rows().row(number.0 as usize))
    }

    /// Whether a relation has a tuple.
    pub fn contains(&mut self, relation: usize, row: &[Value]) -> bool {
        self.session.meter.work += 1;
        self.store.relation(relation).contains(row)
    }

    /// The items of a list.
    pub fn items(&mut self, list: Value) -> Vec<Value> {
        let items: Vec<_> = self.terms().items(list).collect();
        self.session.meter.work += items.len();
        items
    }

    /// The items of a list, if it ends as a list should.
    pub fn proper_items(&mut self, mut list: Value) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.terms().arguments(list, Value::CONS) {
            items.push(item);
            list = rest;
        }
        self.session.meter.work += items.len();
        (list == Value::NIL).then_some(items)
    }

    /// A compound term.
    pub fn compound(&mut self, constructor: Value, arguments: &[Value]) -> Result<Value, Halt> {
        self.spend(1)?;
        Ok(self.terms().compound(constructor, arguments))
    }

    /// The arguments of a term that may be unbound, in which case so are they.
    pub fn open<const N: usize>(&self, value: Value, constructor: Value) -> Option<[Value; N]> {
        if value.is_unbound() { Some([value; N]) } else { self.terms().arguments(value, constructor) }
    }

    /// A value on its way into an answer. Its blanks now name the running rule as their cause.
    pub fn leave(&self, value: Value) -> Value {
        self.terms().sign(value, self.session.meter.rule)
    }

    /// Fails if a value on its way into an effect or a final answer is not ground.
    pub fn require_ground(&mut self, value: Value) -> Flow {
        let Some(unbound) = self.terms().first_unbound(value) else { return Ok(()) };
        Err(self.fail(Fault::Unbound, unbound.leaving_rule().unwrap_or(self.session.meter.rule)))
    }

    /// What predefined functions need.
    #[inline]
    pub fn functions(&self) -> Context<'a> {
        Context { terms: &self.store.terms, world: &self.store.world }
    }

    /// The value of a predefined function, with its fault blamed on the running rule.
    #[inline]
    pub fn value(&mut self, outcome: Outcome) -> Result<Option<Value>, Halt> {
        self.spend(1)?;
        outcome.map_err(|fault| self.fail(*fault, self.session.meter.rule))
    }

    /// A place for at most `limit` answers.
    #[inline]
    pub fn out(&self, width: usize, limit: usize) -> Out {
        Out { rows: Rows::new(width), limit, max_bytes: self.store.settings.max_memory }
    }

    /// A number of things as a term.
    pub fn number(&self, count: usize) -> Value {
        self.terms().integer(count as i64)
    }

    /// The value of `countofall`.
    pub fn count(&self, instances: &Out) -> Value {
        self.number(instances.rows.len())
    }

    /// The solution of an `if`'s condition that comes first in the standard order.
    pub fn least<'o>(&self, solutions: &'o Out) -> Option<&'o [Value]> {
        solutions.rows.iter().min_by(|left, right| {
            let mut orders = left.iter().zip(*right).map(|(&left, &right)| self.terms().compare(left, right));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        })
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: Fault, rule: u32) -> Halt {
        let label = self.store.program.labels.get(rule as usize).unwrap_or(&"the facts");
        self.session.error = Some(fault.in_rule(label));
        Halt::Failed
    }

    /// Counts work, and checks the limits now and then.
    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Flow {
        self.session.meter.work += work;
        if self.session.meter.is_due() { self.poll() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn poll(&mut self) -> Flow {
        let polled = self.session.meter.poll(&self.store.settings, &self.store.terms);
        polled.map_err(|(fault, rule)| self.fail(fault, rule))
    }

    /// Runs some work of a rule, which also says how many tuples it derived.
    #[inline]
    pub(super) fn in_rule(
        &mut self,
        rule: u32,
        endless: bool,
        work: impl FnOnce(&mut Self) -> (Flow, usize),
    ) -> Flow {
        let meter = &mut self.session.meter;
        let outer = (meter.rule, meter.endless);
        (meter.rule, meter.endless) = (rule, if endless { Some(rule) } else { outer.1 });
        let start = self.session.profile.as_ref().map(|profile| profile.start());
        let (mut flow, tuples) = work(self);
        if let (Some(profile), Some(start)) = (&mut self.session.profile, start) {
            profile.stop(start, rule, tuples);
        }
        if flow == Err(Halt::Full) {
            flow = Err(self.fail(Fault::Memory, rule));
        } else if flow.is_ok() {
            flow = self.spend(1 + tuples);
        }
        (self.session.meter.rule, self.session.meter.endless) = outer;
        flow
    }
}
