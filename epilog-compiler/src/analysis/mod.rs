//! What is true of a program however it is run. The checks, the planner, games and the interpreter all ask here.
//!
//! - [`Analysis`] is the one graph of what depends on what, and says which recursion may never end.
//! - [`modes`] says what each subgoal needs and binds.
//!
//! Nothing here says which order is *best*: each engine ranks subgoals in its own way.

mod components;
mod graph;
pub mod modes;
mod termination;

pub use components::{Analysis, Component, ComponentId, Within};
pub(crate) use graph::{CallSite, visit_calls};

use crate::ir::{AnyRule, Program};

impl Analysis {
    /// Analyses a program.
    pub fn of(program: &Program) -> Self {
        let rules = AnyRule::all(program);
        let mut analysis = Self::of_dependencies(program, &rules);
        analysis.judge_termination(program, &rules);
        analysis
    }
}
