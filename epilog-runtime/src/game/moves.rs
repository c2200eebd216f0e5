//! Moves, and lists of them that need no allocation.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::str::FromStr;

use super::Board;
use super::board::nth_bit;
use crate::{Action, Error, Rules, Term};

/// A move in the game `B`. Each module that `epilog!` makes for a game has an alias for its own.
///
/// It prints and parses as the action does in Epilog, and converts from the actions that the module's functions
/// make. Moves sort in the standard order.
pub struct Move<B>(pub(super) Form, PhantomData<fn(B)>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// A move that the compiler found, by its number.
    Known(u32),
    Other(Term),
}

impl<B: Board> Move<B> {
    /// The action, as a term.
    pub fn as_term(&self) -> &Term {
        match &self.0 {
            Form::Known(number) => &B::dictionary().moves[*number as usize],
            Form::Other(term) => term,
        }
    }
}

impl<B: Board> From<Term> for Move<B> {
    fn from(action: Term) -> Self {
        let known = B::dictionary().moves.binary_search(&action);
        Self(known.map_or(Form::Other(action), |number| Form::Known(number as u32)), PhantomData)
    }
}

impl<B: Board> From<Move<B>> for Term {
    fn from(chosen: Move<B>) -> Self {
        chosen.as_term().clone()
    }
}

impl<R: Rules, B: Board<Rules = R>> From<Action<R>> for Move<B> {
    fn from(action: Action<R>) -> Self {
        Term::from(action).into()
    }
}

impl<B: Board> FromStr for Move<B> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse::<Term>().map(Self::from)
    }
}

impl<B: Board> fmt::Display for Move<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_term(), f)
    }
}

impl<B: Board> fmt::Debug for Move<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<B> Clone for Move<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<B> PartialEq for Move<B> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<B> Eq for Move<B> {}

impl<B> Hash for Move<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<B: Board> Ord for Move<B> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_term().cmp(other.as_term())
    }
}

impl<B: Board> PartialOrd for Move<B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The legal moves of a [`Position`](super::Position). On bitboards, `len` and `nth` take a few instructions.
pub struct Moves<B: Board>(pub(super) List<B::Legal>);

#[derive(Clone)]
pub(super) enum List<Legal> {
    /// The bits still to visit, and the move in each slot.
    Bits(Legal, &'static [u32]),
    Terms(std::vec::IntoIter<Term>),
}

impl<B: Board> Iterator for Moves<B> {
    type Item = Move<B>;

    #[inline]
    fn next(&mut self) -> Option<Move<B>> {
        match &mut self.0 {
            List::Terms(terms) => terms.next().map(Move::from),
            List::Bits(legal, moves) => {
                let (place, word) = legal.as_mut().iter_mut().enumerate().find(|found| *found.1 != 0)?;
                let slot = 64 * place + word.trailing_zeros() as usize;
                *word &= *word - 1;
                Some(Move(Form::Known(moves[slot]), PhantomData))
            }
        }
    }

    #[inline]
    fn nth(&mut self, mut n: usize) -> Option<Move<B>> {
        match &mut self.0 {
            List::Terms(terms) => terms.nth(n).map(Move::from),
            List::Bits(legal, _) => {
                for word in legal.as_mut() {
                    let Some(further) = n.checked_sub(word.count_ones() as usize) else {
                        *word &= nth_bit(*word, n as u32).wrapping_neg();
                        break;
                    };
                    (n, *word) = (further, 0);
                }
                self.next()
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = match &self.0 {
            List::Terms(terms) => terms.len(),
            List::Bits(legal, _) => legal.as_ref().iter().map(|word| word.count_ones() as usize).sum(),
        };
        (len, Some(len))
    }
}

impl<B: Board> ExactSizeIterator for Moves<B> {}

impl<B: Board> FusedIterator for Moves<B> {}

impl<B: Board> Clone for Moves<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<B: Board> fmt::Debug for Moves<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
