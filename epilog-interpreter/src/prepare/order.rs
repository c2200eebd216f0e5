//! Puts the subgoals of a rule in an order that can run from left to right.

use epilog_compiler::ir::{Case, VariableId};
use epilog_compiler::ir::{Expression, Goal, Pattern, Program, Subgoal};
use epilog_term::PredicateId;
use epilog_term::{Value, with_stack};
use foldhash::HashMap;

use super::walk::Part;
use super::{Analysis, Sentence};

/// Why a rule is run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// For its answers. Subgoals may be rewritten.
    Answer,
    /// For a proof. Subgoals may move but stay as they are.
    Prove,
    /// To show how far it gets. Subgoals keep their written order where they can.
    Show,
}

/// A sentence's body and value, put in order.
pub(super) struct Ordered {
    pub body: Vec<Subgoal>,
    pub value: Option<Expression>,
    pub width: usize,
}

/// Where the value of a variable comes from, from the most trusted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Origin {
    /// A fact, or a function of facts.
    Data,
    /// The call.
    Caller,
    /// A function of the call. Handing it to a recursive call could ask ever new questions of a finite view.
    Invented,
    Unbound,
}

/// The origin of each variable.
type Known = Vec<Origin>;

pub(super) fn order(
    program: &Program,
    analysis: &Analysis,
    sentence: Sentence<'_>,
    values: &[Value],
    purpose: Purpose,
) -> Ordered {
    let rule = sentence.rule;
    let parts = [Part::Terms(&rule.head), Part::Conjunction(&rule.body)]
        .into_iter()
        .chain(sentence.effects.iter().map(|effect| Part::Terms(&effect.arguments)))
        .chain(sentence.value.map(Part::Expression));
    let mut totals = vec![0; rule.variables.len()];
    parts.flat_map(Part::occurrences).for_each(|variable| totals[variable.index()] += 1);
    let (view, width) = (sentence.view, totals.len());
    let mut orderer = Orderer { program, analysis, view, purpose, totals, width, ors: HashMap::default() };
    let mut known =
        values.iter().map(|v| if v.is_unbound() { Origin::Unbound } else { Origin::Caller }).collect();
    let body = orderer.conjunction(&rule.body, &mut known);
    let value = sentence.value.map(|value| orderer.expression(value, &known));
    Ordered { body, value, width: orderer.width }
}

struct Orderer<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    view: Option<usize>,
    purpose: Purpose,
    /// How often each variable occurs in the sentence.
    totals: Vec<usize>,
    width: usize,
    /// What each disjunction binds from each start, which keeps nested ones from being tried over and over.
    ors: HashMap<(*const Goal, Known), Option<Known>>,
}

impl Orderer<'_> {
    fn conjunction(&mut self, subgoals: &[Subgoal], known: &mut Known) -> Vec<Subgoal> {
        let mut waiting: Vec<&Subgoal> = subgoals.iter().collect();
        let mut ordered = Vec::new();
        while !waiting.is_empty() {
            let next = waiting.remove(self.choose(&waiting, known));
            with_stack(|| self.place(next, known, &mut ordered));
            self.run(&next.goal, known);
        }
        ordered
    }

    /// The place of the subgoal to run next.
    fn choose(&mut self, waiting: &[&Subgoal], known: &Known) -> usize {
        let ready = (0..waiting.len()).filter(|&n| self.run(&waiting[n].goal, &mut known.clone()));
        let mut ready: Vec<usize> = ready.collect();
        let first = ready.first().copied().unwrap_or(0);
        ready.retain(|&n| n == first || !self.needs_guards(&waiting[n].goal));
        if self.purpose != Purpose::Show {
            ready.sort_by_cached_key(|&n| self.rank(&waiting[n].goal, known));
        }
        ready.into_iter().find(|&n| !self.overtakes(waiting, n, known)).unwrap_or(first)
    }

    /// Whether a subgoal may raise an error, or never end, on values that those before it would reject.
    fn needs_guards(&self, goal: &Goal) -> bool {
        Part::Goal(goal).any(|part| part.needs_guards(self.program))
    }

    /// Whether running this subgoal now would put it ahead of a guard that can run first.
    fn overtakes(&mut self, waiting: &[&Subgoal], place: usize, known: &Known) -> bool {
        if place == 0 || !self.needs_guards(&waiting[place].goal) {
            return false;
        }
        let later = waiting[place + 1..].iter().filter(|subgoal| !self.needs_guards(&subgoal.goal));
        let others: Vec<&Subgoal> = waiting[..place].iter().chain(later).copied().collect();
        let stuck = self.run_all(others, &mut known.clone());
        waiting[..place].iter().any(|&earlier| !stuck.iter().any(|&other| std::ptr::eq(other, earlier)))
    }

    /// Lower ranks run first: tests, then joins on bound variables, then the rest.
    fn rank(&self, goal: &Goal, known: &Known) -> (u8, bool, usize) {
        let variables = Part::Goal(goal).variables();
        let free = variables.iter().filter(|&&variable| known[variable.index()] == Origin::Unbound).count();
        let recursive = self.recurs(goal);
        match goal {
            Goal::Atom(predicate, arguments) => {
                let constants = arguments.iter().filter(|argument| matches!(argument, Pattern::Ground(_)));
                if self.growing(*predicate, arguments, known).next().is_some() {
                    (5, false, 0)
                } else if free == 0 {
                    (0, recursive, 0)
                } else if free < variables.len() {
                    (1, recursive, free)
                } else {
                    (3, self.analysis.endless[predicate.index()], usize::from(constants.count() == 0))
                }
            }
            Goal::Or(_) | Goal::Member(..) if free == 0 => (0, recursive, 1),
            Goal::Or(_) | Goal::Member(..) if free < variables.len() => (2, recursive, 0),
            Goal::Or(_) | Goal::Member(..) => (3, false, 1),
            _ if self.needs_guards(goal) && variables.iter().any(|&v| known[v.index()] == Origin::Caller) => {
                (2, false, 0)
            }
            _ => (0, false, 0),
        }
    }

    fn given(&self, predicate: PredicateId) -> &[usize] {
        &self.program.schema.predicates[predicate].given
    }

    fn is_recursive(&self, predicate: PredicateId) -> bool {
        self.view.is_some_and(|view| self.analysis.together(view, predicate.index()))
    }

    fn recurs(&self, goal: &Goal) -> bool {
        Part::Goal(goal).any(|part| matches!(part, Part::Goal(Goal::Atom(p, _)) if self.is_recursive(*p)))
    }

    /// The places of the arguments of a recursive call that are built from the call in progress.
    fn growing(
        &self,
        predicate: PredicateId,
        arguments: &[Pattern],
        known: &Known,
    ) -> impl Iterator<Item = usize> {
        let grows = |argument: &Pattern| {
            match argument {
            Pattern::Variable(variable) => known[variable.index()] == Origin::Invented,
            _ => Part::term(argument).any(
                |part| matches!(part, Part::Variable(v) if matches!(known[v.index()], Origin::Caller | Origin::Invented)),
            ),
        }
        };
        (0..arguments.len()).filter(move |n| {
            self.is_recursive(predicate) && !self.given(predicate).contains(n) && grows(&arguments[*n])
        })
    }

    /// The variables of a part that also occur outside it.
    fn shared(&self, part: Part<'_>) -> Vec<VariableId> {
        let occurrences = part.occurrences();
        let runs = occurrences.chunk_by(|a, b| a == b);
        runs.filter(|run| run.len() < self.totals[run[0].index()]).map(|run| run[0]).collect()
    }

    /// Records what a goal binds, if it can run.
    fn run(&mut self, goal: &Goal, known: &mut Known) -> bool {
        let all = |pattern| Part::term(pattern).variables();
        match goal {
            Goal::Atom(predicate, arguments) => {
                let given = self.given(*predicate);
                let inputs: Vec<VariableId> = given.iter().flat_map(|&n| all(&arguments[n])).collect();
                let outputs = Part::Terms(arguments).variables();
                if given.is_empty() {
                    outputs.iter().for_each(|&variable| known[variable.index()] = Origin::Data);
                }
                flow(known, &inputs, true, &outputs)
            }
            Goal::Not(_) => flow(known, &self.shared(Part::Goal(goal)), false, &[]),
            Goal::Distinct(..) | Goal::Test(..) => flow(known, &Part::Goal(goal).variables(), false, &[]),
            Goal::Same(left, right) => [(left, right), (right, left)]
                .into_iter()
                .any(|(from, to)| flow(known, &all(from), matches!(from, Pattern::Compound(..)), &all(to))),
            Goal::Evaluate(expression, pattern) | Goal::Member(pattern, expression) => {
                let builds = !matches!(expression, Expression::Term(Pattern::Variable(_)));
                flow(known, &self.shared(Part::Expression(expression)), builds, &all(pattern))
            }
            Goal::Or(branches) => with_stack(|| self.run_or(goal, branches, known)),
        }
    }

    fn run_or(&mut self, goal: &Goal, branches: &[Vec<Subgoal>], known: &mut Known) -> bool {
        let variables = Part::Goal(goal).variables();
        let key =
            (std::ptr::from_ref(goal), variables.iter().map(|&variable| known[variable.index()]).collect());
        if !self.ors.contains_key(&key) {
            let outcome = branches.iter().try_fold(vec![Origin::Data; variables.len()], |worst, branch| {
                let mut after = known.clone();
                let complete = self.run_all(branch.iter().collect(), &mut after).is_empty();
                complete.then(|| {
                    variables.iter().zip(worst).map(|(&v, origin)| after[v.index()].max(origin)).collect()
                })
            });
            self.ors.insert(key.clone(), outcome);
        }
        let Some(origins) = &self.ors[&key] else { return false };
        variables.iter().zip(origins).for_each(|(&variable, &origin)| known[variable.index()] = origin);
        true
    }

    /// Runs all the subgoals that can run in some order, and returns the others.
    fn run_all<'s>(&mut self, mut waiting: Vec<&'s Subgoal>, known: &mut Known) -> Vec<&'s Subgoal> {
        loop {
            let before = waiting.len();
            waiting.retain(|subgoal| !self.run(&subgoal.goal, known));
            if waiting.len() == before {
                return waiting;
            }
        }
    }

    /// Appends a subgoal, with all inside it put in order.
    fn place(&mut self, subgoal: &Subgoal, known: &Known, ordered: &mut Vec<Subgoal>) {
        let spanned = |goal| Subgoal { goal, span: subgoal.span };
        let mut checks = Vec::new();
        let goal = match &subgoal.goal {
            // Ask with a blank instead, and compare afterwards.
            Goal::Atom(predicate, written) if self.purpose == Purpose::Answer => {
                let mut arguments = written.clone();
                for n in self.growing(*predicate, written, known).collect::<Vec<_>>() {
                    arguments[n] = Pattern::Variable(self.width.into());
                    checks
                        .push(spanned(Goal::Same(Pattern::Variable(self.width.into()), written[n].clone())));
                    self.width += 1;
                }
                Goal::Atom(*predicate, arguments)
            }
            Goal::Not(body) => Goal::Not(self.conjunction(body, &mut known.clone())),
            Goal::Or(branches) => {
                Goal::Or(branches.iter().map(|branch| self.conjunction(branch, &mut known.clone())).collect())
            }
            Goal::Evaluate(value, pattern) => Goal::Evaluate(self.expression(value, known), pattern.clone()),
            Goal::Member(pattern, list) => Goal::Member(pattern.clone(), self.expression(list, known)),
            other => other.clone(),
        };
        let once = self.purpose == Purpose::Answer && self.one_solution_suffices(&subgoal.goal, known);
        let negate = |goal| Goal::Not(vec![spanned(goal)]);
        ordered.push(spanned(if once { negate(negate(goal)) } else { goal }));
        ordered.append(&mut checks);
    }

    /// Whether a goal may have several solutions that the rest of the rule cannot tell apart.
    fn one_solution_suffices(&self, goal: &Goal, known: &Known) -> bool {
        let free = |variable: &VariableId| known[variable.index()] == Origin::Unbound;
        let several = match goal {
            Goal::Atom(..) => Part::Goal(goal).variables().iter().any(free),
            _ => matches!(goal, Goal::Or(_) | Goal::Member(..)),
        };
        several && !self.recurs(goal) && !self.shared(Part::Goal(goal)).iter().any(free)
    }

    fn expression(&mut self, expression: &Expression, known: &Known) -> Expression {
        let mut each = |inner: &[Expression]| -> Vec<Expression> {
            inner.iter().map(|argument| with_stack(|| self.expression(argument, known))).collect()
        };
        match expression {
            Expression::Term(_) => expression.clone(),
            Expression::Compound(constructor, inner) => Expression::Compound(*constructor, each(inner)),
            Expression::Predefined(function, inner) => Expression::Predefined(function, each(inner)),
            Expression::Defined(function, inner) => Expression::Defined(*function, each(inner)),
            Expression::Aggregate(kind, template, body) => {
                Expression::Aggregate(kind, template.clone(), self.conjunction(body, &mut known.clone()))
            }
            Expression::If(cases) => {
                let case = |Case { condition, value }: &Case| {
                    let mut inside = known.clone();
                    Case {
                        condition: self.conjunction(condition, &mut inside),
                        value: with_stack(|| self.expression(value, &inside)),
                    }
                };
                Expression::If(cases.iter().map(case).collect())
            }
            Expression::Map { item, each, list } => {
                let mut inside = known.clone();
                inside[item.index()] = Origin::Data;
                let (each, list) =
                    with_stack(|| (self.expression(each, &inside), self.expression(list, known)));
                Expression::Map { item: *item, each: Box::new(each), list: Box::new(list) }
            }
        }
    }
}

/// Binds the outputs if all the inputs are bound. `builds` says that they may get terms that no input holds.
fn flow(known: &mut Known, inputs: &[VariableId], builds: bool, outputs: &[VariableId]) -> bool {
    let origin = match inputs.iter().map(|&variable| known[variable.index()]).max().unwrap_or(Origin::Data) {
        Origin::Unbound => return false,
        Origin::Caller if builds => Origin::Invented,
        origin => origin,
    };
    outputs.iter().for_each(|&variable| known[variable.index()] = known[variable.index()].min(origin));
    true
}
