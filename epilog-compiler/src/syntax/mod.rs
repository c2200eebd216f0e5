//! Text to sentences. A mistake spoils only its own sentence, so that one pass finds them all.

mod build;
mod mistakes;
mod scan;
mod sentence;
mod source;
mod tree;

use epilog_term::Dialect;
use pest::Parser;

pub(crate) use tree::{Atom, Attribute, Kind, Sentence, Term};

use crate::diagnostics::Diagnostic;
use crate::ir::Span;
use build::{Builder, Chain};

/// How deeply brackets and operators may nest in a rule.
pub const MAX_NESTING: usize = 256;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/epilog.pest"]
    pub struct Grammar;
}

/// What could be read of some sources.
#[derive(Default)]
pub(crate) struct Parsed<'a> {
    pub sentences: Vec<Sentence<'a>>,
    pub mistakes: Vec<Diagnostic>,
    /// The first name of each sentence that could not be read, which it may have been meant to define.
    pub damaged: Vec<&'a str>,
}

/// One source being read.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub source: usize,
    pub text: &'a str,
    pub dialect: Dialect,
}

impl<'a> Input<'a> {
    fn span(self, start: usize, end: usize) -> Span {
        Span { source: self.source, start, end }
    }

    /// Reads every sentence.
    pub fn parse(self, parsed: &mut Parsed<'a>) {
        let mut start = scan::skip_gap(self.text, 0);
        let mut limit = scan::nesting_limit(self.text, start);
        while start < self.text.len() {
            if limit <= start {
                limit = scan::nesting_limit(self.text, start);
            }
            let read = self.chain(start, &mut limit).and_then(|(chain, next)| {
                sentence::read(self, chain, parsed)?;
                Ok(next)
            });
            start = read.unwrap_or_else(|mistake| {
                let next = scan::next_sentence(self.text, start, mistake.last_place());
                parsed.damaged.push(scan::first_name(&self.text[start..]));
                parsed.mistakes.push(*mistake);
                // The brackets counted so far may have included some that were never closed.
                if limit < self.text.len() {
                    limit = 0;
                }
                next
            });
        }
    }

    /// Reads the whole text as one formula, unless it holds a rule or a mistake.
    pub fn parse_goal(self) -> Option<Term<'a>> {
        let start = scan::skip_gap(self.text, 0);
        let (chain, next) = self.chain(start, &mut scan::nesting_limit(self.text, start)).ok()?;
        if next < self.text.len() { None } else { chain.into_formula() }
    }

    /// The operands and operators of the sentence at `start`, and where the next one begins.
    /// The grammar sees nothing past `limit`, where brackets nest too deeply.
    fn chain(self, start: usize, limit: &mut usize) -> Result<(Chain<'a>, usize), Box<Diagnostic>> {
        let entry = match self.dialect {
            Dialect::Textbook => grammar::Rule::textbook,
            Dialect::EpilogJs => grammar::Rule::epilogjs,
        };
        let pairs = grammar::Grammar::parse(entry, &self.text[start..*limit]);
        let Some(pair) = pairs.ok().and_then(|mut pairs| pairs.next()) else {
            return Err(mistakes::unexpected(self, start));
        };
        let end = start + pair.as_span().end();
        let next = scan::skip_gap(self.text, end);
        if next >= *limit && *limit < self.text.len() {
            return Err(mistakes::too_deep(self.span(*limit, *limit + 1)));
        }
        let chain = Builder { input: self, offset: start }.sentence(pair)?;
        let rest = &self.text[next..];
        if rest.starts_with('.') {
            Ok((chain, scan::skip_gap(self.text, next + 1)))
        } else if scan::may_follow_sentence(&self.text[end..next], rest) {
            Ok((chain, next))
        } else {
            Err(mistakes::unexpected(self, next))
        }
    }
}
