//! Between values, owned terms and plain text.

use std::sync::Arc;

use foldhash::HashMap;

use super::node::{BLANK, Node, Text};
use super::owned::{OwnedCompound, Term, TermRepr};
use super::spelling;
use super::table::Terms;
use super::value::Value;
use crate::text::join_accents;
use crate::{Dialect, with_stack};

/// Turns many values of one table into terms, which share their common parts.
#[doc(hidden)]
pub struct Converter<'a> {
    terms: &'a Terms,
    converted: HashMap<Value, Term>,
}

/// A compound term that waits for its last argument to be converted.
struct WaitingCompound<'a> {
    value: Value,
    constructor: Value,
    other_arguments: &'a [Value],
}

impl<'a> Converter<'a> {
    /// A converter for the values of this table.
    #[inline]
    pub fn new(terms: &'a Terms) -> Self {
        Self { terms, converted: HashMap::default() }
    }

    /// The term that a value stands for.
    #[inline]
    pub fn term(&mut self, value: Value) -> Term {
        match value.as_small() {
            Some(integer) => Term::of_integer(integer),
            None => self.term_of_entry(value),
        }
    }

    fn term_of_entry(&mut self, value: Value) -> Term {
        if let Some(term) = self.converted.get(&value) {
            return term.clone();
        }
        // The chain of last arguments, which for a list is its whole length, is followed without recursion.
        let mut chain = Vec::new();
        let mut end = value;
        while let Node::Compound(constructor, [other_arguments @ .., last]) = self.terms.node(end)
            && !self.converted.contains_key(&end)
        {
            chain.push(WaitingCompound { value: end, constructor, other_arguments });
            end = *last;
        }
        let mut term =
            self.converted.entry(end).or_insert_with(|| Term::constant(self.terms.node(end))).clone();
        while let Some(waiting) = chain.pop() {
            term = with_stack(|| self.complete(&waiting, term));
            self.converted.insert(waiting.value, term.clone());
        }
        term
    }

    fn complete(&mut self, waiting: &WaitingCompound<'_>, last_argument: Term) -> Term {
        let TermRepr::Text(_, name) = self.term(waiting.constructor).repr else {
            unreachable!("a constructor is a symbol")
        };
        let mut arguments = Vec::with_capacity(waiting.other_arguments.len() + 1);
        for &argument in waiting.other_arguments {
            arguments.push(self.term(argument));
        }
        arguments.push(last_argument);
        Term::applied(name, arguments)
    }
}

impl Terms {
    /// The term that a value stands for. To convert many, use a [`Converter`].
    pub fn term(&self, value: Value) -> Term {
        match self.node(value) {
            Node::Compound(..) => Converter::new(self).term(value),
            constant => Term::constant(constant),
        }
    }

    /// The value of a term, added if it is new.
    #[inline]
    pub fn add_term(&mut self, term: &Term) -> Value {
        TermImport { table: self, shared: None }.import(term)
    }

    /// As [`Terms::add_term`], through a shared reference.
    pub fn intern_term(&self, term: &Term) -> Value {
        TermImport { table: self, shared: None }.import(term)
    }

    /// The value of a cell or a JSON string: the symbol or number so spelled, and otherwise the string, with its
    /// accents joined.
    #[inline]
    pub fn add_text(&mut self, text: &str, dialect: Dialect) -> Value {
        match Node::of_text(text, dialect) {
            Node::Text(Text::String, text) if !text.is_ascii() => self.add_accented(text),
            node => self.add(node),
        }
    }

    fn add_accented(&mut self, text: &str) -> Value {
        self.add_out_of_line(Node::Text(Text::String, &join_accents(text)))
    }

    /// As [`Terms::add_text`], through a shared reference.
    pub fn intern_text(&self, text: &str, dialect: Dialect) -> Value {
        match Node::of_text(text, dialect) {
            Node::Text(Text::String, text) => self.intern_string(text),
            constant => self.intern(constant),
        }
    }

    /// The value of a string, with its accents joined.
    pub(crate) fn intern_string(&self, text: &str) -> Value {
        self.intern(Node::Text(Text::String, &join_accents(text)))
    }

    /// The value of a text that is known to be a name or a number. Here `nil` is an ordinary symbol.
    #[inline]
    pub fn add_constant(&mut self, text: &str) -> Value {
        self.add(spelling::constant(text))
    }
}

/// Either kind of reference to a table.
trait TermDestination {
    fn put(&mut self, node: Node<'_>) -> Value;
}

impl TermDestination for &mut Terms {
    #[inline]
    fn put(&mut self, node: Node<'_>) -> Value {
        self.add(node)
    }
}

impl TermDestination for &Terms {
    #[inline]
    fn put(&mut self, node: Node<'_>) -> Value {
        self.intern(node)
    }
}

/// Puts an owned term into a table.
struct TermImport<D> {
    table: D,
    /// The values of the shared parts met so far. Visiting those again could take for ever.
    shared: Option<HashMap<*const OwnedCompound, Value>>,
}

impl<D: TermDestination> TermImport<D> {
    #[inline]
    fn import(&mut self, term: &Term) -> Value {
        match &term.repr {
            TermRepr::Integer(integer) => self.table.put(Node::Small(*integer)),
            TermRepr::Text(Text::Symbol, name) if &**name == BLANK => Value::ANY,
            TermRepr::Text(kind, text) => self.table.put(Node::Text(*kind, text)),
            TermRepr::Compound(compound) => with_stack(|| self.import_compound(compound)),
        }
    }

    fn import_compound(&mut self, compound: &Arc<OwnedCompound>) -> Value {
        let address = Arc::as_ptr(compound);
        if let Some(shared) = &self.shared
            && let Some(&value) = shared.get(&address)
        {
            return value;
        }
        let constructor = self.table.put(Node::Text(Text::Symbol, &compound.name));
        let mut arguments = Vec::with_capacity(compound.arguments.len());
        for argument in &compound.arguments {
            arguments.push(self.import(argument));
        }
        let value = self.table.put(Node::Compound(constructor, &arguments));
        if Arc::strong_count(compound) > 1 {
            self.shared.get_or_insert_default().insert(address, value);
        }
        value
    }
}
