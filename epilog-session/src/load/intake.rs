//! Where each fact that is read goes.

use epilog_runtime::reader::Reader;
use epilog_runtime::reader::window::{WIDTH, Window};
use epilog_runtime::{Database, Dialect, Schema, Terms, Value};
use foldhash::HashMap;

use super::slips::{Constants, nearest, same_but_for_case};
use super::uses::Uses;
use crate::mistake::{Mistake, counted, excerpt};
use crate::rules::RuleSet;
use crate::unmentioned::{UnmentionedFacts, UnmentionedId};

/// How many warnings one text gets.
pub(super) const MAX_WARNINGS: usize = 20;
/// How many unmentioned predicates are remembered when their facts are not kept.
const MAX_IGNORED: usize = 1000;
/// The first digits of the fractions of π and e.
const SEEDS: [u64; 2] = [0x243f_6a88_85a3_08d3, 0xb7e1_5162_8aed_2a6b];

/// What becomes of the facts of one name and arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// They go into the database under this predicate.
    Stored(usize),
    /// This predicate is a view, which takes no facts.
    View(usize),
    /// The rules never mention them. They are kept in this group, to be saved and queried.
    Unmentioned(UnmentionedId),
    /// The rules never mention them, and nothing will ask.
    Ignored,
}

/// Takes facts into a database, checking them against its program.
#[derive(Clone)]
pub struct Intake {
    targets: HashMap<Box<str>, Vec<(usize, Target)>>,
    /// Short names of stored predicates that text has had, each with its arity and number, by their hashes.
    recent: Box<[(Window, u32, u32); 256]>,
    pub constants: Constants,
    pub(super) uses: Uses,
    /// The facts that the rules never mention, if they are kept. Their values are those of the database.
    pub unmentioned: UnmentionedFacts,
    /// For each predicate, the rows that wait to be stored at once. If it is empty, facts are stored singly.
    waiting: Vec<Vec<Value>>,
    /// Whether any fact was taken since this was last reset, and whether any was one that the rules mention.
    pub(super) seen: (bool, bool),
    /// Doubts about the text being read, for the caller to place and report.
    pub warnings: Vec<Mistake>,
}

impl Intake {
    /// `database` has read no data yet.
    pub fn new(rules: &RuleSet, database: &dyn Database) -> Self {
        Self {
            targets: targets(database.schema()),
            recent: Box::new([Default::default(); _]),
            constants: Constants::new(rules.clone(), database.terms()),
            uses: Uses::new(rules.clone(), database.terms()),
            unmentioned: UnmentionedFacts::default(),
            waiting: Vec::new(),
            seen: (false, false),
            warnings: Vec::new(),
        }
    }

    /// Forgets the facts that the rules never mention, and keeps no more.
    pub fn ignore_unmentioned(&mut self) {
        self.unmentioned.abandon();
        for (_, target) in self.targets.values_mut().flatten() {
            if let Target::Unmentioned(_) = target {
                *target = Target::Ignored;
            }
        }
    }

    #[inline]
    pub fn find(&self, name: &str, arity: usize) -> Option<Target> {
        self.targets.get(name)?.iter().find(|found| found.0 == arity).map(|found| found.1)
    }

    /// Whether the rules or earlier facts have this name.
    pub fn knows(&self, name: &str) -> bool {
        self.targets.contains_key(name)
    }

    /// The number of a predicate of the program.
    #[inline]
    pub fn predicate(&self, name: &str, arity: usize) -> Option<usize> {
        match self.find(name, arity)? {
            Target::Stored(number) | Target::View(number) => Some(number),
            Target::Unmentioned(_) | Target::Ignored => None,
        }
    }

    /// Where facts of this name and arity go, if a dataset may hold them.
    #[inline]
    pub fn target(
        &mut self,
        schema: &Schema,
        name: &str,
        arity: usize,
        at: usize,
    ) -> Result<Target, Mistake> {
        match self.find(name, arity) {
            Some(Target::View(_)) => Err(Mistake::new(
                at,
                format!("`{name}` is a view: the rules define it, so the data cannot give facts for it"),
            )),
            Some(target) => Ok(target),
            None => self.admit(schema, name, arity, at),
        }
    }

    #[cold]
    fn admit(&mut self, schema: &Schema, name: &str, arity: usize, at: usize) -> Result<Target, Mistake> {
        let clash = wrong_arity(schema, name, arity).or_else(|| {
            let operation = schema.operations.iter().any(|info| info.name == name);
            operation.then(|| format!("`{name}` is an operation, so it cannot be a fact"))
        });
        match (clash, nearest(name, predicate_names(schema))) {
            (Some(clash), _) if schema.dialect == Dialect::Textbook => return Err(Mistake::new(at, clash)),
            (Some(clash), _) => self.warn(at, format!("{clash}; no rule will use such facts")),
            (None, Some(meant)) => {
                self.warn(at, format!("the rules never mention `{name}`; did you mean `{meant}`?"))
            }
            (None, None) => {}
        }
        let target = match self.unmentioned.admit(name, arity) {
            Some(relation) => Target::Unmentioned(relation),
            None if self.targets.len() > schema.predicates.len() + MAX_IGNORED => return Ok(Target::Ignored),
            None => Target::Ignored,
        };
        self.targets.entry(name.into()).or_default().push((arity, target));
        Ok(target)
    }

    /// The predicate that a file's name or a JSON key stands for.
    pub(super) fn relation(&mut self, schema: &Schema, label: &str, at: usize) -> Result<String, Mistake> {
        let mut reader = Reader::new(schema.dialect);
        if reader.atom(label, &mut Terms::new()).is_ok_and(|atom| atom.name == label) {
            return Ok(label.into());
        }
        let shown = excerpt(label);
        let Some(meant) = same_but_for_case(label, predicate_names(schema)) else {
            let hint = nearest(label, predicate_names(schema))
                .map_or("a name is like `parent` or `claim_cost`".into(), |meant| {
                    format!("did you mean `{meant}`?")
                });
            return Err(Mistake::new(at, format!("{shown} cannot be the name of a relation; {hint}")));
        };
        self.warn(at, format!("{shown} was read as the relation `{meant}`"));
        Ok(meant.into())
    }

    pub fn warn(&mut self, at: usize, message: String) {
        if self.warnings.len() <= MAX_WARNINGS {
            self.warnings.push(Mistake::new(at, message));
        }
    }

    /// Warns of slips in the constants that are new since the last call, and says whether one is a string.
    #[inline]
    pub fn check_constants(&mut self, terms: &Terms, values: &[Value], at: usize) -> bool {
        let warnings = &mut self.warnings;
        self.constants.check(terms, values, |_, message| {
            if warnings.len() <= MAX_WARNINGS {
                warnings.push(Mistake::new(at, message));
            }
        })
    }

    /// Warns of the values in a fact that the rules cannot use.
    #[inline(never)]
    pub fn check_uses(&mut self, database: &dyn Database, predicate: usize, row: &[Value], at: usize) {
        for (column, &value) in row.iter().enumerate() {
            if let Some(doubt) = self.uses.doubt(database, predicate, column, value) {
                self.warn(at, doubt);
            }
        }
    }

    /// Takes one fact, which begins at the byte `at`.
    #[inline(always)]
    pub fn add(&mut self, database: &mut dyn Database, target: Target, row: &[Value], at: usize) {
        self.seen.0 = true;
        let new_string = self.check_constants(database.terms(), row, at);
        match target {
            Target::Stored(predicate) => {
                self.seen.1 = true;
                // A file's first row of a relation stands for the rest, so that numbers need no look.
                if new_string || self.waiting.get(predicate).is_some_and(Vec::is_empty) {
                    self.check_uses(database, predicate, row, at);
                }
                match self.waiting.get_mut(predicate) {
                    Some(rows) if !row.is_empty() => rows.extend_from_slice(row),
                    _ => _ = database.insert(predicate.into(), row),
                }
            }
            Target::Unmentioned(relation) => self.unmentioned.push(relation, row),
            _ => {}
        }
    }

    /// Takes the rows of a table.
    pub(super) fn add_all(&mut self, database: &mut dyn Database, target: Target, rows: Vec<Value>) {
        self.seen.0 |= !rows.is_empty();
        match target {
            Target::Stored(predicate) => {
                self.seen.1 = true;
                database.extend(predicate.into(), rows);
            }
            Target::Unmentioned(relation) if !rows.is_empty() => self.unmentioned.extend(relation, rows),
            _ => {}
        }
    }

    /// Runs `read`, and stores the facts that it adds a relation at a time, which is quicker for many.
    pub(super) fn in_bulk<T>(
        &mut self,
        database: &mut dyn Database,
        read: impl FnOnce(&mut Self, &mut dyn Database) -> T,
    ) -> T {
        self.waiting = vec![Vec::new(); database.schema().predicates.len()];
        let result = read(self, database);
        for (predicate, rows) in std::mem::take(&mut self.waiting).into_iter().enumerate() {
            if !rows.is_empty() {
                database.extend(predicate.into(), rows);
            }
        }
        result
    }

    /// Takes the facts of Epilog text.
    pub fn read_facts(
        &mut self,
        database: &mut dyn Database,
        reader: &mut Reader,
        text: &str,
    ) -> Result<(), Mistake> {
        let mut facts = reader.facts(text);
        let syntax =
            |error: Box<epilog_runtime::reader::SyntaxError>| Mistake::new(error.position, error.message);
        while let Some(fact) = facts.next(database.terms_mut()).map_err(syntax)? {
            if let Some(variable) = fact.variable {
                self.warn(fact.position, format!("this fact was skipped, since `{variable}` is a variable"));
                continue;
            }
            let key = Window::at(text.as_bytes(), fact.position).prefix(fact.name.len());
            let (place, arity) = (key.hash(SEEDS) as usize >> 24, fact.arguments.len());
            let (short, recent) = (fact.name.len() < WIDTH, self.recent[place]);
            let target = if short && (recent.0, recent.1 as usize) == (key, arity) {
                Target::Stored(recent.2 as usize)
            } else {
                let target = self.target(database.schema(), fact.name, arity, fact.position)?;
                if let (true, Target::Stored(predicate)) = (short, target) {
                    self.recent[place] = (key, arity as u32, predicate as u32);
                }
                target
            };
            self.add(database, target, fact.arguments, fact.position);
        }
        Ok(())
    }
}

fn targets(schema: &Schema) -> HashMap<Box<str>, Vec<(usize, Target)>> {
    let mut targets = HashMap::<_, Vec<_>>::default();
    for (number, info) in schema.predicates.iter().enumerate() {
        let target = if info.stored { Target::Stored(number) } else { Target::View(number) };
        targets.entry(info.name.as_str().into()).or_default().push((info.arity, target));
    }
    targets
}

pub fn predicate_names(schema: &Schema) -> impl Iterator<Item = &str> + Clone {
    schema.predicates.iter().map(|info| info.name.as_str())
}

/// The complaint about a predicate that the program has only with other numbers of arguments.
pub fn wrong_arity(schema: &Schema, name: &str, arity: usize) -> Option<String> {
    let known = schema.predicates.iter().find(|info| info.name == name)?;
    Some(format!("`{name}` has {} in the rules, but {arity} here", counted(known.arity, "argument")))
}
