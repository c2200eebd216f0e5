//! Queries that are written after the program was checked.

use super::names::{FORMS, Names};
use crate::diagnostics::{Code, Diagnostic, Report};
use crate::ir::{Program, Source, Span};
use crate::syntax::{Input, Kind, Parsed, Sentence, Term};

/// The name of the view that answers a goal or a conjunction. No rule can spell it.
const HIDDEN: &str = "";

/// A checked query.
pub struct Query {
    /// A copy of the program, with the same numbers and values, and the query's views after its own predicates.
    pub program: Program,
    /// The number of the view whose answers are the query's. It has no given arguments.
    pub predicate: usize,
    /// Each answer prints as this name with the view's arguments: the predicate of a single goal, the head of
    /// query rules, or else `answer`.
    pub name: String,
    /// For a conjunction, the variables that the arguments are the values of.
    pub variables: Vec<String>,
}

/// Checks a goal, a conjunction, or query rules, whose answers are those of the head that no other rule uses.
///
/// # Errors
///
/// The mistakes in the query, as plain text with excerpts.
pub fn check_query(program: &Program, text: &str) -> Result<Query, String> {
    super::with_room(|| {
        let mut program = program.clone();
        let input = Input { source: program.sources.len(), text, dialect: program.schema.dialect };
        program.sources.push(Source::new("query", text));
        let mut parsed = Parsed::default();
        let (mut name, mut variables) = (None, Vec::new());
        match input.parse_goal() {
            Some(goal) => {
                let (title, arguments) = answer(&program, &goal, &mut variables);
                let head = Term { kind: Kind::Compound(HIDDEN, arguments), span: goal.span };
                parsed.sentences.push(Sentence::Rule { head, span: goal.span, body: Some(goal) });
                name = Some(title.to_owned());
            }
            None => input.parse(&mut parsed),
        }
        let mut diagnostics = std::mem::take(&mut parsed.mistakes);
        let whole = Span { source: input.source, start: 0, end: text.len() };
        let head = main_head(&parsed.sentences, whole)
            .map_err(|mistake| diagnostics.is_empty().then(|| diagnostics.push(*mistake)));
        let (first_predicate, first_label) = (program.predicates.len(), program.labels.len());
        if head.is_ok() {
            super::extend(&mut program, &parsed, true, &mut diagnostics);
        }
        let mut diagnostics = super::sift(diagnostics, &[]);
        diagnostics.retain(Diagnostic::is_error);
        let found = head.ok().and_then(|(name, arity)| program.schema.predicate(name, arity));
        let Some(predicate) =
            found.filter(|&found| diagnostics.is_empty() && found >= first_predicate.into())
        else {
            if diagnostics.is_empty() {
                diagnostics.push(Diagnostic::new(
                    Code::Misuse,
                    whole,
                    "the head of this query is predefined",
                ));
            }
            return Err(Report::new(&program.sources).render_all(&diagnostics).trim_end().to_owned());
        };
        if name.is_some() {
            program.labels[epilog_term::RuleId::new(first_label)] = "the query".to_owned();
        }
        let name = name.unwrap_or_else(|| program.schema.predicates[predicate].name.clone());
        Ok(Query { program, predicate: predicate.index(), name, variables })
    })
}

/// The name and arguments of the answers to a formula: a goal's own, or else its variables.
fn answer<'a>(program: &Program, goal: &Term<'a>, names: &mut Vec<String>) -> (&'a str, Vec<Term<'a>>) {
    let known = Names::new(program, true);
    if let Some(atom) = goal.atom().filter(|&atom| known.relation(atom).is_none()) {
        return (atom.name, atom.arguments.to_vec());
    }
    let mut arguments = Vec::new();
    outer_variables(goal, &known, &mut |name, term| {
        if name != "_" && !names.iter().any(|seen| seen == name) {
            names.push(name.to_owned());
            arguments.push(term.clone());
        }
    });
    ("answer", arguments)
}

/// Visits the variables of a formula that are outside every negation and aggregate.
fn outer_variables<'a>(formula: &Term<'a>, names: &Names, visit: &mut impl FnMut(&'a str, &Term<'a>)) {
    let predefined = formula.atom().and_then(|atom| names.relation(atom)).is_some();
    let outputs = match &formula.kind {
        Kind::Prefixed(..) => return,
        Kind::Compound("not", _) if predefined => return,
        Kind::And(parts) | Kind::Or(parts) => {
            return parts.iter().for_each(|part| outer_variables(part, names, visit));
        }
        Kind::Compound("and" | "or", parts) if predefined => {
            return parts.iter().for_each(|part| outer_variables(part, names, visit));
        }
        Kind::Compound(name, parts)
            if predefined && (*name == "evaluate" || FORMS.iter().any(|form| form.0 == *name)) =>
        {
            parts.last().unwrap_or(formula)
        }
        _ => formula,
    };
    outputs.visit(&mut |term| {
        if let Kind::Variable(name) = term.kind {
            visit(name, term);
        }
    });
}

/// The name and arity of the first head that no rule for another head uses.
fn main_head<'a>(sentences: &[Sentence<'a>], whole: Span) -> Result<(&'a str, usize), Box<Diagnostic>> {
    let help = "write a goal such as `parent(X,bob)`, goals joined with `&`, or rules with `:-`";
    let mut rules = Vec::new();
    for sentence in sentences {
        match sentence {
            Sentence::Rule { head, body, .. } => rules.extend(head.atom().map(|head| (head, body))),
            Sentence::Definition { .. } => {}
            _ => {
                return Err(Diagnostic::new(
                    Code::Misuse,
                    whole,
                    "a query cannot hold operations or declarations",
                )
                .help(help)
                .into());
            }
        }
    }
    let used = |name: &str| {
        let mut used = false;
        for body in rules.iter().filter(|(head, _)| head.name != name).filter_map(|(_, body)| body.as_ref()) {
            body.visit(&mut |term| used |= term.atom().is_some_and(|atom| atom.name == name));
        }
        used
    };
    let heads =
        || rules.iter().filter(|(_, body)| body.is_some()).map(|(head, _)| (head.name, head.arguments.len()));
    let main = heads().find(|(name, _)| !used(name)).or_else(|| heads().next());
    main.ok_or_else(|| Diagnostic::new(Code::Syntax, whole, "this is not a query").help(help).into())
}
