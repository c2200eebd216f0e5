//! The dataset: its facts, their terms and its settings.

mod base;
mod compare;
mod garbage;
mod per_term;

pub(crate) use self::base::{FactBase, FactEdit};
pub(crate) use self::compare::{fingerprint, same_facts};
pub(crate) use self::garbage::collect_garbage;
