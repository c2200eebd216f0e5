//! A position as facts, played by querying its rules.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Game, Playable, illegal, only_score, pick, role};
use crate::{Converter, Database, Error, ErrorKind, Node, Term, Value};

/// A position on any [`Database`]: the compiled join loops or the interpreter.
pub struct Dataset {
    database: Mutex<Box<dyn Database>>,
    conventions: Arc<Conventions>,
}

/// The numbers of the predicates that make a game, and its roles.
struct Conventions {
    legal: usize,
    terminal: usize,
    goal: Option<usize>,
    control: Option<usize>,
    roles: Vec<Term>,
}

/// The last argument of each answer to a goal.
fn last_arguments(
    database: &mut dyn Database,
    predicate: usize,
    pattern: &[Value],
) -> Result<Vec<Value>, Error> {
    let mut found = Vec::new();
    database.select(predicate.into(), pattern, usize::MAX, &mut |_, answer| found.extend(answer.last()))?;
    Ok(found)
}

/// The same, as terms in the standard order.
fn sorted_terms(
    database: &mut dyn Database,
    predicate: usize,
    pattern: &[Value],
) -> Result<Vec<Term>, Error> {
    let mut values = last_arguments(database, predicate, pattern)?;
    values.sort_unstable_by(|&left, &right| database.terms().compare(left, right));
    let mut converter = Converter::new(database.terms());
    Ok(values.into_iter().map(|value| converter.term(value)).collect())
}

/// Performs a move. One that names no operation changes nothing.
fn perform(database: &mut dyn Database, action: Value) -> Result<(), Error> {
    let terms = database.terms();
    let (name, arguments) = match terms.node(action) {
        Node::Compound(name, arguments) => (name, arguments.to_vec()),
        _ => (action, Vec::new()),
    };
    if let Some(operation) =
        terms.symbol(name).and_then(|name| database.schema().operation(name, arguments.len()))
    {
        database.apply(operation, &arguments)?;
    }
    database.tidy();
    Ok(())
}

impl Dataset {
    /// The position that a database holds. The roles in `stated` come first, in that order.
    ///
    /// # Errors
    ///
    /// Fails if the rules are not those of a game, or if `role` cannot be evaluated.
    pub fn new(mut database: Box<dyn Database>, stated: &[Term]) -> Result<Self, Error> {
        let find = |name, arity| database.schema().predicate(name, arity);
        let (Some(role), Some(legal), Some(terminal)) =
            (find("role", 1), find("legal", 1), find("terminal", 0))
        else {
            return Err(Error::new(ErrorKind::Mismatch, "a game must define `role`, `legal` and `terminal`"));
        };
        let (goal, control) = (find("goal", 2), find("control", 1));
        let mut roles = sorted_terms(&mut *database, role.index(), &[Value::ANY])?;
        roles.sort_by_key(|role| stated.iter().position(|found| found == role).unwrap_or(stated.len()));
        Ok(Self {
            database: Mutex::new(database),
            conventions: Arc::new(Conventions {
                legal: legal.index(),
                terminal: terminal.index(),
                goal: goal.map(usize::from),
                control: control.map(usize::from),
                roles,
            }),
        })
    }

    /// The facts and their rules.
    pub fn database(&self) -> MutexGuard<'_, Box<dyn Database>> {
        self.database.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Visits each fact as it is written.
    pub(super) fn spell_facts(&self, mut visit: impl FnMut(&str)) {
        let (database, mut text) = (self.database(), String::new());
        for (predicate, info) in
            database.schema().predicates.iter().enumerate().filter(|found| found.1.stored)
        {
            database.facts(predicate.into(), &mut |arguments| {
                text.clear();
                database.terms().write_atom(&info.name, arguments, &mut text);
                visit(&text);
            });
        }
    }

    /// The facts, in the standard order.
    pub fn facts(&self) -> Vec<Term> {
        let (database, mut facts) = (self.database(), Vec::new());
        let terms = database.terms();
        let mut converter = Converter::new(terms);
        for (predicate, info) in
            database.schema().predicates.iter().enumerate().filter(|found| found.1.stored)
        {
            let name = terms.intern(Node::Text(crate::Text::Symbol, &info.name));
            database.facts(predicate.into(), &mut |row| {
                facts.push(converter.term(if row.is_empty() { name } else { terms.compound(name, row) }));
            });
        }
        facts.sort_unstable();
        facts
    }

    fn scores(&self, role: &Term) -> Result<Vec<Term>, Error> {
        let mut database = self.database();
        let pattern = [database.terms_mut().add_term(role), Value::ANY];
        self.conventions.goal.map_or(Ok(Vec::new()), |goal| sorted_terms(&mut **database, goal, &pattern))
    }
}

impl Game for Dataset {
    type Move = Term;
    type Moves = std::vec::IntoIter<Term>;

    fn roles(&self) -> &[Term] {
        &self.conventions.roles
    }

    fn to_move(&self) -> Result<Option<usize>, Error> {
        let Some(control) = self.conventions.control else { return Ok(None) };
        let mut database = self.database();
        for (number, role) in self.roles().iter().enumerate() {
            let role = database.terms_mut().add_term(role);
            if database.count(control.into(), &[role])? > 0 {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }

    fn is_terminal(&self) -> Result<bool, Error> {
        Ok(self.database().select(self.conventions.terminal.into(), &[], 1, &mut |_, _| {})? > 0)
    }

    fn legal_moves(&self) -> Result<Self::Moves, Error> {
        if self.is_terminal()? {
            return Ok(Vec::new().into_iter());
        }
        Ok(sorted_terms(&mut **self.database(), self.conventions.legal, &[Value::ANY])?.into_iter())
    }

    fn play(&mut self, chosen: &Term) -> Result<(), Error> {
        // In the EpilogJS dialect `legal` may answer a bound call differently, so this asks as `legal_moves` does.
        if self.legal_moves()?.any(|legal| legal == *chosen) {
            self.play_unchecked(chosen)
        } else {
            illegal(self, chosen)
        }
    }

    fn play_unchecked(&mut self, chosen: &Term) -> Result<(), Error> {
        let mut database = self.database();
        let action = database.terms_mut().add_term(chosen);
        perform(&mut **database, action)
    }

    fn play_random(&mut self, random: u32) -> Result<bool, Error> {
        if self.is_terminal()? {
            return Ok(false);
        }
        let mut database = self.database();
        let mut legal = last_arguments(&mut **database, self.conventions.legal, &[Value::ANY])?;
        if legal.is_empty() {
            return Ok(false);
        }
        let picked = pick(random, legal.len());
        let action =
            *legal.select_nth_unstable_by(picked, |&left, &right| database.terms().compare(left, right)).1;
        perform(&mut **database, action).map(|()| true)
    }

    fn score(&self, number: usize) -> Result<f64, Error> {
        let role = role(self.roles(), number)?;
        only_score(role, &self.scores(role)?)
    }
}

impl Playable for Dataset {
    type Key = Box<str>;

    fn from_dataset(dataset: Dataset) -> Self {
        dataset
    }

    fn reseed(&mut self, seed: u64) {
        let mut database = self.database();
        let mut settings = database.settings().clone();
        settings.seed = Some(seed);
        database.configure(settings);
    }

    fn to_dataset(&self) -> Dataset {
        self.clone()
    }

    fn key(&self) -> (Box<str>, usize) {
        let mut facts = Vec::new();
        self.spell_facts(|fact| facts.push(fact.to_owned()));
        facts.sort_unstable();
        let key = facts.join(" ");
        let bytes = key.len() + 16;
        (key.into(), bytes)
    }

    fn goals(&self) -> Result<Vec<Vec<Term>>, Error> {
        self.roles().iter().map(|role| self.scores(role)).collect()
    }

    fn score_range(&self) -> Option<(f64, f64)> {
        None
    }
}

impl Clone for Dataset {
    fn clone(&self) -> Self {
        Self { database: Mutex::new(self.database().fork()), conventions: self.conventions.clone() }
    }
}

impl PartialEq for Dataset {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Dataset {}

impl Hash for Dataset {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
