//! The tables of a plan. They are those of `epilog_term::engine`, which documents each field.

use epilog_term::Value;
use epilog_term::shapes::{CallKind, Closure};

/// Where the tuples of a relation come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The dataset.
    Stored,
    /// The facts among the rules.
    Fixed,
    /// Rules.
    Derived,
}

/// A relation. The first ones are the predicates of the schema.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub name: String,
    pub arity: usize,
    pub storage: Storage,
    /// With two arguments, the column that it is grouped by.
    pub key: usize,
    pub facts: Vec<Vec<Value>>,
    /// The relations that hold the facts of a view which also has other tuples.
    pub sources: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Index {
    pub key: Vec<usize>,
    pub member: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stratum {
    /// Its relations, in ascending order.
    pub members: Vec<usize>,
    pub inputs: Vec<usize>,
    pub reads: Vec<usize>,
    pub spares: Vec<usize>,
    pub derived: bool,
    pub recursive: bool,
    pub unstratified: bool,
    pub endless: bool,
    pub unbounded: bool,
    pub volatile: bool,
    /// Whether it has no whole form.
    pub only_called: bool,
    /// Whether it depends on the dataset.
    pub changeable: bool,
}

/// How to compute every tuple of a stratum.
#[derive(Clone, Debug, Default)]
pub(crate) struct Whole {
    pub rules: Vec<WholeRule>,
    pub closure: Option<Closure>,
    pub checks: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct WholeRule {
    /// There is none for the copying of facts.
    pub number: Option<usize>,
    pub head: usize,
    pub distinct: bool,
    pub parallel: bool,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub seed: Option<usize>,
    pub inner: bool,
    pub cost: usize,
    pub indexes: Vec<(usize, usize)>,
    /// There is none for the copying of facts.
    pub routine: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub kind: CallKind,
    /// The number of its relation or its function.
    pub target: usize,
    pub name: String,
    pub stratum: usize,
    pub bound: Vec<usize>,
    pub free: Vec<usize>,
    pub routines: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub name: String,
    pub endless: bool,
    pub routines: Vec<usize>,
}
