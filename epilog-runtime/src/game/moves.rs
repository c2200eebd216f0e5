//! Moves, and lists of them that need no allocation.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::str::FromStr;

use epilog_term::{Error, Term};

use super::board::{Bits, Board};
use super::selector::BitSelector;
use super::tables::{BoardPhase, KnownMove};
use crate::{Action, Rules};

/// A move in the game `B`. Each module that `epilog!` makes for a game has an alias for its own.
///
/// It prints and parses as the action does in Epilog, and converts from the actions that the module's functions
/// make. Moves sort in the standard order.
pub struct Move<B> {
    form: MoveForm,
    game: PhantomData<fn(B)>,
}

/// A move that the compiler found is never kept as a term, so that equal moves have the same form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum MoveForm {
    Known(KnownMove),
    Other(Term),
}

impl<B> Move<B> {
    #[inline]
    fn of(form: MoveForm) -> Self {
        Self { form, game: PhantomData }
    }

    #[inline]
    pub(super) fn known(&self) -> Option<KnownMove> {
        match self.form {
            MoveForm::Known(known) => Some(known),
            MoveForm::Other(_) => None,
        }
    }
}

impl<B: Board> Move<B> {
    /// The action, as a term.
    pub fn as_term(&self) -> &Term {
        match &self.form {
            MoveForm::Known(known) => B::dictionary().action(*known),
            MoveForm::Other(term) => term,
        }
    }
}

impl<B: Board> From<Term> for Move<B> {
    fn from(action: Term) -> Self {
        match B::dictionary().known_move(&action) {
            Some(known) => Self::of(MoveForm::Known(known)),
            None => Self::of(MoveForm::Other(action)),
        }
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
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_term(), formatter)
    }
}

impl<B: Board> fmt::Debug for Move<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl<B> Clone for Move<B> {
    fn clone(&self) -> Self {
        Self::of(self.form.clone())
    }
}

impl<B> PartialEq for Move<B> {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl<B> Eq for Move<B> {}

impl<B> Hash for Move<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.form.hash(state);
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
pub struct Moves<B: Board> {
    list: MoveList<B::Legal>,
}

#[derive(Clone)]
enum MoveList<Legal> {
    Bits {
        /// The bits that are still to be visited.
        legal: Legal,
        /// The number of the move in each slot.
        in_slots: &'static [u32],
    },
    Terms(std::vec::IntoIter<Term>),
}

impl<B: Board> Moves<B> {
    #[inline]
    pub(super) fn none() -> Self {
        Self { list: MoveList::Bits { legal: Bits::EMPTY, in_slots: &[] } }
    }

    #[inline]
    pub(super) fn of_bits(legal: B::Legal, phase: BoardPhase) -> Self {
        Self { list: MoveList::Bits { legal, in_slots: B::TABLES.slots[phase.index()] } }
    }

    #[inline]
    pub(super) fn of_terms(terms: std::vec::IntoIter<Term>) -> Self {
        Self { list: MoveList::Terms(terms) }
    }
}

impl<B: Board> Iterator for Moves<B> {
    type Item = Move<B>;

    #[inline]
    fn next(&mut self) -> Option<Move<B>> {
        match &mut self.list {
            MoveList::Terms(terms) => terms.next().map(Move::from),
            MoveList::Bits { legal, in_slots } => {
                let slot = take_lowest_bit(legal.as_mut())?;
                Some(Move::of(MoveForm::Known(KnownMove(in_slots[slot]))))
            }
        }
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Move<B>> {
        match &mut self.list {
            MoveList::Terms(terms) => terms.nth(n).map(Move::from),
            MoveList::Bits { legal, .. } => {
                clear_lowest_bits(legal.as_mut(), n);
                self.next()
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = match &self.list {
            MoveList::Terms(terms) => terms.len(),
            MoveList::Bits { legal, .. } => {
                legal.as_ref().iter().map(|word| word.count_ones() as usize).sum()
            }
        };
        (len, Some(len))
    }
}

impl<B: Board> ExactSizeIterator for Moves<B> {}

impl<B: Board> FusedIterator for Moves<B> {}

impl<B: Board> Clone for Moves<B> {
    fn clone(&self) -> Self {
        Self { list: self.list.clone() }
    }
}

impl<B: Board> fmt::Debug for Moves<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

/// Clears the lowest set bit, and gives its place among all the words.
#[inline(always)]
fn take_lowest_bit(words: &mut [u64]) -> Option<usize> {
    for (index, word) in words.iter_mut().enumerate() {
        if *word != 0 {
            let place = 64 * index + word.trailing_zeros() as usize;
            *word &= *word - 1;
            return Some(place);
        }
    }
    None
}

/// Clears this many of the lowest set bits, or all if there are no more.
#[inline(always)]
fn clear_lowest_bits(words: &mut [u64], mut count: usize) {
    for word in words {
        let in_word = word.count_ones() as usize;
        if count < in_word {
            let first_kept = BitSelector::quickest().nth_bit(*word, count as u32);
            // The negation of one bit has that bit and all above it.
            *word &= first_kept.wrapping_neg();
            return;
        }
        count -= in_word;
        *word = 0;
    }
}
