//! A rule reduced to which variables each step needs and binds.

use super::draft::{Draft, variables};
use crate::ir::{Expression, Goal, Program, Span, Subgoal};

/// Why a step needs a variable to have a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// It is a given argument of this predicate.
    Given(usize),
    /// It is an argument of the test with this name.
    Test(&'static str),
    /// It is on one side of `same`, and neither side is bound.
    Same,
    /// It is evaluated.
    Function,
    /// It comes into a scope from outside.
    Import(ScopeKind),
    Template,
    Head,
    Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Negation,
    Aggregate,
    Branch,
}

#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub variable: usize,
    pub reason: Reason,
    /// The part of the rule in which it is needed.
    pub span: Span,
}

/// One subgoal, or the head, an effect, a template or a value.
#[derive(Default)]
pub struct Step {
    pub needs: Vec<Need>,
    pub binds: Vec<usize>,
    /// For `same`, the variables of its second side, which will do in place of `needs`.
    pub or_needs: Option<Vec<usize>>,
    /// For `|`, its alternatives.
    pub branches: Vec<Vec<Step>>,
    pub scopes: Vec<Scope>,
}

/// A negation, an aggregate or a branch of `if`. The last step of the latter two is the template or the value.
pub struct Scope {
    pub kind: ScopeKind,
    pub span: Span,
    pub steps: Vec<Step>,
    /// Its variables that belong to a scope around it.
    pub imports: Vec<usize>,
    /// Its own variables.
    pub locals: Vec<usize>,
}

impl Step {
    /// Every variable that it shares with the steps around it, with repeats.
    pub fn mentions(&self) -> Vec<usize> {
        let inner = self.branches.iter().flatten().flat_map(Self::mentions);
        self.needs.iter().map(|need| need.variable).chain(self.binds.iter().copied()).chain(inner).collect()
    }

    fn need(&mut self, variables: Vec<usize>, reason: Reason, span: Span) {
        self.needs.extend(variables.into_iter().map(|variable| Need { variable, reason, span }));
    }
}

/// The steps of a rule whose local variables are numbered apart. The last is its head, effects or value.
pub fn steps(program: &Program, draft: &Draft, depths: &[usize]) -> Vec<Step> {
    let flow = Flow { program, depths, depth: 0 };
    let mut last = Step::default();
    last.need(variables(&draft.rule.head), Reason::Head, draft.head);
    for (effect, &span) in draft.effects.iter().zip(&draft.effect_spans) {
        last.need(variables(&effect.arguments), Reason::Effect, span);
    }
    if let Some(value) = &draft.value {
        flow.expression(value, Span { start: draft.head.end, ..draft.rule.span }, &mut last);
    }
    let mut steps = flow.conjunction(&draft.rule.body);
    steps.push(last);
    steps
}

#[derive(Clone, Copy)]
struct Flow<'p> {
    program: &'p Program,
    depths: &'p [usize],
    depth: usize,
}

impl Flow<'_> {
    fn conjunction(self, body: &[Subgoal]) -> Vec<Step> {
        body.iter().map(|subgoal| self.subgoal(subgoal)).collect()
    }

    fn subgoal(self, &Subgoal { ref goal, span }: &Subgoal) -> Step {
        let mut step = Step::default();
        match goal {
            Goal::Atom(number, arguments) => {
                let given =
                    self.program.schema.predicates[*number].given.iter().map(|&place| &arguments[place]);
                step.need(variables(given), Reason::Given(number.index()), span);
                step.binds = variables(arguments);
            }
            Goal::Not(body) => self.scope(ScopeKind::Negation, body, None, span, &mut step),
            Goal::Or(branches) => {
                step.branches = branches.iter().map(|branch| self.conjunction(branch)).collect()
            }
            Goal::Same(left, right) => {
                step.need(variables([left]), Reason::Same, span);
                step.or_needs = Some(variables([right]));
                step.binds = variables([left, right]);
            }
            Goal::Distinct(left, right) => {
                step.need(variables([left, right]), Reason::Test("distinct"), span)
            }
            Goal::Test(test, arguments) => step.need(variables(arguments), Reason::Test(test.name), span),
            Goal::Member(item, Expression::Term(list)) => {
                step.need(variables([list]), Reason::Test("member"), span);
                step.binds = variables([item]);
            }
            Goal::Evaluate(value, pattern) | Goal::Member(pattern, value) => {
                self.expression(value, span, &mut step);
                step.binds = variables([pattern]);
            }
        }
        step
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn expression(self, value: &Expression, span: Span, step: &mut Step) {
        match value {
            Expression::Term(pattern) => step.need(variables([pattern]), Reason::Function, span),
            Expression::Compound(_, arguments)
            | Expression::Predefined(_, arguments)
            | Expression::Defined(_, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument, span, step));
            }
            Expression::Aggregate(_, template, body) => {
                let mut last = Step::default();
                last.need(variables([template]), Reason::Template, span);
                self.scope(ScopeKind::Aggregate, body, Some(last), span, step);
            }
            Expression::If(branches) => {
                for crate::ir::Case { condition, value } in branches {
                    let mut last = Step::default();
                    self.inner().expression(value, span, &mut last);
                    self.scope(ScopeKind::Branch, condition, Some(last), span, step);
                }
            }
            Expression::Map { list, .. } => self.expression(list, span, step),
        }
    }

    fn scope(self, kind: ScopeKind, body: &[Subgoal], last: Option<Step>, span: Span, step: &mut Step) {
        let mut steps = self.inner().conjunction(body);
        steps.extend(last);
        let mut mentioned: Vec<usize> = steps.iter().flat_map(Step::mentions).collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        let (imports, locals): (Vec<_>, _) =
            mentioned.into_iter().partition(|&variable| self.depths[variable] <= self.depth);
        step.need(imports.clone(), Reason::Import(kind), span);
        step.scopes.push(Scope { kind, span, steps, imports, locals });
    }
}
