//! Visits everything inside a piece of a rule, to change it.

use epilog_term::{Value, with_stack};

use super::rule::{Expression, Goal, Pattern, Subgoal, VariableId};

/// A piece of a rule that may be changed.
pub enum PartMut<'a> {
    /// Subgoals.
    Conjunction(&'a mut [Subgoal]),
    /// One subgoal.
    Subgoal(&'a mut Subgoal),
    /// Something to evaluate.
    Expression(&'a mut Expression),
    /// Arguments.
    Terms(&'a mut [Pattern]),
    /// One occurrence of a variable.
    Variable(&'a mut VariableId),
    /// A ground term or a constructor.
    Value(&'a mut Value),
}

impl<'a> PartMut<'a> {
    /// One term.
    pub fn term(pattern: &'a mut Pattern) -> Self {
        Self::Terms(std::slice::from_mut(pattern))
    }

    /// Visits this piece, and then all those that are inside it after the visit.
    pub fn walk(mut self, visit: &mut dyn FnMut(&mut PartMut<'_>)) {
        visit(&mut self);
        self.children(&mut |child| child.walk(visit));
    }

    /// Visits the pieces directly inside this one, with room on the stack for a visitor that recurses.
    pub fn children(self, visit: &mut dyn FnMut(Self)) {
        with_stack(|| match self {
            Self::Conjunction(subgoals) => {
                for subgoal in subgoals {
                    visit(Self::Subgoal(subgoal));
                }
            }
            Self::Subgoal(subgoal) => Self::in_goal(&mut subgoal.goal, visit),
            Self::Expression(expression) => Self::in_expression(expression, visit),
            Self::Terms(patterns) => Self::in_terms(patterns, visit),
            Self::Variable(_) | Self::Value(_) => {}
        });
    }

    fn in_terms(patterns: &'a mut [Pattern], visit: &mut dyn FnMut(Self)) {
        for pattern in patterns {
            match pattern {
                Pattern::Variable(variable) => visit(Self::Variable(variable)),
                Pattern::Ground(value) => visit(Self::Value(value)),
                Pattern::Compound(constructor, inner) => {
                    visit(Self::Value(constructor));
                    visit(Self::Terms(inner));
                }
            }
        }
    }

    fn in_goal(goal: &'a mut Goal, visit: &mut dyn FnMut(Self)) {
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

    fn in_expression(expression: &'a mut Expression, visit: &mut dyn FnMut(Self)) {
        let arguments = match expression {
            Expression::Term(pattern) => return visit(Self::term(pattern)),
            Expression::Aggregate(_, template, body) => {
                visit(Self::term(template));
                return visit(Self::Conjunction(body));
            }
            Expression::If(cases) => {
                for case in cases {
                    visit(Self::Conjunction(&mut case.condition));
                    visit(Self::Expression(&mut case.value));
                }
                return;
            }
            Expression::Map { item, each, list } => {
                visit(Self::Variable(item));
                visit(Self::Expression(each));
                return visit(Self::Expression(list));
            }
            Expression::Compound(constructor, arguments) => {
                visit(Self::Value(constructor));
                arguments
            }
            Expression::Predefined(_, arguments) | Expression::Defined(_, arguments) => arguments,
        };
        for argument in arguments {
            visit(Self::Expression(argument));
        }
    }
}
