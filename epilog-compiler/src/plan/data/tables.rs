//! The tables of a plan. Each becomes the engine's table of the same name, with `Spec` in place of `Plan`.

use epilog_term::shapes::{CallId, CallKind, Closure, IndexId, RelationId, StratumId};
use epilog_term::{RuleId, Value};

use super::steps::RoutineId;

/// Where callers from outside find a predicate.
#[derive(Debug)]
pub(crate) struct PredicatePlan {
    /// The relation that holds all its tuples once they are known.
    pub relation: RelationId,
    /// The relation that holds its facts in the dataset, if it may have any.
    pub stored: Option<RelationId>,
    /// The calls that answer it. There are none if its relation always does.
    pub calls: Vec<CallId>,
}

#[derive(Debug)]
pub(crate) struct OperationPlan {
    pub name: String,
    /// Whether it can lead to itself with new terms.
    pub endless: bool,
    pub routines: Vec<RoutineId>,
}

/// A set of tuples that the engine keeps.
///
/// A relation of two arguments is stored as *groups*: under each value of one column, the *key*, lies the set of the
/// values of the other, its *members*. A relation of one argument is a single group. Any other is stored as rows.
#[derive(Debug)]
pub(crate) struct RelationPlan {
    pub name: String,
    pub arity: usize,
    pub storage: Storage,
    /// With two arguments, the column that it is grouped by. Otherwise 0.
    pub key_column: usize,
    /// Its facts among the rules.
    pub facts: Vec<Vec<Value>>,
    /// For a derived relation, those that hold the facts of its view, in the dataset and among the rules.
    pub sources: Vec<RelationId>,
}

impl RelationPlan {
    /// The column that holds the members of the groups, unless it is stored as rows.
    pub fn member_column(&self) -> Option<usize> {
        match self.arity {
            1 => Some(0),
            2 => Some(1 - self.key_column),
            _ => None,
        }
    }
}

/// Where the tuples of a relation come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The dataset.
    Stored,
    /// The facts among the rules, so that they never change.
    Fixed,
    /// Rules.
    Derived,
}

/// A way into a relation, which the engine builds on first use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IndexPlan {
    /// The columns that are looked up.
    pub key: Vec<usize>,
    /// The column whose set of values is found under a key. Without one, whole rows are found.
    pub member: Option<usize>,
}

/// One index of one relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UsedIndex {
    pub relation: RelationId,
    pub index: IndexId,
}

/// Views and functions that depend on each other, or a single relation that no rule defines.
#[derive(Debug, Default)]
pub(crate) struct StratumPlan {
    /// Its relations, in ascending order.
    pub members: Vec<RelationId>,
    /// The other strata that it mentions, in ascending order.
    pub inputs: Vec<StratumId>,
    /// The inputs that its whole form reads, and which must so be computed first. It calls the others.
    pub reads: Vec<StratumId>,
    /// Costly strata of which it may need only a part. It is called, not computed whole, unless they are whole.
    pub spares: Vec<StratumId>,
    /// Whether it has tuples only through rules.
    pub derived: bool,
    /// Whether it depends on itself.
    pub recursive: bool,
    /// Whether it depends on itself through a negation, an aggregate or a function.
    pub unstratified: bool,
    /// Whether its recursion makes new terms.
    pub endless: bool,
    /// Whether it or a stratum under it may have endlessly many tuples.
    pub unbounded: bool,
    /// Whether it reads the clock or the random numbers, at any remove.
    pub volatile: bool,
    /// Whether it has no whole form.
    pub only_called: bool,
    /// Whether it depends on the dataset.
    pub changeable: bool,
}

impl StratumPlan {
    /// Whether the whole forms of other strata may read it, rather than call it.
    pub fn is_readable(&self) -> bool {
        !self.only_called && !self.unbounded
    }
}

/// How to compute every tuple of a stratum, from the bottom up. It has no rules if that cannot or need not be done.
#[derive(Debug, Default)]
pub(crate) struct WholeForm {
    pub rules: Vec<WholeRulePlan>,
    /// How to compute it in one pass, if it is a transitive closure.
    pub closure: Option<Closure>,
    /// For each member, the call with every argument bound, which tells whether a tuple has outlived a deletion.
    /// There are none if the stratum is computed afresh after a change.
    pub checks: Vec<CallId>,
}

/// A rule in the form that derives all its tuples.
#[derive(Debug)]
pub(crate) struct WholeRulePlan {
    /// There is none for the copying of a source's facts.
    pub rule: Option<RuleId>,
    pub head: RelationId,
    /// Whether it is the only rule for its head and never derives a tuple twice.
    pub distinct: bool,
    /// Whether several threads may run it.
    pub parallel: bool,
    pub variants: Vec<VariantPlan>,
}

/// One join order of a whole rule. It starts from *seeds*: some or all of the tuples of one of its atoms.
#[derive(Debug)]
pub(crate) struct VariantPlan {
    /// The relation of that atom. Without one, the routine runs once.
    pub seed: Option<RelationId>,
    /// Whether the atom is inside another subgoal, so that a seed only marks where to look again.
    pub inner: bool,
    /// An estimate of the work for each seed, to be set against that of the other variants.
    pub cost: usize,
    pub indexes: Vec<UsedIndex>,
    /// There is none for the copying of a source's facts.
    pub routine: Option<RoutineId>,
}

/// A view under a binding pattern, or a function: a way to compute from the top down.
#[derive(Debug)]
pub(crate) struct CallPlan {
    pub kind: CallKind,
    /// The name of the view or function.
    pub name: String,
    pub stratum: StratumId,
    /// The columns that make up the key, in ascending order.
    pub bound: Vec<usize>,
    /// The columns that make up each answer, in ascending order.
    pub free: Vec<usize>,
    /// Relations whose tuples are answers too.
    pub facts: Vec<RelationId>,
    pub routines: Vec<RoutineId>,
}
