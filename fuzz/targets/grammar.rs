//! Any text is either a program or has errors that can be shown, and each comment kept is one line from a `%` on.

#![no_main]

use epilog_compiler::{QueryChecker, Source, check, syntax};
use epilog_runtime::Dialect;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // What follows a `?` is a query.
    let (rules, query) = text.split_once('?').unwrap_or((text, "p(X)"));
    for dialect in [Dialect::Textbook, Dialect::EpilogJs] {
        let checked = check(vec![Source::new("rules", rules)], dialect);
        assert_eq!(checked.render().is_empty(), checked.diagnostics.is_empty());
        for comment in syntax::parse(&checked.sources, dialect).comments {
            let comment = &rules[comment.start..comment.end];
            assert!(comment.starts_with('%') && !comment.contains('\n'));
        }
        if let Some(program) = checked.program {
            assert!(QueryChecker::new(program.into()).check(query).err().is_none_or(|errors| !errors.is_empty()));
        }
    }
});
