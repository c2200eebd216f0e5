//! The conformance cases for refused programs, in which a mark is one of the places that the error may have.

use std::collections::BTreeMap;

use crate::checked;

#[test]
fn each_program_gets_its_error_or_is_accepted() {
    let file: BTreeMap<String, BTreeMap<String, Vec<String>>> =
        toml::from_str(include_str!("rejected.toml")).unwrap();
    for (code, programs) in &file["programs"] {
        for marked in programs {
            let (checked, marks) = checked(marked);
            let right = match code.as_str() {
                "accepted" => checked.program.is_some(),
                _ => (checked.diagnostics.iter())
                    .any(|found| found.code.name() == code && marks.contains(&found.span.start)),
            };
            assert!(right, "{code}: {marked}\n{}", checked.render());
        }
    }
}
