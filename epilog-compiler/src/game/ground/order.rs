//! The order in which grounding takes a rule's subgoals, and which variables outlive each.

use epilog_term::{Value, with_stack};

use crate::game::{Map, Set};
use crate::ir::{Expression, Goal, Pattern, Program, Rule, Subgoal};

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
        Pattern::Variable(variable) => 1 << variable.index(),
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
        Expression::If(cases) => cases.iter().fold(0, |set, crate::ir::Case { condition: body, value }| {
            set | in_body(body) | in_expression(value)
        }),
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
        Expression::Map { item, each, list } => inputs(each) & !(1 << item.index()) | inputs(list),
    })
}

/// Orders conjunctions by guesses at the rows that their subgoals make.
pub struct Orderer<'p> {
    program: &'p Program,
    /// For a view and the arguments that a call supplies, how many answers it is thought to have.
    answers: Map<(usize, Vec<usize>), usize>,
}

/// Subgoals by their places, what is bound after them, and how many rows they are thought to make of one.
struct Arrangement {
    places: Vec<usize>,
    bound: Variables,
    rows: usize,
}

impl<'p> Orderer<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, answers: Map::default() }
    }

    /// Gives nothing if no order binds each variable before it is needed.
    pub fn order(
        &mut self,
        body: &[Subgoal],
        ordered: bool,
        bound: Variables,
        wanted: Variables,
    ) -> Option<Order> {
        let places =
            if ordered { (0..body.len()).collect() } else { self.arrange(body, bound, wanted)?.places };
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

    /// Takes the cheapest subgoal that can run, again and again: tests first, and then what computes a value.
    fn arrange(&mut self, body: &[Subgoal], bound: Variables, wanted: Variables) -> Option<Arrangement> {
        let own: Vec<Variables> = body.iter().map(|subgoal| in_goal(&subgoal.goal)).collect();
        let repeated = own.iter().fold((0, 0), |(once, twice), set| (once | set, twice | once & set)).1;
        let shared = wanted | repeated;
        let (mut waiting, mut so_far): (Vec<usize>, _) =
            ((0..body.len()).collect(), Arrangement { places: Vec::new(), bound, rows: 1 });
        while !waiting.is_empty() {
            let bound = so_far.bound;
            let ready = waiting.iter().enumerate().filter_map(|(index, &place)| {
                let goal = &body[place].goal;
                let after = self.binds(goal, bound, shared)?;
                let fresh = after & !bound & shared;
                let rows = self.rows(goal, bound, fresh);
                // A subgoal that shares nothing with those before it leaves a product for later ones to prune.
                let weight = if own[place] & bound == 0 { rows.saturating_mul(4) } else { rows };
                let computed = matches!(goal, Goal::Same(..) | Goal::Evaluate(..));
                Some(((fresh != 0).then_some((!computed, weight)), index, after, rows))
            });
            let (_, index, after, rows) = ready.min()?;
            so_far.places.push(waiting.remove(index));
            (so_far.bound, so_far.rows) = (after, so_far.rows.saturating_mul(rows));
        }
        Some(so_far)
    }

    /// A guess at how many rows a subgoal makes of one, by binding the `fresh` variables.
    fn rows(&mut self, goal: &Goal, bound: Variables, fresh: Variables) -> usize {
        let guess = VALUES.saturating_pow(fresh.count_ones());
        match goal {
            _ if fresh == 0 => 1,
            Goal::Same(..) | Goal::Evaluate(..) => 1,
            Goal::Atom(view, arguments) if self.program.schema.predicates[*view].view => {
                let known =
                    (0..arguments.len()).filter(|&column| in_pattern(&arguments[column]) & !bound == 0);
                let answers = with_stack(|| self.answers(view.index(), known.collect()));
                if self.program.predicates[*view].rules.is_empty() { answers } else { answers.min(guess) }
            }
            _ => guess,
        }
    }

    fn answers(&mut self, view: usize, known: Vec<usize>) -> usize {
        let (key, definition) =
            ((view, known), &self.program.predicates[epilog_term::PredicateId::new(view)]);
        if let Some(&answers) = self.answers.get(&key) {
            return answers;
        }
        // This stands for the answers of a recursive call.
        self.answers.insert(key.clone(), usize::MAX);
        let values = |fact: &[Value]| key.1.iter().map(|&column| fact[column]).collect();
        let keys: Set<Vec<Value>> = definition.facts.iter().map(|fact| values(&fact.arguments)).collect();
        let mut answers = definition.facts.len().div_ceil(keys.len().max(1));
        for rule in &definition.rules {
            let arranged = (rule.variables.len() <= Variables::BITS as usize).then(|| {
                let bound = key.1.iter().fold(0, |set, &column| set | in_pattern(&rule.head[column]));
                self.arrange(&rule.body, bound, in_patterns(&rule.head))
            });
            answers = answers.saturating_add(arranged.flatten().map_or(usize::MAX, |found| found.rows));
        }
        self.answers.insert(key, answers);
        answers
    }

    /// What is bound after a goal, if it can run. The `shared` variables are those that also occur outside it.
    fn binds(&mut self, goal: &Goal, bound: Variables, shared: Variables) -> Option<Variables> {
        let known = |needed: Variables| needed & !bound == 0;
        let own = in_goal(goal);
        match goal {
            Goal::Atom(predicate, arguments) => {
                let given = &self.program.schema.predicates[*predicate].given;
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
                    branches.iter().map(|branch| with_stack(|| self.arrange(branch, bound, shared)));
                afters.try_fold(bound | own, |common, after| Some(common & after?.bound))
            }
        }
    }
}
