//! The syntax and the checks, from text to diagnostics.
//!
//! In the cases, `«` marks where a diagnostic begins. A case has no diagnostics but those marked.

mod analysis;
mod conformance;
mod errors;
mod files;
mod queries;
mod size;
mod syntax;
mod warnings;

use epilog_compiler::{Checked, Source, check};
use epilog_term::Dialect;

/// Checks text without its marks, and returns their places too.
fn checked(marked: &str) -> (Checked, Vec<usize>) {
    let (mut text, mut marks) = (String::new(), Vec::new());
    for character in marked.chars() {
        match character {
            '«' => marks.push(text.len()),
            '»' => {}
            _ => text.push(character),
        }
    }
    (check(vec![Source::new("rules", text)], Dialect::Textbook), marks)
}

/// Asserts that each text has this code at its marks, and that the report holds the words beside it.
#[track_caller]
fn expect(code: &str, cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let (checked, marks) = checked(marked);
        let found: Vec<_> =
            checked.diagnostics.iter().map(|found| (found.code.name(), found.span.start)).collect();
        let (expected, report): (Vec<_>, _) =
            (marks.iter().map(|&mark| (code, mark)).collect(), checked.render());
        assert_eq!(found, expected, "{marked}\n{report}");
        assert!(report.contains(words), "no `{words}` in\n{report}");
        assert!(checked.diagnostics.iter().all(|found| found.help.is_some()), "no hint in\n{report}");
        assert_eq!(checked.program.is_none(), checked.diagnostics[0].is_error(), "{marked}");
    }
}

/// Asserts that each text has neither an error nor a warning.
#[track_caller]
fn clean(texts: &[&str]) {
    for text in texts {
        let checked = checked(text).0;
        assert!(checked.diagnostics.is_empty() && checked.program.is_some(), "{text}\n{}", checked.render());
    }
}
