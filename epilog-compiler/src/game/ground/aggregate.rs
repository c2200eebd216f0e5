//! Aggregates, whose instances come and go with the position.

use epilog_term::Value;
use epilog_term::functions::{Aggregate, Summary};

use super::grounder::{Grounded, Grounder};
use super::guarded::{Guarded, PossibleValues, provided};
use super::matching::fill;
use super::rules::GroundingRule;
use super::variables::{RowValues, VariableMask};
use crate::game::circuit::Signal;
use crate::ir::walk::Part;
use crate::ir::{Pattern, Subgoal};

/// The most members of a list of instances that may come and go, since each subset of them is a value.
const MAX_CHANGING_MEMBERS: usize = 10;

impl<'p> Grounder<'p> {
    /// The values of an aggregate. One whose summary says nothing of its value is left to the join loops.
    pub fn aggregate(
        &mut self,
        rule: &'p GroundingRule<'p>,
        aggregate: &Aggregate,
        template: &Pattern,
        body: &'p [Subgoal],
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        if aggregate.volatile {
            return self.refuse_volatile(aggregate.name);
        }
        match aggregate.summary {
            Summary::Size => self.count_instances(rule, template, body, values),
            Summary::List => {
                let instances = self.instances(rule, template, body, values)?;
                self.lists(aggregate, instances)
            }
            Summary::Other => self.refuse(&format!("uses `{}`, which has no circuit", aggregate.name)),
        }
    }

    /// The numbers of instances that a template can have.
    pub fn count_instances(
        &mut self,
        rule: &'p GroundingRule<'p>,
        template: &Pattern,
        body: &'p [Subgoal],
        values: &RowValues,
    ) -> Grounded<PossibleValues> {
        let instances = self.instances(rule, template, body, values)?;
        self.spend(instances.len())?;
        let signals: Vec<Signal> = instances.iter().map(|instance| instance.when).collect();
        let tally = self.circuit.tally(&signals);
        let mut counts = Vec::new();
        for count in 0..=signals.len() {
            let when = self.circuit.exactly(tally, count);
            if when != Signal::FALSE {
                counts.push(Guarded { item: self.terms.integer(count as i64), when });
            }
        }
        Ok(counts)
    }

    /// The distinct instances of a template. Any number of them may hold at once.
    fn instances(
        &mut self,
        rule: &'p GroundingRule<'p>,
        template: &Pattern,
        body: &'p [Subgoal],
        values: &RowValues,
    ) -> Grounded<Vec<Guarded<Value>>> {
        let mut instances = Vec::new();
        for solution in self.solve(rule, body, values, VariableMask::of(Part::term(template)))? {
            let instance = fill(&self.terms, template, &solution.item);
            if !self.terms.is_ground(instance) {
                return self.refuse("gathers a term that is not ground");
            }
            instances.push(solution.with(instance));
        }
        Ok(instances)
    }

    /// The lists, in the standard order, of the members that can hold together.
    fn lists(&mut self, aggregate: &Aggregate, mut members: Vec<Guarded<Value>>) -> Grounded<PossibleValues> {
        let changing = members.iter().filter(|member| !member.is_certain()).count();
        if changing > MAX_CHANGING_MEMBERS {
            return self
                .refuse(&format!("has a `{}` with too many possible values to ground", aggregate.name));
        }
        members.sort_by(|left, right| self.terms.compare(left.item, right.item));
        let mut lists = vec![Guarded::always(Value::NIL)];
        for member in members.iter().rev() {
            self.spend(lists.len())?;
            let longer =
                lists.iter().map(|rest| rest.with(self.terms.list(&[member.item], rest.item))).collect();
            let with_member = provided(&mut self.circuit, member.when, longer);
            let without_member = provided(&mut self.circuit, !member.when, lists);
            lists = [with_member, without_member].concat();
            lists.retain(Guarded::is_possible);
        }
        Ok(lists)
    }
}
