//! Spells goals with their values.

use epilog_compiler::ir::Case;
use epilog_compiler::ir::{Expression, Goal, Pattern, Span, Subgoal};
use epilog_term::PredicateId;
use epilog_term::{Value, with_stack};

use super::{Explainer, Place, Question};
use crate::solve::Scope;

/// A longer term is cut short.
const LONGEST_TERM: usize = 1000;

impl Explainer<'_> {
    pub(super) fn place(&self, span: Span) -> Place {
        if self.skipping {
            return Place { file: String::new(), line: 0, text: String::new() };
        }
        let source = &self.program.sources[span.source];
        let line = source.first_line + source.text[..span.start].matches('\n').count();
        Place { file: source.name.clone(), line, text: source.text[span.start..span.end].to_owned() }
    }

    pub(super) fn value_text(&self, value: Value) -> String {
        if self.skipping {
            return String::new();
        }
        let mut text = String::new();
        if self.solver.terms().write_within(value, LONGEST_TERM, &mut text).is_err() {
            text.push_str("...");
        }
        text
    }

    pub(super) fn call_text(&self, name: &str, arguments: &[Value]) -> String {
        applied(name, arguments.iter().map(|&argument| self.value_text(argument)))
    }

    pub(super) fn question_text(&self, question: &Question) -> String {
        let name = &self.program.schema.predicates[question.predicate].name;
        self.call_text(name, question.answer.as_ref().unwrap_or(&question.call))
    }

    pub(super) fn atom_text(
        &self,
        predicate: PredicateId,
        arguments: &[Pattern],
        scope: &Scope<'_>,
    ) -> String {
        self.terms_text(&self.program.schema.predicates[predicate].name, arguments, scope)
    }

    fn terms_text<'p>(
        &self,
        name: &str,
        terms: impl IntoIterator<Item = &'p Pattern>,
        scope: &Scope<'_>,
    ) -> String {
        applied(name, terms.into_iter().map(|term| with_stack(|| self.term_text(term, scope))))
    }

    /// A term, with each unbound variable under its own name.
    fn term_text(&self, pattern: &Pattern, scope: &Scope<'_>) -> String {
        let terms = self.solver.terms();
        match (pattern, scope.term(terms, pattern)) {
            (Pattern::Variable(variable), value) if value.is_unbound() => {
                scope.rule.variables[*variable].clone()
            }
            (Pattern::Compound(constructor, inner), value) if !terms.is_ground(value) => self.compound_text(
                *constructor,
                inner.iter().map(|term| with_stack(|| self.term_text(term, scope))),
            ),
            (_, value) => self.value_text(value),
        }
    }

    fn compound_text(&self, constructor: Value, arguments: impl Iterator<Item = String>) -> String {
        let arguments: Vec<String> = arguments.collect();
        match &arguments[..] {
            [first, rest] if constructor == Value::CONS => match rest.strip_prefix('[') {
                Some("]") => format!("[{first}]"),
                Some(items) if items.ends_with(']') => format!("[{first},{items}"),
                _ => format!("{first}!{rest}"),
            },
            _ => applied(&self.value_text(constructor), arguments.into_iter()),
        }
    }

    pub(super) fn conjunction_text(&self, body: &[Subgoal], scope: &Scope<'_>) -> String {
        let texts: Vec<String> =
            body.iter().map(|subgoal| with_stack(|| self.goal_text(&subgoal.goal, scope))).collect();
        if texts.is_empty() { "true".to_owned() } else { texts.join(" & ") }
    }

    pub(super) fn goal_text(&self, goal: &Goal, scope: &Scope<'_>) -> String {
        match goal {
            _ if self.skipping => String::new(),
            Goal::Atom(predicate, arguments) => self.atom_text(*predicate, arguments, scope),
            Goal::Not(body) => match body.len() {
                0 => "false".to_owned(),
                1 => format!("~{}", self.conjunction_text(body, scope)),
                _ => format!("~({})", self.conjunction_text(body, scope)),
            },
            Goal::Or(branches) => {
                let texts: Vec<String> =
                    branches.iter().map(|branch| self.conjunction_text(branch, scope)).collect();
                format!("({})", texts.join(" | "))
            }
            Goal::Same(left, right) => self.terms_text("same", [left, right], scope),
            Goal::Distinct(left, right) => self.terms_text("distinct", [left, right], scope),
            Goal::Test(test, arguments) => self.terms_text(test.name, arguments, scope),
            Goal::Evaluate(value, pattern) => {
                format!("evaluate({},{})", self.expression_text(value, scope), self.term_text(pattern, scope))
            }
            Goal::Member(pattern, list) => {
                format!("member({},{})", self.term_text(pattern, scope), self.expression_text(list, scope))
            }
        }
    }

    pub(super) fn expression_text(&self, expression: &Expression, scope: &Scope<'_>) -> String {
        let text = |inner: &Expression| with_stack(|| self.expression_text(inner, scope));
        match expression {
            Expression::Term(pattern) => self.term_text(pattern, scope),
            Expression::Compound(constructor, inner) => {
                self.compound_text(*constructor, inner.iter().map(text))
            }
            Expression::Predefined(function, inner) => applied(function.name, inner.iter().map(text)),
            Expression::Defined(function, inner) => {
                applied(&self.program.functions[*function].name, inner.iter().map(text))
            }
            Expression::Aggregate(kind, template, body) => {
                let name = kind.name;
                format!("{name}({},{})", self.term_text(template, scope), self.conjunction_text(body, scope))
            }
            Expression::If(cases) => applied(
                "if",
                cases.iter().flat_map(|Case { condition: test, value }| {
                    [self.conjunction_text(test, scope), text(value)]
                }),
            ),
            Expression::Map { each, list, .. } => {
                let function = text(each);
                format!("map({},{})", function.split('(').next().unwrap_or_default(), text(list))
            }
        }
    }
}

fn applied(name: &str, arguments: impl Iterator<Item = String>) -> String {
    let arguments: Vec<String> = arguments.collect();
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}
