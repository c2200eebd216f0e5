//! Between values, owned terms and plain text.

use std::sync::Arc;

use foldhash::HashMap;

use super::owned::{Compound, Repr};
use super::tree::BLANK;
use super::{Node, Term, Terms, Text, Value, spelling};
use crate::{Dialect, with_stack};

/// Turns many values of one table into terms, which share their common parts.
#[doc(hidden)]
pub struct Converter<'a> {
    terms: &'a Terms,
    memo: HashMap<Value, Term>,
}

impl<'a> Converter<'a> {
    /// A converter for the values of this table.
    pub fn new(terms: &'a Terms) -> Self {
        Self { terms, memo: HashMap::default() }
    }

    /// The term that a value stands for.
    #[inline]
    pub fn term(&mut self, value: Value) -> Term {
        value.as_small().map_or_else(|| self.entry(value), Term::from)
    }

    fn entry(&mut self, value: Value) -> Term {
        if let Some(term) = self.memo.get(&value) {
            return term.clone();
        }
        // The chain of last arguments, which for a list is its whole length, is followed without recursion.
        let (mut chain, mut last) = (Vec::new(), value);
        while let Node::Compound(constructor, [others @ .., next]) = self.terms.node(last)
            && !self.memo.contains_key(&last)
        {
            chain.push((last, constructor, others));
            last = *next;
        }
        let mut term = self.memo.entry(last).or_insert_with(|| Term::constant(self.terms.node(last))).clone();
        for (value, constructor, others) in chain.into_iter().rev() {
            let name = match self.term(constructor).0 {
                Repr::Text(_, name) => name,
                _ => BLANK.into(),
            };
            let arguments =
                with_stack(|| others.iter().map(|&other| self.term(other)).chain([term]).collect());
            term = Term::applied(name, arguments);
            self.memo.insert(value, term.clone());
        }
        term
    }
}

impl<'a> Node<'a> {
    /// A cell or a JSON string as [`Terms::add_text`] takes it.
    #[inline]
    pub fn of_text(text: &'a str, dialect: Dialect) -> Self {
        spelling::classify(text, dialect)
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
        import(term, &mut |node| self.add(node), &mut None)
    }

    /// As [`Terms::add_term`], through a shared reference.
    pub fn intern_term(&self, term: &Term) -> Value {
        import(term, &mut |node| self.intern(node), &mut None)
    }

    /// The value of a cell or a JSON string: the symbol or number so spelled, and otherwise the string.
    #[inline]
    pub fn add_text(&mut self, text: &str, dialect: Dialect) -> Value {
        self.add(spelling::classify(text, dialect))
    }

    /// As [`Terms::add_text`], through a shared reference.
    pub fn intern_text(&self, text: &str, dialect: Dialect) -> Value {
        self.intern(spelling::classify(text, dialect))
    }

    /// The value of a text that is known to be a name or a number. Here `nil` is an ordinary symbol.
    #[inline]
    pub fn add_constant(&mut self, text: &str) -> Value {
        self.add(spelling::constant(text))
    }
}

/// The values of the shared parts met so far.
type Imported = Option<HashMap<*const Compound, Value>>;

#[inline]
fn import(term: &Term, add: &mut impl FnMut(Node<'_>) -> Value, imported: &mut Imported) -> Value {
    match &term.0 {
        Repr::Integer(integer) => add(Node::Small(*integer)),
        Repr::Text(Text::Symbol, name) if &**name == BLANK => Value::ANY,
        Repr::Text(kind, text) => add(Node::Text(*kind, text)),
        Repr::Compound(compound) => with_stack(|| import_compound(compound, add, imported)),
    }
}

fn import_compound(
    compound: &Arc<Compound>,
    add: &mut impl FnMut(Node<'_>) -> Value,
    imported: &mut Imported,
) -> Value {
    if let Some(&value) = imported.as_ref().and_then(|imported| imported.get(&Arc::as_ptr(compound))) {
        return value;
    }
    let constructor = add(Node::Text(Text::Symbol, &compound.name));
    let arguments: Vec<_> =
        compound.arguments.iter().map(|argument| import(argument, add, imported)).collect();
    let value = add(Node::Compound(constructor, &arguments));
    if Arc::strong_count(compound) > 1 {
        imported.get_or_insert_default().insert(Arc::as_ptr(compound), value);
    }
    value
}
