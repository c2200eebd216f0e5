//! Each fact that the reader takes prints as text that reads back the same.

#![no_main]

use epilog_runtime::reader::Reader;
use epilog_runtime::{Dialect, Term, Terms};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for dialect in [Dialect::Textbook, Dialect::EpilogJs] {
        let mut reader = Reader::new(dialect);
        let mut second = Reader::new(dialect);
        let mut terms = Terms::new();
        if let Ok(Some(goal)) = reader.goal(text, &mut terms) {
            assert!(goal.admits(&terms, &goal.arguments));
        }
        let mut facts = reader.facts(text);
        while let Ok(Some(fact)) = facts.next(&mut terms) {
            let printed = terms.show_atom(fact.name, fact.arguments);
            let again = second.goal(&printed, &mut terms).unwrap().unwrap();
            assert_eq!((&*again.name, &*again.arguments), (fact.name, fact.arguments));
        }
    }
    if let Ok(term) = text.parse::<Term>() {
        assert_eq!(term.to_string().parse(), Ok(term));
    }
});
