//! Prints terms so that they read back the same.

use std::fmt::{self, Write};

use super::form::{TermForm, TermLayer};
use super::node::{CONS, Node, Text};
use super::table::Terms;
use super::value::Value;

/// What is left to print of a term that has been begun.
enum Unprinted<'a, T> {
    /// Further arguments, and the closing parenthesis.
    Arguments(&'a [T]),
    /// The rest of a list in square brackets.
    Items(&'a T),
    /// What follows a `!`, in a chain that does not end in `[]`.
    Chain(&'a T),
}

/// Prints without recursion, so that no term is too deep.
struct TermPrinter<'a, F: TermForm, W: ?Sized> {
    form: &'a F,
    out: &'a mut W,
    /// The innermost term is the last.
    unprinted: Vec<Unprinted<'a, F::Term>>,
}

/// The term to begin next, unless the printer should go on with one that it has begun.
type NextTerm<'a, T> = Result<Option<&'a T>, fmt::Error>;

/// Prints a term until `out` refuses more.
pub(super) fn write<F: TermForm, W: Write + ?Sized>(form: &F, term: &F::Term, out: &mut W) -> fmt::Result {
    let mut printer = TermPrinter { form, out, unprinted: Vec::new() };
    let mut next = Some(term);
    loop {
        next = if let Some(term) = next {
            printer.begin(term)?
        } else if let Some(unprinted) = printer.unprinted.pop() {
            printer.resume(unprinted)?
        } else {
            return Ok(());
        };
    }
}

impl<'a, F: TermForm, W: Write + ?Sized> TermPrinter<'a, F, W> {
    /// Prints a term up to its first argument.
    #[inline]
    fn begin(&mut self, term: &'a F::Term) -> NextTerm<'a, F::Term> {
        match self.form.layer(term) {
            TermLayer::Integer(integer) => self.out.write_str(itoa::Buffer::new().format(integer))?,
            TermLayer::Text(Text::String, text) => write_string(text, self.out)?,
            TermLayer::Text(_, text) | TermLayer::Compound(text, []) => self.out.write_str(text)?,
            TermLayer::Compound(CONS, [head, rest]) if self.form.is_list(rest) => {
                self.out.write_char('[')?;
                self.unprinted.push(Unprinted::Items(rest));
                return Ok(Some(head));
            }
            TermLayer::Compound(CONS, [head, rest]) => return self.begin_chain(head, rest),
            TermLayer::Compound(name, [first, others @ ..]) => {
                self.out.write_str(name)?;
                self.out.write_char('(')?;
                self.unprinted.push(Unprinted::Arguments(others));
                return Ok(Some(first));
            }
        }
        Ok(None)
    }

    /// Begins `head!rest`. Since `!` groups to the right, a head that is itself such a chain gets parentheses.
    fn begin_chain(&mut self, head: &'a F::Term, rest: &'a F::Term) -> NextTerm<'a, F::Term> {
        self.unprinted.push(Unprinted::Chain(rest));
        let is_head_a_chain = self.form.head_and_rest(head).is_some() && !self.form.is_list(head);
        if is_head_a_chain {
            self.out.write_char('(')?;
            self.unprinted.push(Unprinted::Arguments(&[]));
        }
        Ok(Some(head))
    }

    /// Goes on with a term up to its next argument.
    fn resume(&mut self, unprinted: Unprinted<'a, F::Term>) -> NextTerm<'a, F::Term> {
        match unprinted {
            Unprinted::Arguments([next, others @ ..]) => self.separate(next, Unprinted::Arguments(others)),
            Unprinted::Arguments([]) => self.close(')'),
            Unprinted::Items(list) => match self.form.head_and_rest(list) {
                Some([next, others]) => self.separate(next, Unprinted::Items(others)),
                None => self.close(']'),
            },
            Unprinted::Chain(chain) => {
                self.out.write_char('!')?;
                match self.form.head_and_rest(chain) {
                    Some([head, rest]) => self.begin_chain(head, rest),
                    None => Ok(Some(chain)),
                }
            }
        }
    }

    #[inline]
    fn separate(&mut self, next: &'a F::Term, others: Unprinted<'a, F::Term>) -> NextTerm<'a, F::Term> {
        self.out.write_char(',')?;
        self.unprinted.push(others);
        Ok(Some(next))
    }

    #[inline]
    fn close(&mut self, bracket: char) -> NextTerm<'a, F::Term> {
        self.out.write_char(bracket)?;
        Ok(None)
    }
}

fn write_string<W: Write + ?Sized>(text: &str, mut out: &mut W) -> fmt::Result {
    if text.contains(|character: char| character == '"' || character.is_control()) {
        return write_escaped(text, &mut out);
    }
    out.write_char('"')?;
    out.write_str(text)?;
    out.write_char('"')
}

/// Writes a string as `e"..."`, in which a backslash begins an escape.
fn write_escaped(text: &str, out: &mut dyn Write) -> fmt::Result {
    out.write_str("e\"")?;
    for character in text.chars() {
        match character {
            '"' => out.write_str("\\\"")?,
            '\\' => out.write_str("\\\\")?,
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            _ if character.is_control() => write!(out, "\\u{:04x}", u32::from(character))?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char('"')
}

/// Text that takes only so many more bytes.
struct BoundedText<'a> {
    text: &'a mut String,
    room: usize,
}

impl Write for BoundedText<'_> {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let Some(room_left) = self.room.checked_sub(more.len()) else {
            self.text.extend(more.chars().take(self.room));
            return Err(fmt::Error);
        };
        self.room = room_left;
        self.text.push_str(more);
        Ok(())
    }
}

impl Terms {
    /// Prints a term. What is unbound prints as `_`.
    pub fn write(&self, value: Value, out: &mut String) {
        match self.node(value) {
            Node::Text(Text::Symbol | Text::Number, text) => out.push_str(text),
            _ => write(self, &value, out).expect("a `String` takes any text"),
        }
    }

    /// Prints a term, or fails after some `room` bytes of it.
    pub fn write_within(&self, value: Value, room: usize, out: &mut String) -> fmt::Result {
        let mut out = BoundedText { text: out, room };
        match self.node(value) {
            Node::Text(Text::Symbol | Text::Number, text) => out.write_str(text),
            _ => write(self, &value, &mut out),
        }
    }

    /// Prints a term until `out` refuses more. A term that shares its parts can be far longer than it is large.
    pub(crate) fn write_to(&self, value: Value, out: &mut dyn Write) -> fmt::Result {
        write(self, &value, out)
    }

    /// A term as text.
    pub fn show(&self, value: Value) -> String {
        let mut out = String::new();
        self.write(value, &mut out);
        out
    }

    /// Prints a fact, a goal or an action.
    pub fn write_atom(&self, name: &str, arguments: &[Value], out: &mut String) {
        out.push_str(name);
        for (place, &argument) in arguments.iter().enumerate() {
            out.push(if place == 0 { '(' } else { ',' });
            self.write(argument, out);
        }
        if !arguments.is_empty() {
            out.push(')');
        }
    }

    /// A fact, a goal or an action as text.
    pub fn show_atom(&self, name: &str, arguments: &[Value]) -> String {
        let mut out = String::new();
        self.write_atom(name, arguments, &mut out);
        out
    }
}
