//! Visits everything inside a piece of a rule.

use epilog_term::with_stack;

use crate::ir::{Expression, Goal, Pattern, Program, Subgoal, VariableId};

/// A piece of a rule.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    /// Subgoals.
    Conjunction(&'a [Subgoal]),
    /// One subgoal.
    Goal(&'a Goal),
    /// Something to evaluate.
    Expression(&'a Expression),
    /// Arguments.
    Terms(&'a [Pattern]),
    /// One occurrence of a variable.
    Variable(VariableId),
}

impl<'a> Part<'a> {
    /// One term.
    pub fn term(pattern: &'a Pattern) -> Self {
        Self::Terms(std::slice::from_ref(pattern))
    }

    /// Visits this piece and all those inside it.
    pub fn walk(self, visit: &mut dyn FnMut(Self)) {
        visit(self);
        with_stack(|| self.children(&mut |child| child.walk(visit)));
    }

    /// Whether this piece or one inside it passes the test.
    pub fn any(self, test: impl Fn(Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }

    /// Each occurrence of a variable, in ascending order.
    pub fn occurrences(self) -> Vec<VariableId> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            if let Self::Variable(variable) = part {
                found.push(variable);
            }
        });
        found.sort_unstable();
        found
    }

    /// The distinct variables, in ascending order.
    pub fn variables(self) -> Vec<VariableId> {
        let mut found = self.occurrences();
        found.dedup();
        found
    }

    /// Whether this piece, apart from those inside it, can give a variable a term that it was not handed.
    pub fn invents(self, program: &Program) -> bool {
        match self {
            // A view that relies on its caller is a function in all but name.
            Self::Goal(Goal::Atom(number, _)) => program.predicates.get(*number).is_some_and(|predicate| {
                predicate.ordered || !program.schema.predicates[*number].given.is_empty()
            }),
            Self::Goal(Goal::Same(left, right)) => builds([left, right]),
            Self::Expression(Expression::Term(pattern)) => builds([pattern]),
            Self::Expression(Expression::Predefined(function, _)) => function.inventive,
            Self::Expression(expression) => !matches!(expression, Expression::If(_)),
            _ => false,
        }
    }

    /// Whether this piece, apart from those inside it, reads the clock or the random numbers.
    pub fn is_volatile(self) -> bool {
        match self {
            Self::Expression(Expression::Predefined(function, _)) => function.volatile,
            Self::Expression(Expression::Aggregate(aggregate, ..)) => aggregate.volatile,
            _ => false,
        }
    }

    /// Whether this piece, apart from those inside it, may raise an error or never end on values that the subgoals
    /// written before it would reject.
    pub fn needs_guards(self, program: &Program) -> bool {
        match self {
            Self::Goal(Goal::Atom(number, _)) => {
                program.schema.predicates.get(*number).is_some_and(|predicate| !predicate.given.is_empty())
            }
            Self::Goal(Goal::Test(function, _)) | Self::Expression(Expression::Predefined(function, _)) => {
                function.fallible
            }
            part => matches!(part, Self::Expression(Expression::Defined(..))),
        }
    }

    fn children(self, visit: &mut dyn FnMut(Self)) {
        match self {
            Self::Conjunction(subgoals) => subgoals.iter().for_each(|s| visit(Self::Goal(&s.goal))),
            Self::Goal(goal) => Self::in_goal(goal, visit),
            Self::Expression(expression) => Self::in_expression(expression, visit),
            Self::Terms(patterns) => patterns.iter().for_each(|pattern| match pattern {
                Pattern::Variable(variable) => visit(Self::Variable(*variable)),
                Pattern::Compound(_, inner) => visit(Self::Terms(inner)),
                Pattern::Ground(_) => {}
            }),
            Self::Variable(_) => {}
        }
    }

    fn in_goal(goal: &'a Goal, visit: &mut dyn FnMut(Self)) {
        match goal {
            Goal::Atom(_, arguments) | Goal::Test(_, arguments) => visit(Self::Terms(arguments)),
            Goal::Not(body) => visit(Self::Conjunction(body)),
            Goal::Or(branches) => branches.iter().for_each(|branch| visit(Self::Conjunction(branch))),
            Goal::Same(left, right) | Goal::Distinct(left, right) => {
                visit(Self::term(left));
                visit(Self::term(right));
            }
            Goal::Evaluate(expression, pattern) | Goal::Member(pattern, expression) => {
                visit(Self::Expression(expression));
                visit(Self::term(pattern));
            }
        }
    }

    fn in_expression(expression: &'a Expression, visit: &mut dyn FnMut(Self)) {
        match expression {
            Expression::Term(pattern) => visit(Self::term(pattern)),
            Expression::Compound(_, inner)
            | Expression::Predefined(_, inner)
            | Expression::Defined(_, inner) => {
                inner.iter().for_each(|argument| visit(Self::Expression(argument)));
            }
            Expression::Aggregate(_, template, body) => {
                visit(Self::term(template));
                visit(Self::Conjunction(body));
            }
            Expression::If(cases) => cases.iter().for_each(|super::Case { condition, value }| {
                visit(Self::Conjunction(condition));
                visit(Self::Expression(value));
            }),
            Expression::Map { item, each, list } => {
                visit(Self::Variable(*item));
                visit(Self::Expression(each));
                visit(Self::Expression(list));
            }
        }
    }
}

/// Whether any of these terms is a compound one with a variable inside.
pub fn builds<'p>(patterns: impl IntoIterator<Item = &'p Pattern>) -> bool {
    patterns.into_iter().any(|pattern| matches!(pattern, Pattern::Compound(..)))
}
