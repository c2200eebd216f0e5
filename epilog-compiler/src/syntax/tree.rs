//! Sentences as they were written.

use std::borrow::Cow;

use epilog_term::{Dialect, with_stack};

use crate::diagnostics::Diagnostic;
use crate::sources::Span;

/// What could be read of some sources.
#[derive(Default)]
pub struct Parsed<'a> {
    /// The dialect that they were read in.
    pub dialect: Dialect,
    /// The good sentences, in the order of the text.
    pub sentences: Vec<Sentence<'a>>,
    /// Every comment in the order of the text, from its `%` to just before its line break. Those among broken
    /// sentences are here too.
    pub comments: Vec<Span>,
    /// The errors, and the warnings about how the text looks, in no order.
    pub mistakes: Vec<Diagnostic>,
    /// For each sentence that could not be read, its first name, which it may have been meant to define. The name is
    /// empty if the sentence begins with something else.
    pub damaged: Vec<&'a str>,
}

/// A term or a formula. Which it must be depends on where it stands, as in `countofall(X,p(X) & q(X))`.
#[derive(Clone, Debug)]
pub struct Phrase<'a> {
    /// What it is.
    pub kind: PhraseKind<'a>,
    /// Where it is, without any brackets that only group it.
    pub span: Span,
}

/// The forms of a [`Phrase`].
#[derive(Clone, Debug)]
pub enum PhraseKind<'a> {
    /// `X` or `_`.
    Variable(&'a str),
    /// `-?digits(.digits)?`.
    Number(Cow<'a, str>),
    /// A name without brackets.
    Name(&'a str),
    /// The text that a string stands for: escapes are read, and accents joined to their letters.
    String(Cow<'a, str>),
    /// A name and the arguments in its brackets, which may be none.
    Compound(&'a str, Vec<Phrase<'a>>),
    /// `[a,b]`, or `a!b!Rest` with its rest.
    List(Vec<Phrase<'a>>, Option<Box<Phrase<'a>>>),
    /// `~`, or in the EpilogJS dialect `+` or `-`, and what follows it.
    Prefixed(char, Box<Phrase<'a>>),
    /// Two or more parts with `&` between them.
    And(Vec<Phrase<'a>>),
    /// Two or more parts with `|` between them.
    Or(Vec<Phrase<'a>>),
    /// `conditions ==> effects` inside brackets.
    Transition(Box<[Phrase<'a>; 2]>),
}

/// A phrase seen as a predicate, operation or function with its arguments.
#[derive(Clone, Copy)]
pub struct WrittenAtom<'t, 'a> {
    /// The name.
    pub name: &'a str,
    /// The arguments, which may be none.
    pub arguments: &'t [Phrase<'a>],
    /// The place of the name alone.
    pub span: Span,
}

impl<'a> Phrase<'a> {
    /// Its name and arguments, if it is a name with or without brackets.
    pub fn atom(&self) -> Option<WrittenAtom<'_, 'a>> {
        let named = |name: &'a str, arguments| {
            let span = Span { end: self.span.start + name.len(), ..self.span };
            WrittenAtom { name, arguments, span }
        };
        match &self.kind {
            PhraseKind::Name(name) => Some(named(name, &[])),
            PhraseKind::Compound(name, arguments) => Some(named(name, arguments)),
            _ => None,
        }
    }

    /// Visits this phrase and every phrase inside it.
    pub fn visit<'t>(&'t self, visitor: &mut dyn FnMut(&'t Self)) {
        visitor(self);
        let mut visit_all = |parts: &'t [Self]| {
            for part in parts {
                with_stack(|| part.visit(visitor));
            }
        };
        match &self.kind {
            PhraseKind::Variable(_) | PhraseKind::Number(_) | PhraseKind::Name(_) | PhraseKind::String(_) => {
            }
            PhraseKind::Compound(_, parts) | PhraseKind::And(parts) | PhraseKind::Or(parts) => {
                visit_all(parts)
            }
            PhraseKind::List(items, rest) => {
                visit_all(items);
                if let Some(rest) = rest {
                    visit_all(std::slice::from_ref(rest));
                }
            }
            PhraseKind::Prefixed(_, inner) => visit_all(std::slice::from_ref(inner)),
            PhraseKind::Transition(parts) => visit_all(&**parts),
        }
    }
}

/// A sentence whose head is an atom, whose subgoals are formulas and whose effects are literals.
#[derive(Clone, Debug)]
pub enum Sentence<'a> {
    /// A view rule, or a fact if it has no body.
    Rule {
        /// An atom.
        head: Phrase<'a>,
        /// What follows `:-`.
        body: Option<Phrase<'a>>,
        /// The whole sentence, without its attributes and its full stop.
        span: Span,
    },
    /// An operation rule. One with further `==>`s in brackets gives a sentence for each, all with the same span.
    Operation {
        /// An atom.
        head: Phrase<'a>,
        /// The formulas that must all hold.
        conditions: Vec<Phrase<'a>>,
        /// What follows `==>`.
        effects: Vec<WrittenEffect<'a>>,
        /// The whole sentence, without its attributes and its full stop.
        span: Span,
    },
    /// One case of a function.
    Definition {
        /// An atom.
        head: Phrase<'a>,
        /// What follows `:=`.
        value: Phrase<'a>,
        /// The whole sentence, without its attributes and its full stop.
        span: Span,
    },
    /// One attribute and the atom that it describes. Stacked attributes give a sentence each.
    Declaration {
        /// What is declared.
        attribute: Attribute,
        /// The atom that follows the attributes, which may be the head of a rule.
        atom: Phrase<'a>,
        /// The names of its arguments. There are none if it heads a rule or if all are `_`.
        columns: Vec<&'a str>,
    },
    /// `#![allow(CODE)]`, for one code. The code is empty if it is no name.
    Allow(&'a str, Span),
    /// `#![dialect(NAME)]`.
    Dialect(Dialect, Span),
}

impl<'a> Sentence<'a> {
    /// Where it is written, if it is a fact, a rule or a definition.
    pub fn span(&self) -> Option<Span> {
        match *self {
            Self::Rule { span, .. } | Self::Operation { span, .. } | Self::Definition { span, .. } => {
                Some(span)
            }
            Self::Declaration { .. } | Self::Allow(..) | Self::Dialect(..) => None,
        }
    }

    /// The atom that it defines or declares.
    pub fn head(&self) -> Option<&Phrase<'a>> {
        match self {
            Self::Rule { head, .. }
            | Self::Operation { head, .. }
            | Self::Definition { head, .. }
            | Self::Declaration { atom: head, .. } => Some(head),
            Self::Allow(..) | Self::Dialect(..) => None,
        }
    }

    /// The head of a rule or a definition, and the parts that follow it. A fact has none.
    pub fn terms(&self) -> Vec<&Phrase<'a>> {
        match self {
            Self::Rule { head, body: Some(rest), .. } | Self::Definition { head, value: rest, .. } => {
                vec![head, rest]
            }
            Self::Operation { head, conditions, effects, .. } => {
                let mut parts = vec![head];
                parts.extend(conditions);
                parts.extend(effects.iter().map(|effect| &effect.atom));
                parts
            }
            Self::Rule { body: None, .. }
            | Self::Declaration { .. }
            | Self::Allow(..)
            | Self::Dialect(..) => Vec::new(),
        }
    }

    /// The head and the span of a rule that has subgoals or effects: a view rule or an operation rule.
    pub(super) fn as_rule(&self) -> Option<(&Phrase<'a>, Span)> {
        match self {
            Self::Rule { head, body: Some(_), span } | Self::Operation { head, span, .. } => {
                Some((head, *span))
            }
            _ => None,
        }
    }
}

/// One effect of an operation rule.
#[derive(Clone, Debug)]
pub struct WrittenEffect<'a> {
    /// What stands before the atom.
    pub sign: EffectSign,
    /// A fact or an action.
    pub atom: Phrase<'a>,
}

/// What stands before the atom of an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EffectSign {
    /// Nothing: the atom is a fact to add, or an action.
    Unsigned,
    /// `+`, in the EpilogJS dialect.
    Plus,
    /// `~`, or in the EpilogJS dialect `-` or `not(...)`.
    Negated,
}

/// What `#[...]` says of a predicate.
#[derive(Clone, Debug)]
pub enum Attribute {
    /// `#[base]`.
    Base,
    /// `#[given(...)]`, with the positions of the given arguments.
    Given(Vec<usize>),
}
