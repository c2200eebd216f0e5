//! A database under test, spoken to in text.

use std::sync::Arc;

use epilog_agreement::{Compiled, PROGRAMS};
use epilog_compiler::{Program, Source, check};
use epilog_interpreter::{Explanation, Inquirer, Interpreter};
use epilog_runtime::reader::Reader;
use epilog_runtime::{Database, Dialect, Error, GroundAtom, OperationId, PredicateId, Settings, Value};

/// The values of `Settings::strategy`. Each but the first forces a way of storing, joining or updating.
pub const STRATEGIES: std::ops::RangeInclusive<u8> = 0..=4;

pub struct Subject {
    /// Which engine it is, for messages.
    pub name: String,
    pub program: Arc<Program>,
    pub database: Box<dyn Database>,
    inquirer: Inquirer,
}

pub fn find(name: &str) -> &'static Compiled {
    PROGRAMS
        .iter()
        .find(|compiled| compiled.name == name)
        .unwrap_or_else(|| panic!("{name} was not compiled"))
}

impl Subject {
    pub fn interpreted(text: &str, dialect: bool) -> Self {
        let dialect = if dialect { Dialect::EpilogJs } else { Dialect::Textbook };
        let checked = check(vec![Source::new("rules.epilog", text)], dialect);
        let program =
            Arc::new(checked.program.clone().unwrap_or_else(|| panic!("{text}\n{}", checked.render())));
        let database = Box::new(Interpreter::starting(Arc::clone(&program)).unwrap());
        Self {
            name: "the interpreter".to_owned(),
            inquirer: Inquirer::new(Arc::clone(&program)),
            program,
            database,
        }
    }

    /// A fresh interpreter of this subject's program, which gives up on any work longer than this.
    pub fn bounded(&self, steps: u64) -> Self {
        let database = Interpreter::starting(Arc::clone(&self.program)).unwrap().limit_steps(steps);
        Self { database: Box::new(database), ..self.fork() }
    }

    /// The compiled form of this subject's program.
    pub fn compiled(&self, compiled: &Compiled, strategy: u8, parallel: bool) -> Self {
        let name = format!("compiled code (strategy {strategy}, parallel {parallel})");
        let mut subject = Self { name, database: (compiled.starting)().unwrap(), ..self.fork() };
        subject.configure(|settings| (settings.strategy, settings.parallel) = (strategy, parallel));
        subject
    }

    /// A program in the interpreter, and compiled with the default settings.
    pub fn both(name: &str) -> [Self; 2] {
        let compiled = find(name);
        let interpreted = Self::interpreted(compiled.text, compiled.dialect);
        [interpreted.compiled(compiled, 0, true), interpreted]
    }

    pub fn fork(&self) -> Self {
        Self {
            name: self.name.clone(),
            program: Arc::clone(&self.program),
            database: self.database.fork(),
            inquirer: self.inquirer.clone(),
        }
    }

    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.database.settings().clone();
        change(&mut settings);
        self.database.configure(settings);
    }

    fn atoms(&mut self, text: &str) -> Vec<(String, Vec<Value>)> {
        let mut reader = Reader::new(self.program.schema.dialect);
        let (mut facts, mut atoms) = (reader.facts(text), Vec::new());
        while let Some(atom) = facts.next(self.database.terms_mut()).unwrap() {
            atoms.push((atom.name.to_owned(), atom.arguments.to_vec()));
        }
        atoms
    }

    /// The facts in a text, less those that the rules never mention.
    pub fn facts(&mut self, text: &str) -> Vec<(PredicateId, Vec<Value>)> {
        let atoms = self.atoms(text).into_iter();
        atoms
            .filter_map(|(name, row)| Some((self.program.schema.predicate(&name, row.len())?, row)))
            .collect()
    }

    pub fn actions(&mut self, text: &str) -> Vec<(OperationId, Vec<Value>)> {
        let atoms = self.atoms(text).into_iter();
        atoms.map(|(name, row)| (self.program.schema.operation(&name, row.len()).unwrap(), row)).collect()
    }

    pub fn insert(&mut self, text: &str) -> usize {
        self.facts(text).iter().filter(|(predicate, row)| self.database.insert(*predicate, row)).count()
    }

    pub fn remove(&mut self, text: &str) -> usize {
        self.facts(text).iter().filter(|(predicate, row)| self.database.remove(*predicate, row)).count()
    }

    pub fn apply(&mut self, text: &str) -> Result<(), Error> {
        self.actions(text).iter().try_for_each(|(operation, row)| self.database.apply(*operation, row))
    }

    /// A goal's predicate and pattern.
    pub fn goal(&mut self, text: &str) -> (PredicateId, Vec<Value>) {
        let goal =
            Reader::new(self.program.schema.dialect).goal(text, self.database.terms_mut()).unwrap().unwrap();
        (self.program.schema.predicate(&goal.name, goal.arguments.len()).unwrap(), goal.arguments)
    }

    /// The answers to a goal, sorted.
    pub fn query(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let goal =
            Reader::new(self.program.schema.dialect).goal(text, self.database.terms_mut()).unwrap().unwrap();
        let (predicate, mut answers) = (self.goal(text).0, Vec::new());
        self.database.select(predicate, &goal.arguments, usize::MAX, &mut |terms, row| {
            answers.extend(goal.admits(terms, row).then(|| terms.show_atom(&goal.name, row)));
        })?;
        Ok(sorted(answers))
    }

    pub fn count(&mut self, text: &str) -> Result<usize, Error> {
        let (predicate, pattern) = self.goal(text);
        self.database.count(predicate, &pattern)
    }

    /// The answers to an ad hoc query, sorted.
    pub fn ask(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let answers = self.inquirer.query(&mut *self.database, text)?;
        Ok(sorted(answers.rows().map(|row| self.database.terms().show_atom(&answers.name, row)).collect()))
    }

    pub fn why(&mut self, text: &str) -> Result<Explanation, Error> {
        let (predicate, pattern) = self.goal(text);
        self.inquirer.why(&mut *self.database, predicate, &pattern)
    }

    /// The expansion of an action, sorted.
    pub fn expand(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let (operation, row) = self.actions(text).remove(0);
        let expansion = self.database.expand(operation, &row)?;
        let (schema, terms) = (&self.program.schema, self.database.terms());
        let fact = |fact: &GroundAtom<PredicateId>| {
            terms.show_atom(&schema.predicates[fact.id].name, &fact.arguments)
        };
        let actions = expansion
            .actions
            .iter()
            .map(|action| terms.show_atom(&schema.operations[action.id].name, &action.arguments));
        let deletions = expansion.deletions.iter().map(|deletion| format!("~{}", fact(deletion)));
        Ok(sorted(actions.chain(expansion.additions.iter().map(fact)).chain(deletions).collect()))
    }

    /// The stored facts, sorted.
    pub fn dataset(&self) -> Vec<String> {
        let mut facts = Vec::new();
        for (n, info) in self.program.schema.predicates.iter_enumerated().filter(|(_, info)| info.stored) {
            self.database.facts(n, &mut |row| facts.push(self.database.terms().show_atom(&info.name, row)));
        }
        sorted(facts)
    }
}

pub fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}
