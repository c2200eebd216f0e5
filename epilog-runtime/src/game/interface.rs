//! The trait that searches are written against, and the errors that its implementations share.

use std::fmt::{Debug, Display, Write};
use std::hash::Hash;
use std::str::FromStr;

use epilog_term::{Error, ErrorKind, Term};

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

/// The one score among those that `goal` gives a role.
///
/// # Errors
///
/// Fails if there are two, or if it is not a number.
pub fn only_score<'a>(role: &Term, scores: impl IntoIterator<Item = &'a Term>) -> Result<f64, Error> {
    let mut scores = scores.into_iter();
    let Some(first) = scores.next() else { return Ok(0.0) };
    let message = match (first.as_f64(), scores.next()) {
        (Some(score), None) => return Ok(score),
        (None, None) => format!("`goal` gives `{role}` the score `{first}`, which is not a number"),
        (_, Some(second)) => format!("`goal` gives `{role}` two scores, {first} and {second}"),
    };
    Err(Error::new(ErrorKind::Evaluation, message))
}

/// The role that a caller means by its place.
pub(super) fn role_at(roles: &[Term], place: usize) -> Result<&Term, Error> {
    roles.get(place).ok_or_else(|| {
        let message = format!("there is no role {place}: the game has {}, counted from 0", roles.len());
        Error::new(ErrorKind::Mismatch, message)
    })
}

/// Fails, with the error for a move that is not legal in a position.
#[cold]
pub(super) fn refuse_illegal<G: Game>(position: &G, chosen: &G::Move) -> Result<(), Error> {
    let mut legal: Vec<G::Move> = position.legal_moves()?.collect();
    legal.sort_unstable();
    let advice = match legal[..] {
        [] if position.is_terminal()? => "the game is over",
        [] => "no move is",
        _ => "the legal moves are",
    };
    let mut message = format!("`{chosen}` is not legal; {advice}");
    for other in legal {
        write!(message, " {other}").expect("a string takes any text");
    }
    Err(Error::new(ErrorKind::IllegalMove, message))
}
