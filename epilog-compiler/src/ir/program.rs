//! A whole program.

use epilog_term::{
    Dialect, IdVec, OperationId, OperationInfo, PredicateId, PredicateInfo, RuleId, Schema, Terms, Value,
};

use super::rule::{Callee, Definition, FunctionId, OperationRule, Rule};
use crate::analysis::Analysis;
use crate::sources::{Lines, Source, SourceId, Span};

/// A program in which the checks found no error.
#[derive(Clone)]
pub struct Program {
    /// Where it came from.
    pub sources: IdVec<SourceId, Source>,
    /// Its dialect, predicates and operations.
    pub schema: Schema,
    /// The table of every value in the program. Each [`epilog_term::Database`] starts from a copy.
    pub terms: Terms,
    /// The facts and rules of each predicate in the schema.
    pub predicates: IdVec<PredicateId, Predicate>,
    /// The rules of each operation in the schema.
    pub operations: IdVec<OperationId, Vec<OperationRule>>,
    /// The functions defined with `:=`.
    pub functions: IdVec<FunctionId, Function>,
    /// For each rule, words such as "the rule for `owed` at flights.epilog:44".
    pub labels: IdVec<RuleId, String>,
    /// The predicates of the game conventions, if it is a game.
    pub game: Option<GameConventions>,
    /// What depends on what, and which recursion may never end.
    pub analysis: Analysis,
    /// The lines of each source.
    lines: IdVec<SourceId, Lines>,
}

impl Program {
    /// A program with nothing in it yet.
    pub fn new(sources: Vec<Source>, dialect: Dialect) -> Self {
        Self {
            lines: sources.iter().map(|source| Lines::new(&source.text)).collect(),
            sources: sources.into(),
            schema: Schema { dialect, ..Schema::default() },
            terms: Terms::new(),
            predicates: IdVec::new(),
            operations: IdVec::new(),
            functions: IdVec::new(),
            labels: IdVec::new(),
            game: None,
            analysis: Analysis::default(),
        }
    }

    /// Adds a predicate without facts or rules. The analysis does not know of it until it is made again.
    pub fn add_predicate(&mut self, info: PredicateInfo) -> PredicateId {
        assert_eq!(self.schema.predicates.len(), self.predicates.len(), "the schema lists every predicate");
        self.schema.predicates.push(info);
        self.predicates.push_and_get_key(Predicate::default())
    }

    /// Adds an operation without rules. The analysis does not know of it until it is made again.
    pub fn add_operation(&mut self, info: OperationInfo) -> OperationId {
        assert_eq!(self.schema.operations.len(), self.operations.len(), "the schema lists every operation");
        self.schema.operations.push(info);
        self.operations.push_and_get_key(Vec::new())
    }

    /// The name of a predicate, an operation or a function.
    pub fn name(&self, callee: Callee) -> &str {
        match callee {
            Callee::Predicate(predicate) => &self.schema.predicates[predicate].name,
            Callee::Operation(operation) => &self.schema.operations[operation].name,
            Callee::Function(function) => &self.functions[function].name,
        }
    }

    /// Its number of arguments.
    pub fn arity(&self, callee: Callee) -> usize {
        match callee {
            Callee::Predicate(predicate) => self.schema.predicates[predicate].arity,
            Callee::Operation(operation) => self.schema.operations[operation].arity,
            Callee::Function(function) => self.functions[function].arity,
        }
    }

    /// The line of its file on which something begins, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.sources[span.source].first_line + self.lines[span.source].line(span.start)
    }

    /// Every predicate, then every function, then every operation.
    pub fn callees(&self) -> impl Iterator<Item = Callee> + use<> {
        let predicates = self.predicates.keys().map(Callee::Predicate);
        let functions = self.functions.keys().map(Callee::Function);
        let operations = self.operations.keys().map(Callee::Operation);
        predicates.chain(functions).chain(operations)
    }
}

/// What a program says of one predicate.
#[derive(Clone, Debug, Default)]
pub struct Predicate {
    /// Its ground facts among the rules: part of its definition if it is a view, else of the starting dataset.
    pub facts: Vec<WrittenFact>,
    /// Its rules. A fact with variables is a rule with an empty body.
    pub rules: Vec<Rule>,
    /// Whether its rules must run from left to right, with whatever each caller supplies.
    ///
    /// This is false throughout the default dialect. In the EpilogJS dialect it is false for a view whose answers
    /// are the textbook's however it is called: as written and with only its given arguments supplied, each rule
    /// binds every variable before it is needed, no variable is local to a negation or an aggregate at one point
    /// and used outside it at another, and the view is stratified and depends on nothing ordered.
    pub ordered: bool,
}

/// A ground fact among the rules.
#[derive(Clone, Debug)]
pub struct WrittenFact {
    /// Its arguments.
    pub arguments: Vec<Value>,
    /// Where it is written.
    pub span: Span,
}

/// A function defined with `:=`, at one arity.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
    /// Its definitions in order.
    pub definitions: Vec<Definition>,
    /// As [`Predicate::ordered`].
    pub ordered: bool,
}

/// The predicates that make a program a game.
#[derive(Clone, Copy, Debug)]
pub struct GameConventions {
    /// `role/1`.
    pub role: PredicateId,
    /// `legal/1`.
    pub legal: PredicateId,
    /// `terminal/0`.
    pub terminal: PredicateId,
    /// `init/1`. Its answers join the starting dataset.
    pub init: Option<PredicateId>,
    /// `goal/2`.
    pub goal: Option<PredicateId>,
    /// `control/1`.
    pub control: Option<PredicateId>,
}
