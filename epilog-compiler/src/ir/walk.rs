//! Visits everything inside a piece of a rule.

use epilog_term::with_stack;

use super::program::Program;
use super::rule::{Expression, Goal, Pattern, Subgoal, VariableId};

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
        self.children(&mut |child| child.walk(visit));
    }

    /// Whether this piece or one inside it passes the test.
    pub fn any(self, test: impl Fn(Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }

    /// Each occurrence of a variable, in the order of the text.
    pub fn written_variables(self) -> Vec<VariableId> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            if let Self::Variable(variable) = part {
                found.push(variable);
            }
        });
        found
    }

    /// Each occurrence of a variable, in ascending order.
    pub fn occurrences(self) -> Vec<VariableId> {
        let mut found = self.written_variables();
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
            Self::Goal(Goal::Atom(predicate, _)) => {
                program.predicates[*predicate].ordered
                    || !program.schema.predicates[*predicate].given.is_empty()
            }
            Self::Goal(Goal::Same(left, right)) => builds([left, right]),
            Self::Expression(Expression::Term(pattern)) => builds([pattern]),
            Self::Expression(Expression::Predefined(function, _)) => function.inventive,
            Self::Expression(Expression::If(_)) => false,
            Self::Expression(_) => true,
            Self::Goal(_) | Self::Conjunction(_) | Self::Terms(_) | Self::Variable(_) => false,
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
            Self::Goal(Goal::Atom(predicate, _)) => !program.schema.predicates[*predicate].given.is_empty(),
            Self::Goal(Goal::Test(function, _)) | Self::Expression(Expression::Predefined(function, _)) => {
                function.fallible
            }
            Self::Expression(Expression::Defined(..)) => true,
            _ => false,
        }
    }

    /// Visits the pieces directly inside this one, with room on the stack for a visitor that recurses.
    pub fn children(self, visit: &mut dyn FnMut(Self)) {
        with_stack(|| match self {
            Self::Conjunction(subgoals) => {
                for subgoal in subgoals {
                    visit(Self::Goal(&subgoal.goal));
                }
            }
            Self::Goal(goal) => Self::in_goal(goal, visit),
            Self::Expression(expression) => Self::in_expression(expression, visit),
            Self::Terms(patterns) => Self::in_terms(patterns, visit),
            Self::Variable(_) => {}
        });
    }

    fn in_terms(patterns: &'a [Pattern], visit: &mut dyn FnMut(Self)) {
        for pattern in patterns {
            match pattern {
                Pattern::Variable(variable) => visit(Self::Variable(*variable)),
                Pattern::Compound(_, inner) => visit(Self::Terms(inner)),
                Pattern::Ground(_) => {}
            }
        }
    }

    fn in_goal(goal: &'a Goal, visit: &mut dyn FnMut(Self)) {
        match goal {
            Goal::Atom(_, arguments) | Goal::Test(_, arguments) => visit(Self::Terms(arguments)),
            Goal::Not(body) => visit(Self::Conjunction(body)),
            Goal::Or(branches) => {
                for branch in branches {
                    visit(Self::Conjunction(branch));
                }
            }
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
                for argument in inner {
                    visit(Self::Expression(argument));
                }
            }
            Expression::Aggregate(_, template, body) => {
                visit(Self::term(template));
                visit(Self::Conjunction(body));
            }
            Expression::If(cases) => {
                for case in cases {
                    visit(Self::Conjunction(&case.condition));
                    visit(Self::Expression(&case.value));
                }
            }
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

/// The subgoals of a conjunction, with those of its branches in place of each disjunction.
pub fn leaves(conjunction: &[Subgoal]) -> Vec<&Subgoal> {
    let mut found = Vec::new();
    for subgoal in conjunction {
        match &subgoal.goal {
            Goal::Or(branches) => {
                for branch in branches {
                    found.append(&mut with_stack(|| leaves(branch)));
                }
            }
            _ => found.push(subgoal),
        }
    }
    found
}
