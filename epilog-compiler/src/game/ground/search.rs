//! Rules with too many instances to list, such as "these eight queens are at peace".
//!
//! Where each subgoal joins only a few variables, the subgoals are grounded one by one, and generated code
//! searches for values that satisfy them all.

use std::rc::Rc;

use epilog_term::{IdVec, Value};

use super::grounder::{Grounded, Grounder};
use super::guarded::{Guarded, when_any};
use super::rules::GroundingRule;
use super::unfolding::{SubgoalConstraint, Unfolding};
use super::variables::{RowValues, VariableMask};
use crate::game::bits::WORD_BITS;
use crate::game::circuit::Signal;
use crate::game::network::{ConstraintNetwork, UnknownId};
use crate::ir::Goal;

/// The most tuples in one constraint.
const MAX_TUPLES: usize = 4096;

/// The values of each unknown, in the standard order.
type UnknownDomains = IdVec<UnknownId, Vec<Value>>;

impl<'p> Grounder<'p> {
    /// When a rule whose head is ground holds, if that can be put as a search of a network.
    pub fn search(&mut self, rule: &'p GroundingRule<'p>, values: &RowValues) -> Grounded<Option<Signal>> {
        let Some(unfolding) = Unfolding::of(self.program, self.rules, rule, values) else { return Ok(None) };
        let Some(domains) = self.domains(&unfolding)? else { return Ok(None) };
        if domains.iter().any(Vec::is_empty) {
            return Ok(Some(Signal::FALSE));
        }
        let mut guards = Vec::new();
        let mut tuples = Vec::new();
        let mut constraints = Vec::new();
        for constraint in unfolding.constraints {
            let Some(allowed) = self.allowed_tuples(&constraint, &domains)? else { return Ok(None) };
            let rules_something_out = allowed.iter().any(|&signal| signal != Signal::TRUE);
            if constraint.unknowns.is_empty() {
                guards.extend(allowed);
            } else if rules_something_out {
                tuples.extend(allowed);
                constraints.push(constraint.unknowns);
            }
        }
        let guard = self.circuit.all(&guards);
        let inputs = [&[guard], &tuples[..]].concat();
        let network = ConstraintNetwork { domains: domains.iter().map(Vec::len).collect(), constraints };
        Ok(Some(self.circuit.search(Rc::new(network), &inputs)))
    }

    /// For each unknown, the values that its narrowest positive atom allows, if a word has a bit for each.
    fn domains(&mut self, unfolding: &Unfolding<'p>) -> Grounded<Option<UnknownDomains>> {
        let mut domains = UnknownDomains::new();
        for unknown in unfolding.unknowns() {
            let can_list_it = |constraint: &&SubgoalConstraint| {
                constraint.unknowns.contains(&unknown) && matches!(constraint.subgoal.goal, Goal::Atom(..))
            };
            let sources = unfolding.constraints.iter().filter(can_list_it);
            let Some(source) = sources.min_by_key(|source| source.unknowns.len()) else { return Ok(None) };
            let variable = source.variable_for(unknown);
            let blanks = vec![Value::ANY; source.unknowns.len()];
            let solutions = self.solve_constraint(source, &blanks, VariableMask::only(variable))?;
            let mut domain: Vec<Value> = solutions.iter().map(|solution| solution.item[variable]).collect();
            domain.sort_by(|&left, &right| self.terms.compare(left, right));
            domains.push(domain);
        }
        let fit_words = domains.iter().all(|domain| domain.len() <= WORD_BITS);
        Ok(fit_words.then_some(domains))
    }

    /// When a constraint allows each tuple of values, in lexicographic order, unless there are too many.
    fn allowed_tuples(
        &mut self,
        constraint: &SubgoalConstraint<'p>,
        domains: &UnknownDomains,
    ) -> Grounded<Option<Vec<Signal>>> {
        let own: Vec<&[Value]> = constraint.unknowns.iter().map(|&unknown| &domains[unknown][..]).collect();
        let count: usize = own.iter().map(|domain| domain.len()).product();
        if count > MAX_TUPLES {
            return Ok(None);
        }
        let mut allowed = Vec::with_capacity(count);
        for place in 0..count {
            let solutions = self.solve_constraint(constraint, &nth_tuple(&own, place), VariableMask::NONE)?;
            allowed.push(when_any(&mut self.circuit, &solutions));
        }
        Ok(Some(allowed))
    }

    fn solve_constraint(
        &mut self,
        constraint: &SubgoalConstraint<'p>,
        tuple: &[Value],
        wanted: VariableMask,
    ) -> Grounded<Vec<Guarded<RowValues>>> {
        let body = std::slice::from_ref(constraint.subgoal);
        self.solve(constraint.rule, body, &constraint.values(tuple), wanted)
    }
}

/// The tuple at this place among all those of some domains, in lexicographic order.
fn nth_tuple(domains: &[&[Value]], mut place: usize) -> Vec<Value> {
    let mut tuple = vec![Value::ANY; domains.len()];
    for (value, domain) in tuple.iter_mut().zip(domains).rev() {
        *value = domain[place % domain.len()];
        place /= domain.len();
    }
    tuple
}
