//! Sentences as they were written.

use std::borrow::Cow;

use crate::ir::Span;

/// A term or a formula. Which it must be depends on where it stands, as in `countofall(X,p(X) & q(X))`.
#[derive(Clone, Debug)]
pub struct Term<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind<'a> {
    Variable(&'a str),
    Number(&'a str),
    Name(&'a str),
    String(Cow<'a, str>),
    /// A name and the arguments in its brackets, which may be none.
    Compound(&'a str, Vec<Term<'a>>),
    /// `[a,b]`, or `a!b!Rest` with its rest.
    List(Vec<Term<'a>>, Option<Box<Term<'a>>>),
    /// `~`, or in the EpilogJS dialect `+` or `-`.
    Prefixed(char, Box<Term<'a>>),
    And(Vec<Term<'a>>),
    Or(Vec<Term<'a>>),
    /// `conditions ==> effects` inside brackets.
    Transition(Box<[Term<'a>; 2]>),
}

/// A predicate, operation or function with its arguments.
#[derive(Clone, Copy)]
pub struct Atom<'t, 'a> {
    pub name: &'a str,
    pub arguments: &'t [Term<'a>],
    /// The place of the name alone.
    pub span: Span,
}

impl<'a> Term<'a> {
    pub fn atom(&self) -> Option<Atom<'_, 'a>> {
        let (name, arguments) = match &self.kind {
            Kind::Name(name) => (*name, &[][..]),
            Kind::Compound(name, arguments) => (*name, &arguments[..]),
            _ => return None,
        };
        Some(Atom { name, arguments, span: Span { end: self.span.start + name.len(), ..self.span } })
    }

    /// Visits this term and every term inside it.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Self)) {
        visitor(self);
        match &self.kind {
            Kind::Variable(_) | Kind::Number(_) | Kind::Name(_) | Kind::String(_) => {}
            Kind::Compound(_, parts) | Kind::And(parts) | Kind::Or(parts) => {
                parts.iter().for_each(|part| part.visit(visitor));
            }
            Kind::List(items, rest) => {
                items.iter().chain(rest.as_deref()).for_each(|item| item.visit(visitor))
            }
            Kind::Prefixed(_, inner) => inner.visit(visitor),
            Kind::Transition(parts) => parts.iter().for_each(|part| part.visit(visitor)),
        }
    }
}

/// A sentence whose head is an atom, whose subgoals are formulas and whose effects are literals.
#[derive(Clone, Debug)]
pub enum Sentence<'a> {
    /// A view rule, or a fact if it has no body.
    Rule {
        head: Term<'a>,
        body: Option<Term<'a>>,
        span: Span,
    },
    /// An operation rule. An effect comes with whether it is negated.
    Operation {
        head: Term<'a>,
        conditions: Vec<Term<'a>>,
        effects: Vec<(bool, Term<'a>)>,
        span: Span,
    },
    Definition {
        head: Term<'a>,
        value: Term<'a>,
        span: Span,
    },
    /// An attribute and the atom that it describes.
    Declaration {
        attribute: Attribute,
        atom: Term<'a>,
        columns: Vec<&'a str>,
    },
    /// `#![allow(CODE)]`, for one code.
    Allow(&'a str, Span),
    /// `#![dialect(NAME)]`.
    Dialect(epilog_term::Dialect, Span),
}

impl<'a> Sentence<'a> {
    /// Where it is written, if it is a fact, a rule or a definition.
    pub fn span(&self) -> Option<Span> {
        match *self {
            Self::Rule { span, .. } | Self::Operation { span, .. } | Self::Definition { span, .. } => {
                Some(span)
            }
            _ => None,
        }
    }

    /// The head of a rule or a definition, and the parts that follow it.
    pub fn terms(&self) -> Vec<&Term<'a>> {
        match self {
            Self::Rule { head, body: Some(rest), .. } | Self::Definition { head, value: rest, .. } => {
                vec![head, rest]
            }
            Self::Operation { head, conditions, effects, .. } => {
                [head].into_iter().chain(conditions).chain(effects.iter().map(|(_, effect)| effect)).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Attribute {
    Base,
    /// The positions of the given arguments.
    Given(Vec<usize>),
}
