//! Where the solver finds its facts.

mod copier;
mod fact_set;
mod oracle;
mod own_facts;
mod supply;

pub(crate) use copier::Copier;
pub(crate) use fact_set::FactSet;
pub(crate) use oracle::{Oracle, SideFacts};
pub(crate) use own_facts::OwnFacts;
pub(crate) use supply::{FunctionValue, Supply};
