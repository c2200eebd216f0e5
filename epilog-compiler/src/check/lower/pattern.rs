//! Terms that are matched, not evaluated.

use epilog_term::{Node, Text, Value};

use super::Lowering;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Pattern, Span};
use crate::syntax::{Kind, Term};

/// How deep a term with variables may be, counting each item of a list as a level. Later stages recurse over it.
pub const MAX_DEPTH: usize = 1000;

/// The values of the patterns, if all are ground.
pub fn ground(patterns: &[Pattern]) -> Option<Vec<Value>> {
    patterns
        .iter()
        .map(|pattern| if let Pattern::Ground(value) = pattern { Some(*value) } else { None })
        .collect()
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn patterns(&mut self, terms: &[Term<'a>]) -> Vec<Pattern> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    pub(super) fn pattern(&mut self, term: &Term<'a>) -> Pattern {
        self.nested(term, 0)
    }

    pub(super) fn symbol(&mut self, name: &str) -> Value {
        self.program.terms.add(Node::Text(Text::Symbol, name))
    }

    pub(super) fn compound(&mut self, constructor: Value, arguments: Vec<Pattern>) -> Pattern {
        match ground(&arguments) {
            Some(values) => Pattern::Ground(self.program.terms.add(Node::Compound(constructor, &values))),
            None => Pattern::Compound(constructor, arguments),
        }
    }

    /// The constructor with this name, which in the EpilogJS dialect may be that of lists.
    pub(super) fn constructor(&mut self, name: &str, arity: usize) -> Value {
        if self.spelled && name == "cons" && arity == 2 { Value::CONS } else { self.symbol(name) }
    }

    pub(super) fn too_deep(&mut self, span: Span) -> Pattern {
        if !self.flawed {
            let message = format!("only constants may stand after the first {MAX_DEPTH} items of a list");
            self.refuse(
                Diagnostic::new(Code::Syntax, span, message).help("join shorter lists with `append`"),
            );
        }
        Pattern::Ground(Value::NIL)
    }

    pub(super) fn nested(&mut self, term: &Term<'a>, depth: usize) -> Pattern {
        let (name, arguments) = match &term.kind {
            Kind::Variable(_) if depth > MAX_DEPTH => return self.too_deep(term.span),
            Kind::Variable(name) => return self.variable(name, term.span),
            Kind::Number(digits) => return Pattern::Ground(self.program.terms.add_constant(digits)),
            Kind::String(text) => {
                return Pattern::Ground(self.program.terms.add(Node::Text(Text::String, text)));
            }
            Kind::Name("nil") if self.spelled => return Pattern::Ground(Value::NIL),
            Kind::Name(name) => (*name, &[][..]),
            Kind::Compound(name, arguments) => (*name, &arguments[..]),
            Kind::List(items, rest) => return self.list(items, rest.as_deref(), depth),
            Kind::And(parts) if self.spelled => ("and", &parts[..]),
            Kind::Or(parts) if self.spelled => ("or", &parts[..]),
            Kind::Prefixed('~', inner) if self.spelled => ("not", std::slice::from_ref(&**inner)),
            Kind::Prefixed(..) | Kind::And(_) | Kind::Or(_) | Kind::Transition(_) => {
                return self.not_a_term(term);
            }
        };
        let constructor = self.constructor(name, arguments.len());
        if arguments.is_empty() {
            return Pattern::Ground(constructor);
        }
        if !self.names.constructors.contains(name) {
            self.names.constructors.insert(name.to_owned());
        }
        let arguments = arguments.iter().map(|argument| self.nested(argument, depth + 1)).collect();
        self.compound(constructor, arguments)
    }

    fn list(&mut self, items: &[Term<'a>], rest: Option<&Term<'a>>, depth: usize) -> Pattern {
        let items: Vec<_> =
            items.iter().zip(depth + 1..).map(|(item, depth)| self.nested(item, depth)).collect();
        let rest = rest.map_or(Pattern::Ground(Value::NIL), |rest| self.nested(rest, depth + items.len()));
        items.into_iter().rev().fold(rest, |rest, item| self.compound(Value::CONS, vec![item, rest]))
    }

    fn not_a_term(&mut self, term: &Term<'a>) -> Pattern {
        let help = match term.kind {
            Kind::Or(_) => "a list with a rest is written `First!Rest`; alternatives belong between subgoals",
            Kind::Prefixed('+' | '-', _) => {
                "a sign belongs before an effect; to negate a number, write `minus(0,X)`"
            }
            _ => {
                "arguments are separated by commas; is a `)` missing? Aggregates and `if` go inside `evaluate`"
            }
        };
        self.refuse(
            Diagnostic::new(Code::Syntax, term.span, "a formula cannot be an argument here").help(help),
        );
        Pattern::Ground(Value::NIL)
    }
}
