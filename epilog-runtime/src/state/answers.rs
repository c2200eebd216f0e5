//! The answers of a query.

use std::fmt;

use super::handle::EngineHandle;
use crate::{Converter, Database, PredicateId, Term, Terms, Value};

/// The answers of [`State::query`](super::State::query), in the standard order. Each has all `N` arguments.
///
/// They are already computed and do not borrow the state, which may change while you go through them. Asking only
/// for their number costs nothing more, however many there are.
#[derive(Clone)]
pub struct Answers<const N: usize> {
    /// The number that are left.
    len: usize,
    /// Where they are, until the first is asked for.
    unread: Option<UnreadRelation>,
    /// From then on, their arguments end to end.
    terms: std::vec::IntoIter<Term>,
}

/// All the tuples of a predicate, yet to be copied out. A state goes on with a copy rather than change this engine.
#[derive(Clone)]
struct UnreadRelation {
    engine: EngineHandle,
    predicate: PredicateId,
}

/// The terms of some rows, with the rows in the standard order.
fn sorted_terms(terms: &Terms, mut values: Vec<Value>, width: usize) -> std::vec::IntoIter<Term> {
    if width > 0 {
        terms.sort_rows(&mut values, width);
    }
    let mut converter = Converter::new(terms);
    let sorted: Vec<_> = values.into_iter().map(|value| converter.term(value)).collect();
    sorted.into_iter()
}

impl<const N: usize> Answers<N> {
    /// `len` answers, whose values lie end to end.
    pub(super) fn listed(terms: &Terms, values: Vec<Value>, len: usize) -> Self {
        assert_eq!(values.len(), len * N, "each answer has all the arguments");
        Self { len, unread: None, terms: sorted_terms(terms, values, N) }
    }

    /// The `len` tuples of a predicate that an engine has whole.
    pub(super) fn whole(engine: EngineHandle, predicate: PredicateId, len: usize) -> Self {
        Self { len, unread: Some(UnreadRelation { engine, predicate }), terms: Vec::new().into_iter() }
    }

    /// Whether no answer is left.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl<const N: usize> Iterator for Answers<N> {
    type Item = [Term; N];

    fn next(&mut self) -> Option<[Term; N]> {
        if let Some(UnreadRelation { engine, predicate }) = self.unread.take() {
            let engine = engine.lock();
            self.terms = sorted_terms(engine.terms(), engine.whole_values(predicate), N);
        }
        self.len = self.len.checked_sub(1)?;
        Some(std::array::from_fn(|_| self.terms.next().expect("each answer has all the arguments")))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }

    fn count(self) -> usize {
        self.len
    }
}

impl<const N: usize> ExactSizeIterator for Answers<N> {}
impl<const N: usize> std::iter::FusedIterator for Answers<N> {}

impl<const N: usize> fmt::Debug for Answers<N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}
