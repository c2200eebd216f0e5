//! The answers of a query.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::lock;
use crate::engine::Engine;
use crate::{Converter, Database, Term, Terms, Value};

/// The answers of [`State::query`](super::State::query), in the standard order. Each has all `N` arguments.
///
/// They are already computed and do not borrow the state, which may change while you go through them. Asking only
/// for their number costs nothing more, however many there are.
#[derive(Clone)]
pub struct Answers<const N: usize> {
    len: usize,
    /// A relation that is yet to be copied out. The state takes a copy of its own rather than change this engine.
    whole: Option<(Arc<Mutex<Engine>>, usize)>,
    terms: std::vec::IntoIter<Term>,
}

fn sorted_terms(terms: &Terms, mut values: Vec<Value>, width: usize) -> std::vec::IntoIter<Term> {
    terms.sort_rows(&mut values, width.max(1));
    let mut converter = Converter::new(terms);
    values.into_iter().map(|value| converter.term(value)).collect::<Vec<_>>().into_iter()
}

impl<const N: usize> Answers<N> {
    pub(super) fn listed(terms: &Terms, values: Vec<Value>, len: usize) -> Self {
        Self { len, whole: None, terms: sorted_terms(terms, values, N) }
    }

    pub(super) fn whole(engine: Arc<Mutex<Engine>>, predicate: usize, len: usize) -> Self {
        Self { len, whole: Some((engine, predicate)), terms: Vec::new().into_iter() }
    }

    /// Whether no answer is left.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl<const N: usize> Iterator for Answers<N> {
    type Item = [Term; N];

    fn next(&mut self) -> Option<[Term; N]> {
        if let Some((engine, predicate)) = self.whole.take() {
            let engine = lock(&engine);
            self.terms = sorted_terms(engine.terms(), engine.whole_values(predicate), N);
        }
        let answer = self.terms.as_slice().first_chunk::<N>().filter(|_| self.len > 0)?.clone();
        self.terms.by_ref().take(N).for_each(drop);
        self.len -= 1;
        Some(answer)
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
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
