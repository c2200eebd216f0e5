//! Translates between the bits of a game and its facts, moves and scores.

use std::collections::HashMap;

use epilog_term::reader::Reader;
use epilog_term::{
    Converter, Database, Dialect, Error, GroundAtom, IdVec, PredicateId, Settings, Term, Terms,
};
use foldhash::fast::RandomState;

use super::facts::FactPosition;
use super::interface::Game;
use super::tables::{BoardPhase, BoardTables, FactBit, KnownMove, LegalBit};
use crate::Rules;

/// What a move has for a slot in a phase in which it is never legal.
const NO_SLOT: u32 = u32::MAX;

/// The [`BoardTables`] of a game, read.
pub struct Dictionary {
    stated_roles: Vec<Term>,
    start: Result<FactPosition, Error>,
    bits: BitMeanings,
}

/// The default knows no bit, so that no position takes the form of words.
#[derive(Default)]
struct BitMeanings {
    moves: IdVec<KnownMove, Term>,
    slots: IdVec<BoardPhase, IdVec<KnownMove, u32>>,
    /// What each bit of the scores says.
    scores: Vec<RoleScore>,
    /// For each role, its fact of `control`, if a position can hold that.
    control: Vec<Option<FactHome>>,
    facts: Option<FactMeanings>,
}

struct RoleScore {
    /// The place of the role among the roles.
    role: usize,
    score: Term,
}

/// How words hold a fact.
#[derive(Clone, Copy)]
enum FactHome {
    Bit(FactBit),
    /// Every position holds it.
    Constant,
}

struct FactMeanings {
    /// By the spelling of the fact, since each database numbers its terms in its own way.
    homes: HashMap<Box<str>, FactHome, RandomState>,
    constant_count: usize,
    /// Just the constant facts, in a database that has the terms of `with_bits` too.
    blank: FactPosition,
    with_bits: Vec<(GroundAtom<PredicateId>, FactBit)>,
}

impl Dictionary {
    /// Reads the tables of a game. If its starting position cannot be computed, no position takes the form of words.
    pub fn new<R: Rules>(tables: &BoardTables) -> Self {
        Self::read(tables, R::DIALECT, crate::starting::<R>())
    }

    fn read(tables: &BoardTables, dialect: Dialect, start: Result<Box<dyn Database>, Error>) -> Self {
        let stated_roles =
            read_terms(tables.roles, dialect).expect("a term that the rules state can be read");
        let start = start.and_then(|database| FactPosition::new(database, &stated_roles));
        let bits = match &start {
            // Rules can make a term that has no spelling, such as a symbol with a space. The join loops play that game.
            Ok(start) if tables.has_bitboards() => {
                BitMeanings::read(tables, dialect, start).unwrap_or_default()
            }
            _ => BitMeanings::default(),
        };
        Self { stated_roles, start, bits }
    }

    pub(super) fn stated_roles(&self) -> &[Term] {
        &self.stated_roles
    }

    /// The starting position, unless it cannot be computed.
    pub(super) fn start(&self) -> Option<&FactPosition> {
        self.start.as_ref().ok()
    }

    /// The roles of a position that is held as words.
    pub(super) fn roles(&self) -> &[Term] {
        self.start().expect("only a game that can start is held as words").roles()
    }

    #[inline]
    pub(super) fn action(&self, known: KnownMove) -> &Term {
        &self.bits.moves[known]
    }

    pub(super) fn known_move(&self, action: &Term) -> Option<KnownMove> {
        self.bits.moves.binary_search(action).ok()
    }

    /// The bit of a move, if it can be legal in this phase.
    #[inline]
    pub(super) fn legal_bit(&self, phase: BoardPhase, known: KnownMove) -> Option<LegalBit> {
        let slot = self.bits.slots[phase][known];
        (slot != NO_SLOT).then(|| LegalBit::of_slot(slot as usize))
    }

    /// The place of the first role whose fact of `control` is among these words.
    #[inline]
    pub(super) fn role_in_control(&self, words: &[u64]) -> Option<usize> {
        self.bits.control.iter().position(|home| match home {
            Some(FactHome::Bit(bit)) => bit.is_in(words),
            Some(FactHome::Constant) => true,
            None => false,
        })
    }

    /// Sets the bits of a position's facts, and says whether the words then hold just what it does.
    pub(super) fn pack(&self, position: &FactPosition, words: &mut [u64]) -> bool {
        let Some(meanings) = &self.bits.facts else { return false };
        let mut all_have_homes = true;
        let mut constant_count = 0;
        position.spell_facts(|fact| match meanings.homes.get(fact) {
            Some(FactHome::Bit(bit)) => bit.set_in(words),
            Some(FactHome::Constant) => constant_count += 1,
            None => all_have_homes = false,
        });
        all_have_homes && constant_count == meanings.constant_count
    }

    /// The facts in words that [`Dictionary::pack`] began.
    pub(super) fn unpack(&self, words: &[u64], settings: Settings) -> FactPosition {
        let meanings = self.bits.facts.as_ref().expect("only a dictionary that knows the facts makes words");
        let position = meanings.blank.clone();
        let mut database = position.database();
        database.configure(settings);
        for (fact, bit) in &meanings.with_bits {
            if bit.is_in(words) {
                database.insert(fact.id, &fact.arguments);
            }
        }
        drop(database);
        position
    }

    /// The scores that these bits give a role.
    pub(super) fn scores<'a>(&'a self, goals: &'a [u64], role: usize) -> impl Iterator<Item = &'a Term> {
        let holding = set_bits(goals).map(|bit| &self.bits.scores[bit]);
        holding.filter(move |found| found.role == role).map(|found| &found.score)
    }

    /// The scores that these bits give each role.
    pub(super) fn all_scores(&self, goals: &[u64]) -> Vec<Vec<Term>> {
        (0..self.roles().len()).map(|role| self.scores(goals, role).cloned().collect()).collect()
    }

    /// Every score that has a bit.
    pub(super) fn possible_scores(&self) -> impl Iterator<Item = &Term> {
        self.bits.scores.iter().map(|found| &found.score)
    }
}

impl BitMeanings {
    /// Gives nothing if some term does not read back from its spelling.
    fn read(tables: &BoardTables, dialect: Dialect, start: &FactPosition) -> Option<Self> {
        let moves: IdVec<KnownMove, Term> = read_terms(tables.moves, dialect)?.into();
        let slots = tables.slots.iter().map(|in_slots| slots_of_moves(in_slots, moves.len())).collect();
        let facts = FactMeanings::read(tables, dialect, start)?;
        let control_of = |role: &Term| facts.homes.get(format!("control({role})").as_str()).copied();
        let control = start.roles().iter().map(control_of).collect();
        let scores = match tables.goals {
            Some(goals) => read_scores(goals, dialect, start.roles())?,
            None => Vec::new(),
        };
        Some(Self { moves, slots, scores, control, facts: Some(facts) })
    }
}

impl FactMeanings {
    fn read(tables: &BoardTables, dialect: Dialect, start: &FactPosition) -> Option<Self> {
        let constants = read_terms(tables.constants, dialect)?;
        let facts = read_terms(tables.facts, dialect)?;
        assert_eq!(facts.len(), tables.fact_bits.len(), "each fact has a bit");

        let blank = start.clone();
        let mut database = blank.database();
        database.clear();
        let mut homes = HashMap::default();
        for constant in &constants {
            let (fact, spelling) = add_terms_of_fact(&mut **database, constant)?;
            database.insert(fact.id, &fact.arguments);
            homes.insert(spelling, FactHome::Constant);
        }
        let mut with_bits = Vec::new();
        for (term, &bit) in facts.iter().zip(tables.fact_bits) {
            let bit = FactBit::new(usize::from(bit));
            let (fact, spelling) = add_terms_of_fact(&mut **database, term)?;
            with_bits.push((fact, bit));
            homes.insert(spelling, FactHome::Bit(bit));
        }
        drop(database);
        Some(Self { homes, constant_count: constants.len(), blank, with_bits })
    }
}

/// The terms in a text of the tables, if all can be read.
fn read_terms(text: &str, dialect: Dialect) -> Option<Vec<Term>> {
    let mut terms = Terms::new();
    let mut reader = Reader::new(dialect);
    let mut values = Vec::new();
    for line in text.lines() {
        values.push(reader.term(line, &mut terms).ok()?);
    }
    let mut converter = Converter::new(&terms);
    Some(values.into_iter().map(|value| converter.term(value)).collect())
}

fn read_scores(goals: &str, dialect: Dialect, roles: &[Term]) -> Option<Vec<RoleScore>> {
    let mut scores = Vec::new();
    for goal in read_terms(goals, dialect)? {
        let [role, score] = goal.arguments() else { return None };
        let role = roles.iter().position(|known| known == role)?;
        scores.push(RoleScore { role, score: score.clone() });
    }
    Some(scores)
}

/// A fact in the values of a database, which does not gain the fact itself, and its spelling there.
fn add_terms_of_fact(
    database: &mut dyn Database,
    term: &Term,
) -> Option<(GroundAtom<PredicateId>, Box<str>)> {
    let name = term.name()?;
    let id = database.schema().predicate(name, term.arguments().len())?;
    let terms = database.terms_mut();
    let arguments: Vec<_> = term.arguments().iter().map(|argument| terms.add_term(argument)).collect();
    let spelling = terms.show_atom(name, &arguments);
    Some((GroundAtom { id, arguments }, spelling.into()))
}

/// The slot of each move, given the move in each slot.
fn slots_of_moves(in_slots: &[u32], move_count: usize) -> IdVec<KnownMove, u32> {
    let mut slots = IdVec::from(vec![NO_SLOT; move_count]);
    for (slot, &number) in (0..).zip(in_slots) {
        if number != BoardTables::NO_MOVE {
            slots[KnownMove(number)] = slot;
        }
    }
    slots
}

/// The places of the set bits, counted through all the words.
fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let place = 64 * index + rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(place)
        })
    })
}
