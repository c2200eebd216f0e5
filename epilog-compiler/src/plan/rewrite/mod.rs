//! Rewrites of rules that keep their answers and give the planner more freedom.
//!
//! They work on a copy of the program, in which a view that they add is a predicate like any other. So every later
//! stage, the analysis included, sees an ordinary program.

mod chains;
mod disjunctions;
mod rewritten;

pub(super) use self::rewritten::{KeyAndMember, RewrittenProgram};
use crate::analysis::Analysis;
use crate::ir::Program;

pub(super) fn rewrite(original: &Program) -> RewrittenProgram {
    let mut program = original.clone();
    disjunctions::split_all(&mut program);
    program.analysis = Analysis::of(&program);
    let mut rewritten = RewrittenProgram::new(program);
    chains::fold_all(&mut rewritten);
    rewritten.program.analysis = Analysis::of(&rewritten.program);
    rewritten
}
