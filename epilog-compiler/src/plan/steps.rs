//! The steps that one rule comes to.
//!
//! Steps run in order. One that loops runs all the later steps of its list for each thing that it finds, and one
//! that fails goes on with the innermost loop. Each register is set once.

use epilog_term::Value;
use epilog_term::functions::{Aggregate, Predefined};

use crate::ir::EffectKind;

/// One rule, in one join order.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    /// The number of the rule.
    pub rule: usize,
    pub role: Role,
    /// The first is where it starts. Each other is the rest of the rule after a recursive call.
    pub pieces: Vec<Piece>,
    /// For each register, the variable that it holds, if any.
    pub names: Vec<String>,
}

/// What a routine is given, and where its results go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// From a key to answers.
    Solve,
    /// From a seed, whose group is in [`Register::SEED`], to tuples of a relation.
    Derive,
    /// From the arguments of an action to effects.
    Expand,
}

/// One generated function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    pub inputs: Vec<Register>,
    pub steps: Vec<Step>,
}

/// Holds a value, a set of values or a table of rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub usize);

impl Register {
    pub const SEED: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Register(Register),
    Constant(Value),
}

impl Operand {
    pub const ANY: Self = Self::Constant(Value::ANY);
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Fails if there is no value.
    Let(Register, Formula),
    /// Fails unless the condition is as the flag says.
    Require(Condition, bool),
    /// Takes a compound term apart. If `open`, the term may be unbound, and then so are its parts.
    Unpack {
        parts: Vec<Register>,
        term: Operand,
        constructor: Value,
        open: bool,
    },
    /// Fails if the set is empty.
    Fetch(Register, SetSource),
    /// Loops over the values that are in all the sets.
    Members(Register, Vec<Register>),
    /// Loops over the keys of a relation of two arguments, each with its group.
    Groups {
        key: Register,
        group: Register,
        relation: usize,
    },
    /// Loops over rows.
    Rows(Vec<Register>, RowSource),
    /// Loops over the items of a list.
    Items(Register, Operand),
    /// Fails unless it is as the flag says whether the steps reach [`Step::Found`].
    Exists(Vec<Step>, bool),
    /// Makes an empty table of this width.
    Table(Register, usize),
    /// Fills a table. If there are `inputs` and all are ground, the first row is enough.
    Collect {
        table: Register,
        inputs: Vec<Operand>,
        steps: Vec<Step>,
    },
    /// Makes a set of the members that the steps derive, and fails if it is empty.
    Gather(Register, Vec<Step>),
    /// Takes the row of a table that comes first in the standard order, and fails if there is none.
    Least(Vec<Register>, Register),
    /// Gives the value of the first case whose condition does not fail.
    Cases(Register, Vec<(Vec<Step>, Evaluation)>),
    /// Gives the list of the values of `each`.
    Map {
        result: Register,
        item: Register,
        list: Operand,
        each: Evaluation,
    },
    /// Gives the value that is kept for a key, or else works it out from these strata.
    Recall(Register, Key, Vec<usize>, Evaluation),
    /// May skip the later steps, if they have already run for a key.
    Once(Key),
    /// Runs each list in turn. No step follows it.
    Fork(Vec<Vec<Step>>),
    Found,
    /// Adds a row to the table of the enclosing [`Step::Collect`].
    Keep(Vec<Operand>),
    Answer(Vec<Operand>),
    /// Derives a tuple that is stored as a row.
    DeriveRow(Vec<Operand>),
    /// Derives a tuple that is stored as a key and a member.
    Derive(Operand, Operand),
    /// Derives a tuple for each member of a set.
    DeriveAll(Operand, Register),
    Effect(EffectKind, usize, Vec<Operand>),
    /// Runs a piece on the saved values followed by each answer of a recursive call.
    Subscribe {
        call: usize,
        key: Vec<Operand>,
        saved: Vec<Operand>,
        piece: usize,
    },
    /// Takes the answers of a recursive call for its own.
    Forward(usize, Vec<Operand>),
    /// Runs a piece now.
    Jump(usize, Vec<Operand>),
}

/// All that some steps depend on.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    /// A number that no other key in the program has.
    pub place: usize,
    pub inputs: Vec<Operand>,
}

/// Steps without a loop, and the value that they come to.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub steps: Vec<Step>,
    pub value: Operand,
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Compound(Value, Vec<Operand>),
    Predefined(&'static Predefined, Vec<Operand>),
    /// The value of a call to a function.
    Defined(usize, Vec<Operand>),
    /// Sums up a table.
    Aggregate(&'static Aggregate, Register),
    Size(SetSource),
    Unify(Operand, Operand),
    /// The second if the first is bound, and otherwise a blank.
    Provided(Operand, Operand),
    /// The value, with this rule named as the cause of what is unbound in it.
    Leave(Operand),
    /// The value, which is an error unless it is ground.
    Grounded(Operand),
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Equal(Operand, Operand),
    Matches(Operand, Operand),
    Ground(Operand),
    Test(&'static Predefined, Vec<Operand>),
    Member(Operand, Register),
    /// A relation has this tuple.
    Contains(usize, Vec<Operand>),
    /// A call has an answer for this key.
    Holds(usize, Vec<Operand>),
    /// The row is new to the table, and is added to it.
    New(Register, Vec<Operand>),
}

/// The values that a relation has under a key, as it is stored or in one of its indexes.
#[derive(Clone, Debug)]
pub(crate) struct SetSource {
    pub relation: usize,
    pub index: Option<usize>,
    pub key: Vec<Operand>,
}

#[derive(Clone, Debug)]
pub(crate) enum RowSource {
    Scan(usize),
    /// The rows with a key, and now and then another.
    Keyed {
        relation: usize,
        index: usize,
        key: Vec<Operand>,
    },
    Call(usize, Vec<Operand>),
    /// The tuples of a predicate that fit a pattern whose blanks are known only at run time. The flag says that one
    /// is enough.
    Matching(usize, Vec<Operand>, bool),
    Table(Register),
}

impl Step {
    pub fn is_loop(&self) -> bool {
        matches!(self, Self::Members(..) | Self::Groups { .. } | Self::Rows(..) | Self::Items(..))
    }

    fn sets(&self, register: Register) -> bool {
        match self {
            Self::Let(result, _)
            | Self::Members(result, _)
            | Self::Groups { key: result, .. }
            | Self::Items(result, _)
            | Self::Cases(result, _)
            | Self::Recall(result, ..)
            | Self::Map { result, .. } => *result == register,
            Self::Unpack { parts, .. } | Self::Rows(parts, _) | Self::Least(parts, _) => {
                parts.contains(&register)
            }
            _ => false,
        }
    }
}

/// Adds a fetch outside every loop that its key does not depend on. An empty set then skips those loops too.
pub(crate) fn hoist(steps: &mut Vec<Step>, set: Register, source: SetSource) {
    let feeds =
        |step: &Step| source.key.iter().any(|&key| matches!(key, Operand::Register(r) if step.sets(r)));
    let is_costly = |step: &Step| step.is_loop() || matches!(step, Step::Gather(..));
    let earliest = steps.iter().rposition(feeds).map_or(0, |place| place + 1);
    let place = steps[earliest..].iter().position(is_costly).map_or(steps.len(), |offset| earliest + offset);
    steps.insert(place, Step::Fetch(set, source));
}
