//! The steps that one rule comes to.
//!
//! Steps run in order. One that loops runs all the later steps of its list for each thing that it finds, and one
//! that fails goes on with the innermost loop. Each register is set once.

use epilog_term::functions::{Aggregate, Predefined};
use epilog_term::shapes::{CallId, IndexId, RelationId, ReuseId, StratumId};
use epilog_term::{IdVec, PredicateId, RuleId, Value};

use crate::ir::EffectKind;

epilog_term::ids! {
    /// A [`RuleRoutine`] of a plan.
    pub(crate) struct RoutineId;
    /// A [`RoutinePiece`] of one routine.
    pub(crate) struct PieceId;
    /// A variable of generated code, in one routine. It holds a value, a set of values or a table of rows.
    pub(crate) struct Register;
}

impl PieceId {
    /// Where a routine starts.
    pub const FIRST: Self = Self::new(0);
}

impl Register {
    /// In a routine that derives, the group of its seed. No step sets it.
    pub const SEED: Self = Self::new(0);
}

/// One rule, in one join order.
#[derive(Debug)]
pub(crate) struct RuleRoutine {
    pub rule: RuleId,
    pub role: RoutineRole,
    /// Each but [`PieceId::FIRST`] is the rest of the rule after a recursive call.
    pub pieces: IdVec<PieceId, RoutinePiece>,
    /// For each register, the name of the variable that it holds, if any.
    pub names: IdVec<Register, Option<String>>,
}

/// What a routine is given, and where its results go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoutineRole {
    /// From the key of a call to answers.
    Solve,
    /// From a seed to tuples of a relation. A seed of two arguments is a key, with its group in [`Register::SEED`].
    Derive,
    /// From the arguments of an action to effects.
    Expand,
}

/// One generated function.
#[derive(Debug, Default)]
pub(crate) struct RoutinePiece {
    pub inputs: Vec<Register>,
    pub steps: Vec<PlanStep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Register(Register),
    Constant(Value),
}

impl Operand {
    /// A blank.
    pub const ANY: Self = Self::Constant(Value::ANY);
}

/// Whether something must hold, or must not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Holds,
    Fails,
}

/// What is known of a value before the program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Groundness {
    /// It has no unbound part.
    Ground,
    /// It may be unbound, wholly or in part.
    Unsure,
}

#[derive(Debug)]
pub(crate) enum PlanStep {
    /// Runs the later steps for each of several things.
    Loop(LoopStep),
    /// Hands on a solution.
    Conclude(Conclusion),
    /// Fails if the formula has no value.
    Let { result: Register, formula: Formula },
    /// Fails unless the condition is as expected.
    Require { condition: Condition, expected: Expected },
    /// Takes a compound term apart. The parts of an unbound term are unbound.
    Unpack { parts: Vec<Register>, term: Operand, constructor: Value, groundness: Groundness },
    /// Fails if the set is empty.
    Fetch { set: Register, source: SetSource },
    /// Fails unless it is as expected whether the steps reach [`Conclusion::Found`].
    Exists { steps: Vec<PlanStep>, expected: Expected },
    /// Makes an empty table: a set of rows that lives as long as its register.
    NewTable { table: Register, width: usize },
    /// Fills a table with what the steps keep. If there are `inputs` and all are ground, the first row is enough.
    Collect { table: Register, inputs: Vec<Operand>, steps: Vec<PlanStep> },
    /// Makes a set of the members that the steps derive, and fails if it is empty.
    Gather { set: Register, steps: Vec<PlanStep> },
    /// Takes the row of a table that comes first in the standard order, and fails if there is none.
    Least { row: Vec<Register>, table: Register },
    /// Gives the value of the first case whose condition does not fail.
    Cases { result: Register, cases: Vec<CasePlan> },
    /// Gives the list of the values of `each`.
    Map { result: Register, item: Register, list: Operand, each: Evaluation },
    /// Gives the value that is kept for a key, or else works it out and keeps it until one of the strata changes.
    Recall { result: Register, key: ReuseKey, strata: Vec<StratumId>, evaluation: Evaluation },
    /// May skip the later steps, if they have already run for a key.
    Once(ReuseKey),
    /// Runs each list in turn. No step follows it.
    Fork(Vec<Vec<PlanStep>>),
}

impl PlanStep {
    pub fn is_loop(&self) -> bool {
        matches!(self, Self::Loop(_))
    }
}

/// What a loop walks.
#[derive(Debug)]
pub(crate) enum LoopStep {
    /// The values that are in all the sets.
    Members { member: Register, sets: Vec<Register> },
    /// The keys of a relation of two arguments, each with its group.
    Groups { key: Register, group: Register, relation: RelationId },
    /// Rows.
    Rows { row: Vec<Register>, source: RowSource },
    /// The items of a list.
    Items { item: Register, list: Operand },
}

/// What becomes of a solution. Only further effects may follow one.
#[derive(Debug)]
pub(crate) enum Conclusion {
    /// Settles the enclosing [`PlanStep::Exists`].
    Found,
    /// Adds a row to the table of the enclosing [`PlanStep::Collect`].
    Keep(Vec<Operand>),
    /// Answers the call in progress.
    Answer(Vec<Operand>),
    /// Derives a tuple that is stored as a row.
    DeriveRow(Vec<Operand>),
    /// Derives a tuple that is stored in a group.
    Derive { key: Operand, member: Operand },
    /// Derives a tuple for each member of a set.
    DeriveAll { key: Operand, set: Register },
    /// Adds an effect to the expansion in progress.
    Effect { kind: EffectKind, arguments: Vec<Operand> },
    /// Runs a piece on the saved values followed by each answer of a recursive call.
    Subscribe { call: CallId, key: Vec<Operand>, saved: Vec<Operand>, piece: PieceId },
    /// Takes the answers of a recursive call for its own.
    Forward { call: CallId, key: Vec<Operand> },
    /// Runs a piece at once.
    Jump { piece: PieceId, inputs: Vec<Operand> },
}

/// One case of an `if`.
#[derive(Debug)]
pub(crate) struct CasePlan {
    /// Steps without a loop.
    pub condition: Vec<PlanStep>,
    pub evaluation: Evaluation,
}

/// Steps without a loop, and the value that they come to.
#[derive(Debug)]
pub(crate) struct Evaluation {
    pub steps: Vec<PlanStep>,
    pub value: Operand,
}

/// What the engine files remembered work under: the step that did it, and all the values that it depends on.
#[derive(Debug)]
pub(crate) struct ReuseKey {
    /// No other step of the plan has the same.
    pub step: ReuseId,
    pub inputs: Vec<Operand>,
}

/// A value to compute.
#[derive(Debug)]
pub(crate) enum Formula {
    /// A new term.
    Compound { constructor: Value, parts: Vec<Operand> },
    /// The value of a predefined function.
    Predefined { function: &'static Predefined, arguments: Vec<Operand> },
    /// The value of a function defined with `:=`.
    Defined { call: CallId, arguments: Vec<Operand> },
    /// Sums up the rows of a table.
    Aggregate { aggregate: &'static Aggregate, table: Register },
    /// The number of values in a set.
    Size(SetSource),
    /// The most general term that is an instance of both.
    Unify(Operand, Operand),
    /// The value if the flag is bound, and otherwise a blank.
    Provided { flag: Operand, value: Operand },
    /// The value, with this rule named as the cause of what is unbound in it.
    Leave(Operand),
    /// The value, which is an error unless it is ground.
    Grounded(Operand),
}

#[derive(Debug)]
pub(crate) enum Condition {
    /// Two ground terms are the same.
    Equal(Operand, Operand),
    /// Two terms, of which one may be unbound, fit each other.
    Matches(Operand, Operand),
    /// A term has no unbound part.
    Ground(Operand),
    /// A predefined test holds.
    Test { test: &'static Predefined, arguments: Vec<Operand> },
    /// A set has this value.
    Member { value: Operand, set: Register },
    /// A relation has this tuple.
    Contains { relation: RelationId, row: Vec<Operand> },
    /// A call has an answer for this key.
    Holds { call: CallId, key: Vec<Operand> },
    /// The row is new to the table, and is added to it.
    New { table: Register, row: Vec<Operand> },
}

/// The values that a relation has under a key.
#[derive(Clone, Debug)]
pub(crate) struct SetSource {
    pub relation: RelationId,
    /// Without one, the set is a group of the relation as it is stored.
    pub index: Option<IndexId>,
    pub key: Vec<Operand>,
}

#[derive(Debug)]
pub(crate) enum RowSource {
    /// Every row of a relation.
    Scan(RelationId),
    /// The rows with a key, and now and then another whose key has the same hash.
    Keyed { relation: RelationId, index: IndexId, key: Vec<Operand> },
    /// The answers of a call.
    Call { call: CallId, key: Vec<Operand> },
    /// The tuples of a predicate that fit a pattern whose blanks are known only at run time.
    Matching { predicate: PredicateId, pattern: Vec<Operand>, wanted: RowsWanted },
    /// The rows of a table.
    Table(Register),
}

/// How many of the rows that fit are needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowsWanted {
    One,
    All,
}
