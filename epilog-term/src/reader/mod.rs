//! Reads facts, goals and terms straight into a table of terms.
//!
//! Rules go through the compiler's grammar. This reader takes the same facts, and is much quicker.

mod cursor;
mod error;
mod escapes;
mod goal;
mod parser;

use std::ops::Range;

use cursor::TextCursor;
pub use error::SyntaxError;
pub use escapes::unescape;
pub use goal::ReadGoal;
use parser::{TermParser, TermSink};

use crate::term::spelling;
pub use crate::term::window;
pub use crate::text::line_and_column;
use crate::{Dialect, Terms, Value};

/// How deep brackets may nest in any text. The length of a list is not nesting.
pub const MAX_DEPTH: usize = 1000;

/// The error is boxed to keep results in registers.
pub type Result<T> = std::result::Result<T, Box<SyntaxError>>;

/// A reader for one dialect. Keep it to reuse its buffer.
#[derive(Clone, Debug)]
pub struct Reader {
    dialect: Dialect,
    /// The dialect whose names are allowed.
    names: Dialect,
    stack: Vec<Value>,
    variables: Vec<Range<usize>>,
}

/// The facts of a text, one at a time.
pub struct Facts<'r, 't> {
    parser: TermParser<'r, 't>,
}

/// A fact or an action as it was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadAtom<'r, 't> {
    /// The name of its predicate or operation.
    pub name: &'t str,
    /// Its arguments.
    pub arguments: &'r [Value],
    /// The byte at which it begins. See [`line_and_column`].
    pub position: usize,
    /// Its first variable. Only the EpilogJS dialect lets a fact with one through, for the caller to skip.
    pub variable: Option<&'t str>,
}

impl Reader {
    /// A reader of this dialect.
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, names: dialect, stack: Vec::new(), variables: Vec::new() }
    }

    /// A reader of whatever either dialect prints.
    pub(crate) fn of_any_dialect() -> Self {
        Self { names: Dialect::EpilogJs, ..Self::new(Dialect::Textbook) }
    }

    fn parser<'t>(&mut self, text: &'t str) -> TermParser<'_, 't> {
        self.stack.clear();
        self.variables.clear();
        let Self { dialect, names, stack, variables } = self;
        let cursor = TextCursor { text, at: 0, name_bytes: spelling::name_bytes(*names) };
        TermParser { cursor, dialect: *dialect, stack, variables }
    }

    /// Starts on a text of facts.
    pub fn facts<'t>(&mut self, text: &'t str) -> Facts<'_, 't> {
        Facts { parser: self.parser(text) }
    }

    /// Reads a text that is one fact or action. A variable is an error in either dialect.
    pub fn atom<'t>(&mut self, text: &'t str, terms: &mut Terms) -> Result<ReadAtom<'_, 't>> {
        let mut parser = self.parser(text);
        parser.cursor.peek();
        let position = parser.cursor.at;
        let name = parser.atom(terms, "a name")?;
        finish(&mut parser)?;
        Ok(ReadAtom { name, arguments: &self.stack, position, variable: None })
    }

    /// Reads a text that is one atom, with or without variables. It gives `None` for a text that looks like more,
    /// such as a conjunction or a rule, which is for the compiler's grammar to read or refuse.
    pub fn goal(&mut self, text: &str, terms: &mut Terms) -> Result<Option<ReadGoal>> {
        let mut goal = ReadGoal::default();
        Ok(self.goal_into(text, terms, &mut goal)?.then_some(goal))
    }

    /// As [`Reader::goal`], into the buffers of an earlier goal. It says whether the text was one atom.
    pub fn goal_into(&mut self, text: &str, terms: &mut Terms, goal: &mut ReadGoal) -> Result<bool> {
        let mut parser = self.parser(text);
        let name = match parser.atom(terms, "a goal") {
            Ok(name) => name,
            Err(error) if text[error.position..].starts_with(['&', '|', '~', '(']) && !error.too_deep => {
                return Ok(false);
            }
            Err(error) => return Err(error),
        };
        parser.cursor.eat(b'.');
        goal.set(name, parser.stack, parser.variables.iter().map(|variable| &text[variable.clone()]));
        Ok(parser.cursor.peek().is_none())
    }

    /// Reads a text that is one term without variables. As inside brackets, a name may end in a full stop.
    pub fn term(&mut self, text: &str, terms: &mut Terms) -> Result<Value> {
        self.term_into(text, terms)
    }

    fn term_into(&mut self, text: &str, terms: &mut impl TermSink) -> Result<Value> {
        let mut parser = self.parser(text);
        let value = parser.term(terms, 0)?;
        finish(&mut parser)?;
        Ok(value)
    }

    /// As [`Reader::term`], through a shared reference.
    pub fn intern_term(&mut self, text: &str, mut terms: &Terms) -> Result<Value> {
        self.term_into(text, &mut terms)
    }

    /// Reads any number of terms without variables, through a shared reference.
    pub fn intern_terms(&mut self, text: &str, mut terms: &Terms) -> Result<Vec<Value>> {
        let mut parser = self.parser(text);
        let mut values = Vec::new();
        while parser.cursor.peek().is_some() {
            values.push(parser.term(&mut terms, 0)?);
            parser.cursor.eat(b'.');
        }
        finish(&mut parser)?;
        Ok(values)
    }
}

/// Checks that nothing is left but a full stop, and that there was no variable.
fn finish(parser: &mut TermParser<'_, '_>) -> Result<()> {
    parser.cursor.eat(b'.');
    if parser.cursor.peek().is_some() {
        return Err(parser.cursor.expected("nothing more"));
    }
    if !parser.variables.is_empty() {
        return Err(parser.variable_error());
    }
    Ok(())
}

impl<'t> Facts<'_, 't> {
    /// Reads the next fact, if there is one. Do not go on after an error.
    #[inline(always)]
    pub fn next(&mut self, terms: &mut Terms) -> Result<Option<ReadAtom<'_, 't>>> {
        let parser = &mut self.parser;
        if parser.cursor.peek().is_none() {
            return Ok(None);
        }
        let position = parser.cursor.at;
        let name = parser.atom(terms, "a fact")?;
        match parser.cursor.peek() {
            Some(b'.') => parser.cursor.at += 1,
            Some(b':') if matches!(parser.cursor.rest().get(..2), Some(":-" | "::" | ":=")) => {
                let message = "only facts are allowed here; a rule belongs with the rules";
                return Err(parser.cursor.error(parser.cursor.at, message));
            }
            _ => {}
        }
        let variable = parser.variables.first().map(|variable| &parser.cursor.text[variable.clone()]);
        if variable.is_some() && parser.dialect == Dialect::Textbook {
            return Err(parser.variable_error());
        }
        Ok(Some(ReadAtom { name, arguments: parser.stack, position, variable }))
    }
}
