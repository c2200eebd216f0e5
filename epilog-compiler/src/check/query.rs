//! Queries that are written after the program was checked.
//!
//! A query is checked as a small program of its own. It *imports* the names that it mentions: each gets an entry
//! without rules, which stands for the program's. So its cost does not depend on the size of the program.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use epilog_term::functions::{Keyword, Meaning};
use epilog_term::{IdVec, PredicateId, with_stack};

use super::names::{Builtin, Names, Subject};
use super::passes;
use crate::diagnostics::{Code, Diagnostic, Report};
use crate::ir::{Callee, Function, FunctionId, Program};
use crate::sources::{Source, SourceId, Span};
use crate::syntax::{self, Parsed, ParsedQuery, Phrase, PhraseKind, Sentence, WrittenAtom};

/// The name of the view that answers a goal or a conjunction. No rule can spell it.
const HIDDEN: &str = "";

const HELP: &str = "write a goal such as `parent(X,bob)`, goals joined with `&`, or rules with `:-`";

/// A checked query.
#[derive(Clone)]
pub struct Query {
    /// Its imports and then its own views and functions, with a table of terms of its own.
    pub rules: Program,
    /// For each of its first predicates, that of the program which it stands for.
    pub imported_predicates: IdVec<PredicateId, PredicateId>,
    /// The same for functions.
    pub imported_functions: IdVec<FunctionId, FunctionId>,
    /// The view whose answers are the query's. It has no given arguments.
    pub view: PredicateId,
    /// Each answer prints as this name with the view's arguments: the predicate of a single goal, the head of
    /// query rules, or else `answer`.
    pub name: String,
    /// For a conjunction, the variables that the arguments are the values of.
    pub variables: Vec<String>,
}

/// Checks queries against one program.
#[derive(Clone)]
pub struct QueryChecker {
    program: Arc<Program>,
    by_name: HashMap<String, Vec<Callee>>,
}

impl QueryChecker {
    /// Lists the names of a program.
    pub fn new(program: Arc<Program>) -> Self {
        let mut by_name: HashMap<String, Vec<Callee>> = HashMap::new();
        for callee in program.callees() {
            by_name.entry(program.name(callee).to_owned()).or_default().push(callee);
        }
        Self { program, by_name }
    }

    /// Checks a goal, a conjunction, or query rules, whose answers are those of the head that no other rule uses.
    ///
    /// # Errors
    ///
    /// The mistakes in the query, as plain text with excerpts.
    pub fn check(&self, text: &str) -> Result<Query, String> {
        let mut outcome = self.check_with(text, Imports::Mentioned);
        if outcome.as_ref().is_err_and(|errors| errors.iter().any(|error| error.code == Code::Undeclared)) {
            outcome = self.check_with(text, Imports::All);
        }
        outcome.map_err(|errors| Report::new(&[source(text)]).render_all(&errors).trim_end().to_owned())
    }

    fn check_with(&self, text: &str, imports: Imports) -> Result<Query, Vec<Diagnostic>> {
        let parsed = syntax::parse_query(text, self.program.schema.dialect);
        let mut query = self.import(text, &parsed, imports);
        let is_formula = matches!(parsed, ParsedQuery::Goal(_));
        let parsed = match parsed {
            ParsedQuery::Goal(formula) => query.define_hidden_view(formula),
            ParsedQuery::Rules(parsed) => parsed,
        };

        let whole = Span { source: SourceId::ONLY, start: 0, end: text.len() };
        let head = main_head(&parsed.sentences, whole).map_err(|mistake| {
            // A sentence that does not parse explains more than its absence does.
            let errors = only_errors(passes::sift(parsed.mistakes.clone(), &[]));
            if errors.is_empty() { vec![*mistake] } else { errors }
        })?;
        let (name, arity) = (head.name, head.arguments.len());
        let errors = only_errors(passes::run(&mut query.rules, parsed, Subject::Query));
        if !errors.is_empty() {
            return Err(errors);
        }

        let own = query
            .rules
            .schema
            .predicate(name, arity)
            .filter(|&view| view >= query.imported_predicates.next_key());
        query.view = own.ok_or_else(|| {
            vec![Diagnostic::new(Code::Misuse, whole, "the head of this query is predefined")]
        })?;
        if is_formula {
            *query.rules.labels.first_mut().expect("a formula is one rule") = "the query".to_owned();
        } else {
            name.clone_into(&mut query.name);
        }
        for (import, &original) in query.imported_predicates.iter_enumerated() {
            if self.program.analysis.of_predicate(original).endless {
                query.rules.analysis.assume_endless(import);
            }
        }
        Ok(query)
    }

    /// A query that so far has only its imports.
    fn import(&self, text: &str, parsed: &ParsedQuery<'_>, imports: Imports) -> Query {
        let program = &*self.program;
        let callees = match imports {
            Imports::Mentioned => self.mentioned(parsed),
            Imports::All => program.callees().collect(),
        };
        let mut query = Query {
            rules: Program::new(vec![source(text)], program.schema.dialect),
            imported_predicates: IdVec::new(),
            imported_functions: IdVec::new(),
            view: PredicateId::default(),
            name: String::new(),
            variables: Vec::new(),
        };
        for callee in callees {
            match callee {
                Callee::Predicate(original) => {
                    let import = query.rules.add_predicate(program.schema.predicates[original].clone());
                    query.rules.predicates[import].ordered = program.predicates[original].ordered;
                    query.imported_predicates.push(original);
                }
                Callee::Function(original) => {
                    let Function { ref name, arity, ordered, .. } = program.functions[original];
                    query.rules.functions.push(Function {
                        name: name.clone(),
                        arity,
                        definitions: Vec::new(),
                        ordered,
                    });
                    query.imported_functions.push(original);
                }
                // A query cannot perform one, but a message can then say what the name is.
                Callee::Operation(original) => {
                    query.rules.add_operation(program.schema.operations[original].clone());
                }
            }
        }
        query
    }

    /// All that the program has under the names in a query.
    fn mentioned(&self, parsed: &ParsedQuery<'_>) -> BTreeSet<Callee> {
        let phrases = match parsed {
            ParsedQuery::Goal(formula) => vec![formula],
            ParsedQuery::Rules(parsed) => {
                let heads = parsed.sentences.iter().filter_map(Sentence::head);
                heads.chain(parsed.sentences.iter().flat_map(Sentence::terms)).collect()
            }
        };
        let mut callees = BTreeSet::new();
        for phrase in phrases {
            phrase.visit(&mut |part| {
                if let Some(named) = part.atom().and_then(|atom| self.by_name.get(atom.name)) {
                    callees.extend(named);
                }
            });
        }
        callees
    }
}

/// Which names of the program a query imports.
#[derive(Clone, Copy)]
enum Imports {
    Mentioned,
    /// A message about an unknown name suggests one from all of them.
    All,
}

fn source(text: &str) -> Source {
    Source::new("query", text)
}

fn only_errors(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.retain(Diagnostic::is_error);
    diagnostics
}

impl Query {
    /// The rule that gives the answers to a formula: a goal's own arguments, or else the formula's variables.
    fn define_hidden_view<'a>(&mut self, formula: Phrase<'a>) -> Parsed<'a> {
        let names = Names::new(&self.rules, Subject::Query);
        let mut arguments = Vec::new();
        if let Some(goal) = formula.atom().filter(|&atom| names.builtin(atom).is_none()) {
            goal.name.clone_into(&mut self.name);
            arguments = goal.arguments.to_vec();
        } else {
            "answer".clone_into(&mut self.name);
            visit_outputs(&formula, &names, &mut |part| {
                if let PhraseKind::Variable(name) = part.kind
                    && name != "_"
                    && !self.variables.iter().any(|seen| seen == name)
                {
                    self.variables.push(name.to_owned());
                    arguments.push(part.clone());
                }
            });
        }
        let span = formula.span;
        let head = Phrase { kind: PhraseKind::Compound(HIDDEN, arguments), span };
        let sentences = vec![Sentence::Rule { head, body: Some(formula), span }];
        Parsed { dialect: self.rules.schema.dialect, sentences, ..Parsed::default() }
    }
}

/// Visits the parts of a formula that are outside every negation and every expression.
fn visit_outputs<'a>(formula: &Phrase<'a>, names: &Names, visit: &mut dyn FnMut(&Phrase<'a>)) {
    let builtin = formula.atom().and_then(|atom| names.builtin(atom));
    let computes = matches!(
        builtin,
        Some(Builtin::Predefined(Meaning::Aggregate(_) | Meaning::Keyword(Keyword::Evaluate | Keyword::Map)))
    );
    match (&formula.kind, builtin) {
        (PhraseKind::Prefixed(..), _) | (_, Some(Builtin::Not)) => {}
        (PhraseKind::And(parts) | PhraseKind::Or(parts), _)
        | (PhraseKind::Compound(_, parts), Some(Builtin::And | Builtin::Or)) => {
            for part in parts {
                with_stack(|| visit_outputs(part, names, visit));
            }
        }
        (PhraseKind::Compound(_, arguments), _) if computes => {
            if let Some(result) = arguments.last() {
                result.visit(&mut |part| visit(part));
            }
        }
        _ => formula.visit(&mut |part| visit(part)),
    }
}

/// The head of the first rule that no rule for another head uses.
fn main_head<'t, 'a>(
    sentences: &'t [Sentence<'a>],
    whole: Span,
) -> Result<WrittenAtom<'t, 'a>, Box<Diagnostic>> {
    let mut rules = Vec::new();
    for sentence in sentences {
        match sentence {
            Sentence::Rule { head, body: Some(body), .. } => {
                rules.extend(head.atom().map(|head| (head, body)))
            }
            Sentence::Rule { body: None, .. } | Sentence::Definition { .. } => {}
            _ => {
                let message = "a query cannot hold operations or declarations";
                return Err(Diagnostic::new(Code::Misuse, whole, message).help(HELP).into());
            }
        }
    }
    let is_used = |name: &str| rules.iter().any(|(head, body)| head.name != name && mentions(body, name));
    let main = rules.iter().find(|(head, _)| !is_used(head.name)).or(rules.first());
    match main {
        Some(&(head, _)) => Ok(head),
        None => Err(Diagnostic::new(Code::Syntax, whole, "this is not a query").help(HELP).into()),
    }
}

fn mentions(body: &Phrase<'_>, name: &str) -> bool {
    let mut found = false;
    body.visit(&mut |part| found |= part.atom().is_some_and(|atom| atom.name == name));
    found
}
