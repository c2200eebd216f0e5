//! Where the values of a column can get to in the rules.
//!
//! It is a graph whose nodes, the *holders*, are columns, variables and the like. A value may travel inside a larger
//! term, so it is followed together with its *path*: the places of the arguments that lead down to it. The first item
//! of a list stands for them all. The graph may miss some ways, and may join the callers of one view.

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{
    AnyRule, Callee, Expression, FunctionId, Goal, Pattern, Program, Rule, VariableId,
};
use epilog_term::functions::{Predefined, Sort, Summary};
use epilog_term::{PredicateId, RuleId, Value, with_stack};
use foldhash::{HashMap, HashSet};

/// A value is not followed deeper into a term than this.
const MAX_DEPTH: usize = 8;
/// Nor to more spots than this.
const MAX_SPOTS: usize = 100_000;
/// The steps of a path into a list.
const FIRST_ITEM: usize = 0;
const LATER_ITEMS: usize = 1;

/// A column of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::load) struct DataColumn {
    pub(in crate::load) predicate: PredicateId,
    /// Counted from 0.
    pub(in crate::load) place: usize,
}

/// Something that a rule does with a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ValueUse {
    pub(super) rule: RuleId,
    pub(super) kind: UseKind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum UseKind {
    /// It is computed with.
    Number,
    /// It is an item of a list that is computed with.
    NumberInList,
    /// It is taken apart as a timestamp.
    Timestamp,
    /// It is a part of a date, of which a timestamp is made.
    DatePart,
    /// It is matched with this regular expression.
    Regex(Value),
    /// Its spelling is compared.
    Spelling,
}

impl UseKind {
    pub(super) fn needs_number(self) -> bool {
        !matches!(self, Self::Regex(_) | Self::Spelling)
    }

    /// Whether it applies to the value at this path in the argument.
    fn reaches(self, path: &[usize]) -> bool {
        match (self, path) {
            (Self::NumberInList, [before @ .., FIRST_ITEM]) => before.iter().all(|&step| step == LATER_ITEMS),
            _ => path.is_empty(),
        }
    }
}

/// Something that holds a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    /// A column, as a subgoal finds it.
    Answer(DataColumn),
    /// A column of a view, as its caller supplies it.
    Input(DataColumn),
    /// The argument at a place of a defined function.
    Argument(FunctionId, usize),
    /// The value of a defined function.
    Result(FunctionId),
    Variable(RuleId, VariableId),
    /// Both sides of the `distinct` with this number.
    Comparison(usize),
    Use(ValueUse),
}

/// A holder, and a path in a term.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Spot {
    holder: Holder,
    path: Vec<usize>,
}

/// A holder's term stands at `path` in a larger one. The holder of `to` takes the part of that at its own path.
struct Passage {
    path: Vec<usize>,
    to: Spot,
}

#[derive(Default)]
pub(super) struct ValueFlow {
    passages: HashMap<Holder, Vec<Passage>>,
    comparison_count: usize,
}

/// Every holder that the values of one column get to, with their paths in its term.
pub(super) struct ColumnReach {
    spots: HashSet<Spot>,
}

impl ValueFlow {
    pub(super) fn new(program: &Program) -> Self {
        let mut flow = Self::default();
        for any_rule in AnyRule::all(program) {
            flow.follow_head(any_rule);
            for part in any_rule.work() {
                flow.follow(any_rule.rule, part);
            }
        }
        flow
    }

    /// Records that the term made of the spots `from` is taken apart into the spots `to`.
    fn link(&mut self, from: &[Spot], to: &[Spot]) {
        for source in from {
            let passages = to.iter().map(|target| Passage { path: source.path.clone(), to: target.clone() });
            self.passages.entry(source.holder).or_default().extend(passages);
        }
    }

    fn follow_head(&mut self, any_rule: AnyRule<'_>) {
        let rule = any_rule.rule;
        for (place, argument) in rule.head.iter().enumerate() {
            let variables = variables(rule, argument);
            match any_rule.owner {
                Callee::Predicate(predicate) => {
                    let column = DataColumn { predicate, place };
                    self.link(&whole(Holder::Input(column)), &variables);
                    self.link(&variables, &whole(Holder::Answer(column)));
                }
                Callee::Function(function) => {
                    self.link(&whole(Holder::Argument(function, place)), &variables)
                }
                // The arguments of an action come from no column.
                Callee::Operation(_) => {}
            }
        }
        if let Callee::Function(function) = any_rule.owner
            && let Some(value) = any_rule.value
        {
            self.link(&carried(rule, value), &whole(Holder::Result(function)));
        }
    }

    fn follow(&mut self, rule: &Rule, whole: Part<'_>) {
        whole.walk(&mut |part| match part {
            Part::Goal(goal) => self.follow_goal(rule, goal),
            Part::Expression(expression) => self.follow_expression(rule, expression),
            Part::Conjunction(_) | Part::Terms(_) | Part::Variable(_) => {}
        });
    }

    fn follow_goal(&mut self, rule: &Rule, goal: &Goal) {
        match goal {
            Goal::Atom(predicate, arguments) => {
                for (place, argument) in arguments.iter().enumerate() {
                    let column = DataColumn { predicate: *predicate, place };
                    self.link(&whole(Holder::Answer(column)), &variables(rule, argument));
                    self.link(&variables(rule, argument), &whole(Holder::Input(column)));
                }
            }
            Goal::Test(test, arguments) => {
                for (place, argument) in arguments.iter().enumerate() {
                    self.link_use(&variables(rule, argument), rule, use_kind(test, place, None));
                }
            }
            Goal::Same(left, right) => {
                self.link(&variables(rule, left), &variables(rule, right));
                self.link(&variables(rule, right), &variables(rule, left));
            }
            Goal::Distinct(left, right) => {
                let comparison = whole(Holder::Comparison(self.comparison_count));
                self.comparison_count += 1;
                self.link(&variables(rule, left), &comparison);
                self.link(&variables(rule, right), &comparison);
            }
            Goal::Evaluate(value, result) => self.link(&carried(rule, value), &variables(rule, result)),
            Goal::Member(item, list) => {
                self.link(&carried(rule, list), &inside(FIRST_ITEM, variables(rule, item)))
            }
            Goal::Not(_) | Goal::Or(_) => {}
        }
    }

    fn follow_expression(&mut self, rule: &Rule, expression: &Expression) {
        match expression {
            Expression::Predefined(function, arguments) => {
                let last_constant = match arguments.last() {
                    Some(Expression::Term(Pattern::Ground(value))) => Some(*value),
                    _ => None,
                };
                for (place, argument) in arguments.iter().enumerate() {
                    self.link_use(&carried(rule, argument), rule, use_kind(function, place, last_constant));
                }
            }
            Expression::Defined(function, arguments) => {
                for (place, argument) in arguments.iter().enumerate() {
                    self.link(&carried(rule, argument), &whole(Holder::Argument(*function, place)));
                }
            }
            Expression::Map { item, list, .. } => {
                self.link(&carried(rule, list), &inside(FIRST_ITEM, whole(Holder::Variable(rule.id, *item))));
            }
            // These only pass values on, which `carried` follows.
            Expression::Term(_)
            | Expression::Compound(..)
            | Expression::Aggregate(..)
            | Expression::If(_) => {}
        }
    }

    fn link_use(&mut self, from: &[Spot], rule: &Rule, kind: Option<UseKind>) {
        if let Some(kind) = kind {
            self.link(from, &whole(Holder::Use(ValueUse { rule: rule.id, kind })));
        }
    }

    pub(super) fn reach(&self, column: DataColumn) -> ColumnReach {
        let mut waiting = whole(Holder::Answer(column));
        let mut spots: HashSet<Spot> = waiting.iter().cloned().collect();
        while let Some(spot) = waiting.pop()
            && spots.len() < MAX_SPOTS
        {
            for passage in self.passages.get(&spot.holder).into_iter().flatten() {
                let path = [&passage.path[..], &spot.path].concat();
                let Some(rest) = path.strip_prefix(&passage.to.path[..]) else { continue };
                let next = Spot { holder: passage.to.holder, path: rest.to_vec() };
                if rest.len() <= MAX_DEPTH && spots.insert(next.clone()) {
                    waiting.push(next);
                }
            }
        }
        ColumnReach { spots }
    }
}

impl ColumnReach {
    /// What the rules do with the values, in no particular order.
    pub(super) fn uses(&self) -> impl Iterator<Item = ValueUse> {
        self.spots.iter().filter_map(|spot| match spot.holder {
            Holder::Use(found) if found.kind.reaches(&spot.path) => Some(found),
            _ => None,
        })
    }

    /// Whether values of both columns come to stand in one variable or comparison, where they must be spelled alike.
    pub(super) fn meets(&self, other: &Self) -> bool {
        let is_meeting_place =
            |spot: &Spot| matches!(spot.holder, Holder::Variable(..) | Holder::Comparison(_));
        self.spots.intersection(&other.spots).any(is_meeting_place)
    }
}

/// What a function does with the argument at a place. `last_constant` is its last argument, if that is written out.
fn use_kind(function: &Predefined, place: usize, last_constant: Option<Value>) -> Option<UseKind> {
    let signature = function.signature;
    match signature.parameter(place) {
        Sort::Number if signature.result == Some(Sort::Timestamp) => Some(UseKind::DatePart),
        Sort::Number => Some(UseKind::Number),
        Sort::Numbers => Some(UseKind::NumberInList),
        Sort::Timestamp => Some(UseKind::Timestamp),
        Sort::Spelling => Some(UseKind::Spelling),
        Sort::String if signature.parameters.last() == Some(&Sort::Regex) => {
            last_constant.map(UseKind::Regex)
        }
        _ => None,
    }
}

fn whole(holder: Holder) -> Vec<Spot> {
    vec![Spot { holder, path: Vec::new() }]
}

/// The same spots, in a term that has theirs as the argument at a place.
fn inside(place: usize, mut spots: Vec<Spot>) -> Vec<Spot> {
    spots.retain(|spot| spot.path.len() < MAX_DEPTH);
    for spot in &mut spots {
        spot.path.insert(0, place);
    }
    spots
}

/// The variables of a term, each with the path to it.
fn variables(rule: &Rule, term: &Pattern) -> Vec<Spot> {
    let mut found = Vec::new();
    let mut waiting = vec![(term, Vec::new())];
    while let Some((term, path)) = waiting.pop() {
        match term {
            Pattern::Variable(variable) => {
                found.push(Spot { holder: Holder::Variable(rule.id, *variable), path })
            }
            Pattern::Compound(_, arguments) if path.len() < MAX_DEPTH => {
                for (place, argument) in arguments.iter().enumerate() {
                    waiting.push((argument, [&path[..], &[place]].concat()));
                }
            }
            Pattern::Compound(..) | Pattern::Ground(_) => {}
        }
    }
    found
}

/// The holders whose terms are passed on unchanged in the value of an expression, each with the path to it.
fn carried(rule: &Rule, expression: &Expression) -> Vec<Spot> {
    with_stack(|| match expression {
        Expression::Term(term) => variables(rule, term),
        Expression::Compound(_, arguments) => {
            let in_argument = |(place, argument)| inside(place, carried(rule, argument));
            arguments.iter().enumerate().flat_map(in_argument).collect()
        }
        Expression::Defined(function, _) => whole(Holder::Result(*function)),
        Expression::Aggregate(aggregate, template, _) if aggregate.summary == Summary::List => {
            inside(FIRST_ITEM, variables(rule, template))
        }
        Expression::If(cases) => cases.iter().flat_map(|case| carried(rule, &case.value)).collect(),
        Expression::Map { each, .. } => inside(FIRST_ITEM, carried(rule, each)),
        Expression::Aggregate(..) | Expression::Predefined(..) => Vec::new(),
    })
}
