//! Queries against a program that has been checked.

use epilog_compiler::QueryChecker;

use crate::checked;

/// A few rules among many that no query here uses.
fn checker() -> QueryChecker {
    let mut text =
        "ok(X) :- filed(X) & ~barred(X)\ndouble(X) := times(2,X)\nfile(X) :: filed(X)\n".to_owned();
    text.extend((0..500).map(|number| format!("other{number}(X) :- left{number}(X)\n")));
    QueryChecker::new(checked(&text).0.program.unwrap().into())
}

#[test]
fn a_query_holds_only_what_it_mentions() {
    let query = checker().check("ok(X) & evaluate(double(X),Y) & ~other7(Y)").unwrap();
    let names: Vec<&str> = query.rules.callees().map(|callee| query.rules.name(callee)).collect();
    assert_eq!(names, ["ok", "other7", "", "double"]);
    assert_eq!(query.rules.labels.raw, ["the query"]);
    assert_eq!(query.variables, ["X", "Y"]);
}

#[test]
fn messages_know_the_whole_program() {
    let checker = checker();
    for (query, words) in [
        ("ok(X) & barrd(X)", "did you mean `barred`?"),
        ("ok(X) & filed(X,Y)", "`filed` takes 1 argument, not 2"),
        ("ok(X) & file(X)", "`file` is an action"),
        ("ok(X) & evaluate(double(X,X),Y)", "`double` takes 1 argument, not 2"),
        ("barred(X) :- filed(X)", "the program already has `barred`"),
        ("mine(X) :- ok(X)  barred(a)", "the program already has `barred`"),
        ("~ok(X)", "nothing gives `X` a value"),
    ] {
        let refusal = checker.check(query).err().unwrap_or_else(|| panic!("{query} passed"));
        assert!(refusal.contains(words), "no `{words}` in\n{refusal}");
    }
}
