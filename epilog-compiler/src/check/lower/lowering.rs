//! What is kept while one sentence is lowered.

use std::collections::HashMap;

use epilog_term::{Dialect, IdVec};

use crate::check::draft::{Places, Written};
use crate::check::names::Names;
use crate::diagnostics::Diagnostic;
use crate::ir::{Callee, Program, VariableId};
use crate::sources::Span;

/// The lowering of one sentence. One name is one variable; `scopes` numbers local variables apart later.
pub struct Lowering<'c, 'a> {
    pub program: &'c mut Program,
    pub names: &'c mut Names,
    pub diagnostics: &'c mut Vec<Diagnostic>,
    pub variables: IdVec<VariableId, String>,
    pub places: Places,
    /// Whether a part could not be lowered.
    pub is_flawed: bool,
    named: HashMap<&'a str, VariableId>,
    /// The variable of each `_` by its place, since a query's goal is lowered twice: as its head too.
    blanks: HashMap<Span, VariableId>,
}

impl<'c, 'a> Lowering<'c, 'a> {
    pub fn new(program: &'c mut Program, names: &'c mut Names, diagnostics: &'c mut Vec<Diagnostic>) -> Self {
        Self {
            program,
            names,
            diagnostics,
            variables: IdVec::new(),
            places: Places::default(),
            is_flawed: false,
            named: HashMap::new(),
            blanks: HashMap::new(),
        }
    }

    pub fn is_epilogjs(&self) -> bool {
        self.program.schema.dialect == Dialect::EpilogJs
    }

    pub fn note_call(&mut self, callee: Callee, span: Span) {
        self.places.calls.push(Written { what: callee, span });
    }

    /// Reports a part that cannot be lowered.
    pub fn refuse(&mut self, mistake: Diagnostic) {
        self.is_flawed = true;
        self.diagnostics.push(mistake);
    }

    /// A variable that is written nowhere.
    pub fn fresh_variable(&mut self) -> VariableId {
        self.variables.push_and_get_key("_".to_owned())
    }

    /// The variable that is written here.
    pub fn variable(&mut self, name: &'a str, span: Span) -> VariableId {
        let add = || self.variables.push_and_get_key(name.to_owned());
        let variable = match name {
            "_" => *self.blanks.entry(span).or_insert_with(add),
            _ => *self.named.entry(name).or_insert_with(add),
        };
        self.places.variables.push(Written { what: variable, span });
        variable
    }
}
