//! The order in which grounding takes the subgoals of a conjunction, and which variables outlive each.
//!
//! `analysis` says which subgoals can run. Of those, this takes the one that is guessed to make the fewest rows.

use std::rc::Rc;

use epilog_term::{PredicateId, Value, with_stack};

use super::rules::{GroundingRule, RuleBook};
use super::variables::VariableMask;
use crate::game::collections::{OrderedMap, OrderedSet};
use crate::ir::walk::Part;
use crate::ir::{Goal, Program, Subgoal};

/// How many values a variable is taken to have where no stated facts tell.
const USUAL_VALUES: usize = 6;
/// A subgoal that shares nothing with those before it leaves a product for later ones to prune, so its rows count
/// this many times.
const PRODUCT_PENALTY: usize = 4;
/// The guess where there is no telling.
const COUNTLESS: usize = usize::MAX;

/// A subgoal in its turn.
pub struct OrderedGoal<'p> {
    pub goal: &'p Goal,
    /// The variables that are wanted after it.
    pub live: VariableMask,
}

/// A conjunction, by its address and length, in one use.
#[derive(PartialEq, Eq, Hash)]
struct ConjunctionUse {
    body: *const [Subgoal],
    bound: VariableMask,
    wanted: VariableMask,
}

/// A view, and the columns that a call supplies.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ViewUse {
    view: PredicateId,
    supplied: Vec<usize>,
}

/// Subgoals in order, and how many rows they are thought to make of one.
struct GuessedOrder<'p> {
    goals: Vec<&'p Goal>,
    rows: usize,
}

/// What a subgoal would do if it ran next. The least is taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SubgoalRank {
    /// It binds nothing that is used elsewhere.
    Tests,
    Computes {
        weight: usize,
    },
    Enumerates {
        weight: usize,
    },
}

/// A subgoal that can run next.
struct ReadySubgoal {
    rank: SubgoalRank,
    binds: VariableMask,
    rows: usize,
}

/// Orders conjunctions, each once for each use.
pub struct SubgoalOrders<'p> {
    program: &'p Program,
    rules: &'p RuleBook<'p>,
    orders: OrderedMap<ConjunctionUse, Rc<[OrderedGoal<'p>]>>,
    /// How many answers each call is thought to have.
    answers: OrderedMap<ViewUse, usize>,
}

impl<'p> SubgoalOrders<'p> {
    pub fn new(program: &'p Program, rules: &'p RuleBook<'p>) -> Self {
        Self { program, rules, orders: OrderedMap::default(), answers: OrderedMap::default() }
    }

    /// The order for a conjunction in a rule, given the variables that are bound before it and those that are wanted
    /// after it. There is none if no order binds each variable before it is needed.
    pub fn order(
        &mut self,
        rule: &'p GroundingRule<'p>,
        body: &'p [Subgoal],
        bound: VariableMask,
        wanted: VariableMask,
    ) -> Option<Rc<[OrderedGoal<'p>]>> {
        let key = ConjunctionUse { body, bound, wanted };
        if let Some(order) = self.orders.get(&key) {
            return Some(order.clone());
        }
        let goals = if rule.is_ordered {
            body.iter().map(|subgoal| &subgoal.goal).collect()
        } else {
            self.cheapest_first(rule, body, bound, wanted)?.goals
        };
        let order = with_live_variables(&goals, wanted);
        self.orders.insert(key, order.clone());
        Some(order)
    }

    /// Takes the cheapest subgoal that can run, again and again. Of equals, it takes the one that is written first.
    fn cheapest_first(
        &mut self,
        rule: &'p GroundingRule<'p>,
        body: &'p [Subgoal],
        mut bound: VariableMask,
        wanted: VariableMask,
    ) -> Option<GuessedOrder<'p>> {
        let used_elsewhere = wanted | VariableMask::joining(body);
        let mut waiting: Vec<(&Goal, VariableMask)> =
            body.iter().map(|subgoal| (&subgoal.goal, VariableMask::of(Part::Goal(&subgoal.goal)))).collect();
        let mut order = GuessedOrder { goals: Vec::new(), rows: 1 };
        while !waiting.is_empty() {
            let mut ready = Vec::new();
            for (place, &(goal, own)) in waiting.iter().enumerate() {
                if let Some(outputs) = rule.modes.outputs(goal, &|variable| bound.contains(variable)) {
                    let binds: VariableMask = outputs.into_iter().collect();
                    let fresh = (binds - bound) & used_elsewhere;
                    let rows = self.guess_rows(goal, bound, fresh);
                    let rank = rank(goal, fresh, rows, own & bound);
                    ready.push((place, ReadySubgoal { rank, binds, rows }));
                }
            }
            let (place, next) = ready.into_iter().min_by_key(|(_, subgoal)| subgoal.rank)?;
            let (goal, _) = waiting.remove(place);
            order.goals.push(goal);
            order.rows = order.rows.saturating_mul(next.rows);
            bound |= next.binds;
        }
        Some(order)
    }

    /// A guess at how many rows a subgoal makes of one, by binding the `fresh` variables.
    fn guess_rows(&mut self, goal: &Goal, bound: VariableMask, fresh: VariableMask) -> usize {
        if fresh.is_empty() || computes(goal) {
            return 1;
        }
        let by_variables = USUAL_VALUES.saturating_pow(fresh.len());
        let Goal::Atom(view, arguments) = goal else { return by_variables };
        if !self.program.schema.predicates[*view].view {
            return by_variables;
        }
        let is_supplied = |&column: &usize| VariableMask::of(Part::term(&arguments[column])).is_subset(bound);
        let call = ViewUse { view: *view, supplied: (0..arguments.len()).filter(is_supplied).collect() };
        let answers = with_stack(|| self.guess_answers(call));
        let has_only_facts = self.rules.views[*view].is_empty();
        if has_only_facts { answers } else { answers.min(by_variables) }
    }

    fn guess_answers(&mut self, call: ViewUse) -> usize {
        if let Some(&answers) = self.answers.get(&call) {
            return answers;
        }
        // This stands for the answers of a recursive call.
        self.answers.insert(call.clone(), COUNTLESS);
        let mut answers = self.mean_stated_answers(&call);
        for rule in &self.rules.views[call.view] {
            answers = answers.saturating_add(self.guess_answers_of_rule(rule, &call.supplied));
        }
        self.answers.insert(call, answers);
        answers
    }

    /// How many stated facts there are for each value of the supplied columns.
    fn mean_stated_answers(&self, call: &ViewUse) -> usize {
        let facts = &self.program.predicates[call.view].facts;
        let mut keys: OrderedSet<Vec<Value>> = OrderedSet::default();
        for fact in facts {
            keys.insert(call.supplied.iter().map(|&column| fact.arguments[column]).collect());
        }
        facts.len().div_ceil(keys.len().max(1))
    }

    fn guess_answers_of_rule(&mut self, rule: &'p GroundingRule<'p>, supplied: &[usize]) -> usize {
        if rule.has_too_many_variables() {
            return COUNTLESS;
        }
        let bound = supplied.iter().flat_map(|&column| Part::term(&rule.head[column]).variables()).collect();
        let order = self.cheapest_first(rule, rule.body, bound, rule.masks().head);
        order.map_or(COUNTLESS, |order| order.rows)
    }
}

/// Whether a goal gives at most one row for each that it is given.
fn computes(goal: &Goal) -> bool {
    matches!(goal, Goal::Same(..) | Goal::Evaluate(..))
}

/// The rank of a goal that binds the `fresh` variables, and has the `joined` ones in common with those before it.
fn rank(goal: &Goal, fresh: VariableMask, rows: usize, joined: VariableMask) -> SubgoalRank {
    let weight = if joined.is_empty() { rows.saturating_mul(PRODUCT_PENALTY) } else { rows };
    if fresh.is_empty() {
        SubgoalRank::Tests
    } else if computes(goal) {
        SubgoalRank::Computes { weight }
    } else {
        SubgoalRank::Enumerates { weight }
    }
}

fn with_live_variables<'p>(goals: &[&'p Goal], wanted: VariableMask) -> Rc<[OrderedGoal<'p>]> {
    let mut order = Vec::with_capacity(goals.len());
    let mut live = wanted;
    for &goal in goals.iter().rev() {
        order.push(OrderedGoal { goal, live });
        live |= VariableMask::of(Part::Goal(goal));
    }
    order.reverse();
    order.into()
}
