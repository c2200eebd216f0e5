//! The trait through which a generated module hands its program to the runtime.

use crate::engine::{CompiledProgram, Engine};
use crate::{Database, Dialect, Error, OperationId, PredicateId};

/// A compiled program. `epilog!` implements it for the type `Rules` in each module that it makes, and nothing else
/// should: name it only as a bound, in code that works for any rules.
pub trait Rules: Sized + 'static {
    /// The name, text and first line of each source.
    #[doc(hidden)]
    const SOURCES: &'static [(&'static str, &'static str, usize)];
    /// The variables, numbers and predefined names that the rules use, for checking data against them.
    #[doc(hidden)]
    const WORDS: &'static [&'static str];
    #[doc(hidden)]
    const DIALECT: Dialect;
    #[doc(hidden)]
    fn program() -> &'static CompiledProgram;
}

/// The compiled program with no facts.
pub fn database<R: Rules>() -> Box<dyn Database> {
    Box::new(Engine::new(R::program()))
}

/// The compiled program with its starting dataset.
pub fn starting<R: Rules>() -> Result<Box<dyn Database>, Error> {
    let mut engine = Engine::with_written_facts(R::program());
    engine.add_initial_facts()?;
    Ok(Box::new(engine))
}

pub(super) fn predicate_name<R: Rules>(predicate: PredicateId) -> &'static str {
    R::program().spec.predicates[predicate].name
}

pub(super) fn operation_name<R: Rules>(operation: OperationId) -> &'static str {
    R::program().spec.operations[operation].name
}
