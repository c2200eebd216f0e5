//! Translates between the bits of a game and its facts, moves and scores.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Board, Dataset, Game, Tables};
use crate::reader::Reader;
use crate::{Converter, Database, Dialect, Error, PredicateId, Rules, Settings, Term, Terms, Value};

/// The [`Tables`] of a game, read.
pub struct Dictionary {
    /// The roles that the rules state.
    pub(super) stated: Vec<Term>,
    pub(super) start: Result<Dataset, Error>,
    /// Every move, in the standard order.
    pub(super) moves: Vec<Term>,
    /// For each phase, the slot of each move, or a number past the last slot.
    pub(super) slots: Vec<Vec<u32>>,
    /// The role and the score of each bit of the goals.
    pub(super) goals: Vec<(usize, Term)>,
    /// The bit of each role's `control`, in the order of the roles. A role that always has it has no bit.
    pub(super) control: Vec<(usize, Option<usize>)>,
    /// The bit of each fact, by its spelling. A fact that every position holds has none.
    bits: HashMap<Box<str>, Option<usize>, RandomState>,
    constants: usize,
    /// The facts that every position holds, in a database that knows the terms of `facts`.
    blank: Option<Dataset>,
    /// Each fact with its bit.
    facts: Vec<((PredicateId, Vec<Value>), usize)>,
}

/// The terms in a text that the compiler wrote.
fn read(text: &str, dialect: Dialect) -> Result<Vec<Term>, Error> {
    let (mut terms, mut reader) = (Terms::new(), Reader::new(dialect));
    let values = text.lines().map(|line| reader.term(line, &mut terms)).collect::<Result<Vec<_>, _>>()?;
    let mut converter = Converter::new(&terms);
    Ok(values.into_iter().map(|value| converter.term(value)).collect())
}

fn fact(database: &mut dyn Database, term: &Term) -> Option<(PredicateId, Vec<Value>)> {
    let predicate = database.schema().predicate(term.name()?, term.arguments().len())?;
    Some((
        predicate,
        term.arguments().iter().map(|argument| database.terms_mut().add_term(argument)).collect(),
    ))
}

impl Dictionary {
    /// Reads the tables of a game. If its starting position cannot be computed, no position takes the form of words.
    pub fn new<B: Board>() -> Self {
        Self::over(&B::TABLES, B::Rules::DIALECT, crate::starting::<B::Rules>())
    }

    fn over(tables: &Tables, dialect: Dialect, start: Result<Box<dyn Database>, Error>) -> Self {
        let stated = read(tables.roles, dialect).unwrap_or_default();
        let mut dictionary = Self {
            start: start.and_then(|start| Dataset::new(start, &stated)),
            stated,
            moves: Vec::new(),
            slots: Vec::new(),
            goals: Vec::new(),
            control: Vec::new(),
            bits: HashMap::default(),
            constants: 0,
            blank: None,
            facts: Vec::new(),
        };
        if !tables.slots.is_empty() {
            dictionary.blank = dictionary.fill(tables, dialect);
        }
        dictionary
    }

    fn fill(&mut self, tables: &Tables, dialect: Dialect) -> Option<Dataset> {
        let blank = self.start.as_ref().ok()?.clone();
        let role = |fact: &Term| blank.roles().iter().position(|role| Some(role) == fact.arguments().first());
        let goals = read(tables.goals.unwrap_or_default(), dialect).ok()?;
        self.goals = goals
            .iter()
            .map(|goal| Some((role(goal)?, goal.arguments().last()?.clone())))
            .collect::<Option<_>>()?;
        self.moves = read(tables.moves, dialect).ok()?;
        for moves in tables.slots {
            let mut slots = vec![u32::MAX; self.moves.len()];
            (0..)
                .zip(*moves)
                .filter(|found| *found.1 != u32::MAX)
                .for_each(|(slot, &number)| slots[number as usize] = slot);
            self.slots.push(slots);
        }

        let (constants, facts) = (read(tables.constants, dialect).ok()?, read(tables.facts.0, dialect).ok()?);
        let bits = tables.facts.1.iter().map(|&bit| Some(usize::from(bit)));
        let mut database = blank.database();
        database.clear();
        self.constants = constants.len();
        for (term, bit) in constants.iter().map(|constant| (constant, None)).chain(facts.iter().zip(bits)) {
            let (predicate, arguments) = fact(&mut **database, term)?;
            self.bits.insert(database.terms().show_atom(term.name()?, &arguments).into(), bit);
            if (term.name(), arguments.len()) == (Some("control"), 1) {
                self.control.extend(role(term).map(|role| (role, bit)));
            }
            match bit {
                Some(bit) => self.facts.push(((predicate, arguments), bit)),
                None => _ = database.insert(predicate, &arguments),
            }
        }
        self.control.sort_unstable();
        drop(database);
        Some(blank)
    }

    pub(super) fn roles(&self) -> &[Term] {
        self.start.as_ref().map_or(&[], Game::roles)
    }

    /// Sets the bits of a dataset's facts, and says whether the words then hold just what it does.
    pub(super) fn pack(&self, dataset: &Dataset, words: &mut [u64]) -> bool {
        let (mut fits, mut constants) = (self.blank.is_some(), 0);
        if fits {
            dataset.spell_facts(|fact| match self.bits.get(fact) {
                Some(Some(bit)) => words[bit / 64] |= 1 << (bit % 64),
                Some(None) => constants += 1,
                None => fits = false,
            });
        }
        fits && constants == self.constants
    }

    /// The facts in words that [`Dictionary::pack`] began.
    pub(super) fn unpack(&self, words: &[u64], settings: Settings) -> Dataset {
        let dataset = self.blank.clone().expect("only a dictionary with a blank dataset makes words");
        let mut database = dataset.database();
        database.configure(settings);
        for ((predicate, arguments), _) in self.facts.iter().filter(|found| is_set(words, found.1)) {
            database.insert(*predicate, arguments);
        }
        drop(database);
        dataset
    }

    /// The scores that these bits give a role.
    pub(super) fn scores<'a>(&'a self, goals: &'a [u64], role: usize) -> impl Iterator<Item = &'a Term> {
        let bits = goals.iter().enumerate().flat_map(|(place, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros() as usize)
        });
        bits.map(|bit| &self.goals[bit]).filter(move |goal| goal.0 == role).map(|goal| &goal.1)
    }

    /// The scores that these bits give each role.
    pub(super) fn all_scores(&self, goals: &[u64]) -> Vec<Vec<Term>> {
        (0..self.roles().len()).map(|role| self.scores(goals, role).cloned().collect()).collect()
    }
}

/// Whether the words have this bit and it is set.
#[inline]
pub(super) fn is_set(words: &[u64], bit: usize) -> bool {
    words.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
}
