//! From sentences to a [`Program`] that is known to be good. Nothing after this stage reports a user's mistake.

mod dependencies;
mod draft;
mod flow;
mod lower;
mod names;
mod order;
mod query;
mod safety;
mod scopes;
mod warnings;

use epilog_term::{Dialect, Schema};

pub use query::{Query, check_query};

use crate::diagnostics::{Code, Diagnostic, Report};
use crate::ir::{Program, Source};
use crate::syntax::{Input, Parsed, Sentence};
use dependencies::Dependencies;
use draft::Draft;
use lower::Lowering;
use names::Names;

/// What the checks made of some rules.
pub struct Checked {
    /// The program, unless there is an error.
    pub program: Option<Program>,
    /// The errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The text that the diagnostics point into.
    pub sources: Vec<Source>,
    /// The names found, even if there is an error.
    pub schema: Schema,
}

impl Checked {
    /// Every diagnostic as plain text, with excerpts.
    pub fn render(&self) -> String {
        Report::new(&self.sources).render_all(&self.diagnostics)
    }
}

/// Parses and checks a program. A `#![dialect(...)]` in any source overrides `dialect`.
pub fn check(sources: Vec<Source>, dialect: Dialect) -> Checked {
    with_room(|| {
        let (mut parsed, dialect) = parse(&sources, dialect);
        let mut diagnostics = std::mem::take(&mut parsed.mistakes);
        let mut program = Program::new(sources.clone(), dialect);
        extend(&mut program, &parsed, false, &mut diagnostics);
        let diagnostics = sift(diagnostics, &parsed.sentences);
        let schema = program.schema.clone();
        let program = (!diagnostics.iter().any(Diagnostic::is_error)).then_some(program);
        Checked { program, diagnostics, sources: sources.clone(), schema }
    })
}

/// Runs `work` with enough stack for the deepest nesting that the syntax allows, whatever thread calls it.
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(6 << 20, 32 << 20, work)
}

/// Parses the sources, again if they turn out to ask for another dialect.
fn parse(sources: &[Source], dialect: Dialect) -> (Parsed<'_>, Dialect) {
    let read = |dialect| {
        let mut parsed = Parsed::default();
        for (source, Source { text, .. }) in sources.iter().enumerate() {
            Input { source, text, dialect }.parse(&mut parsed);
        }
        parsed
    };
    let settings = |parsed: &Parsed<'_>| -> Vec<_> {
        let setting = |sentence: &Sentence<'_>| match *sentence {
            Sentence::Dialect(dialect, span) => Some((dialect, span)),
            _ => None,
        };
        parsed.sentences.iter().filter_map(setting).collect()
    };
    let mut parsed = read(dialect);
    let Some(&(chosen, first)) = settings(&parsed).first() else { return (parsed, dialect) };
    if chosen != dialect {
        parsed = read(chosen);
    }
    for (_, span) in settings(&parsed).into_iter().filter(|&(dialect, _)| dialect != chosen) {
        let clash = Diagnostic::new(Code::Misuse, span, "the program asks for two dialects");
        parsed
            .mistakes
            .push(clash.also(first, "the other").help("all files of a program share one; remove the other"));
    }
    (parsed, chosen)
}

/// Checks the sentences and adds them to `program`. Those of a query may not add to its existing predicates.
fn extend(program: &mut Program, parsed: &Parsed<'_>, query: bool, diagnostics: &mut Vec<Diagnostic>) {
    let mut names = Names::new(program, query);
    names.define(program, parsed, diagnostics);
    let mut drafts: Vec<Draft> = Vec::new();
    for sentence in &parsed.sentences {
        drafts.extend(Lowering::new(program, &mut names, diagnostics).sentence(sentence));
    }
    names.settle(program, &drafts, diagnostics);

    match program.schema.dialect {
        Dialect::Textbook => safety::check(program, &mut drafts, diagnostics),
        Dialect::EpilogJs => order::check(program, &mut drafts, diagnostics),
    }
    let dependencies = Dependencies::new(&drafts);
    match program.schema.dialect {
        Dialect::Textbook => dependencies.stratify(program, diagnostics),
        Dialect::EpilogJs => dependencies.spread_order(program, &mut drafts),
    }
    if parsed.damaged.is_empty() {
        warnings::check(program, parsed, &names, &drafts, &dependencies, diagnostics);
    }
    draft::file(program, drafts);
    program.analysis = crate::analysis::Analysis::of(program);
}

/// Drops the warnings that the rules allow, and puts the rest in order.
fn sift(mut diagnostics: Vec<Diagnostic>, sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    for sentence in sentences {
        let Sentence::Allow(name, span) = *sentence else { continue };
        if Code::WARNINGS.iter().any(|code| code.name() == name) {
            diagnostics.retain(|diagnostic| diagnostic.code.name() != name);
        } else {
            let codes = Code::WARNINGS.map(|code| format!("`{}`", code.name())).join(", ");
            let unknown = Diagnostic::new(Code::Syntax, span, "no warning has this code");
            diagnostics.push(unknown.help(format!("errors cannot be allowed; the warnings are {codes}")));
        }
    }
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span.source, diagnostic.span.start, diagnostic.code));
    // One place gets one message, and errors sort first.
    diagnostics.dedup_by_key(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
    diagnostics
}
