//! From the grammar's pairs to terms.

use std::borrow::Cow;
use std::iter::Peekable;

use epilog_term::reader;
use pest::iterators::{Pair, Pairs};

use super::grammar::Rule;
use super::{Input, Kind, MAX_NESTING, Term, mistakes};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Span;

type Built<T> = Result<T, Box<Diagnostic>>;
type Stream<'a> = Peekable<Pairs<'a, Rule>>;

/// An operator and its place.
pub type Operator<'a> = (&'a str, Span);

/// A sentence before precedence is applied: an operator stands between each two operands.
#[derive(Default)]
pub struct Chain<'a> {
    /// The list in `#![...]`, in which case there is nothing else.
    pub setting: Option<Term<'a>>,
    /// The lists in each `#[...]`.
    pub attributes: Vec<Term<'a>>,
    pub operands: Vec<Term<'a>>,
    pub operators: Vec<Operator<'a>>,
}

/// Whether an operator separates a head from the rest of its sentence.
pub fn is_neck(operator: &str) -> bool {
    operator.starts_with(':')
}

impl<'a> Chain<'a> {
    /// Keeps the operands before the operator at `index`, and returns that operator and what follows it.
    pub fn split_off(&mut self, index: usize) -> (Operator<'a>, Self) {
        let operands = self.operands.split_off(index + 1);
        let operators = self.operators.split_off(index + 1);
        (self.operators.remove(index), Self { operands, operators, ..Self::default() })
    }

    /// The formula that the chain spells, unless it is a rule or has attributes.
    pub fn into_formula(self) -> Option<Term<'a>> {
        let plain =
            self.attributes.is_empty() && !self.operators.iter().any(|(operator, _)| is_neck(operator));
        plain.then(|| self.join(&["==>", "|", "&", "!"])).flatten()
    }

    /// Applies the operators in `levels`, the loosest first.
    fn join(mut self, levels: &[&str]) -> Option<Term<'a>> {
        let Some((&level, tighter)) = levels.split_first().filter(|_| !self.operators.is_empty()) else {
            return self.operands.pop();
        };
        let mut parts = Vec::new();
        while let Some(index) = self.operators.iter().rposition(|(operator, _)| *operator == level) {
            parts.push(self.split_off(index).1.join(tighter)?);
        }
        parts.push(self.join(tighter)?);
        parts.reverse();
        let span = Span { end: parts.last()?.span.end, ..parts.first()?.span };
        let kind = match level {
            _ if parts.len() == 1 => return parts.pop(),
            "|" => Kind::Or(parts),
            "&" => Kind::And(parts),
            "!" => {
                let rest = parts.pop().map(Box::new);
                Kind::List(parts, rest)
            }
            _ => Kind::Transition(parts.try_into().ok()?),
        };
        Some(Term { kind, span })
    }
}

/// Builds the sentence that begins at `offset`.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub input: Input<'a>,
    pub offset: usize,
}

impl<'a> Builder<'a> {
    fn span(self, pair: &Pair<'a, Rule>) -> Span {
        self.input.span(self.offset + pair.as_span().start(), self.offset + pair.as_span().end())
    }

    pub fn sentence(self, pair: Pair<'a, Rule>) -> Built<Chain<'a>> {
        let mut stream = pair.into_inner().peekable();
        let mut attributes = Vec::new();
        while let Some(pair) =
            stream.next_if(|pair| matches!(pair.as_rule(), Rule::setting | Rule::attribute))
        {
            let (rule, span) = (pair.as_rule(), self.span(&pair));
            let list = self.operand(&mut pair.into_inner().peekable(), 0)?;
            let list = Term { span, ..list };
            if rule == Rule::setting {
                return Ok(Chain { setting: Some(list), ..Chain::default() });
            }
            attributes.push(list);
        }
        let first = self.operand(&mut stream, 0)?;
        Ok(Chain { attributes, ..self.chain(first, &mut stream, 0)? })
    }

    fn chain(self, first: Term<'a>, stream: &mut Stream<'a>, depth: usize) -> Built<Chain<'a>> {
        let mut chain = Chain { operands: vec![first], ..Chain::default() };
        while let Some(operator) = stream.next_if(|pair| pair.as_rule() == Rule::operator) {
            chain.operators.push((operator.as_str(), self.span(&operator)));
            chain.operands.push(self.operand(stream, depth)?);
        }
        Ok(chain)
    }

    /// The formulas between a pair of brackets.
    fn formulas(self, pair: Pair<'a, Rule>, depth: usize) -> Built<Vec<Term<'a>>> {
        let opening = self.span(&pair).start;
        let mut stream = pair.into_inner().peekable();
        let mut formulas = Vec::new();
        while let Some(pair) = stream.peek() {
            if pair.as_rule() == Rule::unclosed {
                return Err(mistakes::unclosed(self.input, opening, self.span(pair).start));
            }
            let first = self.operand(&mut stream, depth + 1)?;
            if stream.peek().is_none_or(|pair| pair.as_rule() != Rule::operator) {
                formulas.push(first);
                continue;
            }
            let chain = self.chain(first, &mut stream, depth + 1)?;
            let stray = chain.operators.iter().rfind(|(operator, _)| is_neck(operator) || *operator == "==>");
            let at = stray.map_or(opening, |(_, span)| span.start);
            formulas.push(chain.into_formula().ok_or_else(|| mistakes::unclosed(self.input, opening, at))?);
        }
        Ok(formulas)
    }

    fn operand(self, stream: &mut Stream<'a>, depth: usize) -> Built<Term<'a>> {
        let Some(pair) = stream.next() else { return Err(mistakes::unexpected(self.input, self.offset)) };
        let (text, mut span) = (pair.as_str(), self.span(&pair));
        let kind = match pair.as_rule() {
            Rule::prefix if depth >= MAX_NESTING => return Err(mistakes::too_deep(span)),
            Rule::prefix => {
                let inner = self.operand(stream, depth + 1)?;
                span.end = self.closed(span.start, inner.span);
                Kind::Prefixed(char::from(text.as_bytes()[0]), Box::new(inner))
            }
            Rule::string => Kind::String(string(text, span)?),
            Rule::list => Kind::List(self.formulas(pair, depth)?, None),
            Rule::group => return Ok(self.formulas(pair, depth)?.swap_remove(0)),
            Rule::word | Rule::outer_word => match (self.word(text, span)?, stream.peek().map(Pair::as_rule))
            {
                (Kind::Name(name), Some(Rule::brackets)) => {
                    let Some(brackets) = stream.next() else { unreachable!("the brackets were just seen") };
                    span.end = self.span(&brackets).end;
                    Kind::Compound(name, self.formulas(brackets, depth)?)
                }
                (_, Some(Rule::brackets)) => return Err(mistakes::not_a_name(text, span)),
                (kind, _) => kind,
            },
            _ => return Err(mistakes::missing(self.input, self.offset, span.start)),
        };
        Ok(Term { kind, span })
    }

    /// The end of `inner`, with the brackets that close those opened between `start` and it.
    fn closed(self, start: usize, inner: Span) -> usize {
        let text = self.input.text;
        text[start..inner.start].matches('(').fold(inner.end, |end, _| {
            let next = super::scan::skip_gap(text, end);
            if text[next..].starts_with(')') { next + 1 } else { end }
        })
    }

    fn word(self, text: &'a str, span: Span) -> Built<Kind<'a>> {
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let mistake = match text.as_bytes()[0] {
            b'a'..=b'z' => return Ok(Kind::Name(text)),
            b'A'..=b'Z' | b'_' => return Ok(Kind::Variable(text)),
            _ if unsigned.splitn(2, '.').all(digits) => return Ok(Kind::Number(text)),
            b'-' => Diagnostic::new(Code::Syntax, span, format!("`{text}` is neither a number nor a name"))
                .help(format!("to keep it as text, write `\"{text}\"`")),
            _ => return Ok(Kind::Name(text)),
        };
        Err(mistake.into())
    }
}

/// The text that a quoted string stands for.
fn string(quoted: &str, span: Span) -> Built<Cow<'_, str>> {
    let unclosed = || mistakes::unclosed_string(span);
    let Some(escaped) = quoted.strip_prefix("e\"") else {
        return quoted[1..].strip_suffix('"').map(Cow::Borrowed).ok_or_else(unclosed);
    };
    let inside = escaped.strip_suffix('"').ok_or_else(unclosed)?;
    reader::unescape(inside).map(Cow::Owned).map_err(|at| {
        if at + 1 == inside.len() {
            return unclosed();
        }
        let start = span.start + 2 + at;
        Diagnostic::new(Code::Syntax, Span { start, end: start + 1, ..span }, "this is not an escape")
            .help(r#"the escapes are JSON's: \" \\ \/ \b \f \n \r \t and \u with four hexadecimal digits"#)
            .into()
    })
}
