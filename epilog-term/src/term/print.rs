//! Prints terms so that they read back the same.

use std::fmt::{self, Write};

use super::tree::{CONS, Forest, Layer};
use super::{Node, Terms, Text, Value};

/// What is left to print of a term that has been begun.
enum Pending<'a, T> {
    /// Further arguments, and the closing parenthesis.
    Arguments(&'a [T]),
    /// The rest of a list in square brackets.
    Items(&'a T),
    /// What follows a `!`, in a chain that does not end in `[]`.
    Chain(&'a T),
}

pub(super) fn write<F: Forest>(forest: &F, tree: &F::Tree, out: &mut impl Write) -> fmt::Result {
    let mut pending = Vec::new();
    let mut next = Some(tree);
    loop {
        next = match next {
            Some(tree) => begin(forest, tree, &mut pending, out)?,
            None => match pending.pop() {
                Some(rest) => resume(forest, rest, &mut pending, out)?,
                None => return Ok(()),
            },
        };
    }
}

/// Prints a term up to its first argument, which it returns.
#[inline]
fn begin<'a, F: Forest>(
    forest: &'a F,
    tree: &'a F::Tree,
    pending: &mut Vec<Pending<'a, F::Tree>>,
    out: &mut impl Write,
) -> Result<Option<&'a F::Tree>, fmt::Error> {
    match forest.layer(tree) {
        Layer::Integer(integer) => out.write_str(itoa::Buffer::new().format(integer))?,
        Layer::Text(Text::String, text) => write_string(text, out)?,
        Layer::Text(_, text) | Layer::Compound(text, []) => out.write_str(text)?,
        Layer::Compound(CONS, [head, rest]) if forest.is_list(rest) => {
            out.write_char('[')?;
            pending.push(Pending::Items(rest));
            return Ok(Some(head));
        }
        Layer::Compound(CONS, [head, rest]) => return link(forest, head, rest, pending, out),
        Layer::Compound(name, [first, others @ ..]) => {
            out.write_str(name)?;
            out.write_char('(')?;
            pending.push(Pending::Arguments(others));
            return Ok(Some(first));
        }
    }
    Ok(None)
}

/// Begins `head!rest`. Since `!` groups to the right, a head that is itself such a chain gets parentheses.
fn link<'a, F: Forest>(
    forest: &'a F,
    head: &'a F::Tree,
    rest: &'a F::Tree,
    pending: &mut Vec<Pending<'a, F::Tree>>,
    out: &mut impl Write,
) -> Result<Option<&'a F::Tree>, fmt::Error> {
    pending.push(Pending::Chain(rest));
    if forest.split(head).is_some() && !forest.is_list(head) {
        out.write_char('(')?;
        pending.push(Pending::Arguments(&[]));
    }
    Ok(Some(head))
}

/// Goes on with a term up to its next argument, which it returns.
fn resume<'a, F: Forest>(
    forest: &'a F,
    rest: Pending<'a, F::Tree>,
    pending: &mut Vec<Pending<'a, F::Tree>>,
    out: &mut impl Write,
) -> Result<Option<&'a F::Tree>, fmt::Error> {
    let (next, rest) = match rest {
        Pending::Arguments([]) => return out.write_char(')').map(|()| None),
        Pending::Arguments([next, others @ ..]) => (next, Pending::Arguments(others)),
        Pending::Items(list) => match forest.split(list) {
            Some((next, others)) => (next, Pending::Items(others)),
            None => return out.write_char(']').map(|()| None),
        },
        Pending::Chain(chain) => {
            out.write_char('!')?;
            return match forest.split(chain) {
                Some((head, rest)) => link(forest, head, rest, pending, out),
                None => Ok(Some(chain)),
            };
        }
    };
    out.write_char(',')?;
    pending.push(rest);
    Ok(Some(next))
}

fn write_string(text: &str, out: &mut impl Write) -> fmt::Result {
    if !text.contains(|c: char| c == '"' || c.is_control()) {
        out.write_char('"')?;
        out.write_str(text)?;
        return out.write_char('"');
    }
    out.write_str("e\"")?;
    for character in text.chars() {
        match character {
            '"' => out.write_str("\\\""),
            '\\' => out.write_str("\\\\"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            control if control.is_control() => write!(out, "\\u{:04x}", u32::from(control)),
            plain => out.write_char(plain),
        }?;
    }
    out.write_char('"')
}

/// Text that takes only so many more bytes.
struct Bounded<'a> {
    text: &'a mut String,
    room: usize,
}

impl Write for Bounded<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let Some(room) = self.room.checked_sub(text.len()) else {
            self.text.extend(text.chars().take(self.room));
            return Err(fmt::Error);
        };
        self.room = room;
        self.text.write_str(text)
    }
}

impl Terms {
    /// Prints a term. What is unbound prints as `_`.
    pub fn write(&self, value: Value, out: &mut String) {
        match self.node(value) {
            Node::Text(Text::Symbol | Text::Number, text) => out.push_str(text),
            // Writing to a string cannot fail.
            _ => _ = self.write_to(value, out),
        }
    }

    /// Prints a term, or fails after some `room` bytes of it.
    pub fn write_within(&self, value: Value, room: usize, out: &mut String) -> fmt::Result {
        let mut out = Bounded { text: out, room };
        match self.node(value) {
            Node::Text(Text::Symbol | Text::Number, text) => out.write_str(text),
            _ => self.write_to(value, &mut out),
        }
    }

    /// Prints a term until `out` refuses more. A term that shares its parts can be far longer than it is large.
    pub(crate) fn write_to(&self, value: Value, out: &mut impl Write) -> fmt::Result {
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
