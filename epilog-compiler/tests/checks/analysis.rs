//! What every stage is told of a program.

use epilog_compiler::Program;
use epilog_compiler::analysis::Component;
use epilog_compiler::analysis::modes::Modes;
use epilog_compiler::ir::AnyRule;

use crate::checked;

fn program(text: &str) -> Program {
    let checked = checked(text).0;
    checked.program.clone().unwrap_or_else(|| panic!("{}", checked.render()))
}

/// The names whose components pass a test, in the order of the alphabet.
fn names_where(program: &Program, test: fn(&Component) -> bool) -> Vec<&str> {
    let callees = program.callees().filter(|&callee| test(program.analysis.component(callee)));
    let mut names: Vec<&str> = callees.map(|callee| program.name(callee)).collect();
    names.sort_unstable();
    names
}

#[test]
fn only_a_rule_that_recurs_and_makes_terms_is_endless() {
    let program = program(
        "closure(X,Y) :- link(A,Y) & evaluate(plus(A,1),X)
         closure(X,Z) :- closure(X,Y) & link(Y,Z)
         counter(0)
         counter(Y) :- counter(X) & evaluate(plus(X,1),Y)
         reader(X) :- counter(X) & link(X,_)
         shrinks(X) :- link(X,_) | shrinks(f(X))
         again(X) := again(X)
         once(X) := plus(X,1)
         spread(X) :: evaluate(plus(X,1),Y) ==> seen(Y)
         spread(X) :: link(X,Y) ==> spread(Y)
         wrap(X) :: wrap(f(X))",
    );
    let recursive = ["again", "closure", "counter", "shrinks", "spread", "wrap"];
    assert_eq!(names_where(&program, |component| component.recursive), recursive);
    assert_eq!(names_where(&program, |component| component.endless), ["again", "counter", "wrap"]);
    assert_eq!(names_where(&program, |component| component.unbounded), ["counter", "reader"]);
    assert_eq!(
        names_where(&program, |component| component.questions_grow),
        ["again", "counter", "reader", "shrinks", "wrap"]
    );
    let endless_rules = program.labels.keys().filter(|&rule| program.analysis.is_endless(rule));
    let labels: Vec<&str> = endless_rules.map(|rule| program.labels[rule].as_str()).collect();
    assert_eq!(
        labels,
        [
            "the rule for `counter` at rules:4",
            "the definition of `again` at rules:7",
            "the rule for `wrap` at rules:11"
        ]
    );
}

#[test]
fn chance_and_the_clock_spread_upwards() {
    let program = program(
        "now := timestamp()
         late(X) :- due(X,D) & evaluate(now,T) & less(D,T)
         fined(X) :- late(X)
         lucky(X) :- evaluate(choose(Y,due(Y,_)),X)
         listed(X) :- due(X,_)",
    );
    assert_eq!(names_where(&program, |component| component.volatile), ["fined", "late", "lucky", "now"]);
}

/// What the first subgoal of the last rule binds when the named variables are bound, if it can run.
fn outputs(text: &str, bound: &str) -> Option<String> {
    let program = program(text);
    let rule = AnyRule::all(&program).into_iter().max_by_key(|rule| rule.rule.id).unwrap();
    let name = |variable| -> &String { &rule.rule.variables[variable] };
    let modes = Modes::new(&program.schema, rule);
    let outputs = modes.outputs(&rule.rule.body[0].goal, &|variable| bound.contains(name(variable)))?;
    Some(outputs.into_iter().map(|variable| name(variable).as_str()).collect())
}

#[test]
fn a_subgoal_runs_once_it_has_what_it_needs() {
    // A first subgoal, the variables that are too few for it, those that will do, and what is then bound.
    let cases = [
        ("less(X,Y)", "X", "XY", ""),
        ("same(f(X),Y)", "", "X", "XY"),
        ("same(f(X),Y)", "", "Y", "XY"),
        ("~p(X,_)", "Y", "X", ""),
        ("member(X,Y)", "X", "Y", "X"),
        ("evaluate(countofall(Z,p(X,Z)),Y)", "Y", "X", "Y"),
        ("evaluate(if(p(X,Z),Z),Y)", "Y", "X", "Y"),
        ("evaluate(map(abs,X),Y)", "Y", "X", "Y"),
        ("square(X,Y)", "Y", "X", "XY"),
        ("(less(Y,X) & p(Y,_) | same(X,Y))", "", "X", "XY"),
        ("(less(X,0) | p(X,Y))", "Y", "X", "X"),
    ];
    for (subgoal, too_few, enough, bound) in cases {
        let text = format!(
            "#[given(N)] square(N,S) square(N,S) :- evaluate(times(N,N),S) v(X,Y) :- {subgoal} & p(X,Y)"
        );
        assert_eq!(outputs(&text, too_few), None, "{subgoal}");
        assert_eq!(outputs(&text, enough).as_deref(), Some(bound), "{subgoal}");
    }
}

#[test]
fn a_program_with_errors_keeps_what_could_be_read() {
    let checked =
        checked("a(X) :- b(X) & & c(X)\nroute(X,Y) :- road(X,Y) | route(Y,X)\nloose(X) :- ~road(X,_)").0;
    assert!(checked.program.is_none());
    assert_eq!(
        checked.diagnostics.iter().map(|found| found.code.name()).collect::<Vec<_>>(),
        ["syntax", "unsafe"]
    );
    let partial = checked.partial.unwrap();
    assert_eq!(partial.labels.raw, ["the rule for `route` at rules:2", "the rule for `loose` at rules:3"]);
    assert_eq!(names_where(&partial, |component| component.recursive), ["route"]);
}
