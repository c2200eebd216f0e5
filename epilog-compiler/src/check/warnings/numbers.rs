//! Slips with numbers: statistics of a `setofall` of plain amounts, and comparisons of what is not a number.

use epilog_term::functions::{Law, Predefined, Summary};
use epilog_term::{Node, Terms, Text, Value};

use crate::check::draft::Draft;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::walk::{Part, leaves};
use crate::ir::{Expression, Goal, Pattern, Program, Subgoal, VariableId};
use crate::sources::Span;

pub fn check(program: &Program, drafts: &[Draft]) -> Vec<Diagnostic> {
    let mut review = NumberReview { terms: &program.terms, sets: Vec::new(), warnings: Vec::new() };
    for draft in drafts {
        review.sets.clear();
        for part in draft.as_rule().work() {
            review.part(part, draft.rule.span);
        }
    }
    review.warnings
}

struct NumberReview<'p> {
    terms: &'p Terms,
    /// The variables of the current rule whose values are sets of plain amounts.
    sets: Vec<VariableId>,
    warnings: Vec<Diagnostic>,
}

impl NumberReview<'_> {
    /// Reviews a part of the subgoal or definition at `span`.
    fn part(&mut self, part: Part<'_>, span: Span) {
        match part {
            Part::Conjunction(body) => self.conjunction(body),
            Part::Goal(Goal::Test(test, arguments)) if test.signature.is_arithmetic() => {
                self.warnings.extend(not_a_number(self.terms, test, arguments, span));
            }
            Part::Expression(Expression::Predefined(function, arguments))
                if function.law == Some(Law::WeighsRepeats) && self.is_set(&arguments[0]) =>
            {
                self.warnings.push(sum_of_set(function.name, span));
            }
            Part::Terms(_) => {}
            _ => part.children(&mut |child| self.part(child, span)),
        }
    }

    fn conjunction(&mut self, body: &[Subgoal]) {
        let subgoals = leaves(body);
        for subgoal in &subgoals {
            if let Goal::Evaluate(value, Pattern::Variable(variable)) = &subgoal.goal
                && self.is_set(value)
            {
                self.sets.push(*variable);
            }
        }
        for subgoal in subgoals {
            self.part(Part::Goal(&subgoal.goal), subgoal.span);
        }
    }

    fn is_set(&self, value: &Expression) -> bool {
        match value {
            Expression::Aggregate(aggregate, Pattern::Variable(_), _) => aggregate.summary == Summary::List,
            Expression::Term(Pattern::Variable(variable)) => self.sets.contains(variable),
            _ => false,
        }
    }
}

fn sum_of_set(name: &str, span: Span) -> Diagnostic {
    let help = format!(
        "keep each amount with what it belongs to: `{name}(map(amount,setofall([Id,A],...)))`, \
         where `amount([Id,A]) := A`"
    );
    Diagnostic::new(Code::SumOfSet, span, format!("`{name}` of a `setofall` counts equal amounts once"))
        .help(help)
}

fn not_a_number(terms: &Terms, test: &Predefined, arguments: &[Pattern], span: Span) -> Option<Diagnostic> {
    let name = test.name;
    let compute_first = |constructor: Value| {
        let constructor = terms.show(constructor);
        format!("it does not compute its arguments: write `evaluate({constructor}(...),N)` and compare `N`")
    };
    let help = arguments.iter().find_map(|argument| match *argument {
        Pattern::Variable(_) => None,
        Pattern::Compound(constructor, _) => Some(compute_first(constructor)),
        Pattern::Ground(value) => match terms.node(value) {
            Node::Small(_) | Node::Text(Text::Number, _) => None,
            Node::Compound(constructor, _) => Some(compute_first(constructor)),
            _ => Some(format!("`{}` is not a number; `sym{name}` compares as text", terms.show(value))),
        },
    })?;
    let message = format!("`{name}` compares only numbers, so this never holds");
    Some(Diagnostic::new(Code::NotANumber, span, message).help(help))
}
