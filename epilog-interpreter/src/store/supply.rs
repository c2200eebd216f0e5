//! What the solver asks of whatever holds the facts.

use epilog_compiler::ir::FunctionId;
use epilog_term::{PredicateId, Terms, Value};

use crate::Result;
use crate::tuples::Tuples;

/// A supply of facts. It may also know the answers of views and the values of functions, which spares the solver.
pub(crate) trait Supply {
    fn terms(&self) -> &Terms;

    /// The facts that match a pattern, whether stored or written among the rules. One may come twice.
    fn facts(&mut self, predicate: PredicateId, pattern: &[Value]) -> Tuples;

    /// Up to `limit` distinct answers that match a pattern, or nothing if the solver must work them out.
    fn answers(&mut self, predicate: PredicateId, pattern: &[Value], limit: usize) -> Result<Option<Tuples>>;

    /// What it knows of a call of a function.
    fn function_value(&mut self, _function: FunctionId, _arguments: &[Value]) -> Result<FunctionValue> {
        Ok(FunctionValue::Unknown)
    }
}

/// What a [`Supply`] knows of a call of a function.
pub(crate) enum FunctionValue {
    /// Its value, or that it has none.
    Known(Option<Value>),
    /// The solver must work it out.
    Unknown,
}
