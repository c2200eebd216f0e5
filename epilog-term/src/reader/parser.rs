//! Recursive descent over bytes, leaving values on a stack.

use std::ops::Range;

use super::{MAX_DEPTH, Result, SyntaxError, unescape};
use crate::term::spelling;
use crate::term::window::{WIDTH, Window, name_end};
use crate::{Dialect, Node, Terms, Text, Value, with_stack};

/// Where the terms that are read go.
pub(super) trait Sink {
    fn put(&mut self, node: Node<'_>) -> Value;

    /// A symbol that fits in a window.
    fn put_short<'t>(&mut self, _key: Window, _len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.put(Node::Text(Text::Symbol, name()))
    }
}

impl Sink for Terms {
    fn put(&mut self, node: Node<'_>) -> Value {
        self.add(node)
    }

    #[inline(always)]
    fn put_short<'t>(&mut self, key: Window, len: usize, name: impl FnOnce() -> &'t str) -> Value {
        self.add_short(key, len, name)
    }
}

impl Sink for &Terms {
    fn put(&mut self, node: Node<'_>) -> Value {
        self.intern(node)
    }
}

pub(super) struct Parser<'r, 't> {
    pub text: &'t str,
    pub at: usize,
    pub dialect: Dialect,
    pub name_bytes: &'static [bool; 256],
    pub stack: &'r mut Vec<Value>,
    /// Where in `text` the variables met are.
    pub variables: &'r mut Vec<Range<usize>>,
}

impl<'t> Parser<'_, 't> {
    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The next byte that is not space or a comment.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                byte @ b'&'..=b'~' => return Some(byte),
                b' ' | b'\n' => self.at += 1,
                _ => return self.skip_space(),
            }
        }
    }

    fn skip_space(&mut self) -> Option<u8> {
        loop {
            let rest =
                self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('%') {
                return self.byte();
            }
            self.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Takes the current byte, which is ASCII, and all after it that can continue a name.
    #[inline(always)]
    fn word(&mut self) -> &'t str {
        let start = self.at;
        self.at = self.word_end(start);
        &self.text[start..self.at]
    }

    #[inline(always)]
    fn word_end(&self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = name_end(bytes, start + 1);
        while end < bytes.len() && self.name_bytes[usize::from(bytes[end])] {
            end += 1;
        }
        end
    }

    /// Reads an atom and returns its name. Its arguments are then the whole stack.
    #[inline]
    pub fn atom(&mut self, terms: &mut impl Sink, wanted: &str) -> Result<&'t str> {
        self.stack.clear();
        self.variables.clear();
        if !matches!(self.peek(), Some(b'a'..=b'z' | b'0'..=b'9')) {
            return Err(self.expected(wanted));
        }
        let start = self.at;
        let mut name = self.word();
        while let Some(shorter) = name.strip_suffix('.') {
            name = shorter;
            self.at -= 1;
        }
        if name.as_bytes()[0].is_ascii_digit() && spelling::is_number(name) {
            self.at = start;
            return Err(self.expected(wanted));
        }
        if self.eat(b'(') {
            self.sequence(terms, b')', 1)?;
        }
        Ok(name)
    }

    /// Pushes the terms up to `close`, after the opening bracket.
    #[inline(always)]
    fn sequence(&mut self, terms: &mut impl Sink, close: u8, depth: usize) -> Result<()> {
        let (start, mut at) = (self.at, self.at);
        while let Some((value, end)) = self.plain(terms, at, close) {
            self.stack.push(value);
            at = end + 1;
            if self.text.as_bytes()[end] == close {
                self.at = at;
                return Ok(());
            }
        }
        self.at = at;
        if at == start && self.eat(close) { Ok(()) } else { self.rest_of_sequence(terms, close, depth) }
    }

    /// The name or small integer at `start` and its end, if a comma or `close` comes straight after it. Nearly
    /// all data is of this form.
    #[inline(always)]
    fn plain(&self, terms: &mut impl Sink, start: usize, close: u8) -> Option<(Value, usize)> {
        let bytes = self.text.as_bytes();
        let ends = |end: usize| bytes.get(end).is_some_and(|&byte| byte == b',' || byte == close);
        let (&first, window) = (bytes.get(start)?, Window::at(bytes, start));
        if !first.is_ascii_lowercase() {
            let (length, value) = window.short_integer()?;
            return ends(start + length).then_some((value, start + length));
        }
        let length = window.name_length();
        if length == WIDTH {
            let end = name_end(bytes, start + length);
            return ends(end).then(|| (self.symbol(terms, &self.text[start..end]), end));
        }
        let (key, end) = (window.prefix(length), start + length);
        if !ends(end) || (self.dialect == Dialect::EpilogJs && key == Window::of_short(b"nil")) {
            return None;
        }
        Some((terms.put_short(key, length, || &self.text[start..end]), end))
    }

    #[inline(never)]
    fn rest_of_sequence(&mut self, terms: &mut impl Sink, close: u8, depth: usize) -> Result<()> {
        loop {
            let value = self.term(terms, depth)?;
            self.stack.push(value);
            if self.eat(close) {
                return Ok(());
            }
            if !self.eat(b',') {
                return Err(self.expected(if close == b')' { "`,` or `)`" } else { "`,` or `]`" }));
            }
        }
    }

    /// Reads a term that is inside `depth` brackets.
    #[inline(always)]
    pub fn term(&mut self, terms: &mut impl Sink, depth: usize) -> Result<Value> {
        let value = self.primary(terms, depth)?;
        if self.peek() == Some(b'!') { self.chain(terms, value, depth) } else { Ok(value) }
    }

    #[inline(never)]
    fn chain(&mut self, terms: &mut impl Sink, mut last: Value, depth: usize) -> Result<Value> {
        let base = self.stack.len();
        while self.eat(b'!') {
            self.stack.push(last);
            last = self.primary(terms, depth)?;
        }
        Ok(self.list(terms, base, last))
    }

    /// Pops the stack down to `base`, into a list that ends in `rest`.
    fn list(&mut self, terms: &mut impl Sink, base: usize, rest: Value) -> Value {
        self.stack
            .drain(base..)
            .rfold(rest, |rest, item| terms.put(Node::Compound(Value::CONS, &[item, rest])))
    }

    #[inline(always)]
    fn primary(&mut self, terms: &mut impl Sink, depth: usize) -> Result<Value> {
        match self.peek() {
            Some(b'a'..=b'z') => {
                let name = self.word();
                if self.byte() == Some(b'"') && name == "e" {
                    return self.escaped_string(terms);
                }
                self.named(terms, name, depth)
            }
            _ => self.rarer(terms, depth),
        }
    }

    /// The symbol or the compound term that begins with `name`.
    #[inline(always)]
    fn named(&mut self, terms: &mut impl Sink, name: &str, depth: usize) -> Result<Value> {
        if self.peek() == Some(b'(') {
            return self.compound(terms, name, depth);
        }
        Ok(self.symbol(terms, name))
    }

    #[inline(always)]
    fn symbol(&self, terms: &mut impl Sink, name: &str) -> Value {
        if self.dialect == Dialect::EpilogJs && name == "nil" {
            return Value::NIL;
        }
        terms.put(Node::Text(Text::Symbol, name))
    }

    #[inline(never)]
    fn compound(&mut self, terms: &mut impl Sink, name: &str, depth: usize) -> Result<Value> {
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
            let mut error = self.error(self.at, format!("brackets are nested more than {MAX_DEPTH} deep"));
            error.too_deep = true;
            return Err(error);
        }
        self.at += 1;
        with_stack(|| read(self))
    }

    /// Every term that does not begin with a small letter.
    #[inline(never)]
    fn rarer(&mut self, terms: &mut impl Sink, depth: usize) -> Result<Value> {
        let start = self.at;
        match self.byte() {
            Some(b'0'..=b'9' | b'-') => match spelling::constant(self.word()) {
                Node::Text(Text::Symbol, name) if name.starts_with('-') => {
                    Err(self.error(start, "a `-` must begin a number; other text goes in double quotes"))
                }
                Node::Text(Text::Symbol, name) => self.named(terms, name, depth),
                number => Ok(terms.put(number)),
            },
            Some(b'A'..=b'Z' | b'_') => {
                self.word();
                self.variables.push(start..self.at);
                Ok(Value::ANY)
            }
            Some(b'"') => {
                let inside = &self.text.as_bytes()[start + 1..];
                let end = inside.iter().position(|byte| matches!(byte, b'"' | b'\n'));
                let length = end.filter(|&end| inside[end] == b'"').ok_or_else(|| self.unclosed(start))?;
                self.at += length + 2;
                Ok(terms.put(Node::Text(Text::String, &self.text[start + 1..self.at - 1])))
            }
            Some(b'[') => {
                let base = self.stack.len();
                self.nested(depth, |parser| parser.sequence(terms, b']', depth + 1))?;
                Ok(self.list(terms, base, Value::NIL))
            }
            Some(b'(') => {
                let value = self.nested(depth, |parser| parser.term(terms, depth + 1))?;
                if self.eat(b')') { Ok(value) } else { Err(self.expected("`)`")) }
            }
            _ => Err(self.expected("a term")),
        }
    }

    /// Reads `e"..."`, from its opening quote.
    #[inline(never)]
    fn escaped_string(&mut self, terms: &mut impl Sink) -> Result<Value> {
        let start = self.at + 1;
        self.at = start;
        loop {
            match self.byte() {
                Some(b'"') => break,
                None | Some(b'\n') => return Err(self.unclosed(start - 2)),
                Some(b'\\') => self.at += 2,
                Some(_) => self.at += 1,
            }
        }
        let text = unescape(&self.text[start..self.at]).map_err(|at| {
            self.error(
                start + at,
                r#"the escapes are \" \\ \/ \b \f \n \r \t, and \u with four hexadecimal digits"#,
            )
        })?;
        self.at += 1;
        Ok(terms.put(Node::Text(Text::String, &text)))
    }

    #[cold]
    pub fn error(&self, position: usize, message: impl Into<String>) -> Box<SyntaxError> {
        SyntaxError::new(self.text, position, message)
    }

    fn unclosed(&self, position: usize) -> Box<SyntaxError> {
        self.error(position, "this string has no closing `\"` on its line")
    }

    /// The error for the first variable met, which there must be.
    #[cold]
    pub fn variable_error(&self) -> Box<SyntaxError> {
        let name = &self.text[self.variables[0].clone()];
        let message = format!(
            "`{name}` is a variable, and none is allowed here; a name begins with a small letter, and other text \
             goes in double quotes"
        );
        self.error(self.variables[0].start, message)
    }

    #[cold]
    pub fn expected(&self, wanted: &str) -> Box<SyntaxError> {
        let rest = &self.text[self.at..];
        let word = rest.bytes().take(40).take_while(|&byte| self.name_bytes[usize::from(byte)]).count();
        let in_name = self.text[..self.at].ends_with(|c: char| c.is_ascii_alphanumeric());
        let found = match rest.chars().next() {
            None => "the end of the text".to_owned(),
            Some(_) if word > 0 => format!("`{}`", &rest[..word]),
            Some(control) if control.is_control() => format!("`{}`", control.escape_default()),
            Some(sign) if !sign.is_ascii() || sign == '\'' || (in_name && "+-*/:@".contains(sign)) => {
                format!("`{sign}`; text that is not a name goes in double quotes")
            }
            Some(sign) => format!("`{sign}`"),
        };
        self.error(self.at, format!("expected {wanted}, but found {found}"))
    }
}
