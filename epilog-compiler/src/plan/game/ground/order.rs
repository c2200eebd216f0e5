//! The order in which grounding takes a rule's subgoals, and which variables outlive each.

use epilog_runtime::{Value, with_stack};

use crate::plan::game::Set;
use crate::program::{Expression, Goal, Pattern, Program, Rule, Subgoal};

/// How many values a variable is taken to have where no stated facts tell.
const VALUES: usize = 6;

/// A set of a rule's variables. Grounding refuses a rule with more than fit.
pub type Variables = u128;

/// Subgoals by their place as written, each with the variables that are wanted after it.
pub type Order = Vec<(usize, Variables)>;

/// The address and length of a conjunction, the variables bound before it, and those wanted after it.
pub type OrderKey = (usize, usize, Variables, Variables);

/// What the evaluation of a conjunction must know of its rule.
#[derive(Clone, Copy)]
pub struct Scope<'p> {
    pub rule: &'p Rule,
    /// Whether the subgoals must run as written.
    pub ordered: bool,
}

pub fn bound_in(values: &[Value]) -> Variables {
    values.iter().enumerate().filter(|found| *found.1 != Value::ANY).fold(0, |set, found| set | 1 << found.0)
}

pub fn in_patterns(patterns: &[Pattern]) -> Variables {
    patterns.iter().fold(0, |set, pattern| set | in_pattern(pattern))
}

pub fn in_pattern(pattern: &Pattern) -> Variables {
    match pattern {
        Pattern::Variable(variable) => 1 << variable,
        Pattern::Ground(_) => 0,
        Pattern::Compound(_, inner) => with_stack(|| in_patterns(inner)),
    }
}

pub fn in_body(body: &[Subgoal]) -> Variables {
    with_stack(|| body.iter().fold(0, |set, subgoal| set | in_goal(&subgoal.goal)))
}

pub fn in_goal(goal: &Goal) -> Variables {
    match goal {
        Goal::Atom(_, arguments) | Goal::Test(_, arguments) => in_patterns(arguments),
        Goal::Not(body) => in_body(body),
        Goal::Or(branches) => branches.iter().fold(0, |set, branch| set | in_body(branch)),
        Goal::Same(left, right) | Goal::Distinct(left, right) => in_pattern(left) | in_pattern(right),
        Goal::Evaluate(expression, pattern) | Goal::Member(pattern, expression) => {
            in_expression(expression) | in_pattern(pattern)
        }
    }
}

pub fn in_expression(expression: &Expression) -> Variables {
    with_stack(|| match expression {
        Expression::Term(pattern) => in_pattern(pattern),
        Expression::Compound(_, inner) | Expression::Predefined(_, inner) | Expression::Defined(_, inner) => {
            inner.iter().fold(0, |set, argument| set | in_expression(argument))
        }
        Expression::Aggregate(_, template, body) => in_pattern(template) | in_body(body),
        Expression::If(cases) => {
            cases.iter().fold(0, |set, (body, value)| set | in_body(body) | in_expression(value))
        }
        Expression::Map { each, list, .. } => in_expression(each) | in_expression(list),
    })
}

/// The variables of an expression that it does not bind for itself.
fn inputs(expression: &Expression) -> Variables {
    with_stack(|| match expression {
        Expression::Term(pattern) => in_pattern(pattern),
        Expression::Compound(_, inner) | Expression::Predefined(_, inner) | Expression::Defined(_, inner) => {
            inner.iter().fold(0, |set, argument| set | inputs(argument))
        }
        Expression::Aggregate(..) | Expression::If(_) => 0,
        Expression::Map { item, each, list } => inputs(each) & !(1 << item) | inputs(list),
    })
}

/// Orders a conjunction, or gives nothing if no order binds each variable before it is needed.
pub fn order(
    program: &Program,
    body: &[Subgoal],
    ordered: bool,
    bound: Variables,
    wanted: Variables,
) -> Option<Order> {
    let places = if ordered { (0..body.len()).collect() } else { arrange(program, body, bound, wanted)?.0 };
    let mut live = wanted;
    let steps = places.into_iter().rev().map(|place| {
        let step = (place, live);
        live |= in_goal(&body[place].goal);
        step
    });
    let mut order: Order = steps.collect();
    order.reverse();
    Some(order)
}

/// Takes the cheapest subgoal that can run, again and again. Also gives what is bound at the end.
fn arrange(
    program: &Program,
    body: &[Subgoal],
    mut bound: Variables,
    wanted: Variables,
) -> Option<(Vec<usize>, Variables)> {
    let own: Vec<Variables> = body.iter().map(|subgoal| in_goal(&subgoal.goal)).collect();
    let repeated = own.iter().fold((0, 0), |(once, twice), set| (once | set, twice | once & set)).1;
    let shared = wanted | repeated;
    let (mut waiting, mut places): (Vec<usize>, _) = ((0..body.len()).collect(), Vec::new());
    while !waiting.is_empty() {
        let ready = waiting.iter().enumerate().filter_map(|(index, &place)| {
            let after = binds(program, &body[place].goal, bound, shared)?;
            Some((rank(program, &body[place].goal, bound, after & !bound & shared), index, after))
        });
        let (_, index, after) = ready.min()?;
        places.push(waiting.remove(index));
        bound = after;
    }
    Some((places, bound))
}

/// A guess at how many rows a subgoal makes of one. Tests come first, and then what computes a value.
fn rank(program: &Program, goal: &Goal, bound: Variables, fresh: Variables) -> usize {
    let guess = VALUES.saturating_pow(fresh.count_ones());
    let rows = match goal {
        _ if fresh == 0 => return 0,
        Goal::Same(..) | Goal::Evaluate(..) => return 1,
        Goal::Atom(view, arguments)
            if program.schema.predicates[*view].view && program.predicates[*view].rules.is_empty() =>
        {
            let known: Vec<usize> =
                (0..arguments.len()).filter(|&column| in_pattern(&arguments[column]) & !bound == 0).collect();
            let facts = &program.predicates[*view].facts;
            let keys: Set<Vec<Value>> =
                facts.iter().map(|fact| known.iter().map(|&column| fact.0[column]).collect()).collect();
            facts.len().div_ceil(keys.len().max(1))
        }
        _ => guess,
    };
    // A subgoal that shares nothing with those before it leaves a product for later ones to prune.
    rows.saturating_mul(if in_goal(goal) & bound == 0 { 4 } else { 1 }).saturating_add(2)
}

/// What is bound after a goal, if it can run. The `shared` variables are those that also occur outside it.
fn binds(program: &Program, goal: &Goal, bound: Variables, shared: Variables) -> Option<Variables> {
    let known = |needed: Variables| needed & !bound == 0;
    let own = in_goal(goal);
    match goal {
        Goal::Atom(predicate, arguments) => {
            let given = &program.schema.predicates[*predicate].given;
            given.iter().all(|&column| known(in_pattern(&arguments[column]))).then_some(bound | own)
        }
        Goal::Not(_) => known(own & shared).then_some(bound),
        Goal::Distinct(..) | Goal::Test(..) => known(own).then_some(bound),
        Goal::Same(left, right) => {
            (known(in_pattern(left)) || known(in_pattern(right))).then_some(bound | own)
        }
        Goal::Evaluate(expression, pattern) | Goal::Member(pattern, expression) => {
            let needed = inputs(expression) | in_expression(expression) & (shared | in_pattern(pattern));
            known(needed).then_some(bound | in_pattern(pattern))
        }
        Goal::Or(branches) => {
            let mut afters =
                branches.iter().map(|branch| with_stack(|| arrange(program, branch, bound, shared)));
            afters.try_fold(bound | own, |common, after| Some(common & after?.1))
        }
    }
}
