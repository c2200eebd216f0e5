//! A checker's program, compiled or interpreted.

use std::sync::{Arc, OnceLock};

use epilog_compiler::ir::{Program, Source};
use epilog_interpreter::Interpreter;
use epilog_runtime::{Database, Dialect, Error};

use crate::error::{SessionError, SessionErrorKind};

/// Where databases and the checked program come from. A copy is cheap.
#[derive(Clone)]
pub enum RuleSet {
    Compiled(Arc<Compiled>),
    Interpreted(Arc<Program>),
}

pub struct Compiled {
    empty: fn() -> Box<dyn Database>,
    starting: fn() -> Result<Box<dyn Database>, Error>,
    sources: &'static [(&'static str, &'static str, usize)],
    dialect: Dialect,
    /// Checked only for the commands that need it, so that the others start at once.
    program: OnceLock<Option<Arc<Program>>>,
}

impl RuleSet {
    pub fn compiled<R: epilog_runtime::Rules>() -> Self {
        Self::Compiled(Arc::new(Compiled {
            empty: epilog_runtime::database::<R>,
            starting: epilog_runtime::starting::<R>,
            sources: R::SOURCES,
            dialect: R::DIALECT,
            program: OnceLock::new(),
        }))
    }

    /// A database without facts.
    pub fn empty(&self) -> Box<dyn Database> {
        match self {
            Self::Compiled(compiled) => (compiled.empty)(),
            Self::Interpreted(program) => Box::new(Interpreter::new(Arc::clone(program))),
        }
    }

    /// A database with the starting dataset.
    pub fn starting(&self) -> Result<Box<dyn Database>, Error> {
        match self {
            Self::Compiled(compiled) => (compiled.starting)(),
            Self::Interpreted(program) => Ok(Box::new(Interpreter::starting(Arc::clone(program))?)),
        }
    }

    /// The name of each rule file.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Compiled(compiled) => compiled.sources.iter().map(|source| source.0).collect(),
            Self::Interpreted(program) => program.sources.iter().map(|source| source.name.as_str()).collect(),
        }
    }

    /// The text of each rule file.
    pub fn texts(&self) -> Vec<&str> {
        match self {
            Self::Compiled(compiled) => compiled.sources.iter().map(|source| source.1).collect(),
            Self::Interpreted(program) => program.sources.iter().map(|source| source.text.as_str()).collect(),
        }
    }

    pub fn program(&self) -> Result<Arc<Program>, SessionError> {
        match self {
            Self::Compiled(compiled) => (compiled.program.get_or_init(|| compiled.check()).clone())
                .ok_or_else(|| {
                    SessionError::new(
                        SessionErrorKind::Mismatch,
                        "the rules inside this checker do not pass their checks; rebuild it",
                    )
                }),
            Self::Interpreted(program) => Ok(Arc::clone(program)),
        }
    }
}

impl Compiled {
    fn check(&self) -> Option<Arc<Program>> {
        let source = |&(name, text, first_line): &(&str, &str, usize)| Source {
            name: name.into(),
            text: text.into(),
            first_line,
        };
        epilog_compiler::check(self.sources.iter().map(source).collect(), self.dialect).program.map(Arc::new)
    }
}
