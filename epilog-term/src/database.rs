//! What compiled rules and the interpreter have in common.

use std::time::Duration;

use crate::{Error, OperationId, PredicateId, Schema, Settings, Terms, Value};

/// A fact or an action.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroundAtom<Id> {
    /// Its predicate or operation.
    pub id: Id,
    /// Its arguments.
    pub arguments: Vec<Value>,
}

/// All that an action leads to. Each list is free of repeats and in no particular order.
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    /// The action itself and the further actions.
    pub actions: Vec<GroundAtom<OperationId>>,
    /// The facts to add.
    pub additions: Vec<GroundAtom<PredicateId>>,
    /// The facts to delete.
    pub deletions: Vec<GroundAtom<PredicateId>>,
}

/// What one rule has cost since profiling began.
#[derive(Clone, Debug, Default)]
pub struct RuleCost {
    /// Which rule, worded as for [`Fault::in_rule`](crate::Fault::in_rule).
    pub rule: String,
    /// The time spent in it, less that spent in the rules it called.
    pub time: Duration,
    /// The new tuples that it derived.
    pub tuples: u64,
}

/// A dataset under a program.
///
/// A pattern has a value for each argument, with [`Value::ANY`] as a blank, also inside compound terms. Callers
/// check arity, `stored` and `given` against the schema first. After an error the dataset is as it was.
pub trait Database: Send {
    /// The program's names.
    fn schema(&self) -> &Schema;
    /// The table that all values here belong to.
    fn terms(&self) -> &Terms;
    /// The same, for adding terms quickly.
    fn terms_mut(&mut self) -> &mut Terms;
    /// The current settings.
    fn settings(&self) -> &Settings;
    /// Changes the settings, and restarts the random numbers from their seed.
    fn configure(&mut self, settings: Settings);

    /// Adds a ground fact, and says whether it was new.
    fn insert(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool;
    /// Adds many ground facts of a predicate with arguments, laid end to end.
    fn extend(&mut self, predicate: PredicateId, rows: Vec<Value>);
    /// Removes a fact, and says whether it was there.
    fn remove(&mut self, predicate: PredicateId, arguments: &[Value]) -> bool;
    /// Removes every stored fact.
    fn clear(&mut self);
    /// Visits the stored facts of a predicate.
    fn facts(&self, predicate: PredicateId, visit: &mut dyn FnMut(&[Value]));

    /// Visits the distinct answers that match a pattern, in no particular order, and at most `limit` of them.
    /// Returns how many it visited.
    fn select(
        &mut self,
        predicate: PredicateId,
        pattern: &[Value],
        limit: usize,
        visit: &mut dyn FnMut(&Terms, &[Value]),
    ) -> Result<usize, Error>;

    /// The number of answers that match a pattern.
    fn count(&mut self, predicate: PredicateId, pattern: &[Value]) -> Result<usize, Error> {
        self.select(predicate, pattern, usize::MAX, &mut |_, _| {})
    }

    /// The expansion of a ground action in the current state.
    fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion, Error>;

    /// Performs a ground action.
    fn apply(&mut self, operation: OperationId, arguments: &[Value]) -> Result<(), Error> {
        let expansion = self.expand(operation, arguments)?;
        for fact in &expansion.deletions {
            self.remove(fact.id, &fact.arguments);
        }
        for fact in &expansion.additions {
            self.insert(fact.id, &fact.arguments);
        }
        Ok(())
    }

    /// Starts recording changes to the dataset. Recordings do not nest.
    fn begin(&mut self);
    /// Takes back every change since [`Database::begin`], at a cost that depends only on those changes.
    fn roll_back(&mut self);
    /// Frees terms that no fact uses, if there are many. It is cheap otherwise. If it returns true, values from
    /// before the call mean nothing after it.
    fn tidy(&mut self) -> bool;

    /// An independent copy, in which the same values mean the same terms.
    fn fork(&self) -> Box<dyn Database>;
    /// Starts measuring what each rule costs.
    fn start_profile(&mut self);
    /// What each rule has cost, the dearest first.
    fn profile(&self) -> Vec<RuleCost>;
}
