//! A position of a compiled game: words where its facts fit them, and otherwise a dataset.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::dictionary::is_set;
use super::moves::{Form, List};
use super::{
    Bits, Board, Dataset, Game, Move, Moves, Playable, Step, Tally, illegal, only_score, pick, role,
};
use crate::{Error, Rules, Settings, State, Term};

/// A position in the game `B`. Each module that `epilog!` makes for a game has an alias for its own, and the
/// methods are those of [`Game`].
///
/// Positions are equal when their facts are. One converts from a [`State`] by `TryFrom`, and to one by `From`,
/// and the [`Settings`] go with it. It displays as its facts, one a line.
pub struct Position<B: Board> {
    held: Held<B::Words>,
    /// What a dataset made from the words gets, unless that is the defaults.
    settings: Option<Arc<Settings>>,
}

/// Facts that fit the words are never kept as a dataset, so that equal positions have the same form.
#[derive(Clone, PartialEq, Eq)]
enum Held<Words> {
    Words { words: Words, over: bool },
    Facts(Box<Dataset>),
}

/// See [`Playable::Key`].
#[derive(PartialEq, Eq, Hash)]
pub enum Key<Words> {
    Words(Words),
    Facts(Box<str>),
}

impl<B: Board> Position<B> {
    /// The starting position.
    ///
    /// # Errors
    ///
    /// Fails if `init` or `role` cannot be evaluated.
    pub fn new() -> Result<Self, Error> {
        match B::dictionary().start.as_ref().ok().and_then(Self::packed) {
            Some(held) => Ok(Self { held, settings: None }),
            // The rules may draw random numbers or read the clock, so no two starts need be alike.
            None => Self::try_from(State::<B::Rules>::new()),
        }
    }

    /// The facts, in the standard order.
    pub fn facts(&self) -> Vec<Term> {
        self.to_dataset().facts()
    }

    /// Whether the position is held as words, so that playing from it is quick and allocates nothing.
    pub fn is_on_bitboards(&self) -> bool {
        matches!(self.held, Held::Words { .. })
    }

    fn packed(dataset: &Dataset) -> Option<Held<B::Words>> {
        let mut words = B::Words::EMPTY;
        let fits = B::dictionary().pack(dataset, words.as_mut()) && B::phase(&words).is_some();
        fits.then(|| Held::Words { words, over: B::terminal(&words) })
    }

    /// Makes a move on the join loops.
    #[cold]
    #[inline(never)]
    fn on_join_loops<T>(&mut self, play: impl FnOnce(&mut Dataset) -> Result<T, Error>) -> Result<T, Error> {
        let (result, next) = match &mut self.held {
            Held::Facts(dataset) => (play(dataset)?, Self::packed(dataset)),
            Held::Words { .. } => {
                let mut dataset = self.to_dataset();
                (
                    play(&mut dataset)?,
                    Some(Self::packed(&dataset).unwrap_or_else(|| Held::Facts(Box::new(dataset)))),
                )
            }
        };
        if let Some(next) = next {
            self.held = next;
        }
        Ok(result)
    }

    /// The slot of a move in the phase of these words.
    #[inline]
    fn slot(words: &B::Words, chosen: &Move<B>) -> Option<usize> {
        let Form::Known(number) = chosen.0 else { return None };
        let slot = B::dictionary().slots[B::phase(words)?][number as usize];
        (slot != u32::MAX).then_some(slot as usize)
    }
}

impl<B: Board> Game for Position<B> {
    type Move = Move<B>;
    type Moves = Moves<B>;

    #[inline]
    fn roles(&self) -> &[Term] {
        match &self.held {
            Held::Words { .. } => B::dictionary().roles(),
            Held::Facts(dataset) => dataset.roles(),
        }
    }

    #[inline]
    fn to_move(&self) -> Result<Option<usize>, Error> {
        match &self.held {
            Held::Words { words, .. } if B::TABLES.stored_control => {
                let holds =
                    |found: &&(usize, Option<usize>)| found.1.is_none_or(|bit| is_set(words.as_ref(), bit));
                Ok(B::dictionary().control.iter().find(holds).map(|found| found.0))
            }
            Held::Words { .. } => self.to_dataset().to_move(),
            Held::Facts(dataset) => dataset.to_move(),
        }
    }

    #[inline]
    fn is_terminal(&self) -> Result<bool, Error> {
        match &self.held {
            Held::Words { over, .. } => Ok(*over),
            Held::Facts(dataset) => dataset.is_terminal(),
        }
    }

    #[inline]
    fn legal_moves(&self) -> Result<Moves<B>, Error> {
        Ok(Moves(match &self.held {
            Held::Words { words, over } => match B::phase(words) {
                Some(phase) if !over => List::Bits(B::legal(words), B::TABLES.slots[phase]),
                _ => List::Bits(Bits::EMPTY, &[]),
            },
            Held::Facts(dataset) => List::Terms(dataset.legal_moves()?),
        }))
    }

    #[inline]
    fn play(&mut self, chosen: &Move<B>) -> Result<(), Error> {
        match &self.held {
            Held::Words { words, over } => {
                let legal = !over
                    && Self::slot(words, chosen).is_some_and(|slot| is_set(B::legal(words).as_ref(), slot));
                if legal { self.play_unchecked(chosen) } else { illegal(self, chosen) }
            }
            Held::Facts(_) => self.on_join_loops(|dataset| dataset.play(chosen.as_term())),
        }
    }

    #[inline]
    fn play_unchecked(&mut self, chosen: &Move<B>) -> Result<(), Error> {
        if let Held::Words { words, over } = &mut self.held
            && let Some(slot) = Self::slot(words, chosen)
            && let step @ (Step::Moved | Step::Ended) = B::play(words, slot / 64, 1 << (slot % 64))
        {
            *over = step == Step::Ended;
            return Ok(());
        }
        self.on_join_loops(|dataset| dataset.play_unchecked(chosen.as_term()))
    }

    #[inline]
    fn play_random(&mut self, random: u32) -> Result<bool, Error> {
        match &mut self.held {
            Held::Words { over: true, .. } => Ok(false),
            Held::Words { words, over } => match B::step(words, random) {
                Step::Stuck => Ok(false),
                Step::Escaped => {
                    let mut moves = self.legal_moves()?;
                    let chosen = moves.nth(pick(random, moves.len()));
                    chosen.map_or(Ok(false), |chosen| self.play_unchecked(&chosen).map(|()| true))
                }
                step => {
                    *over = step == Step::Ended;
                    Ok(true)
                }
            },
            Held::Facts(_) => self.on_join_loops(|dataset| dataset.play_random(random)),
        }
    }

    fn score(&self, number: usize) -> Result<f64, Error> {
        match &self.held {
            Held::Words { words, .. } if B::TABLES.goals.is_some() => only_score(
                role(self.roles(), number)?,
                B::dictionary().scores(B::goals(words).as_ref(), number),
            ),
            Held::Words { .. } => self.to_dataset().score(number),
            Held::Facts(dataset) => dataset.score(number),
        }
    }
}

impl<B: Board> Playable for Position<B> {
    type Key = Key<B::Words>;

    fn stated_roles() -> &'static [Term] {
        &B::dictionary().stated
    }

    fn reseed(&mut self, seed: u64) {
        if let Held::Facts(dataset) = &mut self.held {
            dataset.reseed(seed);
        }
        // Of the rules of a game on bitboards, only those that score on the join loops can draw random numbers.
        if !B::TABLES.slots.is_empty() && B::TABLES.goals.is_none() {
            Arc::make_mut(self.settings.get_or_insert_default()).seed = Some(seed);
        }
    }

    fn from_dataset(dataset: Dataset) -> Self {
        let settings = Some(dataset.database().settings().clone());
        Self {
            settings: settings.filter(|settings| *settings != Settings::default()).map(Arc::new),
            held: Self::packed(&dataset).unwrap_or_else(|| Held::Facts(Box::new(dataset))),
        }
    }

    fn to_dataset(&self) -> Dataset {
        match &self.held {
            Held::Words { words, .. } => {
                B::dictionary().unpack(words.as_ref(), self.settings.as_deref().cloned().unwrap_or_default())
            }
            Held::Facts(dataset) => (**dataset).clone(),
        }
    }

    #[inline]
    fn key(&self) -> (Self::Key, usize) {
        match &self.held {
            Held::Words { words, .. } => (Key::Words(*words), 0),
            Held::Facts(dataset) => {
                let (key, bytes) = dataset.key();
                (Key::Facts(key), bytes)
            }
        }
    }

    fn goals(&self) -> Result<Vec<Vec<Term>>, Error> {
        match &self.held {
            Held::Words { words, .. } if B::TABLES.goals.is_some() => {
                Ok(B::dictionary().all_scores(B::goals(words).as_ref()))
            }
            Held::Words { .. } => self.to_dataset().goals(),
            Held::Facts(dataset) => dataset.goals(),
        }
    }

    fn score_range(&self) -> Option<(f64, f64)> {
        let scores = B::dictionary().goals.iter().filter_map(|goal| goal.1.as_f64());
        let known = self.is_on_bitboards() && B::TABLES.closed && B::TABLES.goals.is_some();
        known.then(|| scores.fold((0.0, 0.0), |(least, most), score| (score.min(least), score.max(most))))
    }

    fn playouts(&self, seed: u64, mut numbers: Range<u64>, limit: u64) -> Result<Tally, Error> {
        let mut tally = Tally::default();
        while !numbers.is_empty() {
            if let Held::Words { words, over: false } = &self.held {
                tally.play_out_on_words::<B>(words, seed, &mut numbers, limit);
            }
            numbers.next().map_or(Ok(()), |number| tally.play_out(self, seed, number, limit))?;
        }
        Ok(tally)
    }
}

impl<R: Rules, B: Board<Rules = R>> TryFrom<&State<R>> for Position<B> {
    type Error = Error;

    fn try_from(state: &State<R>) -> Result<Self, Error> {
        let database = state.with_database(|database| Ok(database.fork()))?;
        Dataset::new(database, &B::dictionary().stated).map(Self::from_dataset)
    }
}

impl<R: Rules, B: Board<Rules = R>> TryFrom<State<R>> for Position<B> {
    type Error = Error;

    fn try_from(state: State<R>) -> Result<Self, Error> {
        Self::try_from(&state)
    }
}

impl<R: Rules, B: Board<Rules = R>> From<&Position<B>> for State<R> {
    fn from(position: &Position<B>) -> Self {
        Self::from_database(&**position.to_dataset().database())
    }
}

impl<R: Rules, B: Board<Rules = R>> From<Position<B>> for State<R> {
    fn from(position: Position<B>) -> Self {
        Self::from(&position)
    }
}

impl<B: Board> Clone for Position<B> {
    #[inline]
    fn clone(&self) -> Self {
        Self { held: self.held.clone(), settings: self.settings.clone() }
    }
}

impl<B: Board> PartialEq for Position<B> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.held == other.held
    }
}

impl<B: Board> Eq for Position<B> {}

impl<B: Board> Hash for Position<B> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().0.hash(state);
    }
}

impl<B: Board> fmt::Display for Position<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|fact| writeln!(f, "{fact}"))
    }
}

impl<B: Board> fmt::Debug for Position<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.facts()).finish()
    }
}
