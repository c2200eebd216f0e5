//! Values that were read without fault, but that the rules will not treat as their author thinks.
//!
//! A fact that matches nothing raises no error: it silently denies a claim. So each value is held against
//!
//! - the constants of the rules, and the calendar, once, when it first appears (`new_terms`);
//! - what the rules do with its column (`uses`);
//! - the values of the columns that the rules match with its own, once all files are read (`twins`).
//!
//! All three ask `expectations`, which knows the program. They give warnings without a place.

mod constants;
mod expectations;
mod flow;
mod names;
mod new_terms;
mod twins;
mod uses;

pub(super) use expectations::Expectations;
pub(super) use flow::DataColumn;
pub(crate) use names::nearest;
pub(super) use names::{fold, hidden_difference, same_but_for_case};
pub(super) use new_terms::{NewTerms, TermFinding};
pub(super) use twins::{MAX_SIGHTINGS, Twins, may_have_twin};
pub(super) use uses::ColumnChecks;
