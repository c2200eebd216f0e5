//! Functions between terms and text.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::lists::{items, list_of, reserve_cells};
use crate::reader::{Reader, SyntaxError};
use crate::term::spelling;
use crate::{Node, Text, Value};

/// A string in the making, which refuses to grow past what the memory limit leaves room for.
struct StringDraft<'a> {
    context: Context<'a>,
    text: String,
}

impl<'a> StringDraft<'a> {
    fn new(context: Context<'a>) -> Self {
        Self { context, text: String::with_capacity(32) }
    }

    fn push(&mut self, more: &str) -> Attempt<()> {
        let length = self.text.len() + more.len();
        // A table keeps lengths in 32 bits.
        if u32::try_from(length).is_err() {
            return Err(Setback::Memory);
        }
        if length > self.text.capacity() {
            // The buffer may double, and the table takes a copy now and another when it settles.
            self.context.reserve(length.saturating_mul(4))?;
        }
        self.text.push_str(more);
        Ok(())
    }

    /// Adds a term as it is printed.
    fn print(&mut self, value: Value) -> Attempt<()> {
        self.context.terms.write_to(value, self).map_err(|fmt::Error| Setback::Memory)
    }

    /// The string of printed terms. Their accents are joined already, and one that follows an escape such as `\n`
    /// must stay apart from its letter, or the text would not read back.
    fn finish_as_printed(self) -> Value {
        self.context.terms.intern(Node::Text(Text::String, &self.text))
    }

    /// The string. A letter and an accent that came in different pieces are joined, as in any other string.
    fn finish(self) -> Value {
        self.context.terms.intern_string(&self.text)
    }
}

impl Write for StringDraft<'_> {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.push(more).map_err(|_| fmt::Error)
    }
}

/// The string of some terms with a separator between them. Strings among them lose their quotes.
fn joined(context: Context<'_>, values: &[Value], separator: &str) -> Attempt {
    let mut draft = StringDraft::new(context);
    for (place, &value) in values.iter().enumerate() {
        if place > 0 {
            draft.push(separator)?;
        }
        match context.terms.node(value) {
            Node::Text(_, text) => draft.push(text)?,
            _ => draft.print(value)?,
        }
    }
    Ok(draft.finish())
}

/// The text of a string, or the spelling of another constant.
pub(super) fn text_of(context: Context<'_>, value: Value) -> Attempt<Cow<'_, str>> {
    match context.terms.node(value) {
        Node::Text(_, text) => Ok(text.into()),
        Node::Small(integer) => Ok(integer.to_string().into()),
        Node::Compound(..) | Node::Unbound => Err(Setback::NoValue),
    }
}

/// The string of the texts of all the arguments.
pub fn stringappend(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringappend", || joined(context, arguments, ""))
}

/// The string of the texts of a list's items, with spaces between them.
pub fn stringjoin(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringjoin", || {
        let [list] = exactly(arguments)?;
        joined(context, &items(context, list)?, " ")
    })
}

/// A term as it is printed.
pub fn stringify(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringify", || {
        let [term] = exactly(arguments)?;
        let mut draft = StringDraft::new(context);
        draft.print(term)?;
        Ok(draft.finish_as_printed())
    })
}

/// The items of a list as they are printed, each followed by a line break.
pub fn stringifyall(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("stringifyall", || {
        let [list] = exactly(arguments)?;
        let mut draft = StringDraft::new(context);
        for item in items(context, list)? {
            draft.print(item)?;
            draft.push("\n")?;
        }
        Ok(draft.finish_as_printed())
    })
}

/// A text that spells no term gives no value. One that is nested too deeply may well spell one, so that is an error.
impl From<Box<SyntaxError>> for Setback {
    fn from(error: Box<SyntaxError>) -> Self {
        if error.too_deep { Self::Refused(error.message) } else { Self::NoValue }
    }
}

/// The text to read, if there is room for the terms that it may hold.
fn text_to_read<'a>(context: Context<'a>, arguments: &[Value]) -> Attempt<Cow<'a, str>> {
    let [text] = exactly(arguments)?;
    let text = text_of(context, text)?;
    let parts = text.bytes().filter(|byte| matches!(byte, b',' | b'(' | b'[' | b'!')).count();
    reserve_cells(context, parts)?;
    Ok(text)
}

/// The term that a text spells.
pub fn readstring(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("readstring", || {
        let text = text_to_read(context, arguments)?;
        let dialect = context.world.dialect();
        if spelling::is_constant(&text, dialect) {
            return Ok(context.terms.intern_text(&text, dialect));
        }
        Ok(Reader::new(dialect).intern_term(&text, context.terms)?)
    })
}

/// The list of the terms that a text spells.
pub fn readstringall(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("readstringall", || {
        let text = text_to_read(context, arguments)?;
        let terms = Reader::new(context.world.dialect()).intern_terms(&text, context.terms)?;
        list_of(context, &terms, Value::NIL)
    })
}

/// The constant spelled by the ASCII letters, digits and underscores of a text after `replace`, in small letters.
fn simplified(context: Context<'_>, arguments: &[Value], replace: fn(char) -> char) -> Attempt {
    let [text] = exactly(arguments)?;
    let mut name = String::new();
    for character in text_of(context, text)?.chars().map(replace) {
        if character.is_ascii_alphanumeric() || character == '_' {
            name.push(character.to_ascii_lowercase());
        }
    }
    let dialect = context.world.dialect();
    if !spelling::is_constant(&name, dialect) {
        return Err(Setback::NoValue);
    }
    Ok(context.terms.intern_text(&name, dialect))
}

/// The symbol or number made of a text's ASCII letters, digits and underscores, in small letters.
pub fn symbolize(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("symbolize", || simplified(context, arguments, std::convert::identity))
}

/// As [`symbolize`], after spaces have become underscores and Western European letters have lost their accents.
pub fn newsymbolize(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("newsymbolize", || simplified(context, arguments, plain_character))
}

fn plain_character(character: char) -> char {
    match character {
        ' ' => '_',
        'À'..='Æ' | 'à'..='æ' => 'a',
        'Ç' | 'ç' => 'c',
        'È'..='Ë' | 'è'..='ë' => 'e',
        'Ì'..='Ï' | 'ì'..='ï' => 'i',
        'Ñ' | 'ñ' => 'n',
        'Ò'..='Ö' | 'Ø' | 'ò'..='ö' | 'ø' => 'o',
        'Ù'..='Ü' | 'ù'..='ü' => 'u',
        other => other,
    }
}

/// `funterm` for a compound term, and `symbol` for any constant.
pub fn hastype(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("hastype", || {
        let [term] = exactly(arguments)?;
        let name = if matches!(context.terms.node(term), Node::Compound(..)) { "funterm" } else { "symbol" };
        Ok(context.terms.intern(Node::Text(Text::Symbol, name)))
    })
}
