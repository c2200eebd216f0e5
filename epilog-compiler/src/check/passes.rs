//! The steps of checking, in order.

use epilog_term::Dialect;

use super::draft::{self, Draft};
use super::names::{Names, Subject};
use super::{left_to_right, lower, safety, stratification, warnings};
use crate::analysis::Analysis;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;
use crate::syntax::{Parsed, Sentence};

/// Checks the sentences and adds them to `program`, which so far has only names. Returns what is wrong with them.
pub fn run(program: &mut Program, mut parsed: Parsed<'_>, subject: Subject) -> Vec<Diagnostic> {
    let mut diagnostics = std::mem::take(&mut parsed.mistakes);

    let mut names = Names::new(program, subject);
    names.define(program, &parsed, &mut diagnostics);
    let mut drafts: Vec<Draft> = Vec::new();
    for sentence in &parsed.sentences {
        drafts.extend(lower::sentence(sentence, program, &mut names, &mut diagnostics));
    }
    names.settle(program, &drafts, &mut diagnostics);

    let mut analysis = Analysis::of_dependencies(program, &draft::rules(&drafts));
    match program.schema.dialect {
        Dialect::Textbook => {
            safety::check(program, &mut drafts, &mut diagnostics);
            stratification::check(program, &analysis, &drafts, &mut diagnostics);
        }
        Dialect::EpilogJs => left_to_right::check(program, &analysis, &mut drafts, &mut diagnostics),
    }
    analysis.judge_termination(program, &draft::rules(&drafts));
    program.analysis = analysis;

    // A sentence that could not be read may have defined anything, and nobody sees the warnings of a query.
    if parsed.damaged.is_empty() && subject == Subject::Program {
        warnings::check(program, &parsed.sentences, &names, &drafts, &mut diagnostics);
    }
    for draft in drafts {
        draft.file(program);
    }
    sift(diagnostics, &parsed.sentences)
}

/// Drops the warnings that the rules allow, and puts the rest in order.
pub fn sift(mut diagnostics: Vec<Diagnostic>, sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    for sentence in sentences {
        let Sentence::Allow(name, span) = *sentence else {
            continue;
        };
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
