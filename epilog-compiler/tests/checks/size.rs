//! Large and deep rules. A check that took exponential time would never finish these.

use epilog_compiler::{MAX_NESTING, Source, syntax};
use epilog_term::Dialect;

use crate::{checked, clean, expect};

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_rules_are_checked_in_the_worst_order() {
    let chain = joined(100, " & ", |n| format!("evaluate(plus(X{},1),X{n})", n + 1));
    let choices = joined(30, " & ", |n| format!("(same(X{n},X{0}) | q(X{n}) & ~q(X{0}))", n + 1));
    let nested =
        joined(30, "", |n| format!("(same(X0,X30) & q(Y{n}) | q(X30) & ")) + "q(X0)" + &")".repeat(30);
    clean(&[
        &format!("v(X0) :- {chain} & p(X100)"),
        &format!("v(X0) :- {choices} & p(X30)"),
        &format!("v(X0) :- {nested} & p(X30)"),
        &format!("#![dialect(epilogjs)] v(X0) :- p(X30) & {nested}"),
    ]);
}

#[test]
fn a_large_program_keeps_every_rule_and_fact() {
    let rules = joined(2000, "\n", |n| format!("view{}(X) :- view{n}(X) & ~base{n}(X)", n + 1));
    let checked = checked(&(joined(20_000, "\n", |n| format!("view0(c{n})")) + "\n" + &rules)).0;
    assert_eq!(checked.render(), "");
    let predicates = checked.program.unwrap().predicates;
    assert_eq!(predicates.iter().map(|predicate| predicate.rules.len()).sum::<usize>(), 2000);
    assert_eq!(predicates.raw[0].facts.len(), 20_000);
}

#[test]
fn nesting_is_refused_past_the_limit() {
    let term = |depth| format!("{}a{}", "f(".repeat(depth), ")".repeat(depth));
    clean(&[&term(MAX_NESTING), &format!("p([{}])", joined(20_000, ",", |n| n.to_string()))]);
    expect(
        "syntax",
        &[
            (&format!("{}f«(a{}", "f(".repeat(MAX_NESTING), ")".repeat(MAX_NESTING + 1)), "nested more than"),
            (&format!("v :- {}«{}p", "~".repeat(MAX_NESTING), "~".repeat(20_000)), "nested more than"),
        ],
    );
    assert!(checked(&term(100_000)).0.render().contains("nested more than"));
}

#[test]
fn the_deepest_rule_is_parsed_on_a_small_stack() {
    let rule = format!("v :- {}p{}", "(a | b & ".repeat(MAX_NESTING), ")".repeat(MAX_NESTING));
    let count_sentences =
        move || syntax::parse(&[Source::new("rules", rule)], Dialect::Textbook).sentences.len();
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(count_sentences).unwrap();
    assert_eq!(thread.join().unwrap(), 1);
}

#[test]
fn each_of_many_broken_rules_gets_one_message() {
    let pair = |n| format!("broken{n}(X) :- p(X, & q(X) % note\ngood{n}(X) :- p(X)");
    let sources = [Source::new("rules", joined(5000, "\n", pair))];
    let parsed = syntax::parse(&sources, Dialect::Textbook);
    assert_eq!([parsed.mistakes.len(), parsed.sentences.len(), parsed.comments.len()], [5000; 3]);
}
