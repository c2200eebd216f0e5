//! The grammar of one sentence, by recursive descent. It stops at the first mistake.

use epilog_term::{Dialect, with_stack};

use super::chain::{Chain, ChainLink, ChainOperand};
use super::lexer::is_letter;
use super::literals;
use super::mistakes::{self, OpenBracket, Parse, syntax_error};
use super::tokens::{Bracket, Lexed, Operator, Token, TokenKind};
use super::tree::{Phrase, PhraseKind};
use crate::diagnostics::Diagnostic;
use crate::sources::Span;

/// How deeply brackets and operators may nest in a rule.
pub const MAX_NESTING: usize = 256;

/// A sentence that matches the grammar. Its parts may still have the wrong shapes.
pub enum Outline<'a> {
    /// `#![...]`.
    Setting(WrittenAttribute<'a>),
    /// A fact, a rule, a definition or a declaration.
    Clause { attributes: Vec<WrittenAttribute<'a>>, chain: Chain<'a> },
}

/// `#[...]` or `#![...]`.
pub struct WrittenAttribute<'a> {
    /// What stands between the brackets.
    pub items: Vec<Phrase<'a>>,
    pub span: Span,
}

pub struct SentenceParser<'t, 'a> {
    lexed: &'t Lexed<'a>,
    /// The tokens still to be taken. The end is never taken, so there is always one.
    rest: &'t [Token],
    /// Where the sentence begins.
    start: usize,
    /// The byte after what has been taken.
    end: usize,
    open_brackets: usize,
    /// How many prefixes wait for the end of their operand.
    open_prefixes: usize,
}

impl<'t, 'a> SentenceParser<'t, 'a> {
    /// A parser for the sentence whose first token begins at the byte `start`.
    pub fn new(lexed: &'t Lexed<'a>, start: usize) -> Self {
        Self { lexed, rest: lexed.tokens_from(start), start, end: start, open_brackets: 0, open_prefixes: 0 }
    }

    /// The first token that has not been taken.
    pub fn peek(&self) -> Token {
        self.rest[0]
    }

    /// Takes the sentence, with its full stop if it has one.
    pub fn sentence(&mut self) -> Parse<Outline<'a>> {
        let outline = self.outline()?;
        if self.take_if(TokenKind::Period) || self.is_at_new_sentence() {
            Ok(outline)
        } else {
            Err(mistakes::unexpected(self.lexed, self.peek().span.start))
        }
    }

    /// Takes every token that begins before the byte `end`.
    fn take_until(&mut self, end: usize) {
        while self.peek().span.start < end {
            self.rest = &self.rest[1..];
        }
        self.end = end;
    }

    fn take(&mut self) -> Token {
        let token = self.peek();
        self.take_until(token.span.end);
        token
    }

    fn take_if(&mut self, kind: TokenKind) -> bool {
        let is_next = self.peek().kind == kind;
        if is_next {
            self.take();
        }
        is_next
    }

    /// What has been taken from the byte `start` on.
    fn taken_since(&self, start: usize) -> Span {
        self.lexed.span(start, self.end)
    }

    /// Whether what comes next should be read as a new sentence, and not as a slip in this one.
    fn is_at_new_sentence(&self) -> bool {
        let next = self.peek().span;
        match self.lexed.text_of(next).chars().next() {
            None | Some('#') => true,
            Some(first) if is_letter(first) => true,
            Some(',' | ';' | ':' | '=' | ')' | ']') => false,
            Some(_) => self.lexed.line_breaks(self.end, next.start) > 0,
        }
    }

    fn outline(&mut self) -> Parse<Outline<'a>> {
        let mut attributes = Vec::new();
        while self.peek().kind == TokenKind::Hash {
            let hash = self.take();
            if attributes.is_empty() && self.take_if(TokenKind::Operator(Operator::Cons)) {
                return Ok(Outline::Setting(self.attribute(hash)?));
            }
            attributes.push(self.attribute(hash)?);
        }
        Ok(Outline::Clause { attributes, chain: self.chain()? })
    }

    fn attribute(&mut self, hash: Token) -> Parse<WrittenAttribute<'a>> {
        if self.peek().kind != TokenKind::Open(Bracket::Square) {
            return Err(self.missing());
        }
        let items = self.sequence(Bracket::Square)?;
        Ok(WrittenAttribute { items, span: self.taken_since(hash.span.start) })
    }

    fn chain(&mut self) -> Parse<Chain<'a>> {
        let first = self.chain_operand()?;
        let mut links = Vec::new();
        while let TokenKind::Operator(operator) = self.peek().kind {
            let operator_span = self.take().span;
            links.push(ChainLink { operator, operator_span, operand: self.chain_operand()? });
        }
        Ok(Chain { first, links })
    }

    fn chain_operand(&mut self) -> Parse<ChainOperand<'a>> {
        let phrase = with_stack(|| self.operand())?;
        Ok(ChainOperand { phrase, end: self.end })
    }

    fn operand(&mut self) -> Parse<Phrase<'a>> {
        if let Some(number) = self.bare_fraction() {
            return Ok(number);
        }
        let first = self.peek();
        let kind = match first.kind {
            TokenKind::Prefix(sign) => PhraseKind::Prefixed(sign, Box::new(self.prefixed()?)),
            TokenKind::String => literals::string(self.lexed, self.take().span)?,
            TokenKind::Word => self.word()?,
            TokenKind::Open(Bracket::Square) => PhraseKind::List(self.sequence(Bracket::Square)?, None),
            TokenKind::Open(Bracket::Round) => return self.group(),
            _ => return Err(self.missing()),
        };
        Ok(Phrase { kind, span: self.taken_since(first.span.start) })
    }

    /// Takes a number such as `.5`, in the dialect that has them. The lexer cannot tell its point from a full stop.
    fn bare_fraction(&mut self) -> Option<Phrase<'a>> {
        if self.lexed.dialect != Dialect::EpilogJs {
            return None;
        }
        let number = literals::bare_fraction(self.lexed, self.peek().span.start)?;
        self.take_until(number.span.end);
        Some(number)
    }

    /// Takes a prefix, and returns the operand after it.
    fn prefixed(&mut self) -> Parse<Phrase<'a>> {
        let prefix = self.take();
        if self.open_brackets + self.open_prefixes >= MAX_NESTING {
            return Err(too_deep(prefix.span));
        }
        self.open_prefixes += 1;
        let operand = self.chain_operand()?;
        self.open_prefixes -= 1;
        Ok(operand.phrase)
    }

    /// Takes a word, with its arguments if it has any.
    fn word(&mut self) -> Parse<PhraseKind<'a>> {
        let mut span = self.peek().span;
        if self.open_brackets > 0 {
            span = self.lexed.with_final_periods(span);
        }
        self.take_until(span.end);
        let word = literals::word(self.lexed, span)?;
        let has_arguments = self.peek().kind == TokenKind::Open(Bracket::Round);
        match word {
            _ if !has_arguments => Ok(word),
            PhraseKind::Name(name) => Ok(PhraseKind::Compound(name, self.sequence(Bracket::Round)?)),
            _ => Err(mistakes::not_a_name(self.lexed, span)),
        }
    }

    /// Takes a pair of brackets with any number of formulas between them.
    fn sequence(&mut self, bracket: Bracket) -> Parse<Vec<Phrase<'a>>> {
        let opening = self.open(bracket)?;
        let mut formulas = Vec::new();
        let mut has_more = self.peek().kind != TokenKind::Close(bracket);
        while has_more {
            formulas.push(self.formula(opening)?);
            has_more = self.take_if(TokenKind::Comma);
        }
        self.close(opening)?;
        Ok(formulas)
    }

    /// Takes one formula in round brackets.
    fn group(&mut self) -> Parse<Phrase<'a>> {
        let opening = self.open(Bracket::Round)?;
        let formula = self.formula(opening)?;
        self.close(opening)?;
        Ok(formula)
    }

    /// Takes a chain inside the bracket `opening`.
    fn formula(&mut self, opening: OpenBracket) -> Parse<Phrase<'a>> {
        let chain = self.chain()?;
        if chain.is_formula() {
            return Ok(chain.into_formula());
        }
        // What belongs only between the parts of a rule shows that the bracket should have closed by then.
        let parts_a_rule =
            |link: &&ChainLink<'a>| link.operator.is_neck() || link.operator == Operator::Arrow;
        let link = chain.links.iter().rfind(parts_a_rule).expect("what is no formula has a neck or an arrow");
        Err(mistakes::unclosed(self.lexed, opening, link.operator_span.start))
    }

    fn open(&mut self, bracket: Bracket) -> Parse<OpenBracket> {
        let token = self.take();
        assert_eq!(token.kind, TokenKind::Open(bracket), "the caller has seen the bracket");
        if self.open_brackets >= MAX_NESTING {
            return Err(too_deep(token.span));
        }
        self.open_brackets += 1;
        Ok(OpenBracket { bracket, span: token.span })
    }

    fn close(&mut self, opening: OpenBracket) -> Parse<()> {
        if !self.take_if(TokenKind::Close(opening.bracket)) {
            return Err(mistakes::unclosed(self.lexed, opening, self.peek().span.start));
        }
        self.open_brackets -= 1;
        Ok(())
    }

    fn missing(&self) -> Box<Diagnostic> {
        mistakes::missing(self.lexed, self.start, self.peek().span.start)
    }
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    let help = "write a long sequence as a list, or split the rule into views";
    syntax_error(span, format!("this is nested more than {MAX_NESTING} deep"), help)
}
