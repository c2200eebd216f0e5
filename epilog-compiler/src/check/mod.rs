//! From sentences to a [`Program`] that is known to be good. Nothing after this stage reports a user's mistake.
//!
//! `passes` lists the steps in order. Every step runs whatever the earlier ones found, so that one run reports all
//! mistakes and an editor gets as much of the program as there is.

mod draft;
mod left_to_right;
mod lower;
mod names;
mod passes;
mod query;
mod safety;
mod scopes;
mod slips;
mod stratification;
mod warnings;

use epilog_term::Dialect;
pub use query::{Query, QueryChecker};

use crate::diagnostics::{Diagnostic, Report};
use crate::ir::Program;
use crate::sources::Source;
use crate::syntax;
use names::Subject;

/// What the checks made of some rules.
pub struct Checked {
    /// The program, unless there is an error.
    pub program: Option<Program>,
    /// If there is an error, what could be made of the text: every name, and every sentence that parses. It serves
    /// messages and editors, and must not be planned or run.
    pub partial: Option<Program>,
    /// The errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The text that the diagnostics point into.
    pub sources: Vec<Source>,
}

impl Checked {
    /// Every diagnostic as plain text, with excerpts.
    pub fn render(&self) -> String {
        Report::new(&self.sources).render_all(&self.diagnostics)
    }
}

/// Parses and checks a program. A `#![dialect(...)]` in any source overrides `dialect`.
pub fn check(sources: Vec<Source>, dialect: Dialect) -> Checked {
    let parsed = syntax::parse(&sources, dialect);
    let mut program = Program::new(sources.clone(), parsed.dialect);
    let diagnostics = passes::run(&mut program, parsed, Subject::Program);
    if diagnostics.iter().any(Diagnostic::is_error) {
        Checked { program: None, partial: Some(program), diagnostics, sources }
    } else {
        Checked { program: Some(program), partial: None, diagnostics, sources }
    }
}
