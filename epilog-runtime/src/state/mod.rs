//! The state that Rust programs work with.

mod answers;
mod atom;
mod changes;
mod fact;
mod traits;

use std::marker::PhantomData;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use answers::Answers;
pub use atom::*;
use changes::atom_term;
pub use changes::{Changes, Expanded};
pub use fact::Fact;

use crate::engine::{Compiled, Engine};
use crate::reader::{Reader, line_and_column};
use crate::{Database, Dialect, Error, ErrorKind, Settings, Term, Value};

/// Copying fewer answers than this at once is cheaper than putting it off.
const FEW_ANSWERS: usize = 1024;

/// A compiled program. `epilog!` implements it for the type `Rules` in each module that it makes, and nothing else
/// should: name it only as a bound, in code that works for any rules.
pub trait Rules: Sized + 'static {
    /// The name, text and first line of each source.
    #[doc(hidden)]
    const SOURCES: &'static [(&'static str, &'static str, usize)];
    #[doc(hidden)]
    const DIALECT: Dialect;
    #[doc(hidden)]
    fn program() -> &'static Compiled;
}

/// The compiled program with no facts.
pub fn database<R: Rules>() -> Box<dyn Database> {
    Box::new(Engine::new(R::program()))
}

/// The compiled program with its starting dataset.
pub fn starting<R: Rules>() -> Result<Box<dyn Database>, Error> {
    let mut engine = Engine::new(R::program());
    engine.add_starting_facts()?;
    Ok(Box::new(engine))
}

/// A dataset under the rules `R`. Each module that `epilog!` makes has an alias for its own.
///
/// Views are computed when they are asked for, and kept until something that they depend on changes. Threads may
/// share a state, but their queries take turns: to run them at once, give each thread a clone.
///
/// # Errors
///
/// A query or an action fails if a rule cannot be evaluated, as when a number overflows, or if it passes a limit
/// in the [`Settings`]. The error names the rule. The facts are then as they were, and the state stays usable.
pub struct State<R> {
    engine: Arc<Mutex<Engine>>,
    /// Why the starting dataset could not be computed.
    failure: Option<Error>,
    marker: PhantomData<fn(R)>,
}

fn lock(engine: &Mutex<Engine>) -> MutexGuard<'_, Engine> {
    engine.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Facts on their way in, gathered by predicate.
struct Staged(Vec<Option<Vec<Value>>>);

impl Staged {
    fn new<R: Rules>() -> Self {
        Self(vec![None; R::program().predicates.len()])
    }

    fn push(&mut self, predicate: usize, row: &[Value]) {
        self.0[predicate].get_or_insert_default().extend_from_slice(row);
    }

    fn commit(self, engine: &mut Engine) {
        for (predicate, rows) in self.0.into_iter().enumerate() {
            match rows {
                Some(rows) if rows.is_empty() => _ = engine.insert(predicate.into(), &[]),
                Some(rows) => engine.extend(predicate.into(), rows),
                None => {}
            }
        }
    }
}

impl<R: Rules> State<R> {
    /// A state with the starting dataset: the facts for base relations among the rules, and a game's `init` facts.
    ///
    /// If evaluating `init` fails, every query and action reports that error.
    pub fn new() -> Self {
        let mut engine = Engine::new(R::program());
        let failure = engine.add_starting_facts().err();
        Self::over(engine, failure)
    }

    /// A state with no facts.
    pub fn empty() -> Self {
        Self::over(Engine::new(R::program()), None)
    }

    fn over(mut engine: Engine, failure: Option<Error>) -> Self {
        engine.expects_changes = true;
        Self { engine: Arc::new(Mutex::new(engine)), failure, marker: PhantomData }
    }

    /// Changes the engine, after parting from any answers that still need it as it is.
    fn edit<T>(&mut self, change: impl FnOnce(&mut Engine) -> T) -> T {
        if Arc::strong_count(&self.engine) > 1 {
            *self = self.clone();
        }
        let mut engine = lock(&self.engine);
        engine.pinned = false;
        let result = change(&mut engine);
        engine.tidy();
        result
    }

    fn read<T>(&self, ask: impl FnOnce(&mut Engine) -> Result<T, Error>) -> Result<T, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut engine = lock(&self.engine);
        if Arc::strong_count(&self.engine) == 1 {
            engine.tidy();
        }
        engine.pinned = Arc::strong_count(&self.engine) > 1;
        ask(&mut engine)
    }

    /// Adds a fact, and says whether it was new.
    pub fn insert(&mut self, fact: impl IntoFact<R>) -> bool {
        self.edit(|engine| {
            let (predicate, row) = fact.into_fact(engine.terms_mut());
            engine.insert(predicate.into(), row.as_ref())
        })
    }

    /// Removes a fact, and says whether it was there.
    pub fn remove(&mut self, fact: impl IntoFact<R>) -> bool {
        self.edit(|engine| {
            let (predicate, row) = fact.into_fact(engine.terms_mut());
            engine.remove(predicate.into(), row.as_ref())
        })
    }

    /// Adds the facts in Epilog text. In the EpilogJS dialect, a fact with a variable is skipped.
    ///
    /// # Errors
    ///
    /// Adds nothing and names the line if the text does not parse, or if a fact is not of a base relation of the
    /// rules. The EpilogJS dialect skips facts of predicates that the rules never mention instead.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        self.edit(|engine| {
            let (schema, mut rows, mut reader) =
                (R::program().schema(), Staged::new::<R>(), Reader::new(R::DIALECT));
            let (mut facts, mut last) = (reader.facts(text), (("", 0), None));
            while let Some(fact) = facts.next(engine.terms_mut())? {
                let (name, arity) = (fact.name, fact.arguments.len());
                if last.0 != (name, arity) {
                    last = ((name, arity), schema.predicate(name, arity));
                }
                let predicate = match last.1 {
                    _ if fact.variable.is_some() => continue,
                    Some(predicate) if schema.predicates[predicate].stored => predicate.index(),
                    None if R::DIALECT == Dialect::EpilogJs => continue,
                    _ => fact::stored_predicate(schema, name, arity).map_err(|problem| {
                        let (line, column) = line_and_column(text, fact.position);
                        Error::new(ErrorKind::Mismatch, format!("line {line}, column {column}: {problem}"))
                    })?,
                };
                rows.push(predicate, fact.arguments);
            }
            rows.commit(engine);
            Ok(())
        })
    }

    /// Whether a goal has an answer. It stops at the first.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn holds<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<bool, Error> {
        self.read(|engine| {
            let (predicate, pattern) = goal.into_goal(engine.terms_mut());
            Ok(engine.select(predicate.into(), &pattern, 1, &mut |_, _| {})? > 0)
        })
    }

    /// The first answer to be found for a goal, which need not be the first in the standard order.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn first<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<Option<[Term; N]>, Error> {
        self.read(|engine| {
            let ((predicate, pattern), mut answer) = (goal.into_goal(engine.terms_mut()), None);
            let mut keep = |terms: &crate::Terms, row: &[Value]| {
                answer = Some(crate::engine::row(row).map(|v| terms.term(v)))
            };
            engine.select(predicate.into(), &pattern, 1, &mut keep)?;
            Ok(answer)
        })
    }

    /// Every answer to a goal.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn query<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<Answers<N>, Error> {
        self.read(|engine| {
            let ((predicate, pattern), mut values) = (goal.into_goal(engine.terms_mut()), Vec::new());
            if let Some(len @ FEW_ANSWERS..) = engine.count_whole(predicate, &pattern)? {
                return Ok(Answers::whole(self.engine.clone(), predicate, len));
            }
            let len = engine.select(predicate.into(), &pattern, usize::MAX, &mut |_, row| {
                values.extend_from_slice(row)
            })?;
            Ok(Answers::listed(engine.terms(), values, len))
        })
    }

    /// What an action would lead to, without doing it.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn expand(&self, action: impl IntoAction<R>) -> Result<Expanded, Error> {
        self.read(|engine| {
            let (operation, arguments) = Self::values(engine, action.as_action());
            let (expansion, program) = (engine.expand(operation.into(), &arguments)?, R::program());
            let terms = |atoms: &mut dyn Iterator<Item = (&str, &Vec<Value>)>| {
                let mut list: Vec<_> =
                    atoms.map(|(name, row)| atom_term(engine.terms(), name, row)).collect();
                list.sort_unstable();
                list
            };
            Ok(Expanded {
                actions: terms(
                    &mut expansion
                        .actions
                        .iter()
                        .map(|atom| (program.operations[atom.id.index()].name, &atom.arguments)),
                ),
                additions: terms(
                    &mut expansion
                        .additions
                        .iter()
                        .map(|atom| (program.predicates[atom.id.index()].name, &atom.arguments)),
                ),
                deletions: terms(
                    &mut expansion
                        .deletions
                        .iter()
                        .map(|atom| (program.predicates[atom.id.index()].name, &atom.arguments)),
                ),
            })
        })
    }

    fn values(engine: &mut Engine, action: &Action<R>) -> (usize, Vec<Value>) {
        (action.operation, action.arguments.iter().map(|term| engine.terms_mut().add_term(term)).collect())
    }

    /// Performs an action. One that no rule matches changes nothing.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn apply(&mut self, action: impl IntoAction<R>) -> Result<Changes<R>, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.edit(|engine| {
            let ((operation, arguments), mut facts) = (Self::values(engine, action.as_action()), Vec::new());
            engine.perform(operation, &arguments, |terms, predicate, row, added| {
                facts.push((
                    predicate,
                    atom_term(terms, R::program().predicates[predicate].name, row),
                    added,
                ));
            })?;
            Ok(Changes { facts, marker: PhantomData })
        })
    }

    /// Removes what an action added and restores what it removed. Undo several actions last first.
    pub fn undo(&mut self, changes: Changes<R>) {
        self.edit(|engine| {
            for (predicate, fact, added) in changes.facts {
                let row: Vec<_> =
                    fact.arguments().iter().map(|term| engine.terms_mut().add_term(term)).collect();
                _ = if added {
                    engine.remove(predicate.into(), &row)
                } else {
                    engine.insert(predicate.into(), &row)
                };
            }
        });
    }

    /// The facts of the dataset, in the standard order. To insert one somewhere, make a [`Fact`] of it.
    pub fn facts(&self) -> Vec<Term> {
        let (engine, mut facts) = (lock(&self.engine), Vec::new());
        for (predicate, spec) in R::program().predicates.iter().enumerate() {
            engine.facts(predicate.into(), &mut |row| facts.push(atom_term(engine.terms(), spec.name, row)));
        }
        facts.sort_unstable();
        facts
    }

    /// The number of facts in the dataset.
    pub fn len(&self) -> usize {
        lock(&self.engine).len()
    }

    /// Whether the dataset has no facts.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The current settings.
    pub fn settings(&self) -> Settings {
        lock(&self.engine).settings().clone()
    }

    /// Changes the limits, the clock, the random seed or the use of threads.
    pub fn configure(&mut self, settings: Settings) {
        self.edit(|engine| engine.configure(settings));
    }

    /// A state with the facts and settings of a database of the same program.
    pub(crate) fn from_database(database: &dyn Database) -> Self {
        let (mut engine, mut rows) = (Engine::new(R::program()), Staged::new::<R>());
        *engine.terms_mut() = database.terms().clone();
        engine.configure(database.settings().clone());
        (0..R::program().predicates.len())
            .for_each(|p| database.facts(p.into(), &mut |row| rows.push(p, row)));
        rows.commit(&mut engine);
        Self::over(engine, None)
    }

    /// Lends out the engine, for reading.
    #[doc(hidden)]
    pub fn with_database<T>(
        &self,
        read: impl FnOnce(&mut dyn Database) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.read(|engine| read(engine))
    }
}
