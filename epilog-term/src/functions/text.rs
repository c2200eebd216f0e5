//! Functions between terms and text.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::lists::{items, list, reserve_cells};
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::reader::{Reader, SyntaxError};
use crate::term::spelling;
use crate::{Node, Text, Value};

/// Text that refuses to grow past what the memory limit leaves room for.
struct Builder<'a> {
    context: Context<'a>,
    text: String,
}

impl Write for Builder<'_> {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let length = self.text.len() + more.len();
        // The buffer may double, and the table takes a copy. It keeps lengths in 32 bits.
        let grows = length > self.text.capacity();
        if u32::try_from(length).is_err()
            || (grows && self.context.reserve(length.saturating_mul(4)).is_err())
        {
            return Err(fmt::Error);
        }
        self.text.push_str(more);
        Ok(())
    }
}

impl<'a> Builder<'a> {
    fn new(context: Context<'a>) -> Self {
        Self { context, text: String::with_capacity(32) }
    }

    fn push(&mut self, text: &str) -> Step<()> {
        self.write_str(text).map_err(|fmt::Error| Stop::Memory)
    }

    fn print(&mut self, value: Value) -> Step<()> {
        self.context.terms.write_to(value, self).map_err(|fmt::Error| Stop::Memory)
    }

    /// The string of all the texts, with a separator between them.
    fn join(mut self, values: &[Value], separator: &str) -> Step {
        for (place, &value) in values.iter().enumerate() {
            self.push(if place == 0 { "" } else { separator })?;
            match self.context.terms.node(value) {
                Node::Text(_, text) => self.push(text),
                _ => self.print(value),
            }?;
        }
        Ok(self.finish())
    }

    fn finish(self) -> Value {
        self.context.terms.intern(Node::Text(Text::String, &self.text))
    }
}

/// The text of a string, or the spelling of another constant.
pub(super) fn text_of(context: Context<'_>, value: Value) -> Step<Cow<'_, str>> {
    match context.terms.node(value) {
        Node::Text(_, text) => Ok(text.into()),
        Node::Small(integer) => Ok(integer.to_string().into()),
        Node::Compound(..) | Node::Unbound => Err(Stop::NoValue),
    }
}

/// The string of the texts of all the arguments.
pub fn stringappend(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringappend", || Builder::new(context).join(arguments, ""))
}

/// The string of the texts of a list's items, with spaces between them.
pub fn stringjoin(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringjoin", || {
        let [list] = exactly(arguments)?;
        Builder::new(context).join(&items(context, list)?, " ")
    })
}

/// A term as it is printed.
pub fn stringify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringify", || {
        let ([term], mut builder) = (exactly(arguments)?, Builder::new(context));
        builder.print(term).map(|()| builder.finish())
    })
}

/// The items of a list as they are printed, each followed by a line break.
pub fn stringifyall(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringifyall", || {
        let ([list], mut builder) = (exactly(arguments)?, Builder::new(context));
        for item in items(context, list)? {
            builder.print(item)?;
            builder.push("\n")?;
        }
        Ok(builder.finish())
    })
}

impl From<Box<SyntaxError>> for Stop {
    fn from(error: Box<SyntaxError>) -> Self {
        if error.too_deep { Self::Refused(error.message) } else { Self::NoValue }
    }
}

/// The text to read, if there is room for the terms that it may hold.
fn readable<'a>(context: Context<'a>, arguments: &[Value]) -> Step<Cow<'a, str>> {
    let [text] = exactly(arguments)?;
    let text = text_of(context, text)?;
    let signs = text.bytes().filter(|byte| matches!(byte, b',' | b'(' | b'[' | b'!')).count();
    reserve_cells(context, signs).map(|()| text)
}

/// The term that a text spells.
pub fn readstring(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("readstring", || {
        let (text, dialect) = (readable(context, arguments)?, context.world.dialect);
        if spelling::is_constant(&text, dialect) {
            return Ok(context.terms.intern_text(&text, dialect));
        }
        Ok(Reader::new(dialect).intern_term(&text, context.terms)?)
    })
}

/// The list of the terms that a text spells.
pub fn readstringall(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("readstringall", || {
        let text = readable(context, arguments)?;
        list(context, &Reader::new(context.world.dialect).intern_terms(&text, context.terms)?, Value::NIL)
    })
}

/// The constant spelled by what is left of a text, in small letters, after `replace` and a filter.
fn simplified(context: Context<'_>, arguments: &[Value], replace: fn(char) -> char) -> Step {
    let [text] = exactly(arguments)?;
    let mut name: String = text_of(context, text)?.chars().map(replace).collect();
    name.retain(|character| character.is_ascii_alphanumeric() || character == '_');
    name.make_ascii_lowercase();
    if !spelling::is_constant(&name, context.world.dialect) {
        return Err(Stop::NoValue);
    }
    Ok(context.terms.intern_text(&name, context.world.dialect))
}

/// The symbol or number made of a text's ASCII letters, digits and underscores, in small letters.
pub fn symbolize(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("symbolize", || simplified(context, arguments, std::convert::identity))
}

/// As [`symbolize`], after spaces have become underscores and Western European letters have lost their accents.
pub fn newsymbolize(context: Context<'_>, arguments: &[Value]) -> Outcome {
    let replace = |character| match character {
        ' ' => '_',
        'À'..='Æ' | 'à'..='æ' => 'a',
        'Ç' | 'ç' => 'c',
        'È'..='Ë' | 'è'..='ë' => 'e',
        'Ì'..='Ï' | 'ì'..='ï' => 'i',
        'Ñ' | 'ñ' => 'n',
        'Ò'..='Ö' | 'Ø' | 'ò'..='ö' | 'ø' => 'o',
        'Ù'..='Ü' | 'ù'..='ü' => 'u',
        other => other,
    };
    outcome("newsymbolize", || simplified(context, arguments, replace))
}

/// `funterm` for a compound term, and `symbol` for any constant.
pub fn hastype(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("hastype", || {
        let [term] = exactly(arguments)?;
        let name = if matches!(context.terms.node(term), Node::Compound(..)) { "funterm" } else { "symbol" };
        Ok(context.terms.intern(Node::Text(Text::Symbol, name)))
    })
}
