//! The names of a program, and where each is written.

use std::collections::{BTreeMap, HashMap, HashSet};

use epilog_term::{Dialect, OperationId, OperationInfo, PredicateId, PredicateInfo};

use crate::ir::{Callee, Function, FunctionId, Program};
use crate::sources::Span;
use crate::syntax::WrittenAtom;

/// What is being checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Program,
    /// A query, which may not add to what it imports, nor ask of a base relation that the program lacks.
    Query,
}

/// What is known of one predicate, operation or function.
#[derive(Default)]
pub struct Usage {
    /// Each place where its name is written.
    pub places: Vec<Span>,
    /// Its first rule, fact or declaration.
    pub defined: Option<Span>,
    /// The head of its first rule with a body.
    pub rule: Option<Span>,
    /// Its `#[base]` declaration.
    pub base: Option<Span>,
    /// Its `#[given]` declaration.
    pub given: Option<Span>,
    /// The effects that add or delete its facts.
    pub changes: Vec<Span>,
    /// The `init` rules that give it facts.
    pub initial: Vec<Span>,
    /// Whether a query has it from the program.
    pub is_imported: bool,
}

impl Usage {
    /// Whether the rules ask for it, but never define, declare or change it.
    pub fn is_only_read(&self) -> bool {
        !self.is_imported && self.defined.is_none() && self.changes.is_empty() && self.initial.is_empty()
    }
}

/// The ids of one kind, by name and then by arity. While checking, a name has an id of its own at each arity.
#[derive(Default)]
pub struct ByName<Id>(HashMap<String, BTreeMap<usize, Id>>);

impl<Id: Copy> ByName<Id> {
    pub fn find(&self, name: &str, arity: usize) -> Option<Id> {
        self.0.get(name)?.get(&arity).copied()
    }

    pub fn find_atom(&self, atom: WrittenAtom<'_, '_>) -> Option<Id> {
        self.find(atom.name, atom.arguments.len())
    }

    /// The ids of a name, by ascending arity.
    pub fn all(&self, name: &str) -> impl Iterator<Item = Id> {
        self.0.get(name).into_iter().flat_map(|arities| arities.values().copied())
    }

    /// The ids of each name that has more than one.
    pub fn overloaded(&self) -> impl Iterator<Item = Vec<Id>> {
        let several = self.0.values().filter(|arities| arities.len() > 1);
        several.map(|arities| arities.values().copied().collect())
    }

    /// The id that has a claim to an atom's name: in the EpilogJS dialect, only at the atom's arity.
    pub fn claimant(&self, name: &str, arity: usize, dialect: Dialect) -> Option<Id> {
        match dialect {
            Dialect::Textbook => self.all(name).next(),
            Dialect::EpilogJs => self.find(name, arity),
        }
    }

    fn insert(&mut self, name: &str, arity: usize, id: Id) {
        let old = self.0.entry(name.to_owned()).or_default().insert(arity, id);
        assert!(old.is_none(), "a name has one id at each arity");
    }
}

/// The names of a program.
pub struct Names {
    pub dialect: Dialect,
    pub subject: Subject,
    pub predicates: ByName<PredicateId>,
    pub operations: ByName<OperationId>,
    pub functions: ByName<FunctionId>,
    /// The names that sentences with a syntax error may have defined.
    pub damaged: HashSet<String>,
    /// It has an entry for every id.
    pub usage: BTreeMap<Callee, Usage>,
    /// The constructors that are applied inside `evaluate`, and where.
    pub applied: Vec<(String, Span)>,
    /// The constructors that are written outside it.
    pub constructors: HashSet<String>,
}

impl Names {
    /// The names that `program` has so far, which are a query's imports.
    pub fn new(program: &Program, subject: Subject) -> Self {
        let mut names = Self {
            dialect: program.schema.dialect,
            subject,
            predicates: ByName::default(),
            operations: ByName::default(),
            functions: ByName::default(),
            damaged: HashSet::new(),
            usage: BTreeMap::new(),
            applied: Vec::new(),
            constructors: HashSet::new(),
        };
        for callee in program.callees() {
            names.enter(program, callee);
            names.usage_mut(callee).is_imported = true;
        }
        names
    }

    fn enter(&mut self, program: &Program, callee: Callee) {
        let name = program.name(callee);
        let arity = program.arity(callee);
        match callee {
            Callee::Predicate(predicate) => self.predicates.insert(name, arity, predicate),
            Callee::Operation(operation) => self.operations.insert(name, arity, operation),
            Callee::Function(function) => self.functions.insert(name, arity, function),
        }
        self.usage.insert(callee, Usage::default());
    }

    pub fn usage_mut(&mut self, callee: Callee) -> &mut Usage {
        self.usage.get_mut(&callee).expect("every id has been entered")
    }

    pub fn predicate_usage(&self, predicate: PredicateId) -> &Usage {
        &self.usage[&Callee::Predicate(predicate)]
    }

    /// Notes a mention of a predicate, which is added if it is new.
    pub fn mention_predicate(
        &mut self,
        program: &mut Program,
        name: &str,
        arity: usize,
        span: Span,
    ) -> PredicateId {
        let predicate = self.predicates.find(name, arity).unwrap_or_else(|| {
            let predicate = program.add_predicate(PredicateInfo {
                name: name.to_owned(),
                arity,
                ..PredicateInfo::default()
            });
            self.enter(program, Callee::Predicate(predicate));
            predicate
        });
        self.usage_mut(Callee::Predicate(predicate)).places.push(span);
        predicate
    }

    /// Notes a mention of an atom's predicate, which is added if it is new.
    pub fn predicate(&mut self, program: &mut Program, atom: WrittenAtom<'_, '_>) -> PredicateId {
        self.mention_predicate(program, atom.name, atom.arguments.len(), atom.span)
    }

    /// Notes a mention of an operation, which is added if it is new.
    pub fn operation(&mut self, program: &mut Program, atom: WrittenAtom<'_, '_>) -> OperationId {
        let operation = self.operations.find_atom(atom).unwrap_or_else(|| {
            let info = OperationInfo { name: atom.name.to_owned(), arity: atom.arguments.len() };
            let operation = program.add_operation(info);
            self.enter(program, Callee::Operation(operation));
            operation
        });
        self.usage_mut(Callee::Operation(operation)).places.push(atom.span);
        operation
    }

    /// The function that a head defines, which is added if it is new.
    pub fn function(&mut self, program: &mut Program, head: WrittenAtom<'_, '_>) -> FunctionId {
        self.functions.find_atom(head).unwrap_or_else(|| {
            let function = program.functions.push_and_get_key(Function {
                name: head.name.to_owned(),
                arity: head.arguments.len(),
                definitions: Vec::new(),
                ordered: false,
            });
            self.enter(program, Callee::Function(function));
            function
        })
    }

    pub fn is_operation(&self, atom: WrittenAtom<'_, '_>) -> bool {
        self.operations.claimant(atom.name, atom.arguments.len(), self.dialect).is_some()
    }

    pub fn is_predicate(&self, atom: WrittenAtom<'_, '_>) -> bool {
        self.predicates.claimant(atom.name, atom.arguments.len(), self.dialect).is_some()
    }
}
