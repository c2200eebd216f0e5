//! Runs the examples in the page about errors.

use epilog_compiler::diagnostics::Code;
use epilog_compiler::{Source, check};
use epilog_runtime::Dialect;

const PAGE: &str = include_str!("../../docs/errors.md");

/// The codes that one side of a diff gets.
fn codes(diff: &str, other_side: char) -> Vec<&'static str> {
    let lines: Vec<_> =
        diff.lines().filter(|line| !line.starts_with(other_side)).map(|line| &line[2..]).collect();
    let checked = check(vec![Source::new("example", lines.join("\n"))], Dialect::Textbook);
    checked.diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

#[test]
fn each_example_has_its_code_until_it_is_mended() {
    let mut shown = Vec::new();
    for section in PAGE.split("\n### `").skip(1) {
        let code = section.split('`').next().unwrap();
        for diff in section.split("```diff\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            assert_eq!(codes(diff, '+'), [code], "{diff}");
            assert_eq!(codes(diff, '-'), [""; 0], "{diff}");
            shown.push(code);
        }
    }
    for warning in Code::WARNINGS {
        assert!(shown.contains(&warning.name()), "{warning:?} has no example");
    }
}
