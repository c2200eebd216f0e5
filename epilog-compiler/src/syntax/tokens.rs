//! A source as tokens, and what can be asked about the space between them.

use epilog_term::Dialect;
use epilog_term::text::is_line_break;

use crate::sources::{SourceId, Span};

/// What joins two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    ViewNeck,
    OperationNeck,
    FunctionNeck,
    Arrow,
    Or,
    And,
    Cons,
}

impl Operator {
    const ALL: [Self; 7] = [
        Self::ViewNeck,
        Self::OperationNeck,
        Self::FunctionNeck,
        Self::Arrow,
        Self::Or,
        Self::And,
        Self::Cons,
    ];

    /// The operator that a text begins with.
    pub fn at_start_of(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operator| text.starts_with(operator.spelling()))
    }

    pub fn spelling(self) -> &'static str {
        match self {
            Self::ViewNeck => ":-",
            Self::OperationNeck => "::",
            Self::FunctionNeck => ":=",
            Self::Arrow => "==>",
            Self::Or => "|",
            Self::And => "&",
            Self::Cons => "!",
        }
    }

    /// Whether it separates a head from the rest of its rule.
    pub fn is_neck(self) -> bool {
        matches!(self, Self::ViewNeck | Self::OperationNeck | Self::FunctionNeck)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
}

impl Bracket {
    pub fn opening(self) -> char {
        match self {
            Self::Round => '(',
            Self::Square => '[',
        }
    }

    pub fn closing(self) -> char {
        match self {
            Self::Round => ')',
            Self::Square => ']',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name, a number or a variable, without any periods at its end.
    Word,
    /// A string with its quotes. One that lacks the closing quote runs to the end of its line.
    String,
    Operator(Operator),
    /// `~`, or in the EpilogJS dialect `+` or `-`.
    Prefix(char),
    Open(Bracket),
    Close(Bracket),
    Comma,
    Period,
    Hash,
    /// A character that the language has no use for.
    Stray,
    /// The end of the text. It is empty.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// One source, split up. Every byte of it is in a token, in a comment, or space.
///
/// The questions about layout ask how the text looks, so every kind of line break counts in them.
pub struct Lexed<'a> {
    pub source: SourceId,
    pub text: &'a str,
    pub dialect: Dialect,
    /// In order. The last is always [`TokenKind::End`].
    pub tokens: Vec<Token>,
    /// In order, each from its `%` to just before its line break.
    pub comments: Vec<Span>,
}

impl<'a> Lexed<'a> {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { source: self.source, start, end }
    }

    /// Each character of a span, after its own span.
    pub fn characters(&self, span: Span) -> impl DoubleEndedIterator<Item = (Span, char)> {
        self.text_of(span).char_indices().map(move |(offset, character)| {
            let start = span.start + offset;
            (Span { start, end: start + character.len_utf8(), ..span }, character)
        })
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    fn count_before(&self, at: usize) -> usize {
        self.tokens.partition_point(|token| token.span.start < at)
    }

    /// The tokens that begin at the byte `at` or later. There is at least the end.
    pub fn tokens_from(&self, at: usize) -> &[Token] {
        &self.tokens[self.count_before(at)..]
    }

    /// The last token that begins before the byte `at`.
    pub fn token_before(&self, at: usize) -> Option<Token> {
        self.tokens[..self.count_before(at)].last().copied()
    }

    /// The comments that begin from one byte up to a later one.
    pub fn comments_between(&self, from: usize, to: usize) -> &[Span] {
        let count_before = |at| self.comments.partition_point(|comment| comment.start < at);
        &self.comments[count_before(from)..count_before(to)]
    }

    /// A word and the periods that touch its end. Inside brackets they belong to it, as no full stop stands there.
    pub fn with_final_periods(&self, word: Span) -> Span {
        let periods = self.text[word.end..].bytes().take_while(|&byte| byte == b'.').count();
        Span { end: word.end + periods, ..word }
    }

    /// How far `at` is indented, if only spaces and tabs precede it on its line.
    pub fn margin(&self, at: usize) -> Option<usize> {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        let begins_line = before.is_empty() || before.ends_with(is_line_break);
        begins_line.then_some(at - before.len())
    }

    /// How far the line that holds `at` is indented.
    pub fn indentation(&self, at: usize) -> usize {
        let line_start = self.text[..at].trim_end_matches(|character| !is_line_break(character)).len();
        let line = &self.text[line_start..];
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }

    /// The byte at which the line that holds `at` ends.
    pub fn line_end(&self, at: usize) -> usize {
        self.text[at..].find(is_line_break).map_or(self.text.len(), |length| at + length)
    }

    /// The text from one byte to a later one, cut at each line break.
    fn lines(&self, from: usize, to: usize) -> Vec<&'a str> {
        self.text[from..to].split("\r\n").flat_map(|part| part.split(is_line_break)).collect()
    }

    /// The number of line breaks from one byte to a later one.
    pub fn line_breaks(&self, from: usize, to: usize) -> usize {
        self.lines(from, to).len() - 1
    }

    /// Whether a line with nothing on it, not even a comment, lies between two spans.
    pub fn has_empty_line(&self, first: Span, second: Span) -> bool {
        let lines = self.lines(first.end, second.start);
        // The first and the last are the lines of the spans themselves.
        matches!(&lines[..], [_, between @ .., _] if between.iter().any(|line| line.trim().is_empty()))
    }
}
