//! Slips with numbers: statistics of a `setofall` of plain amounts, and comparisons of what is not a number.

use epilog_term::{Node, Text};

use crate::check::draft::{Draft, leaves};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Expression, Goal, Pattern, Program, Span, Subgoal};

pub fn check(program: &Program, drafts: &[Draft], diagnostics: &mut Vec<Diagnostic>) {
    for draft in drafts {
        Walk { program, sets: Vec::new(), diagnostics }.rule(draft);
    }
}

struct Walk<'d> {
    program: &'d Program,
    /// The variables whose values are sets of plain amounts.
    sets: Vec<usize>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl Walk<'_> {
    fn rule(&mut self, draft: &Draft) {
        self.conjunction(&draft.rule.body);
        draft.value.iter().for_each(|value| self.expression(value, draft.rule.span));
    }

    fn is_set(&self, value: &Expression) -> bool {
        match value {
            Expression::Aggregate(aggregate, Pattern::Variable(_), _) => {
                aggregate.summary == epilog_term::functions::Summary::List
            }
            Expression::Term(Pattern::Variable(variable)) => self.sets.contains(&variable.index()),
            _ => false,
        }
    }

    fn conjunction(&mut self, body: &[Subgoal]) {
        let subgoals = leaves(body);
        for subgoal in &subgoals {
            if let Goal::Evaluate(value, Pattern::Variable(variable)) = &subgoal.goal
                && self.is_set(value)
            {
                self.sets.push(variable.index());
            }
        }
        for subgoal in subgoals {
            match &subgoal.goal {
                Goal::Evaluate(value, _) | Goal::Member(_, value) => self.expression(value, subgoal.span),
                Goal::Not(body) => self.conjunction(body),
                Goal::Test(test, arguments) if matches!(test.name, "leq" | "less") => {
                    self.comparison(test.name, arguments, subgoal.span);
                }
                _ => {}
            }
        }
    }

    fn comparison(&mut self, name: &str, arguments: &[Pattern], span: Span) {
        let terms = &self.program.terms;
        let computed = |constructor| {
            let constructor = terms.show(constructor);
            format!(
                "it does not compute its arguments: write `evaluate({constructor}(...),N)` and compare `N`"
            )
        };
        let help = arguments.iter().find_map(|argument| match *argument {
            Pattern::Variable(_) => None,
            Pattern::Compound(constructor, _) => Some(computed(constructor)),
            Pattern::Ground(value) => match terms.node(value) {
                Node::Small(_) | Node::Text(Text::Number, _) => None,
                Node::Compound(constructor, _) => Some(computed(constructor)),
                _ => Some(format!("`{}` is not a number; `sym{name}` compares as text", terms.show(value))),
            },
        });
        let message = format!("`{name}` compares only numbers, so this never holds");
        self.diagnostics.extend(help.map(|help| Diagnostic::new(Code::NotANumber, span, message).help(help)));
    }

    fn expression(&mut self, value: &Expression, span: Span) {
        match value {
            Expression::Predefined(function, arguments)
                if matches!(function.name, "sum" | "mean" | "median" | "variance" | "stddev")
                    && arguments.first().is_some_and(|list| self.is_set(list)) =>
            {
                let name = function.name;
                let help = format!(
                    "keep each amount with what it belongs to: `{name}(map(amount,setofall([Id,A],...)))`, \
                     where `amount([Id,A]) := A`"
                );
                let message = format!("`{name}` of a `setofall` counts equal amounts once");
                self.diagnostics.push(Diagnostic::new(Code::SumOfSet, span, message).help(help));
            }
            Expression::Compound(_, arguments)
            | Expression::Predefined(_, arguments)
            | Expression::Defined(_, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument, span));
            }
            Expression::Aggregate(_, _, body) => self.conjunction(body),
            Expression::If(branches) => {
                for crate::ir::Case { condition, value } in branches {
                    self.conjunction(condition);
                    self.expression(value, span);
                }
            }
            Expression::Map { list, .. } => self.expression(list, span),
            Expression::Term(_) => {}
        }
    }
}
