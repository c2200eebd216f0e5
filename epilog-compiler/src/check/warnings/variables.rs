//! A variable that is written once, and is one slip away from another in its rule. It then joins nothing.

use std::collections::BTreeMap;

use crate::check::slips::{is_slip, is_swap_or_gap};
use crate::diagnostics::{Code, Diagnostic};
use crate::sources::Span;
use crate::syntax::{PhraseKind, Sentence};

/// Looks at the sentences in which no mistake has been `found`, since a slip may have caused it.
pub fn check(sentences: &[Sentence<'_>], found: &[Diagnostic]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for sentence in sentences {
        if let Some(span) = sentence.span()
            && let Some(warning) = first_slip(sentence)
            && !found.iter().any(|mistake| span.contains(mistake.span))
        {
            warnings.push(warning);
        }
    }
    warnings
}

/// Where each variable of a sentence is written, unless its name says that it does not matter.
fn places<'a>(sentence: &Sentence<'a>) -> BTreeMap<&'a str, Vec<Span>> {
    let mut places: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
    for phrase in sentence.terms() {
        phrase.visit(&mut |part| {
            if let PhraseKind::Variable(name) = part.kind
                && !name.starts_with('_')
            {
                places.entry(name).or_default().push(part.span);
            }
        });
    }
    places
}

fn first_slip(sentence: &Sentence<'_>) -> Option<Diagnostic> {
    let places = places(sentence);
    for (name, own) in &places {
        let [only] = own[..] else {
            continue;
        };
        for (meant, theirs) in &places {
            let is_established = theirs.len() > 1 || theirs[0] < only;
            if is_established && is_slip(name, meant) && is_swap_or_gap(name, meant) {
                let warning = Diagnostic::new(
                    Code::Misspelled,
                    only,
                    format!("`{name}` is one slip away from `{meant}`"),
                )
                .label("this variable appears nowhere else in the rule, so it matches anything")
                .also(theirs[0], format!("`{meant}` is here"))
                .help(format!("did you mean `{meant}`? If any value will do, write `_`"));
                return Some(warning);
            }
        }
    }
    None
}
