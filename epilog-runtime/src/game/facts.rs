//! A position as facts, played by querying its rules.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use epilog_term::{Converter, Database, Error, ErrorKind, Node, PredicateId, Term, Text, Value};

use super::dice::pick;
use super::interface::{Game, only_score, refuse_illegal, role_at};

/// A position on any [`Database`]: the compiled join loops or the interpreter.
pub struct FactPosition {
    /// A query may change what a database keeps, and the methods of [`Game`] ask through `&self`.
    database: Mutex<Box<dyn Database>>,
    conventions: Arc<GameConventions>,
}

/// The predicates that make a game, and its roles.
struct GameConventions {
    legal: PredicateId,
    terminal: PredicateId,
    goal: Option<PredicateId>,
    control: Option<PredicateId>,
    roles: Vec<Term>,
}

impl GameConventions {
    fn find(database: &mut dyn Database, stated_roles: &[Term]) -> Result<Self, Error> {
        let schema = database.schema();
        let not_a_game =
            || Error::new(ErrorKind::Mismatch, "a game must define `role`, `legal` and `terminal`");
        let role = schema.predicate("role", 1).ok_or_else(not_a_game)?;
        let legal = schema.predicate("legal", 1).ok_or_else(not_a_game)?;
        let terminal = schema.predicate("terminal", 0).ok_or_else(not_a_game)?;
        let goal = schema.predicate("goal", 2);
        let control = schema.predicate("control", 1);

        let mut others = sorted_last_arguments(database, role, &[Value::ANY])?;
        let mut roles = Vec::new();
        for stated in stated_roles {
            roles.extend(others.extract_if(.., |found| found == stated));
        }
        roles.append(&mut others);
        Ok(Self { legal, terminal, goal, control, roles })
    }
}

impl FactPosition {
    /// The position that a database holds. The roles in `stated` come first, in that order.
    ///
    /// # Errors
    ///
    /// Fails if the rules are not those of a game, or if `role` cannot be evaluated.
    pub fn new(mut database: Box<dyn Database>, stated: &[Term]) -> Result<Self, Error> {
        let conventions = GameConventions::find(&mut *database, stated)?;
        Ok(Self { database: Mutex::new(database), conventions: Arc::new(conventions) })
    }

    /// The facts and their rules.
    pub fn database(&self) -> MutexGuard<'_, Box<dyn Database>> {
        self.database.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The facts, in the standard order.
    pub fn facts(&self) -> Vec<Term> {
        let database = self.database();
        let terms = database.terms();
        let mut converter = Converter::new(terms);
        let mut facts = Vec::new();
        for (predicate, name) in stored_predicates(&**database) {
            let name = terms.intern(Node::Text(Text::Symbol, name));
            database.facts(predicate, &mut |arguments| {
                let fact = if arguments.is_empty() { name } else { terms.compound(name, arguments) };
                facts.push(converter.term(fact));
            });
        }
        facts.sort_unstable();
        facts
    }

    /// Visits each fact as it is written.
    pub(super) fn spell_facts(&self, mut visit: impl FnMut(&str)) {
        let database = self.database();
        let mut text = String::new();
        for (predicate, name) in stored_predicates(&**database) {
            database.facts(predicate, &mut |arguments| {
                text.clear();
                database.terms().write_atom(name, arguments, &mut text);
                visit(&text);
            });
        }
    }

    /// A text that is the same exactly for positions with the same facts.
    pub(super) fn canonical_text(&self) -> String {
        let mut facts = Vec::new();
        self.spell_facts(|fact| facts.push(fact.to_owned()));
        facts.sort_unstable();
        facts.join(" ")
    }

    /// Every score that `goal` gives a role.
    pub(super) fn scores(&self, role: &Term) -> Result<Vec<Term>, Error> {
        let Some(goal) = self.conventions.goal else { return Ok(Vec::new()) };
        let mut database = self.database();
        let role = database.terms_mut().add_term(role);
        sorted_last_arguments(&mut **database, goal, &[role, Value::ANY])
    }
}

impl Game for FactPosition {
    type Move = Term;
    type Moves = std::vec::IntoIter<Term>;

    fn roles(&self) -> &[Term] {
        &self.conventions.roles
    }

    fn to_move(&self) -> Result<Option<usize>, Error> {
        let Some(control) = self.conventions.control else { return Ok(None) };
        let mut database = self.database();
        for (place, role) in self.roles().iter().enumerate() {
            let role = database.terms_mut().add_term(role);
            if database.count(control, &[role])? > 0 {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    fn is_terminal(&self) -> Result<bool, Error> {
        let answers = self.database().select(self.conventions.terminal, &[], 1, &mut |_, _| {})?;
        Ok(answers > 0)
    }

    fn legal_moves(&self) -> Result<Self::Moves, Error> {
        if self.is_terminal()? {
            return Ok(Vec::new().into_iter());
        }
        let moves = sorted_last_arguments(&mut **self.database(), self.conventions.legal, &[Value::ANY])?;
        Ok(moves.into_iter())
    }

    fn play(&mut self, chosen: &Term) -> Result<(), Error> {
        // In the EpilogJS dialect `legal` may answer a bound call differently, so this asks as `legal_moves` does.
        let is_legal = self.legal_moves()?.any(|legal| legal == *chosen);
        if is_legal { self.play_unchecked(chosen) } else { refuse_illegal(self, chosen) }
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
        // This is the move that `legal_moves` gives at that place, found without sorting them all.
        let picked = pick(random, legal.len());
        legal.select_nth_unstable_by(picked, |&left, &right| database.terms().compare(left, right));
        perform(&mut **database, legal[picked])?;
        Ok(true)
    }

    fn score(&self, role: usize) -> Result<f64, Error> {
        let role = role_at(self.roles(), role)?;
        only_score(role, &self.scores(role)?)
    }
}

impl Clone for FactPosition {
    fn clone(&self) -> Self {
        Self { database: Mutex::new(self.database().fork()), conventions: self.conventions.clone() }
    }
}

impl PartialEq for FactPosition {
    fn eq(&self, other: &Self) -> bool {
        self.canonical_text() == other.canonical_text()
    }
}

impl Eq for FactPosition {}

impl Hash for FactPosition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical_text().hash(state);
    }
}

/// The predicates that may have facts, with their names.
fn stored_predicates(database: &dyn Database) -> impl Iterator<Item = (PredicateId, &str)> {
    let stored = database.schema().predicates.iter_enumerated().filter(|(_, info)| info.stored);
    stored.map(|(predicate, info)| (predicate, info.name.as_str()))
}

/// The last argument of each answer to a goal.
fn last_arguments(
    database: &mut dyn Database,
    predicate: PredicateId,
    pattern: &[Value],
) -> Result<Vec<Value>, Error> {
    let last = pattern.len() - 1;
    let mut found = Vec::new();
    database.select(predicate, pattern, usize::MAX, &mut |_, answer| found.push(answer[last]))?;
    Ok(found)
}

/// The same, as terms in the standard order.
fn sorted_last_arguments(
    database: &mut dyn Database,
    predicate: PredicateId,
    pattern: &[Value],
) -> Result<Vec<Term>, Error> {
    let mut values = last_arguments(database, predicate, pattern)?;
    database.terms().sort_rows(&mut values, 1);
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
    if let Some(name) = terms.symbol(name)
        && let Some(operation) = database.schema().operation(name, arguments.len())
    {
        database.apply(operation, &arguments)?;
    }
    database.tidy();
    Ok(())
}
