//! A position of a compiled game: words where its facts fit them, and otherwise the facts themselves.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use epilog_term::{Error, Settings, Term};

use super::batch::play_on_words;
use super::board::{Bits, Board, MoveOutcome};
use super::dice::pick;
use super::facts::FactPosition;
use super::interface::{Game, only_score, refuse_illegal, role_at};
use super::moves::{Move, Moves};
use super::playable::{GameSeries, Playable};
use super::selector::BitSelector;
use super::tables::LegalBit;
use super::tally::Tally;
use crate::{Rules, State};

/// A position in the game `B`. Each module that `epilog!` makes for a game has an alias for its own, and the
/// methods are those of [`Game`].
///
/// Positions are equal when their facts are. One converts from a [`State`] by `TryFrom`, and to one by `From`,
/// and the [`Settings`] go with it. It displays as its facts, one a line.
pub struct Position<B: Board> {
    form: PositionForm<B::Words>,
    /// What facts that are made from the words get, unless that is the defaults.
    settings: Option<Arc<Settings>>,
}

/// Facts that fit the words are always kept as words, so that equal positions have the same form.
#[derive(Clone, PartialEq, Eq)]
enum PositionForm<Words> {
    /// The words are always in a phase.
    Words {
        words: Words,
        is_over: bool,
    },
    Facts(Box<FactPosition>),
}

/// See [`Playable::Key`].
#[derive(PartialEq, Eq, Hash)]
pub enum PositionKey<Words> {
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
        match B::dictionary().start().and_then(Self::as_words) {
            Some(form) => Ok(Self { form, settings: None }),
            // The rules may draw random numbers or read the clock, so no two starts need be alike.
            None => Self::try_from(State::<B::Rules>::new()),
        }
    }

    /// The facts, in the standard order.
    pub fn facts(&self) -> Vec<Term> {
        self.to_facts().facts()
    }

    /// Whether the position is held as words, so that playing from it is quick and allocates nothing.
    pub fn is_on_bitboards(&self) -> bool {
        matches!(self.form, PositionForm::Words { .. })
    }

    /// [`Playable::playouts`], with a given way to pick the moves. Every way plays the same games.
    #[doc(hidden)]
    pub fn playouts_by(
        &self,
        selector: BitSelector,
        seed: u64,
        mut numbers: Range<u64>,
        limit: u64,
    ) -> Result<Tally, Error> {
        let series = GameSeries { seed, limit };
        let mut tally = Tally::default();
        loop {
            if let PositionForm::Words { words, is_over: false } = &self.form {
                tally.merge(play_on_words::<B>(words, series, &mut numbers, selector));
            }
            // The words alone could not finish this game.
            let Some(number) = numbers.next() else { return Ok(tally) };
            series.play(self, number, &mut tally)?;
        }
    }

    /// The facts as words, if they fit.
    fn as_words(facts: &FactPosition) -> Option<PositionForm<B::Words>> {
        let mut words = B::Words::EMPTY;
        let fits = B::dictionary().pack(facts, words.as_mut()) && B::phase(&words).is_some();
        fits.then(|| PositionForm::Words { words, is_over: B::terminal(&words) })
    }

    fn form_of(facts: FactPosition) -> PositionForm<B::Words> {
        Self::as_words(&facts).unwrap_or_else(|| PositionForm::Facts(Box::new(facts)))
    }

    /// Makes a move on the join loops, and goes back to words if the facts then fit.
    #[cold]
    #[inline(never)]
    fn on_join_loops<T>(
        &mut self,
        play: impl FnOnce(&mut FactPosition) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let PositionForm::Facts(facts) = &mut self.form else {
            let mut facts = self.to_facts();
            let result = play(&mut facts)?;
            self.form = Self::form_of(facts);
            return Ok(result);
        };
        let result = play(facts)?;
        if let Some(words) = Self::as_words(facts) {
            self.form = words;
        }
        Ok(result)
    }

    /// The bit of a move, if it can be legal in the phase of these words.
    #[inline]
    fn legal_bit(words: &B::Words, chosen: &Move<B>) -> Option<LegalBit> {
        let known = chosen.known()?;
        B::dictionary().legal_bit(B::phase(words)?, known)
    }

    /// Makes the move that `play_random` picked, which takes the position off the words.
    #[cold]
    fn play_escaping(&mut self, random: u32) -> Result<(), Error> {
        let mut moves = self.legal_moves()?;
        let picked = pick(random, moves.len());
        let chosen = moves.nth(picked).expect("only a legal move escapes");
        self.play_unchecked(&chosen)
    }

    /// The bits of the scores, if the position is held as words and those can be scored.
    #[inline]
    fn score_bits(&self) -> Option<B::Goals> {
        match &self.form {
            PositionForm::Words { words, .. } if B::TABLES.has_scores() => Some(B::goals(words)),
            _ => None,
        }
    }

    /// Asks something of the facts, which are made for the purpose if the position is held as words.
    fn ask_facts<T>(&self, ask: impl FnOnce(&FactPosition) -> T) -> T {
        match &self.form {
            PositionForm::Words { .. } => ask(&self.to_facts()),
            PositionForm::Facts(facts) => ask(facts),
        }
    }
}

impl<B: Board> Game for Position<B> {
    type Move = Move<B>;
    type Moves = Moves<B>;

    #[inline]
    fn roles(&self) -> &[Term] {
        match &self.form {
            PositionForm::Words { .. } => B::dictionary().roles(),
            PositionForm::Facts(facts) => facts.roles(),
        }
    }

    #[inline]
    fn to_move(&self) -> Result<Option<usize>, Error> {
        match &self.form {
            PositionForm::Words { words, .. } if B::TABLES.stores_control => {
                Ok(B::dictionary().role_in_control(words.as_ref()))
            }
            _ => self.ask_facts(FactPosition::to_move),
        }
    }

    #[inline]
    fn is_terminal(&self) -> Result<bool, Error> {
        match &self.form {
            PositionForm::Words { is_over, .. } => Ok(*is_over),
            PositionForm::Facts(facts) => facts.is_terminal(),
        }
    }

    #[inline]
    fn legal_moves(&self) -> Result<Moves<B>, Error> {
        // With an `Ok` in each arm, the list would be copied, which a search of a small game feels.
        let moves = match &self.form {
            PositionForm::Words { is_over: true, .. } => Moves::none(),
            PositionForm::Words { words, .. } => {
                let phase = B::phase(words).expect("words are always in a phase");
                Moves::of_bits(B::legal(words), phase)
            }
            PositionForm::Facts(facts) => Moves::of_terms(facts.legal_moves()?),
        };
        Ok(moves)
    }

    #[inline]
    fn play(&mut self, chosen: &Move<B>) -> Result<(), Error> {
        let PositionForm::Words { words, is_over } = &self.form else {
            return self.on_join_loops(|facts| facts.play(chosen.as_term()));
        };
        let is_legal =
            !is_over && Self::legal_bit(words, chosen).is_some_and(|bit| bit.is_in(B::legal(words).as_ref()));
        if is_legal { self.play_unchecked(chosen) } else { refuse_illegal(self, chosen) }
    }

    #[inline]
    fn play_unchecked(&mut self, chosen: &Move<B>) -> Result<(), Error> {
        if let PositionForm::Words { words, is_over } = &mut self.form
            && let Some(bit) = Self::legal_bit(words, chosen)
        {
            let outcome = B::play(words, bit);
            if outcome != MoveOutcome::Escaped {
                *is_over = outcome == MoveOutcome::Ended;
                return Ok(());
            }
        }
        self.on_join_loops(|facts| facts.play_unchecked(chosen.as_term()))
    }

    #[inline]
    fn play_random(&mut self, random: u32) -> Result<bool, Error> {
        let PositionForm::Words { words, is_over } = &mut self.form else {
            return self.on_join_loops(|facts| facts.play_random(random));
        };
        if *is_over {
            return Ok(false);
        }
        match B::play_random(words, random, BitSelector::quickest()) {
            MoveOutcome::Stuck => return Ok(false),
            MoveOutcome::Escaped => self.play_escaping(random)?,
            outcome @ (MoveOutcome::Moved | MoveOutcome::Ended) => *is_over = outcome == MoveOutcome::Ended,
        }
        Ok(true)
    }

    fn score(&self, role: usize) -> Result<f64, Error> {
        let Some(bits) = self.score_bits() else { return self.ask_facts(|facts| facts.score(role)) };
        only_score(role_at(self.roles(), role)?, B::dictionary().scores(bits.as_ref(), role))
    }
}

impl<B: Board> Playable for Position<B> {
    type Key = PositionKey<B::Words>;

    fn stated_roles() -> &'static [Term] {
        B::dictionary().stated_roles()
    }

    fn from_facts(facts: FactPosition) -> Self {
        let settings = facts.database().settings().clone();
        let settings = (settings != Settings::default()).then(|| Arc::new(settings));
        Self { form: Self::form_of(facts), settings }
    }

    fn to_facts(&self) -> FactPosition {
        match &self.form {
            PositionForm::Words { words, .. } => {
                let settings = self.settings.as_deref().cloned().unwrap_or_default();
                B::dictionary().unpack(words.as_ref(), settings)
            }
            PositionForm::Facts(facts) => facts.to_facts(),
        }
    }

    fn reseed(&mut self, seed: u64) {
        if let PositionForm::Facts(facts) = &mut self.form {
            facts.reseed(seed);
        }
        // Of the rules of a game on bitboards, only those that score on the join loops can draw random numbers.
        if B::TABLES.has_bitboards() && !B::TABLES.has_scores() {
            Arc::make_mut(self.settings.get_or_insert_default()).seed = Some(seed);
        }
    }

    #[inline]
    fn key(&self) -> (Self::Key, usize) {
        match &self.form {
            PositionForm::Words { words, .. } => (PositionKey::Words(*words), 0),
            PositionForm::Facts(facts) => {
                let (text, bytes) = facts.key();
                (PositionKey::Facts(text), bytes)
            }
        }
    }

    fn goals(&self) -> Result<Vec<Vec<Term>>, Error> {
        match self.score_bits() {
            Some(bits) => Ok(B::dictionary().all_scores(bits.as_ref())),
            None => self.ask_facts(FactPosition::goals),
        }
    }

    fn score_range(&self) -> Option<(f64, f64)> {
        let stays_on_words = self.is_on_bitboards() && B::TABLES.is_closed;
        if !stays_on_words || !B::TABLES.has_scores() {
            return None;
        }
        // A role without a score has 0.
        let mut least = 0.0;
        let mut greatest = 0.0;
        for score in B::dictionary().possible_scores().filter_map(Term::as_f64) {
            least = score.min(least);
            greatest = score.max(greatest);
        }
        Some((least, greatest))
    }

    fn playouts(&self, seed: u64, numbers: Range<u64>, limit: u64) -> Result<Tally, Error> {
        self.playouts_by(BitSelector::quickest(), seed, numbers, limit)
    }
}

impl<R: Rules, B: Board<Rules = R>> TryFrom<&State<R>> for Position<B> {
    type Error = Error;

    fn try_from(state: &State<R>) -> Result<Self, Error> {
        let database = state.with_database(|database| Ok(database.fork()))?;
        FactPosition::new(database, Self::stated_roles()).map(Self::from_facts)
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
        Self::from_database(&**position.to_facts().database())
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
        Self { form: self.form.clone(), settings: self.settings.clone() }
    }
}

impl<B: Board> PartialEq for Position<B> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl<B: Board> Eq for Position<B> {}

impl<B: Board> Hash for Position<B> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (key, _) = self.key();
        key.hash(state);
    }
}

impl<B: Board> fmt::Display for Position<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for fact in self.facts() {
            writeln!(formatter, "{fact}")?;
        }
        Ok(())
    }
}

impl<B: Board> fmt::Debug for Position<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.facts()).finish()
    }
}
