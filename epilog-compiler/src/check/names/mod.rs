//! Which names are predicates, operations and functions.

mod predefined;
mod settle;

use std::collections::{BTreeMap, HashMap, HashSet};

use epilog_term::{Dialect, OperationInfo, PredicateInfo};

pub use predefined::{FORMS, Relation, takes};

use super::draft::Owner;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Function, Predicate, Program, Span};
use crate::syntax::{Atom, Attribute, Kind, Parsed, Sentence, Term};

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
    /// Whether it comes from the program that a query extends.
    pub old: bool,
}

impl Usage {
    /// Whether the rules ask for it, but never define, declare or change it.
    pub fn is_only_read(&self) -> bool {
        !self.old && self.defined.is_none() && self.changes.is_empty() && self.initial.is_empty()
    }
}

/// The numbers that a name has, by arity.
type Arities = HashMap<String, BTreeMap<usize, usize>>;

/// The names of a program. While checking, a name at each arity has a number of its own.
#[derive(Default)]
pub struct Names {
    dialect: Dialect,
    query: bool,
    predicates: Arities,
    operations: Arities,
    functions: Arities,
    /// The names that sentences with a syntax error may have defined.
    damaged: HashSet<String>,
    pub usage: BTreeMap<Owner, Usage>,
    /// The constructors that are applied inside `evaluate`.
    pub applied: Vec<(String, Span)>,
    /// The constructors that are written outside it.
    pub constructors: HashSet<String>,
}

fn find(table: &Arities, name: &str, arity: usize) -> Option<usize> {
    table.get(name)?.get(&arity).copied()
}

fn enter(table: &mut Arities, name: &str, arity: usize, number: usize) -> usize {
    table.entry(name.to_owned()).or_default().insert(arity, number);
    number
}

impl Names {
    /// The names that `program` has so far.
    pub fn new(program: &Program, query: bool) -> Self {
        let mut names = Self { dialect: program.schema.dialect, query, ..Self::default() };
        let old = || Usage { old: true, ..Usage::default() };
        for (number, info) in program.schema.predicates.iter().enumerate() {
            names.usage.insert(
                Owner::Predicate(enter(&mut names.predicates, &info.name, info.arity, number)),
                old(),
            );
        }
        for (number, info) in program.schema.operations.iter().enumerate() {
            names.usage.insert(
                Owner::Operation(enter(&mut names.operations, &info.name, info.arity, number)),
                old(),
            );
        }
        for (number, info) in program.functions.iter().enumerate() {
            names
                .usage
                .insert(Owner::Function(enter(&mut names.functions, &info.name, info.arity, number)), old());
        }
        names
    }

    pub fn usage(&mut self, owner: Owner) -> &mut Usage {
        self.usage.entry(owner).or_default()
    }

    /// The number of a predicate, which is added if it is new.
    pub fn predicate(&mut self, program: &mut Program, atom: Atom<'_, '_>) -> usize {
        let (name, arity) = (atom.name, atom.arguments.len());
        let number = find(&self.predicates, name, arity).unwrap_or_else(|| {
            program.schema.predicates.push(PredicateInfo {
                name: name.to_owned(),
                arity,
                ..PredicateInfo::default()
            });
            program.predicates.push(Predicate::default());
            enter(&mut self.predicates, name, arity, program.predicates.len() - 1)
        });
        self.usage(Owner::Predicate(number)).places.push(atom.span);
        number
    }

    /// The number of an operation, which is added if it is new.
    pub fn operation(&mut self, program: &mut Program, atom: Atom<'_, '_>) -> usize {
        let (name, arity) = (atom.name, atom.arguments.len());
        let number = find(&self.operations, name, arity).unwrap_or_else(|| {
            program.schema.operations.push(OperationInfo { name: name.to_owned(), arity });
            program.operations.push(Vec::new());
            enter(&mut self.operations, name, arity, program.operations.len() - 1)
        });
        self.usage(Owner::Operation(number)).places.push(atom.span);
        number
    }

    /// The number of the predicate that an effect changes.
    pub fn changed(&self, effect: Atom<'_, '_>) -> Option<usize> {
        find(&self.predicates, effect.name, effect.arguments.len())
    }

    pub fn function(&self, name: &str, arity: usize) -> Option<usize> {
        find(&self.functions, name, arity)
    }

    /// An arity at which the program defines this function.
    pub fn function_arity(&self, name: &str) -> Option<usize> {
        self.functions.get(name)?.keys().next().copied()
    }

    /// Whether the table has the atom's name: in the EpilogJS dialect, at the atom's arity.
    fn has(&self, table: &Arities, atom: Atom<'_, '_>) -> bool {
        match self.dialect {
            Dialect::Textbook => table.contains_key(atom.name),
            Dialect::EpilogJs => find(table, atom.name, atom.arguments.len()).is_some(),
        }
    }

    pub fn is_operation(&self, atom: Atom<'_, '_>) -> bool {
        self.has(&self.operations, atom)
    }

    pub fn is_predicate(&self, atom: Atom<'_, '_>) -> bool {
        self.has(&self.predicates, atom)
    }

    /// Whether a sentence that could not be read may have defined this name.
    pub fn is_damaged(&self, name: &str) -> bool {
        self.damaged.contains(name)
    }

    /// What a rule with this head defines, unless the head was refused.
    pub fn owner(&self, sentence: &Sentence<'_>, head: Atom<'_, '_>) -> Option<Owner> {
        let (name, arity) = (head.name, head.arguments.len());
        let owner = match sentence {
            Sentence::Operation { .. } => find(&self.operations, name, arity).map(Owner::Operation),
            Sentence::Definition { .. } => find(&self.functions, name, arity).map(Owner::Function),
            _ => find(&self.predicates, name, arity).map(Owner::Predicate),
        };
        owner.filter(|owner| self.usage.get(owner).is_some_and(|usage| usage.defined.is_some()))
    }

    /// Enters every name that the sentences define, declare or change.
    pub fn define(&mut self, program: &mut Program, parsed: &Parsed<'_>, diagnostics: &mut Vec<Diagnostic>) {
        self.damaged = parsed.damaged.iter().map(|&name| name.to_owned()).collect();
        let mut refused = HashSet::new();
        for sentence in &parsed.sentences {
            let Some(head) = head(sentence) else { continue };
            match self.refusal(sentence, head) {
                Some(refusal) if refused.insert((head.name, refusal.code)) => diagnostics.push(refusal),
                Some(_) => {}
                None => self.define_head(program, sentence, head),
            }
        }
        for sentence in &parsed.sentences {
            let Sentence::Operation { effects, .. } = sentence else { continue };
            for effect in effects.iter().filter_map(|(_, effect)| effect.atom()) {
                if !self.is_operation(effect) && !self.is_reserved(effect) {
                    let number = self.predicate(program, effect);
                    self.usage(Owner::Predicate(number)).changes.push(effect.span);
                }
            }
        }
        if !self.query && self.game(program).is_some() {
            parsed.sentences.iter().for_each(|sentence| self.define_by_convention(program, sentence));
        }
    }

    fn define_head(&mut self, program: &mut Program, sentence: &Sentence<'_>, head: Atom<'_, '_>) {
        let (name, arity) = (head.name, head.arguments.len());
        let owner = match sentence {
            Sentence::Operation { .. } => Owner::Operation(self.operation(program, head)),
            Sentence::Definition { .. } => Owner::Function(self.function(name, arity).unwrap_or_else(|| {
                let function =
                    Function { name: name.to_owned(), arity, definitions: Vec::new(), ordered: false };
                program.functions.push(function);
                enter(&mut self.functions, name, arity, program.functions.len() - 1)
            })),
            _ => Owner::Predicate(self.predicate(program, head)),
        };
        let usage = self.usage(owner);
        usage.defined.get_or_insert(head.span);
        match (sentence, owner) {
            (Sentence::Rule { body: Some(_), .. }, _) => usage.rule = usage.rule.or(Some(head.span)),
            (Sentence::Declaration { attribute, columns, .. }, Owner::Predicate(number)) => {
                let info = &mut program.schema.predicates[epilog_term::PredicateId::new(number)];
                if info.columns.is_empty() {
                    info.columns = columns.iter().map(|&column| column.to_owned()).collect();
                }
                match attribute {
                    Attribute::Base => usage.base = Some(head.span),
                    Attribute::Given(places) => {
                        usage.given = Some(head.span);
                        info.given.extend(places);
                        info.given.sort_unstable();
                        info.given.dedup();
                    }
                }
            }
            _ => {}
        }
    }

    /// In a game, `init` names predicates and `legal` names actions that no other rule may mention.
    fn define_by_convention(&mut self, program: &mut Program, sentence: &Sentence<'_>) {
        let Sentence::Rule { head: Term { kind: Kind::Compound(name, arguments), .. }, .. } = sentence else {
            return;
        };
        let [argument] = &arguments[..] else { return };
        let Some(inner) = argument.atom().filter(|&inner| !self.is_reserved(inner)) else { return };
        if *name == "init" {
            let number = self.predicate(program, inner);
            self.usage(Owner::Predicate(number)).initial.push(inner.span);
        } else if *name == "legal" && !self.predicates.contains_key(inner.name) {
            self.operation(program, inner);
        }
    }

    /// Why a sentence may not define its head, if it may not.
    fn refusal(&self, sentence: &Sentence<'_>, head: Atom<'_, '_>) -> Option<Diagnostic> {
        let (name, arity) = (head.name, head.arguments.len());
        let (table, owner): (_, fn(usize) -> Owner) = match sentence {
            Sentence::Definition { .. } => (&self.functions, Owner::Function),
            _ => (&self.predicates, Owner::Predicate),
        };
        if self.query && find(table, name, arity).is_some_and(|number| self.usage[&owner(number)].old) {
            let taken = Diagnostic::new(Code::Misuse, head.span, format!("the program already has `{name}`"));
            return Some(taken.help("give the query a name of its own, such as `answer`"));
        }
        let reserved = match sentence {
            Sentence::Definition { .. } => self.is_reserved_function(head),
            // An operation is never a subgoal, so only the core of the language stands in its way.
            Sentence::Operation { .. } => predefined::is_core(name),
            _ => self.is_reserved(head),
        };
        reserved.then(|| match self.dialect {
            Dialect::Textbook => Diagnostic::new(
                Code::Misuse,
                head.span,
                format!("`{name}` is part of the language and cannot be defined"),
            )
            .help("choose another name"),
            Dialect::EpilogJs => Diagnostic::new(
                Code::Shadowed,
                head.span,
                format!("`{name}` is predefined, so its rules here are ignored"),
            )
            .help("to use your own rules, choose another name"),
        })
    }
}

fn head<'t, 'a>(sentence: &'t Sentence<'a>) -> Option<Atom<'t, 'a>> {
    match sentence {
        Sentence::Rule { head, .. }
        | Sentence::Operation { head, .. }
        | Sentence::Definition { head, .. }
        | Sentence::Declaration { atom: head, .. } => head.atom(),
        Sentence::Allow(..) | Sentence::Dialect(..) => None,
    }
}

/// The least and the greatest number of arguments of a function.
pub fn bounds(function: &epilog_term::functions::Predefined) -> (usize, usize) {
    let least = function.signature.arity().least();
    (least, if function.signature.repeats { usize::MAX } else { least })
}
