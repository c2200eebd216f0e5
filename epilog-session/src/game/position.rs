//! A position of any game, whatever type the rules gave it.

use epilog_runtime::game::{Dice, FactPosition, Playable};
use epilog_term::{Database, Error, Term};

use super::perft;
use super::playouts::{self, PlayoutReport, RandomGames};
use super::search::{SearchLimits, SearchProgress, Watcher, mover, sorted_moves, spelled};
use super::solve::{self, Solution};
use super::tree::{self, Effort};
use crate::error::SessionError;

/// A position of a game, from [`Session::position`](crate::Session::position).
///
/// Moves are their Epilog text. Roles are known by their places in [`GamePosition::roles`].
///
/// # Errors
///
/// Any method that evaluates the rules can fail as a query can.
pub struct GamePosition(Box<dyn AnyPosition>);

impl GamePosition {
    /// The position that a database holds, in the form that compiled rules have for it.
    pub(crate) fn compiled<G: Playable + 'static>(database: Box<dyn Database>) -> Result<Self, SessionError> {
        let facts = FactPosition::new(database, G::stated_roles())?;
        Ok(Self(Box::new(G::from_facts(facts))))
    }

    /// The position that a database holds, played by querying it. The roles in `stated` come first, in that order.
    pub(crate) fn queried(database: Box<dyn Database>, stated: &[Term]) -> Result<Self, SessionError> {
        Ok(Self(Box::new(FactPosition::new(database, stated)?)))
    }

    fn inner(&self) -> &dyn AnyPosition {
        let Self(inner) = self;
        &**inner
    }

    fn inner_mut(&mut self) -> &mut dyn AnyPosition {
        let Self(inner) = self;
        &mut **inner
    }

    /// The roles, in the order in which the rules state them.
    pub fn roles(&self) -> &[Term] {
        self.inner().role_names()
    }

    /// The facts, in the standard order.
    pub fn facts(&self) -> Vec<Term> {
        self.inner().facts()
    }

    /// Whether the game is over.
    pub fn is_over(&self) -> Result<bool, SessionError> {
        Ok(self.inner().is_over()?)
    }

    /// The role that chooses the next move. It is an error if there is none.
    pub fn mover(&self) -> Result<usize, SessionError> {
        self.inner().mover()
    }

    /// The legal moves, in the standard order.
    pub fn legal_moves(&self) -> Result<Vec<String>, SessionError> {
        Ok(self.inner().spelled_moves()?)
    }

    /// All that `goal` gives each role, which under sound rules is at most one number.
    pub fn goals(&self) -> Result<Vec<Vec<Term>>, SessionError> {
        Ok(self.inner().all_scores()?)
    }

    /// The score of a role, which is 0 if `goal` gives it none.
    pub fn score(&self, role: usize) -> Result<f64, SessionError> {
        Ok(self.inner().score_of(role)?)
    }

    /// The move that a text stands for, spelled as [`Self::legal_moves`] would spell it. It need not be legal.
    pub fn respell(&self, text: &str) -> Result<String, SessionError> {
        Ok(self.inner().respell(text)?)
    }

    /// Makes a move. One that is not legal is an error that names those that are.
    pub fn play(&mut self, text: &str) -> Result<(), SessionError> {
        Ok(self.inner_mut().play_checked(text)?)
    }

    /// Makes a move that this position has just offered. Rules that draw random numbers might not offer it twice.
    pub fn play_offered(&mut self, text: &str) -> Result<(), SessionError> {
        Ok(self.inner_mut().play_offered(text)?)
    }

    /// Makes a uniformly random move, and says whether any was legal.
    pub fn play_random(&mut self, dice: &mut Dice) -> Result<bool, SessionError> {
        Ok(self.inner_mut().play_by(dice)?)
    }

    /// The number of sequences of exactly `depth` moves.
    pub fn perft(
        &self,
        depth: usize,
        threads: usize,
        watcher: &(dyn Fn(SearchProgress) + Sync),
    ) -> Result<u64, SessionError> {
        Ok(self.inner().perft(depth, threads, watcher)?)
    }

    /// Plays `count` uniformly random games. They depend on the seed, and not on the threads.
    pub fn playouts(
        &self,
        count: u64,
        seed: u64,
        limits: SearchLimits,
        watcher: &(dyn Fn(SearchProgress) + Sync),
    ) -> Result<PlayoutReport, SessionError> {
        Ok(playouts::run(self.inner(), count, seed, limits, watcher)?)
    }

    /// The score that each role can be sure of, and a line of best play.
    pub fn solve(
        &self,
        limits: SearchLimits,
        watcher: &(dyn Fn(SearchProgress) + Sync),
    ) -> Result<Solution, SessionError> {
        self.inner().solve(limits, watcher)
    }

    /// The move that Monte Carlo tree search likes best, if any is legal.
    pub fn choose(
        &self,
        effort: Effort,
        limits: SearchLimits,
        dice: &mut Dice,
        watcher: &(dyn Fn(SearchProgress) + Sync),
    ) -> Result<Option<String>, SessionError> {
        self.inner().choose(effort, limits, dice, watcher)
    }
}

impl Clone for GamePosition {
    fn clone(&self) -> Self {
        Self(self.inner().duplicate())
    }
}

/// [`Playable`] without its types. Each method is described where [`GamePosition`] calls it.
trait AnyPosition: RandomGames + Send {
    fn duplicate(&self) -> Box<dyn AnyPosition>;
    fn facts(&self) -> Vec<Term>;
    fn is_over(&self) -> Result<bool, Error>;
    fn mover(&self) -> Result<usize, SessionError>;
    fn spelled_moves(&self) -> Result<Vec<String>, Error>;
    fn all_scores(&self) -> Result<Vec<Vec<Term>>, Error>;
    fn score_of(&self, role: usize) -> Result<f64, Error>;
    fn respell(&self, text: &str) -> Result<String, Error>;
    fn play_checked(&mut self, text: &str) -> Result<(), Error>;
    fn play_offered(&mut self, text: &str) -> Result<(), Error>;
    fn play_by(&mut self, dice: &mut Dice) -> Result<bool, Error>;
    fn perft(&self, depth: usize, threads: usize, watcher: Watcher<'_>) -> Result<u64, Error>;
    fn solve(&self, limits: SearchLimits, watcher: Watcher<'_>) -> Result<Solution, SessionError>;
    fn choose(
        &self,
        effort: Effort,
        limits: SearchLimits,
        dice: &mut Dice,
        watcher: Watcher<'_>,
    ) -> Result<Option<String>, SessionError>;
}

impl<G: Playable + 'static> AnyPosition for G {
    fn duplicate(&self) -> Box<dyn AnyPosition> {
        Box::new(self.clone())
    }

    fn facts(&self) -> Vec<Term> {
        self.to_facts().facts()
    }

    fn is_over(&self) -> Result<bool, Error> {
        self.is_terminal()
    }

    fn mover(&self) -> Result<usize, SessionError> {
        mover(self)
    }

    fn spelled_moves(&self) -> Result<Vec<String>, Error> {
        Ok(spelled(&sorted_moves(self)?))
    }

    fn all_scores(&self) -> Result<Vec<Vec<Term>>, Error> {
        self.goals()
    }

    fn score_of(&self, role: usize) -> Result<f64, Error> {
        self.score(role)
    }

    fn respell(&self, text: &str) -> Result<String, Error> {
        Ok(text.parse::<G::Move>()?.to_string())
    }

    fn play_checked(&mut self, text: &str) -> Result<(), Error> {
        self.play(&text.parse()?)
    }

    fn play_offered(&mut self, text: &str) -> Result<(), Error> {
        self.play_unchecked(&text.parse()?)
    }

    fn play_by(&mut self, dice: &mut Dice) -> Result<bool, Error> {
        self.play_random(dice.roll())
    }

    fn perft(&self, depth: usize, threads: usize, watcher: Watcher<'_>) -> Result<u64, Error> {
        perft::run(self, depth, threads, watcher)
    }

    fn solve(&self, limits: SearchLimits, watcher: Watcher<'_>) -> Result<Solution, SessionError> {
        solve::run(self, limits, watcher)
    }

    fn choose(
        &self,
        effort: Effort,
        limits: SearchLimits,
        dice: &mut Dice,
        watcher: Watcher<'_>,
    ) -> Result<Option<String>, SessionError> {
        let chosen = tree::choose(self, effort, limits.max_moves, dice, watcher)?;
        Ok(chosen.map(|chosen| chosen.to_string()))
    }
}
