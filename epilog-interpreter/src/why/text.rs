//! Spells goals with their values.

use epilog_compiler::ir::{Expression, Goal, Pattern, Subgoal};
use epilog_compiler::sources::Span;
use epilog_term::{PredicateId, Value, with_stack};

use super::explainer::Explainer;
use super::explanation::Place;
use super::sketch::WhyQuestion;
use crate::solve::Bindings;

/// A longer term is cut short.
const LONGEST_TERM: usize = 1000;

impl Explainer<'_> {
    pub(super) fn place(&self, span: Span) -> Place {
        if self.is_skipping {
            return Place { file: String::new(), line: 0, text: String::new() };
        }
        let source = &self.program.sources[span.source];
        Place {
            file: source.name.clone(),
            line: self.program.line(span),
            text: source.text[span.start..span.end].to_owned(),
        }
    }

    pub(super) fn value_text(&self, value: Value) -> String {
        let mut text = String::new();
        if !self.is_skipping && self.terms().write_within(value, LONGEST_TERM, &mut text).is_err() {
            text.push_str("...");
        }
        text
    }

    pub(super) fn call_text(&self, name: &str, arguments: &[Value]) -> String {
        applied(name, arguments.iter().map(|&argument| self.value_text(argument)).collect())
    }

    pub(super) fn question_text(&self, question: &WhyQuestion) -> String {
        self.call_text(&self.program.schema.predicates[question.predicate].name, question.arguments())
    }

    pub(super) fn atom_text(
        &self,
        predicate: PredicateId,
        arguments: &[Pattern],
        bindings: &Bindings<'_>,
    ) -> String {
        applied(&self.program.schema.predicates[predicate].name, self.term_texts(arguments, bindings))
    }

    fn term_texts(&self, patterns: &[Pattern], bindings: &Bindings<'_>) -> Vec<String> {
        with_stack(|| patterns.iter().map(|pattern| self.term_text(pattern, bindings)).collect())
    }

    /// A term, with each unbound variable under its own name.
    fn term_text(&self, pattern: &Pattern, bindings: &Bindings<'_>) -> String {
        let value = bindings.term(self.terms(), pattern);
        match pattern {
            Pattern::Variable(variable) if value.is_unbound() => bindings.rule.variables[*variable].clone(),
            Pattern::Compound(constructor, inner) if !self.terms().is_ground(value) => {
                self.compound_text(*constructor, self.term_texts(inner, bindings))
            }
            _ => self.value_text(value),
        }
    }

    fn compound_text(&self, constructor: Value, arguments: Vec<String>) -> String {
        match &arguments[..] {
            [first, rest] if constructor == Value::CONS => match rest.strip_prefix('[') {
                Some("]") => format!("[{first}]"),
                Some(items) if items.ends_with(']') => format!("[{first},{items}"),
                _ => format!("{first}!{rest}"),
            },
            _ => applied(&self.value_text(constructor), arguments),
        }
    }

    pub(super) fn conjunction_text(&self, body: &[Subgoal], bindings: &Bindings<'_>) -> String {
        if body.is_empty() {
            return "true".to_owned();
        }
        let texts: Vec<String> =
            with_stack(|| body.iter().map(|subgoal| self.goal_text(&subgoal.goal, bindings)).collect());
        texts.join(" & ")
    }

    pub(super) fn goal_text(&self, goal: &Goal, bindings: &Bindings<'_>) -> String {
        if self.is_skipping {
            return String::new();
        }
        let term = |pattern| self.term_text(pattern, bindings);
        let conjunction = |body| self.conjunction_text(body, bindings);
        match goal {
            Goal::Atom(predicate, arguments) => self.atom_text(*predicate, arguments, bindings),
            Goal::Not(body) => match body.len() {
                0 => "false".to_owned(),
                1 => format!("~{}", conjunction(body)),
                _ => format!("~({})", conjunction(body)),
            },
            Goal::Or(branches) => {
                let texts: Vec<String> = branches.iter().map(|branch| conjunction(branch)).collect();
                format!("({})", texts.join(" | "))
            }
            Goal::Same(left, right) => format!("same({},{})", term(left), term(right)),
            Goal::Distinct(left, right) => format!("distinct({},{})", term(left), term(right)),
            Goal::Test(test, arguments) => applied(test.name, self.term_texts(arguments, bindings)),
            Goal::Evaluate(value, result) => {
                format!("evaluate({},{})", self.expression_text(value, bindings), term(result))
            }
            Goal::Member(item, list) => {
                format!("member({},{})", term(item), self.expression_text(list, bindings))
            }
        }
    }

    pub(super) fn expression_text(&self, expression: &Expression, bindings: &Bindings<'_>) -> String {
        let text = |inner: &Expression| with_stack(|| self.expression_text(inner, bindings));
        let texts = |inner: &[Expression]| inner.iter().map(text).collect();
        match expression {
            Expression::Term(pattern) => self.term_text(pattern, bindings),
            Expression::Compound(constructor, inner) => self.compound_text(*constructor, texts(inner)),
            Expression::Predefined(function, inner) => applied(function.name, texts(inner)),
            Expression::Defined(function, inner) => {
                applied(&self.program.functions[*function].name, texts(inner))
            }
            Expression::Aggregate(aggregate, template, body) => applied(
                aggregate.name,
                vec![self.term_text(template, bindings), self.conjunction_text(body, bindings)],
            ),
            Expression::If(cases) => {
                let pairs = cases
                    .iter()
                    .map(|case| [self.conjunction_text(&case.condition, bindings), text(&case.value)]);
                applied("if", pairs.flatten().collect())
            }
            Expression::Map { each, list, .. } => {
                format!("map({},{})", self.mapped_name(each, bindings), text(list))
            }
        }
    }

    /// The name that `map` was written with: that of what it applies to each item.
    fn mapped_name(&self, each: &Expression, bindings: &Bindings<'_>) -> String {
        let mut text = match each {
            Expression::If(cases) if !cases.is_empty() => {
                self.conjunction_text(&cases[0].condition, bindings)
            }
            _ => self.expression_text(each, bindings),
        };
        text.truncate(text.find('(').unwrap_or(text.len()));
        text
    }
}

fn applied(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}
