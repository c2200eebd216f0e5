//! The rules of a session, compiled or interpreted.

use std::sync::{Arc, OnceLock};

use epilog_compiler::{Program, Source};
use epilog_interpreter::Interpreter;
use epilog_runtime::game::Playable;
use epilog_term::{Database, Dialect, Error, Schema};

use crate::error::{SessionError, SessionErrorKind};
use crate::game::GamePosition;

/// A program, compiled or interpreted: where databases and positions come from. A copy is cheap.
#[derive(Clone)]
pub struct RuleSet {
    form: RuleForm,
    /// Makes a position in the form that was compiled for it, if the rules are a compiled game.
    compiled_position: Option<PositionMaker>,
}

type PositionMaker = fn(Box<dyn Database>) -> Result<GamePosition, SessionError>;

#[derive(Clone)]
enum RuleForm {
    Compiled(Arc<CompiledRuleSet>),
    Interpreted(Arc<Program>),
}

struct CompiledRuleSet {
    empty: fn() -> Box<dyn Database>,
    starting: fn() -> Result<Box<dyn Database>, Error>,
    /// The name, the text and the number of the first line of each file.
    sources: &'static [(&'static str, &'static str, usize)],
    words: &'static [&'static str],
    dialect: Dialect,
    /// Checked only for the requests that need it, so that the others start at once. It is `None` after errors.
    program: OnceLock<Option<Arc<Program>>>,
}

impl RuleSet {
    /// Rules that were compiled to Rust.
    pub fn compiled<R: epilog_runtime::Rules>() -> Self {
        let compiled = CompiledRuleSet {
            empty: epilog_runtime::database::<R>,
            starting: epilog_runtime::starting::<R>,
            sources: R::SOURCES,
            words: R::WORDS,
            dialect: R::DIALECT,
            program: OnceLock::new(),
        };
        Self { form: RuleForm::Compiled(Arc::new(compiled)), compiled_position: None }
    }

    /// Plays and searches on the position that was compiled from these rules.
    #[must_use]
    pub fn with_game<G: Playable + 'static>(self) -> Self {
        Self { compiled_position: Some(GamePosition::compiled::<G>), ..self }
    }

    /// Rules for the interpreter.
    pub fn interpreted(program: impl Into<Arc<Program>>) -> Self {
        Self { form: RuleForm::Interpreted(program.into()), compiled_position: None }
    }

    /// The relations and operations. A [`Session`](crate::Session) has them at hand, without a copy.
    pub fn schema(&self) -> Schema {
        self.empty().schema().clone()
    }

    /// The dialect of the rules, which is that of their facts and goals too.
    pub fn dialect(&self) -> Dialect {
        match &self.form {
            RuleForm::Compiled(compiled) => compiled.dialect,
            RuleForm::Interpreted(program) => program.schema.dialect,
        }
    }

    /// The name of each rule file.
    pub fn file_names(&self) -> Vec<&str> {
        match &self.form {
            RuleForm::Compiled(compiled) => compiled.sources.iter().map(|&(name, _, _)| name).collect(),
            RuleForm::Interpreted(program) => program.sources.iter().map(|source| &*source.name).collect(),
        }
    }

    /// The [`Program::words`]. Compiled rules need not be checked again for them.
    pub(crate) fn words(&self) -> Vec<String> {
        match &self.form {
            RuleForm::Compiled(compiled) => compiled.words.iter().map(|&word| word.into()).collect(),
            RuleForm::Interpreted(program) => program.words().into_iter().collect(),
        }
    }

    /// A database without facts.
    pub(crate) fn empty(&self) -> Box<dyn Database> {
        match &self.form {
            RuleForm::Compiled(compiled) => (compiled.empty)(),
            RuleForm::Interpreted(program) => Box::new(Interpreter::new(Arc::clone(program))),
        }
    }

    /// A database with the starting dataset.
    pub(crate) fn starting(&self) -> Result<Box<dyn Database>, Error> {
        match &self.form {
            RuleForm::Compiled(compiled) => (compiled.starting)(),
            RuleForm::Interpreted(program) => Ok(Box::new(Interpreter::starting(Arc::clone(program))?)),
        }
    }

    /// The checked program. Its ids and its terms are those of the databases.
    pub(crate) fn program(&self) -> Result<Arc<Program>, SessionError> {
        match &self.form {
            RuleForm::Compiled(compiled) => {
                let message = "the rules inside this checker do not pass their checks; rebuild it";
                let program = compiled.program.get_or_init(|| compiled.check()).clone();
                program.ok_or_else(|| SessionError::new(SessionErrorKind::Mismatch, message))
            }
            RuleForm::Interpreted(program) => Ok(Arc::clone(program)),
        }
    }

    /// The position of a game whose facts a database of these rules holds.
    pub(crate) fn position(&self, database: Box<dyn Database>) -> Result<GamePosition, SessionError> {
        if let Some(compiled_position) = self.compiled_position {
            return compiled_position(database);
        }
        let program = self.program()?;
        let Some(game) = program.game else {
            let message = "these rules are not a game: a game defines `role`, `legal` and `terminal`";
            return Err(SessionError::new(SessionErrorKind::Mismatch, message));
        };
        let role_facts = &program.predicates[game.role].facts;
        let stated_roles: Vec<_> =
            role_facts.iter().map(|fact| program.terms.term(fact.arguments[0])).collect();
        GamePosition::queried(database, &stated_roles)
    }
}

impl CompiledRuleSet {
    fn check(&self) -> Option<Arc<Program>> {
        let mut sources = Vec::new();
        for &(name, text, first_line) in self.sources {
            sources.push(Source { first_line, ..Source::new(name, text) });
        }
        epilog_compiler::check(sources, self.dialect).program.map(Arc::new)
    }
}
