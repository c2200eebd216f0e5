//! The fact reader and the grammar take the same facts.

use std::collections::BTreeSet;

use epilog_compiler::{Source, check};
use epilog_runtime::reader::{self, Reader};
use epilog_runtime::{Dialect, Terms};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn by_reader(text: &str, dialect: Dialect) -> reader::Result<BTreeSet<String>> {
    let mut reader = Reader::new(dialect);
    let mut terms = Terms::new();
    let mut found = BTreeSet::new();
    let mut facts = reader.facts(text);
    while let Some(fact) = facts.next(&mut terms)? {
        found.insert(terms.show_atom(fact.name, fact.arguments));
    }
    Ok(found)
}

/// Checks that both take the text as the same facts, or both refuse it.
fn agree(text: &str, dialect: Dialect) -> Result<(), TestCaseError> {
    let read = by_reader(text, dialect);
    let checked = check(vec![Source::new("facts", text)], dialect);
    // Only among rules may a whole fact stand in parentheses.
    prop_assume!(!read.as_ref().is_err_and(|error| error.message == "expected a fact, but found `(`"));
    let Some(program) = checked.program else {
        let parses = checked.diagnostics.iter().all(|diagnostic| diagnostic.code.name() != "syntax");
        prop_assert_eq!(read.is_ok(), parses, "{:?} in {:?}", text, dialect);
        return Ok(());
    };
    let mut parsed = BTreeSet::new();
    for (info, predicate) in program.schema.predicates.iter().zip(&program.predicates) {
        parsed
            .extend(predicate.facts.iter().map(|fact| program.terms.show_atom(&info.name, &fact.arguments)));
    }
    prop_assert_eq!(read, Ok(parsed), "{:?} in {:?}", text, dialect);
    Ok(())
}

const CONSTANTS: &[&str] = &[
    "a",
    "e",
    "nil",
    "a.b",
    "a.",
    "0",
    "07",
    "-0",
    "1.50",
    "1.",
    "-3",
    "2b",
    "1073741824",
    "a-b",
    "1/2",
    ".5",
    "-.25",
    "\"u\u{308}\"",
    r#"e"u\u0308""#,
    "[]",
    "f()",
    r#""\%é""#,
    r#"e"\"\u00e9""#,
];
const NOISE: &[&str] = &[
    " ",
    "\n",
    "\r",
    "\u{a0}",
    "% (\n",
    ".",
    ",",
    "!",
    "(",
    ")",
    "[",
    "]",
    "\"",
    "\\",
    "-",
    "+",
    "1",
    "e",
    "é",
    "\0",
    "\u{301}",
    "“",
    "% \u{2028}",
    "\u{85}",
];

fn facts() -> impl Strategy<Value = String> {
    let term = select(CONSTANTS).prop_map(String::from).prop_recursive(3, 8, 3, |inner| {
        let brackets = select(&[("f(", ")"), ("cons(", ")"), ("2b (", ")"), ("[", "]"), ("(", ")")][..]);
        (brackets, vec(inner, 1..3), select(&[",", " , ", "!"][..]))
            .prop_map(|((open, close), items, sign)| format!("{open}{}{close}", items.join(sign)))
    });
    let fact =
        (select(&["p", "q.r", "3s"][..]), proptest::option::weighted(0.8, term), select(&[" ", ".\n"][..]));
    let fact = fact.prop_map(|(name, term, end)| match term {
        Some(term) => format!("{name}({term}){end}"),
        None => format!("{name}0{end}"),
    });
    vec(fact, 1..3).prop_map(|facts| facts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn on_facts_with_and_without_slips(mut text in facts(), slips in vec((any::<prop::sample::Index>(), select(NOISE)), 0..3)) {
        for (place, noise) in slips {
            let places: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
            text.insert_str(*place.get(&places), noise);
        }
        agree(&text, Dialect::Textbook)?;
        agree(&text, Dialect::EpilogJs)?;
    }
}

epilog::epilog! {
    mod towns;
    served(T) :- town(T)
}

#[test]
fn accents_are_joined_at_every_door_of_a_state() -> Result<(), epilog::Error> {
    const SPELLINGS: [&str; 2] = ["Zürich", "Zu\u{308}rich"];
    for stored in SPELLINGS {
        let mut loaded = towns::State::new();
        loaded.load(&format!("town(\"{stored}\")"))?;
        let mut inserted = towns::State::new();
        inserted.insert(towns::town(stored));
        for asked in SPELLINGS {
            let parsed: epilog::Term = format!("\"{asked}\"").parse()?;
            assert!(loaded.holds(towns::served(asked))?);
            assert!(inserted.holds(towns::served(parsed))?);
        }
    }
    Ok(())
}
