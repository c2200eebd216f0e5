//! Tests of terms, text, the reader and the predefined functions.

mod functions;
mod irrational;
mod numbers;
#[cfg(feature = "regex")]
mod patterns;
mod reader;
mod signatures;
mod terms;
mod text;

use epilog_term::functions::{Context, World, find};
use epilog_term::reader::Reader;
use epilog_term::{Dialect, Fault, Node, Settings, Terms};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Applies a predefined function, as in `plus(1,2)`. The result is empty if it has no value.
fn try_call(text: &str, dialect: Dialect, settings: &Settings) -> Result<String, Fault> {
    let mut terms = Terms::new();
    let call = Reader::new(dialect).term(text, &mut terms).unwrap();
    let (name, arguments) = match terms.node(call) {
        Node::Compound(name, arguments) => (name, arguments),
        _ => (call, &[][..]),
    };
    let context = Context { terms: &terms, world: &World::new(dialect, settings) };
    let value = (find(&terms.show(name)).unwrap().call)(context, arguments).map_err(|fault| *fault)?;
    Ok(value.map(|value| terms.show(value)).unwrap_or_default())
}

fn call(text: &str) -> String {
    try_call(text, Dialect::Textbook, &Settings::default())
        .unwrap_or_else(|fault| panic!("{text}: {fault:?}"))
}

/// The reason why a call fails.
fn failure(text: &str) -> String {
    match try_call(text, Dialect::Textbook, &Settings::default()) {
        Err(Fault::Function(reason)) => reason,
        other => panic!("{text} gave {other:?}"),
    }
}

/// Checks lines of the form `call => value`.
fn check(cases: &str) {
    for line in cases.trim().lines() {
        let (text, value) = line.rsplit_once("=>").unwrap();
        assert_eq!(call(text), value.trim(), "{text}");
    }
}
