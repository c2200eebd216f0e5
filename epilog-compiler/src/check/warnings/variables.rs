//! A variable that is written once, and is one slip away from another in its rule. It then joins nothing.

use std::collections::BTreeMap;

use super::spelling::{is_slip, is_swap_or_gap};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Span;
use crate::syntax::{Kind, Sentence};

/// Looks at the sentences in which no mistake has been `found`, since a slip may have caused it.
pub fn check(sentences: &[Sentence<'_>], found: &[Diagnostic]) -> Vec<Diagnostic> {
    let is_reported = |within: Span| {
        found.iter().any(|Diagnostic { span, .. }| {
            span.source == within.source && (within.start..within.end).contains(&span.start)
        })
    };
    let slips = sentences.iter().filter_map(|sentence| Some((sentence.span()?, first_slip(sentence)?)));
    slips.filter(|&(span, _)| !is_reported(span)).map(|(_, warning)| warning).collect()
}

fn first_slip(sentence: &Sentence<'_>) -> Option<Diagnostic> {
    let mut places: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
    for term in sentence.terms() {
        term.visit(&mut |part| match part.kind {
            Kind::Variable(name) if !name.starts_with('_') => places.entry(name).or_default().push(part.span),
            _ => {}
        });
    }
    places.iter().filter(|(_, own)| own.len() == 1).find_map(|(name, own)| {
        let (meant, theirs) = places.iter().find(|(other, theirs)| {
            (theirs.len() > 1 || theirs[0] < own[0]) && is_slip(name, other) && is_swap_or_gap(name, other)
        })?;
        let warning =
            Diagnostic::new(Code::Misspelled, own[0], format!("`{name}` is one slip away from `{meant}`"))
                .label("this variable appears nowhere else in the rule, so it matches anything")
                .also(theirs[0], format!("`{meant}` is here"))
                .help(format!("did you mean `{meant}`? If any value will do, write `_`"));
        Some(warning)
    })
}
