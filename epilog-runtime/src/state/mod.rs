//! The state that Rust programs work with.

mod action;
mod answers;
mod atom;
mod changes;
mod common;
mod fact;
mod handle;
mod rules;
mod staged;
mod traits;
mod typing;

use std::marker::PhantomData;

pub use self::action::{Action, IntoAction};
pub use self::answers::Answers;
pub use self::atom::{Atom, IntoFact, IntoGoal};
use self::changes::EditedFact;
pub use self::changes::{Changes, Expanded};
use self::common::{add_terms, atom_term};
pub use self::fact::Fact;
use self::handle::EngineHandle;
use self::rules::predicate_name;
pub use self::rules::{Rules, database, starting};
use self::staged::StagedFacts;
pub use self::typing::{Argument, Arguments, Base, Blanks, Fill, FillOf, Ground, Known, View};
use crate::engine::Engine;
use crate::{Database, Error, Settings, Term};

/// Copying fewer answers than this at once is cheaper than putting it off.
const FEW_ANSWERS: usize = 1024;

/// A dataset under the rules `R`. Each module that `epilog!` makes has an alias for its own.
///
/// Views are computed when they are asked for, and kept until something that they depend on changes. Threads may
/// share a state, and so may the tasks of a rayon pool, but their queries take turns: to run them at once, give each
/// a clone.
///
/// # Errors
///
/// A query or an action fails if a rule cannot be evaluated, as when a number overflows, or if it passes a limit
/// in the [`Settings`]. The error names the rule. The facts are then as they were, and the state stays usable.
pub struct State<R> {
    engine: EngineHandle,
    /// Why the starting dataset could not be computed.
    failure: Option<Error>,
    marker: PhantomData<fn(R)>,
}

impl<R: Rules> State<R> {
    /// A state with the starting dataset: the facts for base relations among the rules, and a game's `init` facts.
    ///
    /// If evaluating `init` fails, every query and action reports that error.
    pub fn new() -> Self {
        let mut engine = Engine::with_written_facts(R::program());
        let failure = engine.add_initial_facts().err();
        Self::over(EngineHandle::new(engine), failure)
    }

    /// A state with no facts.
    pub fn empty() -> Self {
        Self::over(EngineHandle::new(Engine::new(R::program())), None)
    }

    fn over(engine: EngineHandle, failure: Option<Error>) -> Self {
        Self { engine, failure, marker: PhantomData }
    }

    fn check_start(&self) -> Result<(), Error> {
        match &self.failure {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    fn write<T>(&mut self, change: impl FnOnce(&mut Engine) -> T) -> T {
        let mut engine = self.engine.lock_to_write();
        let result = change(&mut engine);
        engine.tidy();
        result
    }

    fn read<T>(&self, ask: impl FnOnce(&mut Engine) -> Result<T, Error>) -> Result<T, Error> {
        self.check_start()?;
        ask(&mut self.engine.lock_to_read())
    }

    /// Adds a fact, and says whether it was new.
    pub fn insert(&mut self, fact: impl IntoFact<R>) -> bool {
        self.write(|engine| {
            let (predicate, row) = fact.into_fact(engine.terms_mut());
            engine.insert(predicate, row.as_ref())
        })
    }

    /// Removes a fact, and says whether it was there.
    pub fn remove(&mut self, fact: impl IntoFact<R>) -> bool {
        self.write(|engine| {
            let (predicate, row) = fact.into_fact(engine.terms_mut());
            engine.remove(predicate, row.as_ref())
        })
    }

    /// Adds the facts in Epilog text. In the EpilogJS dialect, a fact with a variable is skipped.
    ///
    /// # Errors
    ///
    /// Adds nothing and names the line if the text does not parse, or if a fact is not of a base relation of the
    /// rules. The EpilogJS dialect skips facts of predicates that the rules never mention instead.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        self.write(|engine| {
            let staged = StagedFacts::read(R::program(), text, engine.terms_mut())?;
            staged.commit(engine);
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
            Ok(engine.select(predicate, &pattern, 1, &mut |_, _| {})? > 0)
        })
    }

    /// The first answer to be found for a goal, which need not be the first in the standard order.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn first<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<Option<[Term; N]>, Error> {
        self.read(|engine| {
            let (predicate, pattern) = goal.into_goal(engine.terms_mut());
            let mut answer = None;
            engine.select(predicate, &pattern, 1, &mut |terms, row| {
                answer = Some(std::array::from_fn(|column| terms.term(row[column])));
            })?;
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
            let (predicate, pattern) = goal.into_goal(engine.terms_mut());
            if let Some(len @ FEW_ANSWERS..) = engine.count_whole(predicate, &pattern)? {
                return Ok(Answers::whole(self.engine.clone(), predicate, len));
            }
            let mut values = Vec::new();
            let len = engine
                .select(predicate, &pattern, usize::MAX, &mut |_, row| values.extend_from_slice(row))?;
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
            let action = action.as_action().in_table(engine.terms_mut());
            let expansion = engine.expand(action.id, &action.arguments)?;
            Ok(Expanded::new::<R>(&expansion, engine.terms()))
        })
    }

    /// Performs an action. One that no rule matches changes nothing.
    ///
    /// # Errors
    ///
    /// See [`State`].
    pub fn apply(&mut self, action: impl IntoAction<R>) -> Result<Changes<R>, Error> {
        self.check_start()?;
        self.write(|engine| {
            let action = action.as_action().in_table(engine.terms_mut());
            let mut facts = Vec::new();
            engine.perform(action.id, &action.arguments, &mut |terms, predicate, row, edit| {
                let fact = atom_term(terms, predicate_name::<R>(predicate), row);
                facts.push(EditedFact { predicate, fact, edit });
            })?;
            Ok(Changes { facts, marker: PhantomData })
        })
    }

    /// Removes what an action added and restores what it removed. Undo several actions last first.
    pub fn undo(&mut self, changes: Changes<R>) {
        self.write(|engine| {
            for EditedFact { predicate, fact, edit } in changes.facts {
                let row = add_terms(engine.terms_mut(), fact.arguments());
                engine.edit(predicate, &row, edit.opposite());
            }
        });
    }

    /// The facts of the dataset, in the standard order. To insert one somewhere, make a [`Fact`] of it.
    pub fn facts(&self) -> Vec<Term> {
        let engine = self.engine.lock();
        let mut facts = Vec::new();
        for (predicate, spec) in R::program().spec.predicates.iter_enumerated() {
            engine.facts(predicate, &mut |row| facts.push(atom_term(engine.terms(), spec.name, row)));
        }
        facts.sort_unstable();
        facts
    }

    /// The number of facts in the dataset.
    pub fn len(&self) -> usize {
        self.engine.lock().len()
    }

    /// Whether the dataset has no facts.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The current settings.
    pub fn settings(&self) -> Settings {
        self.engine.lock().settings().clone()
    }

    /// Changes the limits, the clock, the random seed or the use of threads.
    pub fn configure(&mut self, settings: Settings) {
        self.write(|engine| engine.configure(settings));
    }

    /// A state with the facts and settings of a database of the same program.
    pub(crate) fn from_database(database: &dyn Database) -> Self {
        let mut engine = Engine::new(R::program());
        *engine.terms_mut() = database.terms().clone();
        engine.configure(database.settings().clone());
        let mut staged = StagedFacts::new(R::program());
        for predicate in R::program().spec.predicates.keys() {
            database.facts(predicate, &mut |row| staged.push(predicate, row));
        }
        staged.commit(&mut engine);
        Self::over(EngineHandle::new(engine), None)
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
