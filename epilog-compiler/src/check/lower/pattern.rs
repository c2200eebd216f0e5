//! Terms that are matched, not evaluated.

use epilog_term::{Node, Text, Value, with_stack};

use super::lowering::Lowering;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Pattern;
use crate::sources::Span;
use crate::syntax::{Phrase, PhraseKind};

/// How deep a term with variables may be, counting each item of a list as a level. Later stages recurse over it.
pub const MAX_DEPTH: usize = 1000;

/// What stands in for a term that was refused.
const REFUSED: Pattern = Pattern::Ground(Value::NIL);

/// The values of the patterns, if all are ground.
pub fn ground(patterns: &[Pattern]) -> Option<Vec<Value>> {
    let value = |pattern: &Pattern| match pattern {
        Pattern::Ground(value) => Some(*value),
        _ => None,
    };
    patterns.iter().map(value).collect()
}

impl<'a> Lowering<'_, 'a> {
    pub fn patterns(&mut self, terms: &[Phrase<'a>]) -> Vec<Pattern> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    pub fn pattern(&mut self, term: &Phrase<'a>) -> Pattern {
        self.nested_pattern(term, 0)
    }

    /// A term that stands `depth` levels inside another.
    pub fn nested_pattern(&mut self, term: &Phrase<'a>, depth: usize) -> Pattern {
        let is_epilogjs = self.is_epilogjs();
        match &term.kind {
            PhraseKind::Variable(_) if depth > MAX_DEPTH => self.too_deep(term.span),
            PhraseKind::Variable(name) => Pattern::Variable(self.variable(name, term.span)),
            PhraseKind::Number(digits) => Pattern::Ground(self.program.terms.add_constant(digits)),
            PhraseKind::String(text) => {
                Pattern::Ground(self.program.terms.add(Node::Text(Text::String, text)))
            }
            PhraseKind::Name("nil") if is_epilogjs => Pattern::Ground(Value::NIL),
            PhraseKind::Name(name) => self.applied(name, &[], depth),
            PhraseKind::Compound(name, arguments) => self.applied(name, arguments, depth),
            PhraseKind::List(items, rest) => with_stack(|| self.list(items, rest.as_deref(), depth)),
            PhraseKind::And(parts) if is_epilogjs => self.applied("and", parts, depth),
            PhraseKind::Or(parts) if is_epilogjs => self.applied("or", parts, depth),
            PhraseKind::Prefixed('~', inner) if is_epilogjs => {
                self.applied("not", std::slice::from_ref(inner), depth)
            }
            PhraseKind::Prefixed(..) | PhraseKind::And(_) | PhraseKind::Or(_) | PhraseKind::Transition(_) => {
                self.refuse(not_a_term(term));
                REFUSED
            }
        }
    }

    fn applied(&mut self, name: &str, arguments: &[Phrase<'a>], depth: usize) -> Pattern {
        let constructor = self.constructor(name, arguments.len());
        if arguments.is_empty() {
            return Pattern::Ground(constructor);
        }
        if !self.names.constructors.contains(name) {
            self.names.constructors.insert(name.to_owned());
        }
        let arguments = with_stack(|| {
            arguments.iter().map(|argument| self.nested_pattern(argument, depth + 1)).collect()
        });
        self.compound(constructor, arguments)
    }

    fn list(&mut self, items: &[Phrase<'a>], rest: Option<&Phrase<'a>>, mut depth: usize) -> Pattern {
        let mut lowered = Vec::new();
        for item in items {
            depth += 1;
            lowered.push(self.nested_pattern(item, depth));
        }
        let mut list = rest.map_or(Pattern::Ground(Value::NIL), |rest| self.nested_pattern(rest, depth));
        for item in lowered.into_iter().rev() {
            list = self.compound(Value::CONS, vec![item, list]);
        }
        list
    }

    /// A constructor applied to patterns, which is a value if they all are.
    pub fn compound(&mut self, constructor: Value, arguments: Vec<Pattern>) -> Pattern {
        match ground(&arguments) {
            Some(values) => Pattern::Ground(self.program.terms.add(Node::Compound(constructor, &values))),
            None => Pattern::Compound(constructor, arguments),
        }
    }

    /// The constructor with this name, which in the EpilogJS dialect may be that of lists.
    pub fn constructor(&mut self, name: &str, arity: usize) -> Value {
        if self.is_epilogjs() && name == "cons" && arity == 2 {
            return Value::CONS;
        }
        self.program.terms.add(Node::Text(Text::Symbol, name))
    }

    pub fn too_deep(&mut self, span: Span) -> Pattern {
        // The rest of the list is too deep as well, and one message is enough.
        if !self.is_flawed {
            let message = format!("only constants may stand after the first {MAX_DEPTH} items of a list");
            self.refuse(
                Diagnostic::new(Code::Syntax, span, message).help("join shorter lists with `append`"),
            );
        }
        REFUSED
    }
}

fn not_a_term(formula: &Phrase<'_>) -> Diagnostic {
    let help = match formula.kind {
        PhraseKind::Or(_) => {
            "a list with a rest is written `First!Rest`; alternatives belong between subgoals"
        }
        PhraseKind::Prefixed('+' | '-', _) => {
            "a sign belongs before an effect; to negate a number, write `minus(0,X)`"
        }
        _ => "arguments are separated by commas; is a `)` missing? Aggregates and `if` go inside `evaluate`",
    };
    Diagnostic::new(Code::Syntax, formula.span, "a formula cannot be an argument here").help(help)
}
