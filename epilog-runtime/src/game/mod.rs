//! Games: programs that define `role`, `legal` and `terminal`.
//!
//! A [`Position`] is a few words while its facts fit the layout that the compiler chose, and otherwise a
//! [`Dataset`] on the join loops. It changes form by itself, so callers see only the [`Game`] trait.

mod board;
mod dataset;
mod dictionary;
mod moves;
mod playouts;
mod position;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

#[doc(hidden)]
pub use board::{Bits, Board, Step, Tables, any, choose, only_bit};
#[doc(hidden)]
pub use dataset::Dataset;
#[doc(hidden)]
pub use dictionary::Dictionary;
pub use moves::{Move, Moves};
#[doc(hidden)]
pub use playouts::{Dice, Ending, Sightings, Tally, random_game};
pub use position::Position;

use crate::{Error, ErrorKind, Term};

/// A position in a game. Write searches against this, and they work for the `Position` of any rules.
///
/// Roles are known by their places in [`Game::roles`].
///
/// # Errors
///
/// On the join loops, any method that evaluates rules can fail as a query of a [`State`](crate::State) can. The
/// position is then as it was.
pub trait Game: Clone + Eq + Hash {
    /// A move. It prints and parses as the action does in Epilog, and sorts in the standard order.
    type Move: Clone + Ord + Hash + Debug + Display + FromStr<Err = Error> + Send + Sync;
    /// The legal moves of a position. It does not borrow the position.
    type Moves: ExactSizeIterator<Item = Self::Move>;

    /// The roles, in the order in which the rules state them.
    fn roles(&self) -> &[Term];

    /// The role that has `control`, or the first if several have.
    ///
    /// # Errors
    ///
    /// See [`Game`].
    fn to_move(&self) -> Result<Option<usize>, Error>;

    /// Whether the game is over.
    ///
    /// # Errors
    ///
    /// See [`Game`].
    fn is_terminal(&self) -> Result<bool, Error>;

    /// The legal moves, in an order that depends only on the position. A finished game has none.
    ///
    /// # Errors
    ///
    /// See [`Game`].
    fn legal_moves(&self) -> Result<Self::Moves, Error>;

    /// Makes a move.
    ///
    /// # Errors
    ///
    /// Fails with [`ErrorKind::IllegalMove`], naming the legal moves, if this is not one of them.
    fn play(&mut self, chosen: &Self::Move) -> Result<(), Error>;

    /// Makes a move that [`Game::legal_moves`] gave for this position, without checking it again. After any other
    /// move the position is unspecified.
    ///
    /// # Errors
    ///
    /// See [`Game`].
    fn play_unchecked(&mut self, chosen: &Self::Move) -> Result<(), Error>;

    /// Makes a legal move, if there is one, and says whether there was. Given uniformly random numbers, it
    /// chooses uniformly. This is the quickest way to play a game out.
    ///
    /// # Errors
    ///
    /// See [`Game`].
    fn play_random(&mut self, random: u32) -> Result<bool, Error>;

    /// The score that `goal` gives a role here, or 0 if it gives none.
    ///
    /// # Errors
    ///
    /// Fails if there is no such role, if it has two scores, or if its score is not a number.
    fn score(&self, role: usize) -> Result<f64, Error>;
}

/// What a checker's commands need beyond [`Game`].
#[doc(hidden)]
pub trait Playable: Game + Send + Sync {
    /// A compact form that is equal for equal positions.
    type Key: Eq + Hash;

    /// The facts of `role` in the order in which the rules state them, where the type knows its rules.
    fn stated_roles() -> &'static [Term] {
        &[]
    }

    /// The position with these facts.
    fn from_dataset(dataset: Dataset) -> Self;

    /// Restarts the numbers that `random` and `choose` draw in the rules.
    fn reseed(&mut self, seed: u64);

    /// The facts, on the join loops or the interpreter.
    fn to_dataset(&self) -> Dataset;

    /// The key, and the bytes that it has on the heap.
    fn key(&self) -> (Self::Key, usize);

    /// Every score of each role.
    fn goals(&self) -> Result<Vec<Vec<Term>>, Error>;

    /// The least and the greatest score that any role can come to have, where that is known.
    fn score_range(&self) -> Option<(f64, f64)>;

    /// Plays the random games with these numbers, giving each up after `limit` moves.
    fn playouts(&self, seed: u64, numbers: Range<u64>, limit: u64) -> Result<Tally, Error> {
        let mut tally = Tally::default();
        numbers.into_iter().try_for_each(|number| tally.play_out(self, seed, number, limit))?;
        Ok(tally)
    }
}

/// The one score among those that `goal` gives a role.
#[doc(hidden)]
pub fn only_score<'a>(role: &Term, scores: impl IntoIterator<Item = &'a Term>) -> Result<f64, Error> {
    let mut scores = scores.into_iter();
    let message = match (scores.next(), scores.next()) {
        (None, _) => return Ok(0.0),
        (Some(first), Some(second)) => format!("`goal` gives `{role}` two scores, {first} and {second}"),
        (Some(only), None) => match only.as_f64() {
            Some(score) => return Ok(score),
            None => format!("`goal` gives `{role}` the score `{only}`, which is not a number"),
        },
    };
    Err(Error::new(ErrorKind::Evaluation, message))
}

fn role(roles: &[Term], number: usize) -> Result<&Term, Error> {
    let missing = || format!("there is no role {number}: the game has {}, counted from 0", roles.len());
    roles.get(number).ok_or_else(|| Error::new(ErrorKind::Mismatch, missing()))
}

/// The error for a move that is not legal in a position.
#[cold]
fn illegal<G: Game>(position: &G, chosen: &G::Move) -> Result<(), Error> {
    let mut legal: Vec<G::Move> = position.legal_moves()?.collect();
    legal.sort_unstable();
    let advice = match &legal[..] {
        [] if position.is_terminal()? => "the game is over".to_owned(),
        [] => "no move is".to_owned(),
        _ => legal.iter().fold("the legal moves are".to_owned(), |list, found| format!("{list} {found}")),
    };
    Err(Error::new(ErrorKind::IllegalMove, format!("`{chosen}` is not legal; {advice}")))
}

/// The one of `count` things that a uniformly random number picks.
#[inline(always)]
fn pick(random: u32, count: usize) -> usize {
    ((u64::from(random) * count as u64) >> 32) as usize
}
