//! Where the values of a column can get to in the rules. It serves warnings, so it may miss some ways.

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{Expression, Goal, Pattern, Program, Rule};
use epilog_runtime::Value;
use epilog_runtime::functions::Summary;
use foldhash::{HashMap, HashSet};

/// A value is not followed deeper into a term than this.
const MAX_DEPTH: usize = 8;
/// Nor through more places than this.
const MAX_PLACES: usize = 100_000;
/// The predefined names that take numbers, or a list of them, and nothing else.
const ARITHMETIC: [&str; 18] = [
    "abs", "ceil", "floor", "leq", "less", "max", "maximum", "mean", "median", "min", "minimum", "minus",
    "plus", "pow", "quotient", "round", "sum", "times",
];

/// Something that the rules do with a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Use {
    /// This rule computes with it.
    Arithmetic(usize),
    /// This rule gives it to `matches`, with this pattern.
    Pattern(usize, Value),
    /// Its spelling is compared.
    Spelling,
}

/// Something that holds a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    /// A column of a predicate, on its way out.
    Column(usize, usize),
    /// A column of a view, as its caller supplies it.
    Input(usize, usize),
    /// An argument of a defined function.
    Argument(usize, usize),
    /// A variable of a rule.
    Variable(usize, usize),
    Use(Use),
}

/// The arguments that lead from a term to one inside it.
type Path = Vec<usize>;
type Place = (Holder, Path);

/// For each holder, the steps from it: its term stands at the path in a term, of which the place takes a part.
#[derive(Clone, Default)]
pub(super) struct Flow(HashMap<Holder, Vec<(Path, Place)>>);

impl Flow {
    pub(super) fn new(program: &Program) -> Self {
        let mut flow = Self::default();
        for (number, predicate) in program.predicates.iter().enumerate() {
            for rule in &predicate.rules {
                for (at, argument) in rule.head.iter().enumerate() {
                    flow.link(&whole(Holder::Input(number, at)), &variables(rule, argument));
                    flow.link(&variables(rule, argument), &whole(Holder::Column(number, at)));
                }
                flow.follow(rule, Part::Conjunction(&rule.body));
            }
        }
        for rule in program.operations.iter().flatten().map(|operation| &operation.rule) {
            flow.follow(rule, Part::Conjunction(&rule.body));
        }
        for (number, function) in program.functions.iter().enumerate() {
            for epilog_compiler::ir::Definition { rule, value } in &function.definitions {
                for (at, argument) in rule.head.iter().enumerate() {
                    flow.link(&whole(Holder::Argument(number, at)), &variables(rule, argument));
                }
                flow.follow(rule, Part::Expression(value));
            }
        }
        flow
    }

    fn link(&mut self, from: &[Place], to: &[Place]) {
        for (holder, path) in from {
            self.0.entry(*holder).or_default().extend(to.iter().map(|place| (path.clone(), place.clone())));
        }
    }

    fn follow(&mut self, rule: &Rule, part: Part<'_>) {
        let used = |name| match name {
            "symleq" | "symless" => whole(Holder::Use(Use::Spelling)),
            _ if ARITHMETIC.contains(&name) => whole(Holder::Use(Use::Arithmetic(rule.id.index()))),
            _ => Vec::new(),
        };
        part.walk(&mut |part| match part {
            Part::Goal(Goal::Atom(predicate, arguments)) => {
                for (at, argument) in arguments.iter().enumerate() {
                    self.link(&whole(Holder::Column(predicate.index(), at)), &variables(rule, argument));
                    self.link(&variables(rule, argument), &whole(Holder::Input(predicate.index(), at)));
                }
            }
            Part::Goal(Goal::Test(test, arguments)) => {
                arguments.iter().for_each(|term| self.link(&variables(rule, term), &used(test.name)));
            }
            Part::Goal(Goal::Evaluate(value, result)) => {
                self.link(&carried(rule, value), &variables(rule, result))
            }
            Part::Expression(Expression::Predefined(function, arguments)) => match &arguments[..] {
                [text, Expression::Term(Pattern::Ground(pattern))] if function.name == "matches" => {
                    self.link(
                        &carried(rule, text),
                        &whole(Holder::Use(Use::Pattern(rule.id.index(), *pattern))),
                    );
                }
                _ => {
                    arguments.iter().for_each(|value| self.link(&carried(rule, value), &used(function.name)))
                }
            },
            Part::Expression(Expression::Defined(function, arguments)) => {
                for (at, argument) in arguments.iter().enumerate() {
                    self.link(&carried(rule, argument), &whole(Holder::Argument(function.index(), at)));
                }
            }
            _ => {}
        });
    }

    /// What the rules do with the values of a column, in order.
    pub(super) fn uses(&self, predicate: usize, column: usize) -> Vec<Use> {
        let (mut seen, mut waiting) = (HashSet::default(), whole(Holder::Column(predicate, column)));
        let mut uses = Vec::new();
        while let Some((holder, inside)) = waiting.pop().filter(|_| seen.len() < MAX_PLACES) {
            if let (Holder::Use(found), [] | [0]) = (holder, &inside[..]) {
                uses.push(found);
            }
            for (path, (next, part)) in self.0.get(&holder).into_iter().flatten() {
                let path = [&path[..], &inside].concat();
                let rest = path.strip_prefix(&part[..]).filter(|rest| rest.len() <= MAX_DEPTH);
                waiting.extend(
                    rest.map(|rest| (*next, rest.to_vec())).filter(|place| seen.insert(place.clone())),
                );
            }
        }
        uses.sort();
        uses
    }
}

fn whole(holder: Holder) -> Vec<Place> {
    vec![(holder, Path::new())]
}

/// The variables of a term, each with the path to it.
fn variables(rule: &Rule, term: &Pattern) -> Vec<Place> {
    let (mut found, mut waiting) = (Vec::new(), vec![(term, Path::new())]);
    while let Some((term, path)) = waiting.pop() {
        match term {
            Pattern::Variable(variable) => {
                found.push((Holder::Variable(rule.id.index(), variable.index()), path))
            }
            Pattern::Compound(_, inner) if path.len() < MAX_DEPTH => {
                waiting
                    .extend(inner.iter().enumerate().map(|(at, term)| (term, [&path[..], &[at]].concat())));
            }
            _ => {}
        }
    }
    found
}

/// The same for the value of an expression. The first item of a set stands for them all.
fn carried(rule: &Rule, expression: &Expression) -> Vec<Place> {
    match expression {
        Expression::Term(term) => variables(rule, term),
        Expression::Aggregate(aggregate, template, _) if aggregate.summary == Summary::List => {
            let mut places = variables(rule, template);
            places.iter_mut().for_each(|(_, path)| path.insert(0, 0));
            places
        }
        _ => Vec::new(),
    }
}
