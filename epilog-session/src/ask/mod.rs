//! The work behind each kind of request: goals and actions as users write them, checked and carried out.

mod actions;
mod complaints;
mod edits;
mod goals;
mod inquirer;
mod words;

pub(crate) use actions::{apply, expand};
pub(crate) use edits::{apply_and_list, edit};
pub(crate) use goals::GoalAnswerer;
pub(crate) use words::doubt_variables;
