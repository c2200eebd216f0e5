//! Recursive descent over bytes, leaving values on a stack.

use std::ops::Range;

use super::cursor::TextCursor;
use super::{MAX_DEPTH, Result, SyntaxError};
use crate::term::spelling;
use crate::term::window::{WIDTH, Window, name_end};
use crate::text::join_accents;
use crate::{Dialect, Node, Terms, Text, Value, with_stack};

/// Where the terms that are read go.
pub(super) trait TermSink {
    fn put(&mut self, node: Node<'_>) -> Value;

    /// A symbol that fits in a window.
    fn put_short<'t>(&mut self, _key: Window, _len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.put(Node::Text(Text::Symbol, name()))
    }
}

impl TermSink for Terms {
    fn put(&mut self, node: Node<'_>) -> Value {
        self.add(node)
    }

    #[inline(always)]
    fn put_short<'t>(&mut self, key: Window, len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.add_short(key, len, name)
    }
}

impl TermSink for &Terms {
    fn put(&mut self, node: Node<'_>) -> Value {
        self.intern(node)
    }
}

pub(super) struct TermParser<'r, 't> {
    pub cursor: TextCursor<'t>,
    pub dialect: Dialect,
    /// The values read, of which brackets that are still open hold the last.
    pub stack: &'r mut Vec<Value>,
    /// Where in the text the variables met are.
    pub variables: &'r mut Vec<Range<usize>>,
}

impl<'t> TermParser<'_, 't> {
    /// Reads an atom and returns its name. Its arguments are then the whole stack.
    #[inline(always)]
    pub fn atom(&mut self, terms: &mut impl TermSink, wanted: &str) -> Result<&'t str> {
        self.stack.clear();
        self.variables.clear();
        if !matches!(self.cursor.peek(), Some(b'a'..=b'z' | b'0'..=b'9')) {
            return Err(self.cursor.expected(wanted));
        }
        let start = self.cursor.at;
        let mut name = self.cursor.word();
        while let Some(shorter) = name.strip_suffix('.') {
            name = shorter;
            self.cursor.at -= 1;
        }
        if name.as_bytes()[0].is_ascii_digit() && spelling::is_number(name) {
            self.cursor.at = start;
            return Err(self.cursor.expected(wanted));
        }
        if self.cursor.eat(b'(') {
            self.sequence(terms, b')', 1)?;
        }
        Ok(name)
    }

    /// Pushes the terms up to `close`, after the opening bracket.
    #[inline(always)]
    fn sequence(&mut self, terms: &mut impl TermSink, close: u8, depth: usize) -> Result<()> {
        let start = self.cursor.at;
        let mut at = start;
        while let Some((value, end)) = self.plain(terms, at, close) {
            self.stack.push(value);
            at = end + 1;
            if self.cursor.text.as_bytes()[end] == close {
                self.cursor.at = at;
                return Ok(());
            }
        }
        self.cursor.at = at;
        let is_empty = at == start && self.cursor.eat(close);
        if is_empty { Ok(()) } else { self.rest_of_sequence(terms, close, depth) }
    }

    /// The name or small integer at `start` and its end, if a comma or `close` comes straight after it. Nearly
    /// all data is of this form.
    #[inline(always)]
    fn plain(&self, terms: &mut impl TermSink, start: usize, close: u8) -> Option<(Value, usize)> {
        let bytes = self.cursor.text.as_bytes();
        let ends = |end: usize| bytes.get(end).is_some_and(|&byte| byte == b',' || byte == close);
        let first = *bytes.get(start)?;
        let window = Window::at(bytes, start);
        if !first.is_ascii_lowercase() {
            let (length, value) = window.short_integer()?;
            return ends(start + length).then_some((value, start + length));
        }
        let length = window.name_length();
        if length == WIDTH {
            let end = name_end(bytes, start + length);
            return if ends(end) {
                Some((self.symbol(terms, &self.cursor.text[start..end]), end))
            } else {
                None
            };
        }
        let key = window.prefix(length);
        let end = start + length;
        if !ends(end) || (self.dialect == Dialect::EpilogJs && key == Window::of_short(b"nil")) {
            return None;
        }
        Some((terms.put_short(key, length, || &self.cursor.text[start..end]), end))
    }

    #[inline(never)]
    fn rest_of_sequence(&mut self, terms: &mut impl TermSink, close: u8, depth: usize) -> Result<()> {
        loop {
            let value = self.term(terms, depth)?;
            self.stack.push(value);
            if self.cursor.eat(close) {
                return Ok(());
            }
            if !self.cursor.eat(b',') {
                return Err(self.cursor.expected(if close == b')' { "`,` or `)`" } else { "`,` or `]`" }));
            }
        }
    }

    /// Reads a term that is inside `depth` brackets.
    #[inline(always)]
    pub fn term(&mut self, terms: &mut impl TermSink, depth: usize) -> Result<Value> {
        let value = self.primary(terms, depth)?;
        if self.cursor.peek() == Some(b'!') { self.chain(terms, value, depth) } else { Ok(value) }
    }

    /// Reads the rest of `a!b!c`, after its first term.
    #[inline(never)]
    fn chain(&mut self, terms: &mut impl TermSink, mut last: Value, depth: usize) -> Result<Value> {
        let base = self.stack.len();
        while self.cursor.eat(b'!') {
            self.stack.push(last);
            last = self.primary(terms, depth)?;
        }
        Ok(self.list(terms, base, last))
    }

    /// Pops the stack down to `base`, into a list that ends in `rest`.
    fn list(&mut self, terms: &mut impl TermSink, base: usize, rest: Value) -> Value {
        self.stack
            .drain(base..)
            .rfold(rest, |rest, item| terms.put(Node::Compound(Value::CONS, &[item, rest])))
    }

    #[inline(always)]
    fn primary(&mut self, terms: &mut impl TermSink, depth: usize) -> Result<Value> {
        match self.cursor.peek() {
            Some(b'a'..=b'z') => {
                let name = self.cursor.word();
                if self.cursor.byte() == Some(b'"') && name == "e" {
                    return Ok(put_string(terms, &self.cursor.escaped_string()?));
                }
                self.named(terms, name, depth)
            }
            _ => self.rarer(terms, depth),
        }
    }

    /// The symbol or the compound term that begins with `name`.
    #[inline(always)]
    fn named(&mut self, terms: &mut impl TermSink, name: &str, depth: usize) -> Result<Value> {
        if self.cursor.peek() == Some(b'(') {
            return self.compound(terms, name, depth);
        }
        Ok(self.symbol(terms, name))
    }

    #[inline(always)]
    fn symbol(&self, terms: &mut impl TermSink, name: &str) -> Value {
        if self.dialect == Dialect::EpilogJs && name == "nil" {
            return Value::NIL;
        }
        terms.put(Node::Text(Text::Symbol, name))
    }

    #[inline(never)]
    fn compound(&mut self, terms: &mut impl TermSink, name: &str, depth: usize) -> Result<Value> {
        let base = self.stack.len();
        self.nested(depth, |parser| parser.sequence(terms, b')', depth + 1))?;
        let constructor = match self.stack.len() - base {
            0 => return Ok(self.symbol(terms, name)),
            2 if self.dialect == Dialect::EpilogJs && name == "cons" => Value::CONS,
            _ => terms.put(Node::Text(Text::Symbol, name)),
        };
        let value = terms.put(Node::Compound(constructor, &self.stack[base..]));
        self.stack.truncate(base);
        Ok(value)
    }

    /// Steps over an opening bracket, and reads what is inside.
    fn nested<T>(&mut self, depth: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if depth >= MAX_DEPTH {
            let mut error =
                self.cursor.error(self.cursor.at, format!("brackets are nested more than {MAX_DEPTH} deep"));
            error.too_deep = true;
            return Err(error);
        }
        self.cursor.at += 1;
        with_stack(|| read(self))
    }

    /// Every term that does not begin with a small letter.
    #[inline(never)]
    fn rarer(&mut self, terms: &mut impl TermSink, depth: usize) -> Result<Value> {
        let start = self.cursor.at;
        if self.dialect == Dialect::EpilogJs
            && let Some(number) = self.cursor.bare_fraction()
        {
            return Ok(terms.put(Node::Text(Text::Number, &number)));
        }
        match self.cursor.byte() {
            Some(b'0'..=b'9' | b'-') => match spelling::constant(self.cursor.word()) {
                Node::Text(Text::Symbol, name) if name.starts_with('-') => Err(self
                    .cursor
                    .error(start, "a `-` must begin a number; other text goes in double quotes")),
                Node::Text(Text::Symbol, name) => self.named(terms, name, depth),
                number => Ok(terms.put(number)),
            },
            Some(b'A'..=b'Z' | b'_') => {
                self.cursor.word();
                self.variables.push(start..self.cursor.at);
                Ok(Value::ANY)
            }
            Some(b'"') => Ok(put_string(terms, self.cursor.string()?)),
            Some(b'[') => {
                let base = self.stack.len();
                self.nested(depth, |parser| parser.sequence(terms, b']', depth + 1))?;
                Ok(self.list(terms, base, Value::NIL))
            }
            Some(b'(') => {
                let value = self.nested(depth, |parser| parser.term(terms, depth + 1))?;
                if self.cursor.eat(b')') { Ok(value) } else { Err(self.cursor.expected("`)`")) }
            }
            _ => Err(self.cursor.expected("a term")),
        }
    }

    /// The error for the first variable met, which there must be.
    #[cold]
    pub fn variable_error(&self) -> Box<SyntaxError> {
        let variable = self.variables.first().expect("a variable was met");
        let name = &self.cursor.text[variable.clone()];
        let message = format!(
            "`{name}` is a variable, and none is allowed here; a name begins with a small letter, and other text \
             goes in double quotes"
        );
        self.cursor.error(variable.start, message)
    }
}

fn put_string(terms: &mut impl TermSink, text: &str) -> Value {
    terms.put(Node::Text(Text::String, &join_accents(text)))
}
