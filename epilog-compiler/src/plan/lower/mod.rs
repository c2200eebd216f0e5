//! Turns one rule into steps.
//!
//! `order` picks the next subgoal. `reading`, `calling`, `branching` and `expression` each know one kind of
//! subgoal, `binding` keeps track of the variables, `repeats` spares work, and `ending` does what each solution is
//! for.

mod binding;
mod branching;
mod calling;
mod ending;
mod expression;
mod literal;
mod order;
mod reading;
mod repeats;

use std::collections::HashMap;

use self::binding::{Origin, Scope};
use self::ending::End;
use self::literal::{Kind, Literal};
use self::order::Next;
use super::Planner;
use super::steps::{Condition, Operand, Piece, Register, Role, Routine, Step};
use super::tables::Variant;
use super::uses::{self, Depth, Use};
use crate::ir::walk::Part;
use crate::ir::{Expression, Goal, OperationRule, Pattern, Rule, Subgoal};

/// One rule on its way to a routine.
struct Lowerer<'a, 'p> {
    planner: &'p mut Planner<'a>,
    rule: &'a Rule,
    routine: Routine,
    /// Whether its subgoals must run as they are written.
    ordered: bool,
    /// The stratum of its head, if it is a view's.
    stratum: Option<usize>,
    /// How often each variable occurs in it.
    occurrences: Vec<usize>,
    /// What each disjunction binds from each start, which keeps nested ones from being tried over and over.
    disjunctions: HashMap<(*const Goal, Vec<bool>), Option<Vec<usize>>>,
    meetings: Vec<branching::Meeting<'a>>,
    /// The indexes that it uses.
    indexes: Vec<(usize, usize)>,
}

/// A conjunction on its way to steps.
struct Block<'a> {
    scope: Scope<'a>,
    /// The subgoals that have no steps yet, as they are written.
    waiting: Vec<Literal<'a>>,
    end: End<'a>,
    steps: Vec<Step>,
    /// Whether the steps are complete.
    closed: bool,
}

impl<'a> Block<'a> {
    fn new(scope: Scope<'a>, waiting: Vec<Literal<'a>>, end: End<'a>) -> Self {
        Self { scope, waiting, end, steps: Vec::new(), closed: false }
    }

    /// Moves the literals at some places to a block of their own.
    fn split_off(&mut self, places: &[usize], end: End<'a>) -> Self {
        let mut literals: Vec<_> = places.iter().rev().map(|&place| self.waiting.remove(place)).collect();
        literals.reverse();
        Self::new(self.scope.clone(), literals, end)
    }

    fn require(&mut self, condition: Condition) {
        self.steps.push(Step::Require(condition, true));
    }

    fn close(&mut self, step: Step) {
        self.steps.push(step);
        self.closed = true;
    }
}

/// Plans a rule of a view for one call, and returns the number of its routine.
pub(super) fn view<'a>(planner: &mut Planner<'a>, rule: &'a Rule, call: usize) -> usize {
    let (view, bound) = (planner.calls[call].target, planner.calls[call].bound.clone());
    let mut lowerer = Lowerer::new(planner, rule, Role::Solve, &[]);
    lowerer.stratum = Some(lowerer.planner.strata.of(view));
    lowerer.ordered = lowerer.planner.catalog.is_ordered(view);
    let ground = !lowerer.ordered;
    let block = lowerer.enter(bound.iter().map(|&column| &rule.head[column]), ground, End::Answer(call));
    lowerer.finish(block)
}

/// Plans one definition of a function.
pub(super) fn definition<'a>(
    planner: &mut Planner<'a>,
    rule: &'a Rule,
    value: &'a Expression,
    ordered: bool,
) -> usize {
    let mut lowerer =
        Lowerer { ordered, ..Lowerer::new(planner, rule, Role::Solve, &[Part::Expression(value)]) };
    let block = lowerer.enter(&rule.head, true, End::Value(value));
    lowerer.finish(block)
}

/// Plans an operation rule.
pub(super) fn operation<'a>(planner: &mut Planner<'a>, operation: &'a OperationRule) -> usize {
    let OperationRule { rule, effects, ordered } = operation;
    let parts: Vec<_> = effects.iter().map(|effect| Part::Terms(&effect.arguments)).collect();
    let mut lowerer = Lowerer { ordered: *ordered, ..Lowerer::new(planner, rule, Role::Expand, &parts) };
    let block = lowerer.enter(&rule.head, true, End::Effects(effects));
    lowerer.finish(block)
}

/// Plans a whole rule, started from the tuples of one of its atoms.
pub(super) fn variant<'a>(
    planner: &mut Planner<'a>,
    rule: &'a Rule,
    head: usize,
    seed: Option<Use<'a>>,
) -> Variant {
    let mut lowerer = Lowerer::new(planner, rule, Role::Derive, &[]);
    lowerer.stratum = Some(lowerer.planner.strata.of(head));
    let block = match seed {
        Some(seed) => lowerer.seed(seed, End::Derive(head)),
        None => lowerer.enter([], true, End::Derive(head)),
    };
    let steps = lowerer.run(block);
    Variant {
        seed: seed.map(|seed| seed.relation),
        inner: seed.is_some_and(|seed| !matches!(seed.depth, Depth::Top(_))),
        cost: order::cost(&steps),
        indexes: std::mem::take(&mut lowerer.indexes),
        routine: Some(lowerer.register_routine(steps)),
    }
}

impl<'a, 'p> Lowerer<'a, 'p> {
    /// `results` are the parts of the sentence besides its head and body.
    fn new(planner: &'p mut Planner<'a>, rule: &'a Rule, role: Role, results: &[Part<'a>]) -> Self {
        let mut occurrences = vec![0; rule.variables.len()];
        let parts = [Part::Terms(&rule.head), Part::Conjunction(&rule.body)]
            .into_iter()
            .chain(results.iter().copied());
        parts.flat_map(Part::occurrences).for_each(|variable| occurrences[variable.index()] += 1);
        Self {
            planner,
            rule,
            routine: Routine {
                rule: rule.id.index(),
                role,
                pieces: vec![Piece::default()],
                names: vec![String::new()],
            },
            ordered: false,
            stratum: None,
            occurrences,
            disjunctions: HashMap::new(),
            meetings: Vec::new(),
            indexes: Vec::new(),
        }
    }

    fn register(&mut self) -> Register {
        self.routine.names.push(String::new());
        Register(self.routine.names.len() - 1)
    }

    fn registers(&mut self, count: usize) -> Vec<Register> {
        (0..count).map(|_| self.register()).collect()
    }

    /// The body of the rule, after matching the routine's inputs with some patterns.
    fn enter(
        &mut self,
        patterns: impl IntoIterator<Item = &'a Pattern>,
        ground: bool,
        end: End<'a>,
    ) -> Block<'a> {
        let mut block =
            Block::new(Scope::new(self.rule.variables.len()), self.literals(&self.rule.body), end);
        for pattern in patterns {
            let input = self.register();
            self.routine.pieces[0].inputs.push(input);
            self.bind(&mut block, pattern, Operand::Register(input), ground);
            block.scope.trace(&Part::term(pattern).variable_numbers(), Origin::Caller);
        }
        block
    }

    /// The body of the rule, after matching a seed with one of its atoms.
    fn seed(&mut self, Use { relation, arguments, depth }: Use<'a>, end: End<'a>) -> Block<'a> {
        let key = self.planner.catalog.relations[relation].key;
        let (inputs, member) = if arguments.len() == 2 {
            (&arguments[key..=key], Some(&arguments[1 - key]))
        } else {
            (arguments, None)
        };
        let mut block = self.enter(inputs, true, end);
        if let Depth::Top(place) = depth {
            block.scope.trace(&Part::Terms(inputs).variable_numbers(), Origin::Data);
            let rest = member.map(|member| {
                Literal::within(member, Register::SEED, Part::Terms(inputs).variable_numbers())
            });
            block.waiting.splice(place..=place, rest);
            return block;
        }
        // The atom stays in the body. The seed only tells which instances of the rule to look at.
        let outer = uses::outer_variables(&self.rule.body);
        if let Some(member) =
            member.filter(|m| Part::term(m).variable_numbers().iter().any(|v| outer.contains(v)))
        {
            let value = self.register();
            block.steps.push(Step::Members(value, vec![Register::SEED]));
            self.bind(&mut block, member, Operand::Register(value), true);
            block.scope.trace(&Part::term(member).variable_numbers(), Origin::Caller);
        }
        (0..self.rule.variables.len())
            .filter(|v| !outer.contains(v))
            .for_each(|local| block.scope.forget(local));
        block
    }

    fn finish(mut self, block: Block<'a>) -> usize {
        let steps = self.run(block);
        self.register_routine(steps)
    }

    fn register_routine(mut self, steps: Vec<Step>) -> usize {
        self.routine.pieces[0].steps = steps;
        self.planner.routines.push(self.routine);
        self.planner.routines.len() - 1
    }

    /// The steps of a conjunction inside another, which leaves the variables of that as they are.
    fn nested(&mut self, scope: &Scope<'a>, body: &'a [Subgoal], end: End<'a>) -> Vec<Step> {
        let block = Block::new(scope.clone(), self.literals(body), end);
        self.run(block)
    }

    fn run(&mut self, mut block: Block<'a>) -> Vec<Step> {
        while !block.closed {
            if block.waiting.is_empty() {
                self.end(&mut block);
                break;
            }
            self.pass_over_blanks(&mut block);
            let (before, loops) =
                (block.scope.clone(), block.steps.iter().filter(|step| step.is_loop()).count());
            match self.choose(&block) {
                Next::Literal(place) => self.literal(&mut block, place),
                Next::Check(places) => {
                    let steps = self.run(block.split_off(&places, End::Found));
                    block.steps.extend((!matches!(steps[..], [Step::Found])).then(|| exists(steps, true)));
                }
                Next::Gather(places, member) => {
                    let (steps, set) =
                        (self.run(block.split_off(&places, End::Gather(member))), self.register());
                    block.steps.push(Step::Gather(set, steps));
                    block.waiting.push(Literal::within(member, set, Vec::new()));
                }
            }
            if !block.closed {
                self.wake(&mut block, &before);
                self.drop_repeats(&mut block, loops);
            }
        }
        block.steps
    }

    fn literal(&mut self, block: &mut Block<'a>, place: usize) {
        let literal = block.waiting.remove(place);
        let goal = match literal.kind {
            Kind::Goal(goal) => goal,
            Kind::Within(pattern, set) => return self.enumerate(block, pattern, set, &literal.context),
        };
        let origin = block.scope.origin_of(&literal.variables);
        match goal {
            Goal::Atom(relation, arguments) => {
                let unsure = self.ordered && literal.variables.iter().any(|&v| block.scope.is_unsure(v));
                return if unsure && !self.planner.catalog.is_ordered(relation.index()) {
                    self.matching(block, relation.index(), arguments)
                } else if self.is_read(relation.index()) {
                    self.read(block, place, literal)
                } else {
                    self.call(block, relation.index(), arguments)
                };
            }
            Goal::Or(branches) => return self.disjunction(block, &literal, branches),
            Goal::Not(body) => {
                let steps = self.nested(&block.scope, body, End::Found);
                return block.steps.push(exists(steps, false));
            }
            Goal::Distinct(left, right) => return self.distinct(block, left, right),
            Goal::Test(test, arguments) => {
                let arguments = arguments.iter().map(|argument| self.ground_term(block, argument)).collect();
                return block.require(Condition::Test(test, arguments));
            }
            Goal::Same(left, right) => self.same(block, left, right),
            Goal::Evaluate(expression, pattern) => {
                let (value, ground) = self.evaluate_once(block, expression);
                self.bind(block, pattern, value, ground);
            }
            Goal::Member(pattern, list) => {
                let ((list, ground), item) = (self.evaluate_once(block, list), self.register());
                block.steps.push(Step::Items(item, list));
                self.bind(block, pattern, Operand::Register(item), ground);
            }
        }
        let builds = Part::Goal(goal).any(|part| part.invents(self.planner.catalog.program));
        block.scope.trace(&literal.variables, if builds { origin.built_on() } else { origin });
    }

    /// Whether an atom reads its relation, rather than calling its rules.
    fn is_read(&self, relation: usize) -> bool {
        match (self.routine.role, self.stratum) {
            (Role::Derive, Some(stratum)) => self.planner.reads(stratum, relation),
            _ => !self.planner.catalog.is_derived(relation),
        }
    }

    /// Whether an atom calls the stratum of the rule itself.
    fn recurs(&self, relation: usize) -> bool {
        self.routine.role == Role::Solve && self.stratum == Some(self.planner.strata.of(relation))
    }
}

/// The step that asks whether other steps find something.
fn exists(steps: Vec<Step>, wanted: bool) -> Step {
    match &steps[..] {
        [Step::Require(condition, holds), Step::Found] => Step::Require(condition.clone(), *holds == wanted),
        _ => Step::Exists(steps, wanted),
    }
}
