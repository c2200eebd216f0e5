//! A program with its dataset and options: what every command works on.

use std::num::NonZeroUsize;
use std::sync::Arc;

use epilog_compiler::ir::{Predicate, Program};
use epilog_runtime::reader::{Goal, Reader};
use epilog_runtime::{Database, PredicateInfo};

use crate::arguments::Options;
use crate::failure::Failure;
use crate::load::{Intake, Loader};
use crate::output::{Group, Items};
use crate::rules::RuleSet as Rules;
use crate::{files, progress};

pub(crate) struct Session {
    pub(crate) database: Box<dyn Database>,
    pub(crate) options: Options,
    pub(crate) intake: Intake,
    pub(crate) reader: Reader,
    /// The goal last read.
    pub(crate) goal: Goal,
    pub(crate) rules: Rules,
}

impl Session {
    /// A session with the facts that the options name, or else the starting dataset.
    pub(crate) fn open(rules: Rules, options: Options) -> Result<Self, Failure> {
        let mut database = if options.facts.is_empty() { rules.starting()? } else { rules.empty() };
        database.configure(options.settings());
        let mut intake = Intake::new(&rules, &*database);
        let warn = &mut progress::warn;
        let mut loader =
            Loader { database: &mut *database, intake: &mut intake, options: &options.files.0, warn };
        files::load_all(&mut loader, &options.facts)?;
        let reader = Reader::new(database.schema().dialect);
        Ok(Self { database, options, intake, reader, goal: Goal::default(), rules })
    }

    /// An independent copy, with random numbers of its own unless there is a seed.
    pub(crate) fn fork(&self) -> Self {
        let mut database = self.database.fork();
        database.configure(self.options.settings());
        Self {
            database,
            options: self.options.clone(),
            intake: self.intake.clone(),
            reader: self.reader.clone(),
            goal: Goal::default(),
            rules: self.rules.clone(),
        }
    }

    /// How many threads the work may use.
    pub(crate) fn threads(&self) -> usize {
        self.options.threads.map_or_else(cores, NonZeroUsize::get)
    }

    pub(crate) fn program(&self) -> Result<Arc<Program>, Failure> {
        Ok(self.rules.program()?)
    }

    /// All stored facts, including those that the rules never mention.
    pub(crate) fn dataset(&self) -> Items {
        Items(self.intake.unmentioned.whole_dataset(&*self.database))
    }

    /// Makes base relations of the predicates that only the facts mention, so that they can be asked about.
    /// Compiled rules have no room for them, so the interpreter takes over.
    pub(crate) fn adopt_unmentioned(&mut self) -> Result<(), Failure> {
        let groups = &self.intake.unmentioned.groups();
        if groups.is_empty() {
            return Ok(());
        }
        let mut program = Program::clone(&*self.program()?);
        program.terms = self.database.terms().clone();
        for Group { name, arity, .. } in groups {
            let info =
                PredicateInfo { name: name.clone(), arity: *arity, stored: true, ..PredicateInfo::default() };
            program.schema.predicates.push(info);
            program.predicates.push(Predicate::default());
        }
        let dataset = self.dataset();
        self.rules = Rules::Interpreted(Arc::new(program));
        self.database = self.rules.empty();
        self.database.configure(self.options.settings());
        self.intake = Intake::new(&self.rules, &*self.database);
        for (group, row) in dataset.iter() {
            if let Some(predicate) = self.intake.predicate(&group.name, group.arity) {
                self.database.insert(predicate.into(), row);
            }
        }
        Ok(())
    }

    /// Reports the doubts about a goal or an action.
    pub(crate) fn report_warnings(&mut self) {
        self.intake.warnings.drain(..).for_each(|warning| progress::warn(warning.message));
    }
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
