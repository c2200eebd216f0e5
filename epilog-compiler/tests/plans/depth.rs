//! The deepest and longest rules that the checks accept are planned, shown and spelt on a small thread.

use std::thread;

use epilog_compiler::plan::{PlanOptions, plan};
use epilog_compiler::{MAX_NESTING, Program, Source, check, emit};
use epilog_term::Dialect;
use quote::quote;

/// A stack with no room to speak of, and one with so little that the first look at it only just passes.
const STACK_SIZES: [usize; 2] = [32 << 10, 288 << 10];

/// How deep the rules nest, which leaves a few levels for what stands round the nest.
const LEVELS: usize = MAX_NESTING - 4;

/// How many items a list may have before a variable, less the same few.
const ITEMS: usize = 996;

/// `inner` inside so many pairs of `open` and `close`.
fn nest(count: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(count), close.repeat(count))
}

/// The plan of a program as text, once its code has been spelt too.
fn compile(program: &Program) -> String {
    let plan = plan(program, PlanOptions { game: true });
    assert!(!emit::emit(program, &plan, &quote!(runtime)).is_empty());
    plan.to_string()
}

/// Compiles rules in both dialects on each small stack, and asserts that the plan has a phrase at least so often.
#[track_caller]
fn assert_planned(rules: &str, phrase: &str, least: usize) {
    for dialect in [Dialect::Textbook, Dialect::EpilogJs] {
        let checked = check(vec![Source::new("rules.epilog", rules)], dialect);
        let Some(program) = &checked.program else { panic!("{}", checked.render()) };
        for size in STACK_SIZES {
            let shown = thread::scope(|scope| {
                let small = thread::Builder::new().stack_size(size);
                small.spawn_scoped(scope, || compile(program)).unwrap().join().unwrap()
            });
            let count = shown.matches(phrase).count();
            assert!(count >= least, "the plan has `{phrase}` only {count} times");
        }
    }
}

#[test]
fn deep_terms() {
    let term = nest(LEVELS, "f(", "X", ")");
    assert_planned(&format!("v({term}) :- e({term})"), " is f(", LEVELS);
    let list = format!("[{}X]", "a,".repeat(ITEMS));
    assert_planned(&format!("v({list}) :- e(X) & v({list})"), " is !(", ITEMS);
    assert_planned(&format!("act(X) :: (p(X) | e({list})) ==> e({list})"), "= !(", ITEMS);
}

#[test]
fn deep_negations() {
    let negations = nest(LEVELS / 2, "~(e(X,_) & ", "p(X)", ")");
    assert_planned(&format!("act(X) :: {negations} ==> p(X)"), "unless", LEVELS / 2);
    assert_planned(&format!("v(X) :- p(X) & {}q(X)", "~".repeat(LEVELS)), "q(X)", 1);
}

#[test]
fn deep_disjunctions() {
    let tests = nest(LEVELS, "(p(X) | q(X) & ", "r(X)", ") & s(X)");
    assert_planned(&format!("act(X) :: {tests} ==> p(X)"), "each of:", LEVELS);
}

#[test]
fn deep_expressions() {
    assert_planned(&format!("f(X) := {}", nest(LEVELS, "plus(1,", "X", ")")), "plus(", LEVELS);
    assert_planned(&format!("f(X) := {}", nest(LEVELS, "if(p(X),a,true,", "X", ")")), "case:", LEVELS);
    assert_planned(&format!("f(X) := [{}plus(X,1)]", "X,".repeat(ITEMS)), "= !(", ITEMS);
    let aggregates = nest(LEVELS / 2, "evaluate(countofall(a,", "p(X)", "),1)");
    assert_planned(&format!("act(X) :: {aggregates} ==> p(X)"), "the size of", LEVELS / 2);
}

#[test]
fn a_deep_term_at_the_bottom_of_deep_subgoals() {
    let list = format!("[{}X]", "a,".repeat(ITEMS));
    let bottom = format!("e({list})");
    let rules = format!("act(X) :: {} ==> p(X)", nest(LEVELS, "(p(X) | q(X) & ", &bottom, ") & s(X)"));
    assert_planned(&rules, "= !(", ITEMS);
    let condition = format!("if({bottom},a)");
    let value = nest(LEVELS / 2, "if(p(X) | e(X),a,true,", &condition, ")");
    assert_planned(&format!("f(X) := {value}"), "= !(", ITEMS);
}

#[test]
fn long_rules() {
    const LENGTH: usize = 300;
    let chain = |name: &str| {
        let links: Vec<_> = (0..LENGTH).map(|link| format!("{name}(X{link},X{})", link + 1)).collect();
        links.join(" & ")
    };
    assert_planned(&format!("act(X0) :: {} ==> p(X{LENGTH})", chain("e")), "for X", LENGTH);
    let recursion = format!("#[given(A)] v(A,B)\nv(X0,X{LENGTH}) :- {}", chain("v"));
    assert_planned(&recursion, "run part", LENGTH);
}
