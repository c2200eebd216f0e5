//! Operands and operators in a row, and the formula that precedence makes of them.
//!
//! Precedence is applied late because the flat row shows the commonest slip best: a stray `&` at the end of a rule
//! joins it to the next, and the row then has two necks.

use super::tokens::Operator;
use super::tree::{Phrase, PhraseKind};
use crate::sources::Span;

/// The operators of a formula, the loosest first.
const PRECEDENCE: [Operator; 4] = [Operator::Arrow, Operator::Or, Operator::And, Operator::Cons];

/// An operand, and then any number of operators with an operand after each.
pub struct Chain<'a> {
    pub first: ChainOperand<'a>,
    pub links: Vec<ChainLink<'a>>,
}

pub struct ChainOperand<'a> {
    pub phrase: Phrase<'a>,
    /// The byte after it and after any brackets that group it.
    pub end: usize,
}

pub struct ChainLink<'a> {
    pub operator: Operator,
    pub operator_span: Span,
    pub operand: ChainOperand<'a>,
}

impl<'a> Chain<'a> {
    pub fn span(&self) -> Span {
        let last = self.links.last().map_or(&self.first, |link| &link.operand);
        Span { end: last.end, ..self.first.phrase.span }
    }

    pub fn has_neck(&self) -> bool {
        self.links.iter().any(|link| link.operator.is_neck())
    }

    /// The links whose operator is `==>`.
    pub fn arrows(&self) -> impl Iterator<Item = &ChainLink<'a>> {
        self.links.iter().filter(|link| link.operator == Operator::Arrow)
    }

    /// Ends the chain before the link at `index`, and returns what followed that link's operator.
    pub fn split_off(&mut self, index: usize) -> Self {
        let links = self.links.split_off(index + 1);
        Self { first: self.links.remove(index).operand, links }
    }

    /// Whether it has no neck and at most one `==>`.
    pub fn is_formula(&self) -> bool {
        !self.has_neck() && self.arrows().count() <= 1
    }

    pub fn into_formula(self) -> Phrase<'a> {
        assert!(self.is_formula(), "only a chain that is a formula is made into one");
        self.join()
    }

    /// Applies the loosest operator that the chain has, and then the others within its parts.
    fn join(self) -> Phrase<'a> {
        let is_used = |operator: &Operator| self.links.iter().any(|link| link.operator == *operator);
        let Some(loosest) = PRECEDENCE.into_iter().find(is_used) else {
            return self.first.phrase;
        };
        let span = self.span();
        let mut parts: Vec<Phrase<'a>> = self.split_at_each(loosest).into_iter().map(Self::join).collect();
        let kind = match loosest {
            Operator::Arrow => PhraseKind::Transition(parts.try_into().expect("one `==>` has two sides")),
            Operator::Or => PhraseKind::Or(parts),
            Operator::And => PhraseKind::And(parts),
            Operator::Cons => {
                let rest = parts.pop().map(Box::new);
                PhraseKind::List(parts, rest)
            }
            Operator::ViewNeck | Operator::OperationNeck | Operator::FunctionNeck => {
                unreachable!("a neck has no precedence")
            }
        };
        Phrase { kind, span }
    }

    fn split_at_each(self, separator: Operator) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut part = Self { first: self.first, links: Vec::new() };
        for link in self.links {
            if link.operator == separator {
                parts.push(part);
                part = Self { first: link.operand, links: Vec::new() };
            } else {
                part.links.push(link);
            }
        }
        parts.push(part);
        parts
    }
}
