//! How rules build terms, take them apart and compute with them.

use epilog_term::RuleId;

use super::context::Cx;
use crate::engine::halt::{Flow, Halt};
use crate::engine::scratch::Out;
use crate::functions::{Context, Outcome};
use crate::{Fault, Value};

impl<'a> Cx<'a> {
    /// The items of a list, as far as it is one.
    pub fn items(&mut self, list: Value) -> Vec<Value> {
        let items: Vec<_> = self.terms().items(list).collect();
        self.count_work(items.len());
        items
    }

    /// The items of a list, if it ends as a list should.
    pub fn proper_items(&mut self, mut list: Value) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.terms().arguments(list, Value::CONS) {
            items.push(item);
            list = rest;
        }
        self.count_work(items.len());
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

    /// A value on its way into an answer, with the running rule named as the cause of its blanks.
    pub fn leave(&self, value: Value) -> Value {
        self.terms().sign(value, self.running_rule().index() as u32)
    }

    /// Fails if a value on its way into an effect or a final answer is not ground.
    pub fn require_ground(&mut self, value: Value) -> Flow {
        let Some(unbound) = self.terms().first_unbound(value) else { return Ok(()) };
        let cause = unbound.leaving_rule().map(|rule| RuleId::new(rule as usize));
        Err(self.blame(Fault::Unbound, cause.or(self.workspace.meter.rule)))
    }

    /// What predefined functions need.
    #[inline]
    pub fn functions(&self) -> Context<'a> {
        Context { terms: self.terms(), world: self.world }
    }

    /// The value of a predefined function, with its fault blamed on the running rule.
    #[inline]
    pub fn value(&mut self, outcome: Outcome) -> Result<Option<Value>, Halt> {
        self.spend(1)?;
        outcome.map_err(|fault| self.fail(*fault))
    }

    /// A number of things as a term.
    pub fn number(&self, count: usize) -> Value {
        self.terms().integer(count as i64)
    }

    /// The value of an aggregate that only counts its instances.
    pub fn count(&self, instances: &Out) -> Value {
        self.number(instances.rows.len())
    }

    /// The solution of an `if`'s condition that comes first in the standard order.
    pub fn least<'o>(&self, solutions: &'o Out) -> Option<&'o [Value]> {
        solutions.rows.iter().min_by(|left, right| self.terms().compare_rows(left, right))
    }
}
