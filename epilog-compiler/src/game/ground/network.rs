//! Rules with too many instances to list, such as "these eight queens are at peace".
//!
//! Where each subgoal joins only a few variables, the subgoals are grounded one by one, and generated code
//! searches for values that satisfy them all.

use std::rc::Rc;

use epilog_term::Value;

use super::order::{Scope, Variables, in_goal, in_patterns};
use super::{Grounded, Grounder};
use crate::game::Set;
use crate::game::circuit::{Network, Signal};
use crate::ir::{Goal, Pattern, Rule, Subgoal};

/// The most unknowns in one constraint. A view with more is replaced by its rule.
const ARITY: usize = 3;
/// The most tuples in one constraint.
const TUPLES: usize = 4096;

/// What a variable of a rule stands for.
#[derive(Clone, Copy, PartialEq)]
enum Binding {
    /// A value, or [`Value::ANY`] for a variable local to one subgoal.
    Fixed(Value),
    Unknown(usize),
}

struct Constraint<'p> {
    rule: &'p Rule,
    subgoal: &'p Subgoal,
    bindings: Rc<[Binding]>,
    /// Its unknowns, in rising order.
    unknowns: Vec<usize>,
}

#[derive(Default)]
struct Problem<'p> {
    unknowns: usize,
    constraints: Vec<Constraint<'p>>,
}

impl<'p> Grounder<'p> {
    /// When a rule whose head is ground holds, if it can be put as a network.
    pub(super) fn network(&mut self, rule: &'p Rule, values: &[Value]) -> Grounded<Option<Signal>> {
        let mut problem = Problem::default();
        if self
            .unfold(rule, values.iter().map(|&value| Binding::Fixed(value)).collect(), &mut problem, 0)
            .is_none()
        {
            return Ok(None);
        }
        let Some(domains) = self.domains(&problem)? else { return Ok(None) };
        if domains.iter().any(Vec::is_empty) {
            return Ok(Some(Signal::FALSE));
        }
        let (mut guards, mut inputs, mut constraints) = (Vec::new(), vec![Signal::TRUE], Vec::new());
        for constraint in problem.constraints {
            let tuples: usize = constraint.unknowns.iter().map(|&unknown| domains[unknown].len()).product();
            if tuples > TUPLES {
                return Ok(None);
            }
            let allowed = (0..tuples).map(|tuple| self.allows(&constraint, &domains, tuple));
            let allowed = allowed.collect::<Grounded<Vec<Signal>>>()?;
            if constraint.unknowns.is_empty() {
                guards.extend(allowed);
            } else if allowed.iter().any(|&signal| signal != Signal::TRUE) {
                inputs.extend(allowed);
                constraints.push(constraint.unknowns);
            }
        }
        inputs[0] = self.circuit.all(&guards);
        let network = Network { domains: domains.iter().map(Vec::len).collect(), constraints };
        Ok(Some(self.circuit.search(Rc::new(network), &inputs)))
    }

    /// Adds the subgoals of a rule as constraints.
    fn unfold(
        &self,
        rule: &'p Rule,
        mut bindings: Vec<Binding>,
        problem: &mut Problem<'p>,
        depth: usize,
    ) -> Option<()> {
        let sets = rule.body.iter().map(|subgoal| in_goal(&subgoal.goal));
        let shared = sets
            .fold((0, 0), |(once, twice): (Variables, Variables), set| (once | set, twice | once & set))
            .1;
        for (variable, binding) in bindings.iter_mut().enumerate() {
            if *binding == Binding::Fixed(Value::ANY) && shared >> variable & 1 == 1 {
                *binding = Binding::Unknown(problem.unknowns);
                problem.unknowns += 1;
            }
        }
        let bindings: Rc<[Binding]> = bindings.into();
        for subgoal in &rule.body {
            let own = in_goal(&subgoal.goal);
            let own =
                bindings.iter().enumerate().filter(|found| own >> found.0 & 1 == 1).map(|found| *found.1);
            let local = own.clone().filter(|&binding| binding == Binding::Fixed(Value::ANY)).count();
            let mut unknowns: Vec<usize> = own
                .filter_map(
                    |binding| if let Binding::Unknown(unknown) = binding { Some(unknown) } else { None },
                )
                .collect();
            unknowns.sort_unstable();
            unknowns.dedup();
            let inner =
                (unknowns.len() + local > ARITY && depth < 8).then(|| self.only_rule(subgoal, &bindings));
            match inner.flatten() {
                Some((rule, bindings)) => self.unfold(rule, bindings, problem, depth + 1)?,
                None if unknowns.len() > ARITY => return None,
                None => problem.constraints.push(Constraint {
                    rule,
                    subgoal,
                    bindings: bindings.clone(),
                    unknowns,
                }),
            }
        }
        Some(())
    }

    /// The one rule that answers a subgoal, and what its variables stand for, if the arguments pair off plainly.
    fn only_rule(&self, subgoal: &Subgoal, outer: &[Binding]) -> Option<(&'p Rule, Vec<Binding>)> {
        let Goal::Atom(view, arguments) = &subgoal.goal else { return None };
        let definition = &self.program.predicates[*view];
        let [rule] = &definition.rules[..] else { return None };
        let plain = definition.facts.is_empty()
            && !definition.ordered
            && rule.variables.len() <= Variables::BITS as usize
            && in_patterns(&rule.head).count_ones() as usize == rule.head.len();
        let (mut bindings, mut locals) =
            (vec![Binding::Fixed(Value::ANY); rule.variables.len()], Set::default());
        for pair in rule.head.iter().zip(arguments) {
            match pair {
                (&Pattern::Variable(inner), &Pattern::Ground(value)) => {
                    bindings[inner.index()] = Binding::Fixed(value)
                }
                (&Pattern::Variable(inner), &Pattern::Variable(variable))
                    if outer[variable.index()] != Binding::Fixed(Value::ANY) || locals.insert(variable) =>
                {
                    bindings[inner.index()] = outer[variable.index()];
                }
                _ => return None,
            }
        }
        plain.then_some((rule, bindings))
    }

    /// For each unknown, the values that its narrowest positive atom allows, if a word has a bit for each.
    fn domains(&mut self, problem: &Problem<'p>) -> Grounded<Option<Vec<Vec<Value>>>> {
        let mut domains = Vec::new();
        for unknown in 0..problem.unknowns {
            let sources = problem.constraints.iter().filter(|constraint| {
                constraint.unknowns.contains(&unknown) && matches!(constraint.subgoal.goal, Goal::Atom(..))
            });
            let Some(source) = sources.min_by_key(|source| source.unknowns.len()) else { return Ok(None) };
            let own = in_goal(&source.subgoal.goal);
            let stands = |&variable: &usize| {
                own >> variable & 1 == 1 && source.bindings[variable] == Binding::Unknown(unknown)
            };
            let Some(variable) = (0..source.bindings.len()).find(stands) else { return Ok(None) };
            let rows = self.solve_constraint(source, |_| Value::ANY, 1 << variable)?;
            let mut domain: Vec<Value> = rows.iter().map(|row| row.0[variable]).collect();
            domain.sort_by(|&left, &right| self.terms.compare(left, right));
            domains.push(domain);
        }
        Ok(domains.iter().all(|domain| domain.len() <= 64).then_some(domains))
    }

    /// When a constraint allows the tuple with this place in lexicographic order.
    fn allows(
        &mut self,
        constraint: &Constraint<'p>,
        domains: &[Vec<Value>],
        tuple: usize,
    ) -> Grounded<Signal> {
        let value = |unknown: usize| {
            let later = constraint.unknowns.iter().filter(|&&other| other > unknown);
            let stride: usize = later.map(|&other| domains[other].len()).product();
            domains[unknown][tuple / stride % domains[unknown].len()]
        };
        let rows = self.solve_constraint(constraint, value, 0)?;
        Ok(self.any_of(&rows))
    }

    fn solve_constraint(
        &mut self,
        constraint: &Constraint<'p>,
        value: impl Fn(usize) -> Value,
        wanted: Variables,
    ) -> Grounded<super::Rows> {
        let values = constraint.bindings.iter().map(|&binding| match binding {
            Binding::Fixed(fixed) => fixed,
            Binding::Unknown(unknown) => value(unknown),
        });
        let scope = Scope { rule: constraint.rule, ordered: false };
        self.solve(scope, std::slice::from_ref(constraint.subgoal), &values.collect::<Vec<_>>(), wanted)
    }
}
