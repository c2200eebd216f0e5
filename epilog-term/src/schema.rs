//! The names that a program defines.

use crate::{IdVec, OperationId, PredicateId};

/// The way that rules and facts are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// The language of the textbook.
    #[default]
    Textbook,
    /// What programs written for EpilogJS rely on.
    EpilogJs,
}

/// A program's predicates and operations. Their ids are the same in every stage and in both engines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schema {
    /// The dialect of the rules, which is that of their facts and goals too.
    pub dialect: Dialect,
    /// Base relations and views.
    pub predicates: IdVec<PredicateId, PredicateInfo>,
    /// Operations.
    pub operations: IdVec<OperationId, OperationInfo>,
}

/// A base relation or a view.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PredicateInfo {
    /// Its name as the rules spell it.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
    /// Whether the program defines it, by rules or by facts that nothing changes.
    pub view: bool,
    /// Whether a dataset may hold facts for it: any base relation, and in the EpilogJS dialect any view too.
    pub stored: bool,
    /// The names that a declaration gives its arguments, or nothing.
    pub columns: Vec<String>,
    /// The arguments that callers always supply.
    pub given: Vec<usize>,
}

/// An operation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OperationInfo {
    /// Its name as the rules spell it.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
}

impl Schema {
    /// The predicate with this name and arity.
    pub fn predicate(&self, name: &str, arity: usize) -> Option<PredicateId> {
        self.predicates.position(|found| found.arity == arity && found.name == name)
    }

    /// The operation with this name and arity.
    pub fn operation(&self, name: &str, arity: usize) -> Option<OperationId> {
        self.operations.position(|found| found.arity == arity && found.name == name)
    }
}
